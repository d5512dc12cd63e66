//! Generates the codecs of the services that the client uses.

const SERVICES: &[&str] = &[
    "AtomicLong",
    "AtomicRef",
    "CPGroup",
    "CPMap",
    "CPSession",
    "Client",
    "CountDownLatch",
    "FencedLock",
    "Map",
    "Semaphore",
];

fn main() -> hazelcast_codegen::Result<()> {
    hazelcast_codegen::build("protocol-defs", "templates", SERVICES)
}
