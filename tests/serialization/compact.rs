//! Compact without a cluster: evolution, hand-written types and generic records.

use std::sync::atomic::{AtomicUsize, Ordering};

use hazelcast::executor::Runnable;
use hazelcast::serialization::jiff::civil::Date;
use hazelcast::serialization::{
    CompactField, CompactReader, CompactWriter, FieldKind, GenericRecord, SchemaField, serialize_as,
};
use hazelcast::{Compact, Result, Value};

use super::samples::ada;
use super::types::{DATE, Employee, Mood, Node, OrderKey, Plain};
use super::{assert_refused, convert, serialize};

#[derive(Compact, Debug, PartialEq)]
struct Holder<T> {
    held: T,
}

/// Writes a field as one type and reads it as another.
fn as_field<T: CompactField + 'static>(held: impl CompactField + 'static) -> Result<T> {
    convert::<Holder<T>>(&Holder { held }).map(|holder| holder.held)
}

#[time_limit::test]
fn a_reader_fills_in_what_the_writer_lacked_and_ignores_the_rest() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "employee", rename_all = "camelCase")]
    struct Later {
        desk_id: i64,
        #[compact(default)]
        age: i32,
        phone: Option<String>,
        #[compact(default)]
        r#type: Vec<i32>,
        #[compact(default = "Later::floor")]
        floor: Option<i8>,
        #[compact(skip)]
        name: String,
        #[compact(skip, default = "Later::floor")]
        cached: Option<i8>,
    }
    impl Later {
        fn floor() -> Option<i8> {
            Some(3)
        }
    }
    let later: Later = convert(&ada()).unwrap();
    let (floor, name) = (Some(3), String::new());
    assert_eq!(
        later,
        Later { desk_id: 12, age: 36, phone: None, r#type: vec![], floor, name, cached: floor }
    );
    assert_eq!(
        Value::of(&later).unwrap().to_string(),
        "employee {age: 36, deskId: 12, floor: 3, phone: null, type: []}"
    );
    assert_refused(
        convert::<Employee>(&later),
        &["field `id` of Compact `employee`", "did not have"],
    );
}

#[time_limit::test]
fn fixed_and_nullable_kinds_read_as_each_other() {
    assert_eq!(as_field::<Option<i32>>(5).unwrap(), Some(5));
    assert_eq!(as_field::<Option<bool>>(true).unwrap(), Some(true));
    assert_eq!(as_field::<f64>(Some(0.5)).unwrap(), 0.5);
    assert!(as_field::<bool>(Some(true)).unwrap());
    assert_eq!(
        as_field::<Vec<Option<bool>>>(vec![false, true]).unwrap(),
        [Some(false), Some(true)]
    );
    assert_eq!(as_field::<Vec<i64>>(vec![Some(1_i64)]).unwrap(), [1]);
    assert_eq!(as_field::<Vec<u8>>(vec![Some(-1_i8)]).unwrap(), [255]);
    assert_refused(as_field::<i32>(None::<i32>), &["field `held`", "null"]);
    assert_refused(as_field::<Vec<i32>>(vec![Some(1), None]), &["field `held`", "item 1", "null"]);
}

#[time_limit::test]
fn the_wrong_kind_or_type_is_named() {
    assert_refused(
        as_field::<i64>(1),
        &["field `held` of Compact `Holder`: expected INT64, found INT32"],
    );
    assert_refused(
        as_field::<Vec<String>>(vec![1]),
        &["expected ARRAY_OF_STRING, found ARRAY_OF_INT32"],
    );
    assert_refused(
        as_field::<Node>(ada()),
        &["field `held`", "Compacts$Node`, found Compact `employee`"],
    );
    assert_refused(
        as_field::<Mood>("SAD".to_owned()),
        &["field `held`", "`Mood`", "VERY_BUSY", "\"SAD\""],
    );
    assert_refused(as_field::<char>('😀'), &["field `held`", "U+FFFF"]);
    assert_refused(convert::<Employee>("Ada"), &["expected Compact `employee`, found String"]);
    assert_refused(convert::<String>(&ada()), &["expected String, found Compact `employee`"]);
}

#[time_limit::test]
fn only_the_outermost_partition_key_counts() {
    let key = |order| OrderKey { order, customer: "ada".into() };
    let hash = |data: hazelcast::Data| data.as_bytes()[..4].to_vec();
    assert_ne!(hash(serialize(&key(1))), [0; 4]);
    assert_eq!(hash(serialize(&key(1))), hash(serialize(&serialize(&key(2)))));
    assert_eq!(hash(serialize(&Holder { held: key(1) })), [0; 4]);
    assert_eq!(hash(serialize(&(key(1),))), [0; 4]);
}

