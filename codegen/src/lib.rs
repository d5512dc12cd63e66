//! Generates Hazelcast protocol codecs and proxy methods from YAML definitions.
