//! What queries are made of. Members evaluate all of it.

pub mod aggregator;
pub(crate) mod index;
mod operand;
pub mod predicate;
pub mod projection;
pub(crate) mod result;

/// The spelling of a path by which members match predicates with indexes.
fn canonical(path: &str) -> &str {
    path.strip_prefix("this.").unwrap_or(path)
}
