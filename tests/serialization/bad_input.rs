//! Bytes that are made to hurt: huge counts, deep nesting, and offsets that overlap.

use std::collections::HashMap;

use hazelcast::serialization::bigdecimal::num_bigint::BigInt;
use hazelcast::serialization::{ArrayList, GenericRecord, Serializer};
use hazelcast::{Compact, Data, FromData, Identified, Json, Portable, Result, ToData, Value};

use super::{assert_refused, convert, raw, serialize};

fn read<T: FromData>(data: &Data) -> Result<T> {
    Serializer::default().deserialize(data)
}

#[time_limit::test]
fn huge_and_negative_counts_are_refused() {
    let counted = (-49..=-11).filter(|id| !(-25..=-21).contains(id)).chain([-24, -130]);
    for type_id in counted {
        for count in [i32::MAX, i32::MIN, -2] {
            // Sorted collections start with a comparator, for which the count is an unknown type id.
            let sorted = [-33, -36, -38, -41, -45, -49].contains(&type_id);
            let payload =
                [if sorted { &[0; 4][..] } else { &[] }, &count.to_be_bytes(), &[0; 16]].concat();
            assert_refused(read::<Value>(&raw(type_id, &payload)), &["corrupt"]);
        }
    }
    assert_refused(read::<HashMap<i32, i32>>(&raw(-32, &i32::MAX.to_be_bytes())), &["truncated"]);
    assert_refused(read::<BigInt>(&raw(-26, &[0; 4])), &["no bytes"]);
    assert_refused(read::<String>(&raw(-11, &[0, 0, 0, 1, 0xff])), &["corrupt", "utf-8"]);
}

#[derive(Compact, Debug, Default)]
struct CompactChain {
    next: Vec<CompactChain>,
}

#[derive(Portable, Debug, Default)]
#[portable(factory_id = 6, class_id = 1)]
struct PortableChain {
    next: Vec<PortableChain>,
}

#[derive(Identified, Debug, Default)]
#[identified(factory_id = 6, class_id = 1)]
struct IdentifiedChain {
    #[identified(object)]
    next: Option<Box<IdentifiedChain>>,
}

fn chain<T>(levels: usize, last: T, wrap: impl Fn(T) -> T) -> T {
    (1..levels).fold(last, |inner, _| wrap(inner))
}

/// Runs on the stack that tokio's threads have, whatever the test harness gives.
fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn assert_nests_128_levels<T: ToData + FromData>(nest: impl Fn(usize) -> T) {
    let data = serialize(&nest(128));
    assert_eq!(serialize(&read::<T>(&data).unwrap()), data);
    let value = read::<Value>(&data).unwrap();
    assert_eq!(serialize(&value.clone()), data);
    assert!(value == value.clone() && !format!("{value} {value:?}").is_empty());
    assert_refused(convert::<Data>(&nest(129)), &["more than 128 levels"]);
}

#[time_limit::test]
fn every_format_nests_128_levels_and_no_more() {
    on_small_stack(|| {
        assert_nests_128_levels(|n| {
            chain(n, CompactChain::default(), |next| CompactChain { next: vec![next] })
        });
        assert_nests_128_levels(|n| {
            chain(n, PortableChain::default(), |next| PortableChain { next: vec![next] })
        });
        assert_nests_128_levels(|n| {
            chain(n, IdentifiedChain::default(), |next| IdentifiedChain { next: Some(next.into()) })
        });
        assert_nests_128_levels(|n| chain(n + 1, Value::Null, |inner| Value::Array(vec![inner])));
    });
}

#[derive(Compact, Debug)]
struct Fork {
    left: Option<Box<Fork>>,
    right: Option<Box<Fork>>,
}

/// A fork whose branches are both the same bytes, `levels` deep.
fn overlapping_forks(levels: usize) -> Data {
    let leaf = serialize(&Fork { left: None, right: None });
    let schema_id = &leaf.payload()[..8];
    let payload = chain(levels, leaf.payload().to_vec(), |inner| {
        let offsets = vec![0; if inner.len() < 255 { 2 } else { 4 }];
        [schema_id, &(inner.len() as i32).to_be_bytes(), &inner, &offsets].concat()
    });
    raw(-55, &payload)
}

#[time_limit::test]
fn endless_nesting_is_refused_quickly() {
    on_small_stack(|| {
        let lists = raw(-29, &[1, -29].map(i32::to_be_bytes).concat().repeat(100_000));
        assert_refused(read::<Value>(&lists), &["more than 128 levels"]);
        assert_refused(read::<ArrayList<Data>>(&lists), &["more than 128 levels"]);
        let link = [&[1][..], &[6, 1, -2].map(i32::to_be_bytes).concat()].concat();
        assert_refused(
            read::<IdentifiedChain>(&raw(-2, &link.repeat(100_000))),
            &["more than 128 levels"],
        );
        assert_refused(read::<Fork>(&overlapping_forks(500)), &["more than 128 levels"]);
        assert_refused(read::<GenericRecord>(&overlapping_forks(500)), &["more than 128 levels"]);
        assert_refused(
            convert::<Json<serde_json::Value>>(&Value::Json("[".repeat(100_000))),
            &["recursion"],
        );

        let java_objects =
            [&[1, -100].map(i32::to_be_bytes).concat()[..], &[0xac, 0xed, 0, 5], &[0x73; 100_000]];
        assert!(matches!(read(&raw(-29, &java_objects.concat())), Ok(Value::Opaque(_))));

        // The one item of the array is the object that holds it.
        let mut cycle =
            serialize(&PortableChain { next: vec![PortableChain::default()] }).as_bytes().to_vec();
        assert_eq!(cycle[55..59], 59_i32.to_be_bytes());
        cycle[55..59].copy_from_slice(&16_i32.to_be_bytes());
        let cycle = Data::from_bytes(cycle).unwrap();
        assert_refused(read::<PortableChain>(&cycle), &["more than 128 levels"]);
        assert_refused(read::<Value>(&cycle), &["more than 128 levels"]);
    });
}

#[time_limit::test]
fn offsets_cannot_make_a_value_far_larger_than_its_bytes() {
    assert_refused(read::<Fork>(&overlapping_forks(100)), &["same bytes many times"]);
    assert_refused(read::<Value>(&overlapping_forks(100)), &["same bytes many times"]);
}

#[time_limit::test]
fn the_items_of_an_array_cannot_share_their_bytes() {
    #[derive(Compact, Debug)]
    struct Words {
        words: Vec<String>,
    }
    let mut bytes = serialize(&Words { words: vec!["a".into(), "b".into()] }).as_bytes().to_vec();
    // The array's offsets come just before the record's one offset.
    let second = bytes.len() - 2;
    assert_eq!(bytes[second - 1..=second], [0, 5]);
    bytes[second] = 0;
    assert_refused(read::<Words>(&Data::from_bytes(bytes).unwrap()), &["overlap"]);
}
