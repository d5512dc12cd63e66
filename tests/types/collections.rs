//! Sequences, sets and maps as fields.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::sync::Arc;

use bytes::Bytes;
use hazelcast::serialization::{
    ArrayList, ByteOrder, CompactField, GenericRecord, SerializationConfig, Serializer,
};
use hazelcast::{Compact, Value};

use crate::{Holder, as_field, assert_field, assert_refused, convert, serialize};

#[time_limit::test]
fn sequences_are_arrays() {
    assert_field([1, 2], "held ARRAY_OF_INT32");
    assert_field(VecDeque::from([true; 9]), "held ARRAY_OF_BOOLEAN");
    assert_field(LinkedList::from([0.5]), "held ARRAY_OF_FLOAT64");
    assert_field(Box::<[Box<str>]>::from(["a".into()]), "held ARRAY_OF_STRING");
    assert_field(Arc::<[u32]>::from([1]), "held ARRAY_OF_INT64");
    assert_field(Cow::Borrowed(&[255_u8][..]), "held ARRAY_OF_INT8");
    assert_field([255_u8; 16], "held ARRAY_OF_INT8");
    assert_field(Bytes::from_static(b"\xff"), "held ARRAY_OF_INT8");
    assert_field(ArrayList(vec![1_i64]), "held ARRAY_OF_NULLABLE_INT64");
    assert_refused(
        as_field::<[i32; 3]>(vec![1, 2]),
        &["field `held`", "expected 3 items, found 2"],
    );
    assert_eq!(convert::<[i32; 2]>(&vec![1, 2]).unwrap(), [1, 2]);
    assert_refused(convert::<[u8; 1]>(&vec![1_u8, 2]), &["expected 1 items, found 2"]);
}

#[time_limit::test]
fn sets_and_maps_hold_nullable_kinds() {
    assert_field(BTreeSet::from([255_u8, 0]), "held ARRAY_OF_NULLABLE_INT16");
    assert_field(HashSet::from([Some(true), None]), "held ARRAY_OF_NULLABLE_BOOLEAN");
    let map = "held!keys ARRAY_OF_NULLABLE_INT64, held!values ARRAY_OF_STRING";
    assert_field(HashMap::from([(1_u64, Some("a".to_owned())), (2, None)]), map);
    assert_field(BTreeMap::<i64, String>::new(), map);
    assert_field(Some(BTreeMap::<i64, String>::new()), map);
    assert_field(None::<BTreeMap<i64, String>>, map);
    assert_eq!(as_field::<BTreeSet<i32>>(vec![2, 1]).unwrap(), [1, 2].into());
}

#[time_limit::test]
fn collections_nest_in_any_way() {
    assert_field(vec![vec![vec![1_u8]], vec![]], "held ARRAY_OF_COMPACT");
    assert_field(vec![None, Some(HashMap::from([(1, vec![2])]))], "held ARRAY_OF_COMPACT");
    let by_set = BTreeMap::from([(BTreeSet::from([1, 2]), HashMap::from([('a', [0.5_f32])]))]);
    assert_field(by_set, "held!keys ARRAY_OF_COMPACT, held!values ARRAY_OF_COMPACT");
    let shown = Value::of(&Holder { held: vec![vec![1, 2]] }).unwrap().to_string();
    assert_eq!(shown, "Holder {held: [collection {items: [1, 2]}]}");
}

#[time_limit::test]
fn nesting_through_sets_is_bounded() {
    #[derive(Compact, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
    struct Tree {
        children: BTreeSet<Tree>,
    }
    let tree = |depth| (0..depth).fold(Tree::default(), |tree, _| Tree { children: [tree].into() });
    assert_eq!(convert::<Tree>(&tree(100)).unwrap(), tree(100));
    assert_refused(Value::of(&tree(200)), &["128 levels"]);
}

#[time_limit::test]
fn equal_collections_give_equal_bytes() {
    fn bytes(held: impl CompactField) -> Vec<u8> {
        serialize(&Holder { held }).as_bytes().to_vec()
    }
    let entries = || (0..200).map(|n| (format!("key {n}"), HashSet::<u64>::from_iter(n..n + 20)));
    let expected = bytes(BTreeMap::from_iter(entries()));
    assert_eq!(bytes(HashMap::<_, _>::from_iter(entries())), expected);
    let mut roomy = HashMap::with_capacity(10_000);
    roomy.extend(entries().rev());
    assert_eq!(bytes(roomy), expected);

    let lists = || (0..50).map(|n| vec![n, 1]);
    assert_eq!(bytes(HashSet::<_>::from_iter(lists())), bytes(BTreeSet::from_iter(lists())));
}

#[time_limit::test]
fn the_order_does_not_depend_on_the_byte_order() {
    let little =
        Serializer::new(SerializationConfig::default().byte_order(ByteOrder::LittleEndian));
    let (little, set) = (little.unwrap(), Holder { held: BTreeSet::from([1, 16, 258]) });
    let read: Holder<Vec<i32>> = little.deserialize(&little.serialize(&set).unwrap()).unwrap();
    assert_eq!(read.held, [16, 1, 258]);
    assert_eq!(as_field::<Vec<i32>>(set.held).unwrap(), read.held);
}

#[time_limit::test]
fn a_map_that_would_lose_entries_is_an_error() {
    let read = |keys: Vec<i32>, values: Option<Vec<i32>>| {
        let record = GenericRecord::builder("Holder").set("held!keys", &keys);
        convert::<Holder<BTreeMap<i32, u16>>>(&record.set("held!values", &values).build()?)
    };
    assert_eq!(read(vec![1], Some(vec![2])).unwrap().held, [(1, 2)].into());
    assert_refused(read(vec![1, 2], Some(vec![3])), &["field `held`", "each of 2 keys, found 1"]);
    assert_refused(read(vec![1], None), &["each of 1 keys, found 0"]);
    assert_refused(read(vec![1, 1], Some(vec![2, 3])), &["the same key"]);
    assert_refused(read(vec![1], Some(vec![-1])), &["its values", "item 0", "`u16`"]);
    assert_refused(as_field::<Option<BTreeMap<i32, i32>>>(5), &["of a map, found INT32"]);
}

#[time_limit::test]
fn a_type_can_gain_a_map() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "Holder")]
    struct Later {
        #[compact(default)]
        held: BTreeMap<i32, i32>,
        #[compact(default)]
        added: BTreeMap<i32, i32>,
        optional: Option<BTreeMap<i32, i32>>,
    }
    let held = BTreeMap::from([(1, 2)]);
    let later: Later = convert(&Holder { held: held.clone() }).unwrap();
    assert_eq!(later, Later { held, added: [].into(), optional: None });
}

#[time_limit::test]
fn a_generic_record_takes_and_gives_a_map() {
    let held = BTreeMap::from([(1_u32, vec![2])]);
    let record = GenericRecord::builder("Holder").set("held", &held).build().unwrap();
    assert_eq!(record.get::<BTreeMap<u32, Vec<i32>>>("held").unwrap(), held);
    assert_eq!(record.get::<Option<BTreeMap<u32, i32>>>("other").unwrap(), None);
    assert_eq!(serialize(&record), serialize(&Holder { held }));
    let too_large = GenericRecord::builder("Holder").set("held", &BTreeMap::from([(u64::MAX, 1)]));
    assert_refused(too_large.build(), &["field `held`", "its keys"]);
}
