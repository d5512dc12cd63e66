//! Rust's types as fields, keys, values, operands and SQL values, and data shared with Java.

mod stored_bytes;
