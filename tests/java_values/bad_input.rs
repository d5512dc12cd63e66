//! Streams that are corrupt, very deep, or far larger than their bytes.

use std::collections::HashMap;

use hazelcast::serialization::{ArrayList, ObjectDataInput, Serializer};
use hazelcast::{Data, ErrorKind, FromData, Java, JavaObject, Result, Value};

use crate::graphs::graph;
use crate::{WRITERS, assert_refused, printed, read};

/// The most that reading a small value may hold at once.
const MEMORY_CAP: u64 = 96 << 20;

/// Follows lists and maps as far as they go.
struct Tree;

impl FromData for Tree {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        match type_id {
            -36..=-32 => HashMap::<String, Self>::read_payload(type_id, input).map(|_| Self),
            -100 | -29 => ArrayList::<Self>::read_payload(type_id, input).map(|_| Self),
            _ => Value::read_payload(type_id, input).map(|_| Self),
        }
    }
}

fn serializable(stream: &[&[u8]]) -> Data {
    let header = [0, 0, 0, 0, 0xff, 0xff, 0xff, 0x9c, 0xac, 0xed, 0, 5];
    Data::from_bytes([&header[..], &stream.concat()].concat()).unwrap()
}

/// The descriptor of a class without fields, up to its superclass.
fn class(name: &str) -> Vec<u8> {
    [&[0x72, 0, name.len() as u8], name.as_bytes(), &[0; 8], &[2, 0, 0, 0x78]].concat()
}

/// Reads `data` in every way, and tells whether it is an object.
fn read_within_cap(serializer: &Serializer, data: &Data) -> bool {
    let mut is_object = false;
    let memory = allocation_counter::measure(|| {
        let object = serializer.deserialize::<JavaObject>(data);
        is_object = object.is_ok();
        let outcomes = [
            serializer.deserialize::<Value>(data).map(|value| drop(value.to_string())),
            serializer.deserialize::<Tree>(data).map(drop),
            serializer.deserialize::<Vec<Value>>(data).map(drop),
            serializer.deserialize::<Java<serde_json::Value>>(data).map(drop),
            object.and_then(|object| {
                object.field_names().try_for_each(|name| object.get::<Value>(&name).map(drop))
            }),
        ];
        for error in outcomes.into_iter().filter_map(Result::err) {
            assert_eq!(error.kind(), ErrorKind::Serialization);
        }
    });
    assert!(
        memory.bytes_max < MEMORY_CAP,
        "{} bytes for {:02x?}",
        memory.bytes_max,
        data.as_bytes()
    );
    is_object
}

#[time_limit::test]
fn shared_references_cannot_blow_up() {
    for name in ["doubling", "many copies"] {
        assert_refused(read::<Tree>(name), &["shared references", "256 times"]);
        assert_refused(read::<Java<serde_json::Value>>(name), &["shared references"]);
        assert!(printed(name).len() < 1 << 20 && printed(name).contains("..."));
        assert!(read_within_cap(&Serializer::default(), &WRITERS[0].samples[name]));
    }
}

#[time_limit::test]
fn compression_cannot_blow_up() {
    let size = 48_u32 << 20;
    let zeros = vec![0; size as usize];
    let stream = serializable(&[&[0x75], &class("[B"), &[0x70], &size.to_be_bytes(), &zeros]);
    let deflated = miniz_oxide::deflate::compress_to_vec(stream.payload(), 6);
    let gzip = [&stream.as_bytes()[..8], &[0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0], &deflated].concat();
    let data = Data::from_bytes(gzip).unwrap();
    assert_refused(Serializer::default().deserialize::<Vec<u8>>(&data), &["compression"]);
    assert!(!read_within_cap(&Serializer::default(), &data));
}

#[time_limit::test]
fn depth_is_bounded_on_a_small_stack_and_an_object_has_any() {
    let test = || {
        assert_refused(read::<Tree>("loop"), &["128 levels"]);
        assert_refused(read::<Java<serde_json::Value>>("chain"), &["128 levels"]);
        assert!(printed("chain").contains("..."));
        let first = read::<JavaObject>("chain").ok();
        assert_eq!(std::iter::successors(first, |node| node.get("left").unwrap()).count(), 201);

        let array = [&[0x75][..], &class("[Ljava.lang.Object;"), &[0x70, 0, 0, 0, 1]].concat();
        let inner = [0x75, 0x71, 0, 0x7e, 0, 0, 0, 0, 0, 1].repeat(50_000);
        let serializer = Serializer::default();
        assert!(read_within_cap(&serializer, &serializable(&[&array, &inner, &[0x70]])));
        let superclasses = serializable(&[&[0x73], &class("A").repeat(50_000), &[0x70]]);
        assert_refused(serializer.deserialize::<JavaObject>(&superclasses), &["128 levels"]);
        let annotation = [&[0x73], class("A").split_last().unwrap().1].concat();
        let annotations = serializable(&[&annotation.repeat(50_000)]);
        assert_refused(serializer.deserialize::<JavaObject>(&annotations), &["128 levels"]);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[time_limit::test]
fn a_stream_that_ends_early_is_refused() {
    for writer in &WRITERS[..2] {
        let whole = writer.samples["order"].as_bytes();
        for length in 8..whole.len() {
            let data = Data::from_bytes(whole[..length].to_vec()).unwrap();
            assert_refused(writer.serializer.deserialize::<JavaObject>(&data), &["corrupt"]);
        }
    }
}

/// `FUZZ_ROUNDS` makes it run for longer.
#[time_limit::test]
fn mutated_streams_stay_within_the_memory_cap() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(10_000, |rounds| rounds.parse().unwrap());
    let samples = WRITERS[0].samples.iter().chain(WRITERS[1].samples.iter().step_by(8));
    let mut corpus: Vec<_> =
        samples.filter(|(name, _)| *name != "doubling").map(|(_, data)| data.clone()).collect();
    corpus.extend((0..20).map(|seed| graph("default", seed)));
    corpus.retain(|data| data.payload().len() < 4096);

    let (mut random, serializer) = (fastrand::Rng::with_seed(1), Serializer::default());
    let mut objects = 0;
    for _ in 0..rounds {
        let mut bytes = random.choice(&corpus).unwrap().as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(8..bytes.len());
            let patch = match random.u8(..6) {
                0 => vec![random.u8(0x70..=0x7e)],
                1 => vec![0x71, 0, 0x7e, 0, random.u8(..24)],
                2 => vec![0x7f, 0xff, 0xff, 0xff],
                3 => {
                    let other = random.choice(&corpus).unwrap().payload();
                    other.iter().skip(random.usize(..other.len())).take(64).copied().collect()
                }
                _ => vec![random.u8(..)],
            };
            let replaced = if random.u8(..4) == 0 { random.usize(..8) } else { patch.len() };
            bytes.splice(at..bytes.len().min(at + replaced), patch);
        }
        objects += usize::from(read_within_cap(&serializer, &Data::from_bytes(bytes).unwrap()));
    }
    println!("{objects} of {rounds} mutated streams were still objects");
    assert!(objects > rounds / 20 && objects < rounds / 20 * 19);
}