#[time_limit::test]
fn a_runnable_takes_the_partition_key_of_its_task_and_writes_it_once() {
    static WRITES: AtomicUsize = AtomicUsize::new(0);
    struct Counted;
    impl Compact for Counted {
        const TYPE_NAME: &str = "Counted";
        const FIELDS: &[SchemaField] = &[];

        fn write_compact(&self, writer: &mut CompactWriter<'_>) -> Result<()> {
            WRITES.fetch_add(1, Ordering::Relaxed);
            writer.set_partition_key("ada")
        }

        fn read_compact(_: &CompactReader<'_>) -> Result<Self> {
            Ok(Self)
        }
    }
    serialize_as!(Counted: Compact);

    let key = || OrderKey { order: 1, customer: "ada".into() };
    let hash = |data: hazelcast::Data| data.as_bytes()[..4].to_vec();
    let expected = hash(serialize(&key()));
    assert_eq!(hash(serialize(&Runnable(Counted))), expected);
    assert_eq!(WRITES.load(Ordering::Relaxed), 1);
    assert_eq!(hash(serialize(&Runnable(serialize(&key())))), expected);
    assert_eq!(hash(serialize(&Runnable(Runnable(key())))), expected);
    assert_eq!(hash(serialize(&Runnable(Holder { held: key() }))), [0; 4]);
    assert_eq!(hash(serialize(&(Runnable(key()),))), [0; 4]);
}

/// Writes the fields that it names, and reads as a description of what the writer had.
#[derive(Debug)]
struct HandWritten(Vec<&'static str>);

impl Compact for HandWritten {
    const TYPE_NAME: &str = "Holder";
    const FIELDS: &[SchemaField] =
        &[SchemaField::of::<i32>("held"), SchemaField::of::<i32>("more")];

    fn write_compact(&self, writer: &mut CompactWriter<'_>) -> Result<()> {
        self.0.iter().try_for_each(|name| writer.write(name, &1))
    }

    fn read_compact(reader: &CompactReader<'_>) -> Result<Self> {
        let held =
            if reader.field_kind("held") == Some(FieldKind::String) { "string" } else { "number" };
        let more = if reader.read_or_else("more", || 0)? == 0 { "no more" } else { "more" };
        Ok(Self(vec![held, more]))
    }
}

serialize_as!(HandWritten: Compact);

#[time_limit::test]
fn a_hand_written_type_sees_kinds_and_must_keep_to_its_fields() {
    let write = |names: &[_]| convert::<HandWritten>(&HandWritten(names.into()));
    assert_eq!(write(&["held", "more"]).unwrap().0, ["number", "more"]);
    assert_eq!(
        convert::<HandWritten>(&Holder { held: String::new() }).unwrap().0,
        ["string", "no more"]
    );
    assert_refused(write(&["held"]), &["declares `more` as INT32 next, but wrote no more"]);
    assert_refused(write(&["more", "held"]), &["declares `held` as INT32 next, but wrote `more`"]);
    assert_refused(
        write(&["held", "more", "most"]),
        &["declares no more fields, but wrote `most`"],
    );
}

#[time_limit::test]
fn a_generic_record_gives_typed_fields_and_can_be_changed() {
    let record: GenericRecord = convert(&Plain::sample()).unwrap();
    assert_eq!(record.get::<Date>("date").unwrap(), DATE);
    assert_eq!(record.get::<Option<i32>>("medium").unwrap(), Some(-3));
    assert_eq!(record.get::<Option<i32>>("absent").unwrap(), None);
    assert_eq!(record.get::<Node>("node").unwrap(), Plain::sample().node);
    assert_eq!(
        (record.value("text"), record.field_kind("mood")),
        (Some(&"té".into()), Some(FieldKind::String))
    );
    assert_refused(record.get::<i64>("medium"), &["field `medium`", "expected INT64, found INT32"]);
    assert_refused(record.get::<i64>("absent"), &["field `absent`", "did not have"]);

    let older =
        convert::<GenericRecord>(&ada()).unwrap().to_builder().set("age", &37).build().unwrap();
    assert_eq!(convert::<Employee>(&older).unwrap(), Employee { age: 37, ..ada() });
    assert_refused(
        GenericRecord::builder("t").set("letter", &'😀').build(),
        &["field `letter` of Compact `t`"],
    );
    let mixed = GenericRecord::builder("t").set("items", &vec![record, older]).build();
    assert_refused(mixed, &["field `items`", "one schema"]);
}
