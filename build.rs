//! Generates the codecs of the services that the client uses.

const SERVICES: &[&str] = &[
    "AtomicLong",
    "AtomicRef",
    "CPGroup",
    "CPMap",
    "CPSession",
    "CardinalityEstimator",
    "Client",
    "CountDownLatch",
    "DurableExecutor",
    "ExecutorService",
    "FencedLock",
    "FlakeIdGenerator",
    "List",
    "Map",
    "MultiMap",
    "PNCounter",
    "Queue",
    "ReplicatedMap",
    "Ringbuffer",
    "ScheduledExecutor",
    "Semaphore",
    "Set",
    "Sql",
    "Topic",
    "Transaction",
    "TransactionalList",
    "TransactionalMap",
    "TransactionalMultiMap",
    "TransactionalQueue",
    "TransactionalSet",
];

fn main() -> hazelcast_codegen::Result<()> {
    hazelcast_codegen::build("protocol-defs", "templates", SERVICES)
}
