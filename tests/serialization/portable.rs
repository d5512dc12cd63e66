//! Portable without a cluster: versions, hand-written types and records.

use hazelcast::serialization::{
    ArrayList, ClassField, FieldType, LocalDate, PortableReader, PortableRecord, PortableWriter,
    SerializationConfig, Serializer, serialize_as,
};
use hazelcast::{Data, Portable, Result, Value};

use super::types::{EveryType, Order, Tag, raise, tag};
use super::{assert_refused, convert, serialize};

#[derive(Portable, Debug, PartialEq)]
#[portable(factory_id = 5, class_id = 1, version = 1)]
struct First {
    count: i16,
    name: String,
}

#[derive(Portable, Debug, PartialEq)]
#[portable(factory_id = 5, class_id = 1, version = 2)]
struct Second<N> {
    weight: f64,
    count: N,
    name: String,
    tags: Option<Vec<Tag>>,
    #[portable(default)]
    note: String,
}

#[derive(Portable, Debug, PartialEq)]
#[portable(factory_id = 5, class_id = 1)]
struct Unversioned<T> {
    count: T,
}

fn second<N>(count: N) -> Second<N> {
    Second { weight: 0.0, count, name: "a".into(), tags: None, note: String::new() }
}

#[time_limit::test]
fn versions_read_each_other_and_widen_numbers() {
    let first = First { count: -7, name: "a".into() };
    assert_eq!(convert::<Second<i64>>(&first).unwrap(), second(-7));
    assert_eq!(convert::<Second<f32>>(&first).unwrap(), second(-7.0));
    assert_eq!(convert::<First>(&Second { tags: Some(vec![]), ..second(-7_i16) }).unwrap(), first);
    assert_refused(
        convert::<First>(&second(1_i64)),
        &["field `count`", "expected SHORT, found LONG"],
    );
    assert_refused(
        convert::<First>(&Unversioned { count: 1_i16 }),
        &["field `name`", "did not have"],
    );
}

#[time_limit::test]
fn within_a_version_types_must_match() {
    assert_refused(
        convert::<Second<i64>>(&second(1)),
        &["field `count`", "expected LONG, found INT"],
    );
    let serializer = Serializer::new(SerializationConfig::default().portable_version(2)).unwrap();
    let data = serializer.serialize(&Unversioned { count: 1 }).unwrap();
    assert_eq!(serializer.deserialize::<PortableRecord>(&data).unwrap().version(), 2);
    assert_refused(
        serializer.deserialize::<Second<i32>>(&data),
        &["field `weight`", "did not have"],
    );
}

#[time_limit::test]
fn two_factories_share_a_class_id() {
    let serializer =
        Serializer::new(SerializationConfig::default().portable::<Tag>().portable::<Order>())
            .unwrap();
    let order = Order { id: 1, note: "n".into() };
    let read = serializer.deserialize(&serialize(&(tag("a"), &order, second(1)))).unwrap();
    let (Value::Object(first), Value::Object(other), Value::Portable(_)) = read else {
        panic!("{read:?}")
    };
    assert_eq!((first.downcast_ref(), other.downcast_ref()), (Some(&tag("a")), Some(&order)));
    assert_refused(
        convert::<Tag>(&order),
        &["class 1 of factory 2, found Portable class 1 of factory 1"],
    );
}

#[time_limit::test]
fn a_year_past_16_bits_is_refused() {
    let far = |year| convert::<Value>(&Unversioned { count: LocalDate::new(year, 1, 1).unwrap() });
    assert_eq!(far(32_767).unwrap().to_string(), "Portable(5, 1) {count: +32767-01-01}");
    assert_refused(far(32_768), &["field `count`", "outside Portable's range"]);
}

/// Follows a script when written, and reads as a description of the writer's class.
#[derive(Debug)]
struct Scripted(Vec<String>);

impl Portable for Scripted {
    const FACTORY_ID: i32 = 5;
    const CLASS_ID: i32 = 1;
    const FIELDS: &[ClassField] = &[ClassField::of::<i32>("a"), ClassField::of::<i32>("b")];

    fn write_portable(&self, writer: &mut PortableWriter<'_>) -> Result<()> {
        self.0.iter().try_for_each(|step| match step.as_str() {
            "raw" => writer.raw_data().write_object(&tag("inside")),
            "long" => writer.write("a", &1_i64),
            name => writer.write(name, &1),
        })
    }

    fn read_portable(reader: &PortableReader<'_>) -> Result<Self> {
        let describe = |name: String| {
            format!("{name} {} v{}", reader.field_type(&name).unwrap(), reader.version())
        };
        Ok(Self(reader.field_names().map(describe).collect()))
    }
}

serialize_as!(Scripted: Portable);

fn script(steps: &str) -> Scripted {
    Scripted(steps.split(' ').map(String::from).collect())
}

#[time_limit::test]
fn a_hand_written_type_sees_names_and_types_and_must_keep_to_its_definition() {
    assert_eq!(convert::<Scripted>(&script("b a")).unwrap().0, ["a INT v0", "b INT v0"]);
    assert_eq!(
        convert::<Scripted>(&First { count: 1, name: "a".into() }).unwrap().0,
        ["count SHORT v1", "name UTF v1"]
    );
    for (steps, problem) in [
        ("a", "not written"),
        ("a a", "twice"),
        ("a raw b", "after raw data"),
        ("c", "definition lacks it"),
        ("long", "expected INT, found LONG"),
    ] {
        assert_refused(convert::<Data>(&script(steps)), &["field `", problem]);
    }
    let out_of_order = serialize(&script("b a raw"));
    assert_eq!(serialize(&convert::<Value>(&out_of_order).unwrap()), out_of_order);
}

#[time_limit::test]
fn a_record_describes_its_fields() {
    let record: PortableRecord = convert(&EveryType::sample()).unwrap();
    assert_eq!((record.factory_id(), record.class_id(), record.raw_data()), (2, 2, None));
    assert_eq!(record.fields().nth(2), Some(("letter", FieldType::Char, &Value::Char(0xe9))));
    assert_eq!(record.value("tag").unwrap().to::<Tag>().unwrap(), tag("a"));
}

#[time_limit::test]
fn positions_follow_a_portable_that_moves_or_the_move_is_refused() {
    let list = ArrayList(vec![EveryType::sample()]);
    assert_eq!(serialize(&ArrayList(vec![serialize(&list[0])])), serialize(&list));
    assert_eq!(serialize(&(serialize(&list),)), serialize(&(&list,)));
    assert_eq!(convert::<ArrayList<Data>>(&list).unwrap()[0], serialize(&list[0]));

    for hidden in [serialize(&script("a b raw")), serialize(&raise(tag("a")))] {
        assert_refused(convert::<Data>(&(hidden,)), &["cannot move"]);
    }
    assert_eq!(serialize(&(serialize(&raise(-1)),)), serialize(&(raise(-1),)));
}
