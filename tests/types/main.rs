//! Rust's types as fields, keys, values, operands and SQL values, and data shared with Java.

mod collections;
mod conversions;
mod enums;
mod grid;
mod json;
mod order;
#[path = "../release.rs"]
mod release;
mod scalars;
mod sharing;
mod spring;
mod sql;
mod stored_bytes;

use std::fmt::Debug;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use hazelcast::serialization::{CompactField, GenericRecord, Serializer};
use hazelcast::{Client, Compact, Data, ErrorKind, FromData, Map, Predicate, Result, ToData};
use hazelcast_testkit::{Cluster, artifact};

/// Its member is not in UTC, so that a time which depends on the member's zone shows.
static CLUSTER: LazyLock<Cluster> = LazyLock::new(|| {
    let members = Cluster::builder().sql().jvm_arg("-Duser.timezone=Asia/Kolkata");
    // Members need Avro to read a field of a nested type, whatever its format.
    let members = members.class_path(artifact("org.apache.avro:avro:1.11.4").unwrap());
    members.property("hazelcast.sql.experimental.custom.types.enabled", "true").start().unwrap()
});

async fn connect() -> Client {
    let builder = Client::builder().address(CLUSTER.address());
    builder.connect_timeout(Duration::from_secs(90)).connect().await.unwrap()
}

/// A map that no other test uses.
async fn new_map<K: Send + 'static, V: Send + 'static>(client: &Client) -> Map<K, V> {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    client.map(&format!("map{}", NEXT.fetch_add(1, Ordering::Relaxed))).await.unwrap()
}

/// Maps integer keys, and values of a Compact type.
async fn create_mapping(client: &Client, map: &str, columns: &str, type_name: &str) {
    let text = format!(
        "CREATE MAPPING {map} (__key INT, {columns}) TYPE IMap OPTIONS ('keyFormat' = 'int', \
         'valueFormat' = 'compact', 'valueCompactTypeName' = '{type_name}')"
    );
    client.sql().execute(&text).await.unwrap();
}

/// The keys that match, sorted.
async fn matching<V>(map: &Map<i32, V>, predicate: Predicate) -> Result<Vec<i32>> {
    let mut keys = map.raw().keys_where(predicate).await?;
    keys.sort_by(|a, b| a.as_bytes().cmp(b.as_bytes()));
    keys.iter().map(convert).collect()
}

#[derive(Compact, Clone, Debug, PartialEq)]
struct Holder<T> {
    held: T,
}

fn serialize(value: &impl ToData) -> Data {
    Serializer::default().serialize(value).unwrap()
}

/// Writes one type and reads another.
fn convert<T: FromData>(value: &impl ToData) -> Result<T> {
    let serializer = Serializer::default();
    serializer.deserialize(&serializer.serialize(value)?)
}

/// Writes a field as one type and reads it as another.
fn as_field<T: CompactField>(held: impl CompactField) -> Result<T> {
    convert::<Holder<T>>(&Holder { held }).map(|holder| holder.held)
}

/// The name and the kind of each field, as Java sees them.
fn schema(value: &impl ToData) -> String {
    let record: GenericRecord = convert(value).unwrap();
    Vec::from_iter(record.fields().map(|(name, kind, _)| format!("{name} {kind}"))).join(", ")
}

#[track_caller]
fn assert_field<T: CompactField + PartialEq + Debug>(held: T, expected_schema: &str) {
    let holder = Holder { held };
    assert_eq!(schema(&holder), expected_schema);
    assert_eq!(convert::<Holder<T>>(&holder).unwrap(), holder);
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, words: &[&str]) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Serialization, "{error:?}");
    for word in words {
        assert!(error.to_string().contains(word), "{error:?} should mention {word:?}");
    }
}
