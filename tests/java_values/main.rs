//! Values in Java's own serialization, and the settings that change Java's bytes, against a real
//! JVM. A binary of its own, as it replaces the allocator.

mod bad_input;
mod graphs;
mod jdk;
mod objects;
mod outputs;
#[path = "../release.rs"]
mod release;
mod settings;
mod stored;

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::LazyLock;

use hazelcast::serialization::{ByteOrder, SerializationConfig, Serializer};
use hazelcast::{Data, ErrorKind, FromData, Result, Value};
use hazelcast_testkit::{Cluster, json};

static MEMBER: LazyLock<Cluster> =
    LazyLock::new(|| Cluster::builder().customize("Tasks").start().unwrap());

/// Java's samples under each setting that changes their bytes. The first is the default.
static WRITERS: LazyLock<[Writer; 4]> =
    LazyLock::new(|| ["default", "compressed", "little-endian", "unshared"].map(Writer::new));

struct Writer {
    settings: &'static str,
    serializer: Serializer,
    samples: BTreeMap<String, Data>,
}

impl Writer {
    fn new(settings: &'static str) -> Self {
        let order = match settings {
            "little-endian" => ByteOrder::LittleEndian,
            _ => ByteOrder::BigEndian,
        };
        let serializer = Serializer::new(SerializationConfig::default().byte_order(order)).unwrap();
        let samples: BTreeMap<String, String> = call("Values.bytes", json!([settings]));
        let samples = samples.into_iter().map(|(name, hex)| (name, from_hex(&hex))).collect();
        Self { settings, serializer, samples }
    }

    fn read<T: FromData>(&self, name: &str) -> Result<T> {
        self.serializer.deserialize(&self.samples[name])
    }
}

fn call<T: serde::de::DeserializeOwned>(method: &str, arguments: serde_json::Value) -> T {
    let result = MEMBER.call(0, &format!("peer.serialized.{method}"), arguments).unwrap();
    serde_json::from_value(result).unwrap()
}

fn from_hex(hex: &str) -> Data {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    Data::from_bytes((0..hex.len()).step_by(2).map(byte).collect::<Vec<_>>()).unwrap()
}

fn to_hex(data: &Data) -> String {
    data.as_bytes().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A sample as it was written with the default settings.
fn read<T: FromData>(name: &str) -> Result<T> {
    WRITERS[0].read(name)
}

fn printed(name: &str) -> String {
    read::<Value>(name).unwrap().to_string()
}

#[track_caller]
fn assert_reads<T: FromData + PartialEq + Debug>(name: &str, expected: T) {
    for writer in &*WRITERS {
        assert_eq!(writer.read::<T>(name).unwrap(), expected, "{name}, {}", writer.settings);
    }
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, words: &[&str]) {
    let error = result.err().expect("it was read");
    assert_eq!(error.kind(), ErrorKind::Serialization, "{error:?}");
    for word in words {
        assert!(error.to_string().contains(word), "{word:?} is not in: {error}");
    }
}
