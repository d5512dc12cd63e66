//! Generates the codecs of the services that the client uses.

const SERVICES: &[&str] = &["Client", "Map"];

fn main() -> hazelcast_codegen::Result<()> {
    hazelcast_codegen::build("protocol-defs", "templates", SERVICES)
}
