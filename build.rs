//! Generates the codecs and methods of the services that the client uses.

fn main() -> hazelcast_codegen::Result<()> {
    hazelcast_codegen::build_used("protocol-defs", "templates", "client/src")
}
