//! Each sample goes from Java to Rust and back, as a key and as a value.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::LazyLock;

use hazelcast::serialization::{ByteOrder, Serializer};
use hazelcast::{Data, Value};
use hazelcast_testkit::{Cluster, Peer, json};

use super::samples::{self, Sample};
use super::types::config;
use crate::release::older_than;
use crate::support::{THREE, builder, connect, unique};

const FORMATS: &str = "peer.formats.Formats";

pub(super) static PEER: LazyLock<Peer> = LazyLock::new(|| THREE.peer_with(&[FORMATS]).unwrap());

pub(super) fn call(peer: &Peer, method: &str, arguments: serde_json::Value) -> serde_json::Value {
    peer.call(&format!("{FORMATS}.{method}"), arguments).unwrap()
}

fn hex(data: &Data) -> String {
    data.as_bytes().iter().fold(String::new(), |mut hex, byte| {
        write!(hex, "{byte:02x}").unwrap();
        hex
    })
}

async fn exchange(cluster: &Cluster, peer: &Peer, order: ByteOrder, samples: Vec<Sample>) {
    let serializer = Serializer::new(config(order)).unwrap();
    let client = builder(cluster.address()).serialization(config(order)).connect().await.unwrap();
    for sample in samples {
        let (name, from_rust, from_java) = (&sample.name, unique("from-rust"), unique("from-java"));

        client
            .map::<Sample, Sample>(&from_rust)
            .await
            .unwrap()
            .set(&sample, &sample)
            .await
            .unwrap();
        let ours = serializer.serialize(&sample).unwrap();
        assert_eq!(hex(&ours), call(peer, "bytes", json!([name])).as_str().unwrap(), "{name}");
        assert_eq!(call(peer, "holds", json!([from_rust, name])), true, "{name}");

        call(peer, "put", json!([from_java, name]));
        let data = client
            .map::<Sample, Data>(&from_java)
            .await
            .unwrap()
            .get(&sample)
            .await
            .unwrap()
            .expect(name);
        assert!((sample.reads_back)(&serializer, &data).expect(name), "{name}");
        let value: Value = client.deserialize(&data).await.expect(name);
        assert!(!matches!(value, Value::Opaque(_)), "{name}");
        assert_eq!(serializer.serialize(&value).unwrap(), data, "{name}");
    }
}

/// A Java client with a global serializer gives it the plain classes too, so that sample goes alone.
fn samples(global: bool) -> Vec<Sample> {
    let mut samples = samples::all();
    samples.retain(|sample| (sample.name == "global serializer") == global);
    if !global && older_than("5.5", "Java writes every NaN in an array alike") {
        samples.retain(|sample| !["floats", "doubles"].contains(&&*sample.name));
    }
    samples
}

#[time_limit::test]
async fn every_type_goes_both_ways() {
    let java_names: BTreeSet<String> =
        serde_json::from_value(call(&PEER, "names", json!([]))).unwrap();
    let typed: BTreeSet<_> =
        java_names.into_iter().filter(|name| !name.starts_with("untyped")).collect();
    assert_eq!(typed, samples::all().into_iter().map(|sample| sample.name).collect());
    exchange(&THREE, &PEER, ByteOrder::BigEndian, samples(false)).await;
}

#[time_limit::test]
async fn every_type_goes_both_ways_in_little_endian() {
    let cluster = Cluster::builder()
        .config("hazelcast: {serialization: {byte-order: LITTLE_ENDIAN}}")
        .start()
        .unwrap();
    let peer = cluster.peer_with(&[FORMATS, "peer.formats.Formats$LittleEndian"]).unwrap();
    exchange(&cluster, &peer, ByteOrder::LittleEndian, samples(false)).await;
}

#[time_limit::test]
async fn the_global_serializer_goes_both_ways() {
    let peer = THREE.peer_with(&["peer.formats.Streams"]).unwrap();
    exchange(&THREE, &peer, ByteOrder::BigEndian, samples(true)).await;
}

/// Reads what only Java can make as a `Value`, and checks that Java takes it back as key and value.
async fn read_and_write_back(name: &str) -> Value {
    let hex = call(&PEER, "bytes", json!([name]));
    let hex = hex.as_str().unwrap();
    let bytes: Vec<_> = (0..hex.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
        .collect();
    let (from_rust, from_java) = (unique("from-rust"), unique("from-java"));
    call(&PEER, "put", json!([from_java, name]));

    let client = connect(&THREE).await;
    let map = client.map::<Data, Value>(&from_java).await.unwrap();
    let value = map.get(&Data::from_bytes(bytes).unwrap()).await.unwrap().unwrap();
    client.map::<Value, Value>(&from_rust).await.unwrap().set(&value, &value).await.unwrap();
    assert_eq!(call(&PEER, "holds", json!([from_rust, name])), true);
    value
}

#[time_limit::test]
async fn javas_other_collections_read_as_values() {
    assert_eq!(
        read_and_write_back("untyped collections").await.to_string(),
        r#"[[1], [1], [1], [1], [1], [1], [1], [1], [1], [], [], [1], [], [1, "a"], [1, "a"], {1: "a"}, {1: "a"}, {1: "a"}]"#
    );
}

#[time_limit::test]
async fn java_serialized_objects_pass_through_alone_and_nested() {
    assert!(
        matches!(read_and_write_back("untyped serializable").await, Value::Opaque(data) if data.type_id() == -100)
    );

    if older_than("5.4", "Java cannot write the ByteBuffer among the nested objects") {
        return;
    }
    let Value::Array(items) = read_and_write_back("untyped nested serializables").await else {
        panic!("not an array")
    };
    let [opaque @ .., reversed, end] = &items[..] else { panic!("too few items") };
    assert!(opaque.iter().all(|item| matches!(item, Value::Opaque(_))), "{opaque:?}");
    assert_eq!((opaque.len(), reversed.to_string(), end), (8, "[2, 1]".into(), &"end".into()));
}

#[time_limit::test]
async fn nested_schemas_that_only_java_has_are_fetched() {
    assert_eq!(
        read_and_write_back("untyped compact").await.to_string(),
        "java outer {inner: java inner {day: +999999999-12-31}, items: [null, java item {n: 1}]}"
    );
}
