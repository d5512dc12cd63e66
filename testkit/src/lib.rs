//! Starts real Hazelcast members for tests and examples.
