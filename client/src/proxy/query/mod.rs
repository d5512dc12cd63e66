//! What queries are made of. Members evaluate all of it.

mod operand;
pub mod predicate;

/// The spelling of a path by which members match predicates with indexes.
fn canonical(path: &str) -> &str {
    path.strip_prefix("this.").unwrap_or(path)
}
