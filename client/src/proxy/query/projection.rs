//! Parts of entries, which the members cut out so that the rest is not sent.
//!
//! ```no_run
//! # async fn run(staff: hazelcast::Map<i64, hazelcast::Value>) -> hazelcast::Result<()> {
//! use hazelcast::projection;
//!
//! let names: Vec<String> = staff.project(projection::attribute("name")).await?;
//! let desks: Vec<(i64, Option<i64>)> =
//!     staff.project(projection::attributes(["__key", "desk"])).await?;
//! # Ok(()) }
//! ```

use super::operand::{Builtin, Field, Operand};
use super::result::{Entry, plain, typed_by_result};
use crate::serialization::{FromData, ToData};

const FACTORY: i32 = -30;
const SINGLE_ATTRIBUTE: i32 = 0;
const MULTI_ATTRIBUTE: i32 = 1;
const IDENTITY: i32 = 2;

typed_by_result! {
    /// Turns each entry into an `R`, in [`Map::project`](crate::Map::project).
    Projection
}

/// One attribute, by a path as for [`attr`](crate::predicate::attr) but without `[any]`. Make `R`
/// an `Option` if it can be null.
pub fn attribute<R: FromData>(path: impl Into<String>) -> Projection<R> {
    let path = path.into();
    Projection { object: builtin(SINGLE_ATTRIBUTE, vec![Field::text(&path)], &[path]), read: plain }
}

/// Several attributes. `R` is a tuple of as many types, or `Vec<Value>`.
pub fn attributes<R: FromData>(paths: impl IntoIterator<Item: Into<String>>) -> Projection<R> {
    let paths: Vec<String> = paths.into_iter().map(Into::into).collect();
    let object = if paths.is_empty() {
        Operand::invalid("a projection needs at least one attribute")
    } else {
        builtin(MULTI_ATTRIBUTE, vec![Field::Texts(paths.clone())], &paths)
    };
    Projection { object, read: plain }
}

/// The whole entry.
pub fn identity<K: FromData, V: FromData>() -> Projection<(K, V)> {
    Projection {
        object: builtin(IDENTITY, Vec::new(), &[]),
        read: |data, values| values.value::<Entry<K, V>>(data).map(|entry| entry.0),
    }
}

/// A `Projection` class of yours on the members, in any form that they can deserialize.
pub fn custom<R: FromData>(projection: impl ToData + Send + Sync + 'static) -> Projection<R> {
    Projection { object: Operand::new(projection), read: plain }
}

fn builtin(class: i32, fields: Vec<Field>, paths: &[String]) -> Operand {
    if paths.iter().any(|path| path.contains("[any]")) {
        return Operand::invalid("a projection's path must not contain [any]");
    }
    Builtin { factory: FACTORY, class, fields }.into_operand(paths.iter())
}
