//! What the first release, commit 8300b76, wrote is still read, and its keys are still found.
//!
//! That release wrote values.txt from `samples`, and the cursors below. The two config files are
//! those of its tests.

mod samples;

use std::collections::{BTreeSet, HashMap};
use std::fmt::Debug;

use futures_util::TryStreamExt;
use hazelcast::serialization::{ByteOrder, SerializationConfig, Serializer};
use hazelcast::{Client, ConfigFile, Data, FromData, ToData};
use hazelcast_testkit::Cluster;

/// After `SCANNED` of a map with the keys 0 to 999, in batches of 2.
const SCAN_CURSOR: &str = "scan.1.271.5.159_256..393bb239";
const SCANNED: [i32; 11] = [741, 703, 127, 934, 976, 886, 456, 693, 279, 488, 302];
/// After the third of five writes to the key 1.
const JOURNAL_CURSOR: &str = include_str!("journal-cursor.txt");

struct Comparison {
    serializer: Serializer,
    recorded: HashMap<&'static str, Vec<u8>>,
}

impl samples::Visitor for Comparison {
    fn visit<T: ToData + FromData + PartialEq + Debug>(&mut self, name: &str, value: T) {
        let recorded = self.recorded.remove(name).expect(name);
        assert_eq!(self.serializer.serialize(&value).unwrap().as_bytes(), recorded, "{name}");
        let read: T = self.serializer.deserialize(&Data::from_bytes(recorded).unwrap()).unwrap();
        assert_eq!(read, value, "{name}");
    }
}

fn from_hex(text: &str) -> Vec<u8> {
    let starts = (0..text.len()).step_by(2);
    starts.map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap()).collect()
}

#[time_limit::test]
fn its_values_are_read_and_written_alike() {
    for (order, column) in [(ByteOrder::BigEndian, 1), (ByteOrder::LittleEndian, 2)] {
        let rows = include_str!("values.txt").lines().map(|line| Vec::from_iter(line.split(' ')));
        let mut comparison = Comparison {
            serializer: Serializer::new(SerializationConfig::default().byte_order(order)).unwrap(),
            recorded: rows.map(|row| (row[0], from_hex(row[column]))).collect(),
        };
        samples::visit_all(&mut comparison);
        assert!(comparison.recorded.is_empty(), "{:?}", comparison.recorded.keys());
    }
}

#[time_limit::test]
async fn its_cursors_resume_where_they_were() {
    let config = "map: {journal: {event-journal: {enabled: true}}}";
    let cluster = Cluster::builder().config(config).start().unwrap();
    let client = Client::connect(cluster.address()).await.unwrap();

    let map = client.map::<i32, i32>("scan").await.unwrap();
    for key in 0..1000 {
        map.set(&key, &key).await.unwrap();
    }
    let rest = map.stream_keys().resume(&SCAN_CURSOR.parse().unwrap());
    let mut keys: Vec<i32> = rest.try_collect().await.unwrap();
    keys.extend(SCANNED);
    assert_eq!((keys.len(), BTreeSet::from_iter(keys)), (1000, (0..1000).collect()));

    let map = client.map::<i32, i32>("journal").await.unwrap();
    for value in 1..=5 {
        map.set(&1, &value).await.unwrap();
    }
    let mut journal = map.journal().resume(&JOURNAL_CURSOR.trim().parse().unwrap()).await.unwrap();
    assert_eq!(journal.next().await.unwrap().unwrap().value(), Some(&4));
}

#[time_limit::test]
fn its_config_files_give_the_same_settings() {
    let [yaml, xml] = ["yaml", "xml"].map(|format| {
        let file = ConfigFile::new(format!("tests/first_release/client.{format}"));
        let file = file.variable("cluster.name", "prod").environment(false);
        format!("{:?}", Client::builder().config_file(file).unwrap())
    });
    assert_eq!(yaml, xml);
    for setting in [
        "cluster_name: \"prod-eu\"",
        "routing: SingleMember",
        "call_timeout: 30s",
        "reconnect: FailFast",
        "username: \"ada\"",
        "LittleEndian",
        "max_entries: 500, ttl: 90s",
    ] {
        assert!(yaml.contains(setting), "{setting} is not in {yaml}");
    }
}
