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
    "FencedLock",
    "FlakeIdGenerator",
    "List",
    "Map",
    "MultiMap",
    "PNCounter",
    "Queue",
    "ReplicatedMap",
    "Ringbuffer",
    "Semaphore",
    "Set",
    "Topic",
];

fn main() -> hazelcast_codegen::Result<()> {
    hazelcast_codegen::build("protocol-defs", "templates", SERVICES)
}
