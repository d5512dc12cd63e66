//! Derive macros for the hazelcast crate.
