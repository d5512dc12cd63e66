// @ts-check
// The official Node client as a contender. Takes an address and a workload; see src/worker.rs.
'use strict';

const assert = require('node:assert');
const readline = require('node:readline');
const { setTimeout: sleep } = require('node:timers/promises');
const { Client, Predicates } = require('hazelcast-client');
const Long = require('long');

/**
 * @typedef {object} Workload
 * @property {string} name
 * @property {string} operation
 * @property {number} inFlight
 * @property {number} valueSize
 * @property {number} keys
 * @property {number} batch
 * @property {boolean} compact
 */
/** @typedef {(number: number) => Promise<unknown>} Step */

class Employee {
    id = Long.fromNumber(7);
    /** @type {string | null} */
    name = 'Ada Lovelace';
    /** @type {string | null} */
    email = 'ada@example.com';
    age = 36;
    salary = 91000.5;
    active = true;
    level = 4;
    rating = 4.5;
    hired = Long.fromNumber(1700000000);
    /** @type {Long | null} */
    deskId = Long.fromNumber(12);
}

/** @type {import('hazelcast-client').CompactSerializer<Employee>} */
const employeeSerializer = {
    getClass: () => Employee,
    getTypeName: () => 'employee',
    read: (reader) => ({
        id: reader.readInt64('id'),
        name: reader.readString('name'),
        email: reader.readString('email'),
        age: reader.readInt32('age'),
        salary: reader.readFloat64('salary'),
        active: reader.readBoolean('active'),
        level: reader.readInt16('level'),
        rating: reader.readFloat32('rating'),
        hired: reader.readInt64('hired'),
        deskId: reader.readNullableInt64('deskId'),
    }),
    write(writer, employee) {
        writer.writeInt64('id', employee.id);
        writer.writeString('name', employee.name);
        writer.writeString('email', employee.email);
        writer.writeInt32('age', employee.age);
        writer.writeFloat64('salary', employee.salary);
        writer.writeBoolean('active', employee.active);
        writer.writeInt16('level', employee.level);
        writer.writeFloat32('rating', employee.rating);
        writer.writeInt64('hired', employee.hired);
        writer.writeNullableInt64('deskId', employee.deskId);
    },
};

/**
 * @param {import('hazelcast-client').Client} client
 * @param {Workload} workload
 * @returns {Promise<Step>}
 */
async function prepare(client, { name, operation, valueSize, keys, batch, compact }) {
    const map = await client.getMap(name);
    const value = compact ? new Employee() : 'v'.repeat(valueSize);
    const batchKeys = Array.from({ length: batch }, (_, key) => Long.fromNumber(key));
    /** @type {[Long, unknown][]} */
    const entries = batchKeys.map((key) => [key, value]);
    switch (operation) {
        case 'firstCall':
            await map.get(Long.ZERO);
            return () => map.get(Long.ZERO);
        case 'get':
            return async (number) => assert.ok(await map.get(Long.fromNumber(number % keys)));
        case 'set':
            return (number) => map.set(Long.fromNumber(number % keys), value);
        case 'putAll':
            return () => map.putAll(entries);
        case 'getAll':
            return async () => assert.equal((await map.getAll(batchKeys)).length, batch);
        case 'query':
            // Its lazy lists cannot fetch a schema, but a get can.
            await map.get(Long.ZERO);
            return async (number) => {
                const first = (number * batch) % keys;
                const range = Predicates.between('id', Long.fromNumber(first), Long.fromNumber(first + batch - 1));
                assert.equal((await map.valuesWithPredicate(range)).toArray().length, batch);
            };
        case 'events': {
            let heard = 0;
            /** @type {(value?: unknown) => void} */
            let complete = () => {};
            const onEvent = () => ++heard % batch === 0 && complete();
            await map.addEntryListener({ added: onEvent, updated: onEvent }, undefined, true);
            return () => Promise.all([new Promise((resolve) => (complete = resolve)), map.putAll(entries)]);
        }
        default:
            throw new Error(`there is no operation ${operation}`);
    }
}

/**
 * @param {Step} step
 * @param {number} inFlight
 * @param {number} millis
 */
async function flatOut(step, inFlight, millis) {
    const end = performance.now() + millis;
    let done = 0;
    const chain = async () => {
        while (performance.now() < end) {
            await step(done++);
        }
    };
    await Promise.all(Array.from({ length: inFlight }, chain));
    return [done];
}

/**
 * @param {Step} step
 * @param {number} rate
 * @param {number} millis
 */
async function paced(step, rate, millis) {
    const start = performance.now();
    const calls = [];
    for (let number = 0; number < (rate * millis) / 1000; number++) {
        const due = start + (number * 1000) / rate;
        while (performance.now() < due) {
            await sleep(due - performance.now());
        }
        calls.push(step(number).then(() => Math.round((performance.now() - due) * 1000)));
    }
    return Promise.all(calls);
}

async function main() {
    /** @type {Workload} */
    const workload = JSON.parse(process.argv[3]);
    const client = await Client.newHazelcastClient({
        network: { clusterMembers: [process.argv[2]] },
        properties: { 'hazelcast.logging.level': 'OFF' },
        serialization: { compact: { serializers: [employeeSerializer] } },
        nearCaches: { 'near-cache-*': { evictionMaxSize: workload.keys * 2 } },
    });
    const step = await prepare(client, workload);
    console.log('ready');
    for await (const line of readline.createInterface({ input: process.stdin })) {
        const [millis, rate] = line.split(' ').map(Number);
        const result = await (rate ? paced(step, rate, millis) : flatOut(step, workload.inFlight, millis));
        console.log(result.join(' '));
    }
    await client.shutdown();
}

main().catch((error) => {
    console.error(error);
    process.exit(1);
});
