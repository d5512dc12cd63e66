//! The wrapper that reads a serde type.

use std::ops::{Deref, DerefMut};

use serde::de::DeserializeOwned;

use super::de::Level;
use super::is_java;
use crate::Result;
use crate::serialization::{FromData, ObjectDataInput, Value, type_id};

/// Reads what Java serialized in its own way into a serde type. It cannot be written.
///
/// ```no_run
/// # async fn example(client: hazelcast::Client) -> hazelcast::Result<()> {
/// use hazelcast::Java;
///
/// #[derive(serde::Deserialize)]
/// #[serde(rename_all = "camelCase")]
/// struct Order {
///     order_id: u64,
///     tags: Vec<String>,
/// }
///
/// let orders = client.map::<i64, Java<Order>>("orders").await?;
/// if let Some(Java(order)) = orders.get(&1).await? {
///     println!("{} has {} tags", order.order_id, order.tags.len());
/// }
/// # Ok(()) }
/// ```
///
/// | Java | serde |
/// | --- | --- |
/// | An object | A struct or a map of its fields, inherited ones too; an enum, by its class's simple name |
/// | A collection, an array | A sequence |
/// | A map | A map or a struct |
/// | An enum | A unit variant or a string |
/// | A date, a time, a `UUID`, a `BigDecimal`, a `URI` | A string, which the matching Rust types parse |
///
/// Fields that the struct lacks are not followed, so leave out those that close a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Java<T>(pub T);

impl<T: DeserializeOwned> FromData for Java<T> {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        let (source, depth) = (input.source, input.depth());
        let time_zone = source.serializer.config().java_time_zone.as_ref();
        let level = Level { budget: &source.java.budget, time_zone, depth };
        let read = if is_java(type_id) {
            input.read_java(type_id).and_then(|(document, node)| level.read_node(&document, node))
        } else {
            // An `ArrayList` of such objects, say, has a type id of its own.
            level.read_value(Value::read_payload(type_id, input)?, &type_id::name(type_id))
        };
        read.map(Self).map_err(|error| source.java.explain(error))
    }
}

impl<T> Deref for Java<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Java<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
