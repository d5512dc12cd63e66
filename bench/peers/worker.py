"""The official Python client as a contender. Takes an address and a workload; see src/worker.rs."""

import json
import sys
import threading
import time
from collections.abc import Callable, Sized
from dataclasses import dataclass
from typing import Any

from hazelcast import predicate
from hazelcast.client import HazelcastClient
from hazelcast.config import IntType
from hazelcast.future import Future
from hazelcast.serialization.api import CompactReader, CompactSerializer, CompactWriter

Step = Callable[[int], Future[Any]]


@dataclass
class Employee:
    id: int = 7
    name: str | None = "Ada Lovelace"
    email: str | None = "ada@example.com"
    age: int = 36
    salary: float = 91_000.5
    active: bool = True
    level: int = 4
    rating: float = 4.5
    hired: int = 1_700_000_000
    desk_id: int | None = 12


class EmployeeSerializer(CompactSerializer[Employee]):
    def read(self, reader: CompactReader) -> Employee:
        return Employee(
            reader.read_int64("id"),
            reader.read_string("name"),
            reader.read_string("email"),
            reader.read_int32("age"),
            reader.read_float64("salary"),
            reader.read_boolean("active"),
            reader.read_int16("level"),
            reader.read_float32("rating"),
            reader.read_int64("hired"),
            reader.read_nullable_int64("deskId"),
        )

    def write(self, writer: CompactWriter, obj: Employee) -> None:
        writer.write_int64("id", obj.id)
        writer.write_string("name", obj.name)
        writer.write_string("email", obj.email)
        writer.write_int32("age", obj.age)
        writer.write_float64("salary", obj.salary)
        writer.write_boolean("active", obj.active)
        writer.write_int16("level", obj.level)
        writer.write_float32("rating", obj.rating)
        writer.write_int64("hired", obj.hired)
        writer.write_nullable_int64("deskId", obj.desk_id)

    def get_class(self) -> type[Employee]:
        return Employee

    def get_type_name(self) -> str:
        return "employee"


def prepare(client: HazelcastClient, workload: dict[str, Any]) -> Step:
    store: Any = client.get_map(workload["name"])
    keys: int = workload["keys"]
    batch: int = workload["batch"]
    value = Employee() if workload["compact"] else "v" * workload["valueSize"]
    entries = dict.fromkeys(range(batch), value)
    match workload["operation"]:
        case "firstCall":
            store.get(0).result()
            return lambda _: store.get(0)
        case "get":
            return lambda number: store.get(number % keys)
        case "set":
            return lambda number: store.set(number % keys, value)
        case "putAll":
            return lambda _: store.put_all(entries)
        case "getAll":
            return lambda _: store.get_all(list(entries)).continue_with(
                lambda done: expect(batch, done.result())
            )
        case "query":
            # Its lazy lists cannot fetch a schema, but a get can.
            store.get(0).result()
            return lambda number: query(store, number * batch % keys, batch)
        case "events":
            return events(store, entries)
    raise ValueError(f"there is no operation {workload['operation']}")


def query(store: Any, first: int, count: int) -> Future[Any]:
    found: Future[Any] = store.values(predicate.between("id", first, first + count - 1))
    return found.continue_with(lambda done: expect(count, list(done.result())))


def expect(count: int, found: Sized) -> None:
    if len(found) != count:
        raise ValueError(f"expected {count} entries, found {len(found)}")


def events(store: Any, entries: dict[int, Any]) -> Step:
    heard = 0
    complete: Future[Any] = Future()

    def on_event(event: Any) -> None:
        nonlocal heard
        heard += event.value is not None
        if heard == len(entries):
            complete.set_result(None)

    def step(_: int) -> Future[Any]:
        nonlocal heard, complete
        heard, complete = 0, Future()
        store.put_all(entries)
        return complete

    store.add_entry_listener(True, added_func=on_event, updated_func=on_event).result()
    return step


def unthrottled(step: Step, in_flight: int, seconds: float) -> int:
    room = threading.Semaphore(in_flight)
    failures: list[BaseException] = []

    def finished(call: Future[Any]) -> None:
        if (failure := call.exception()) is not None:
            failures.append(failure)
        room.release()

    end, done = time.monotonic() + seconds, 0
    while room.acquire() and time.monotonic() < end:
        step(done).add_done_callback(finished)
        done += 1
    for _ in range(in_flight - 1):
        room.acquire()
    if failures:
        raise failures[0]
    return done


def paced(step: Step, rate: float, seconds: float) -> list[int]:
    latencies: list[int] = []
    answered = threading.Semaphore(0)

    def send(number: int, due: float) -> None:
        def finished(_: Future[Any]) -> None:
            latencies.append(round((time.monotonic() - due) * 1e6))
            answered.release()

        if (early := due - time.monotonic()) > 0:
            time.sleep(early)
        step(number).add_done_callback(finished)

    start, count = time.monotonic(), int(rate * seconds)
    for number in range(count):
        send(number, start + number / rate)
    for _ in range(count):
        answered.acquire()
    return latencies


def main() -> None:
    workload: dict[str, Any] = json.loads(sys.argv[2])
    client = HazelcastClient(
        cluster_members=[sys.argv[1]],
        default_int_type=IntType.LONG,
        compact_serializers=[EmployeeSerializer()],
        # It looks a Near Cache up by the exact name.
        near_caches={"near-cache-hit": {"eviction_max_size": workload["keys"] * 2}},
    )
    step = prepare(client, workload)
    print("ready", flush=True)
    for line in sys.stdin:
        millis, *rate = map(float, line.split())
        if rate:
            print(*paced(step, rate[0], millis / 1000), flush=True)
        else:
            print(unthrottled(step, workload["inFlight"], millis / 1000), flush=True)
    client.shutdown()


if __name__ == "__main__":
    main()
