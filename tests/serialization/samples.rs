//! A value of every type, under the names that the Java peer's `Samples` gives its own.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::fmt::Debug;
use std::net::Ipv4Addr;
use std::sync::Arc;
use std::time::Duration;

use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::bigdecimal::num_bigint::BigInt;
use hazelcast::serialization::jiff::civil::Time;
use hazelcast::serialization::jiff::{Timestamp, tz};
use hazelcast::serialization::uuid::Uuid;
use hazelcast::serialization::{
    ArrayList, Custom, GenericRecord, LocalDate, LocalDateTime, ObjectDataOutput, OffsetDateTime,
    Serializer,
};
use hazelcast::{Data, FromData, Json, Result, ToData, Value};

use super::types::*;

type ReadCheck = dyn Fn(&Serializer, &Data) -> Result<bool> + Send + Sync;

pub(super) struct Sample {
    pub(super) name: String,
    value: Arc<dyn ToData + Send + Sync>,
    /// Reads the sample's own type, and tells whether that gives the sample.
    pub(super) reads_back: Box<ReadCheck>,
}

impl ToData for Sample {
    fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
        self.value.write_payload(out)
    }
}

pub(super) fn sample<T>(name: impl Into<String>, value: T) -> Sample
where
    T: ToData + FromData + Debug + PartialEq + Send + Sync + 'static,
{
    let value = Arc::new(value);
    let expected = Arc::clone(&value);
    let reads_back = move |serializer: &Serializer, data: &Data| {
        // NaN is not equal to itself, but prints the same.
        serializer
            .deserialize::<T>(data)
            .map(|read| read == *expected || format!("{read:?}") == format!("{expected:?}"))
    };
    Sample { name: name.into(), value, reads_back: Box::new(reads_back) }
}

pub(super) fn all() -> Vec<Sample> {
    [scalars(), collections(), compacts(), others()].into_iter().flatten().collect()
}

pub(super) fn ada() -> Employee {
    Employee {
        id: 7,
        name: "Ada Lovelace".into(),
        email: "ada@example.com".into(),
        age: 36,
        salary: 91_000.5,
        active: true,
        level: 4,
        rating: 4.5,
        hired: 1_700_000_000,
        desk: Some(12),
    }
}

const ODD_FLOAT_NAN: f32 = f32::from_bits(0xffc0_0001);
const ODD_DOUBLE_NAN: f64 = f64::from_bits(0xfff8_0000_0000_0001);

fn scalars() -> Vec<Sample> {
    let last = LocalDateTime::new(LocalDate::new(999_999_999, 12, 31).unwrap(), Time::MAX);
    vec![
        sample("boolean", true),
        sample("byte", i8::MIN),
        sample("char", '€'),
        sample("surrogate", 0xd83d_u16),
        sample("short", i16::MIN),
        sample("int", i32::MIN),
        sample("long", i64::MIN),
        sample("float", -0.0_f32),
        sample("double", std::f64::consts::PI),
        sample("float NaN", ODD_FLOAT_NAN),
        sample("double NaN", ODD_DOUBLE_NAN),
        sample("string", "a\0é€😀".to_owned()),
        sample("uuid", Uuid::from_u64_pair(0x8102_0304_0506_0708, 0xf90a_0b0c_0d0e_0f10)),
        sample("big zero", BigInt::ZERO),
        sample("big positive", BigInt::from(1_i128 << 71)),
        sample("big negative", BigInt::from(-1_i128 << 71)),
        sample("decimal", decimal()),
        sample("decimal exponent", BigDecimal::new(1.into(), -5)),
        sample("date", Timestamp::from_millisecond(-1).unwrap()),
        sample("local date", DATE),
        sample("local time", TIME),
        sample("local date time", LOCAL),
        sample("offset date time", moment()),
        sample("first local date", LocalDate::new(-999_999_999, 1, 1).unwrap()),
        sample("last offset date time", OffsetDateTime::new(last, tz::offset(-18)).unwrap()),
        sample("last date", Value::Date(i64::MAX)),
        sample("class", Value::Class("java.lang.String".into())),
    ]
}

fn collections() -> Vec<Sample> {
    let ages = ["grace", "ada", "alan", "édith"]
        .map(|name| (name.to_owned(), name.chars().count() as i32));
    vec![
        sample("booleans", vec![true, false]),
        sample("bytes", vec![255_u8, 0, 1]),
        sample("chars", vec!['a', '€']),
        sample("shorts", vec![-1_i16, 2]),
        sample("ints", Vec::<i32>::new()),
        sample("longs", vec![-1_i64, 2]),
        sample("floats", vec![1.5, ODD_FLOAT_NAN]),
        sample("doubles", vec![1.5, ODD_DOUBLE_NAN]),
        sample("strings", vec!["a".to_owned(), String::new()]),
        sample("strings with null", vec![Some("a".to_owned()), None]),
        sample("objects", ("a".to_owned(), 1, None::<bool>)),
        sample("array list", ArrayList(vec![Some("a".to_owned()), None])),
        sample("linked list", LinkedList::from([1, 2])),
        sample("array deque", VecDeque::from([1, 2])),
        sample("hash set", (0..13_i64).map(|i| i * 7 - 40).collect::<HashSet<_>>()),
        sample("tree set", BTreeSet::from([2, 1])),
        sample("hash map", HashMap::from(ages)),
        sample("tree map", BTreeMap::from([(1, "a".to_owned()), (2, "b".to_owned())])),
    ]
}

fn compacts() -> Vec<Sample> {
    let names = GenericRecord::builder("nämes").set("\u{ffee}", &1).set("😀", &2).set("Z", &3_f32);
    let names = names.set("\u{ffee}!", &"a".to_owned()).set("😀!", &"b".to_owned());
    let flags = GenericRecord::builder("flags").set("z", &1_i8);
    let flags = (0..11).fold(flags, |flags, i| flags.set(format!("flag{i}"), &(i % 3 == 0)));
    let mut samples = vec![
        sample("compact explicit", ada()),
        sample("compact plain", Plain::sample()),
        sample("compact nullable", Nullable::sample()),
        sample("compact nulls", Nullable::default()),
        sample("compact packed", Packed::sample()),
        sample("compact sparse", Sparse::sample()),
        sample("compact partition key", OrderKey { order: 1, customer: "ada".into() }),
        sample("compact empty", GenericRecord::builder("empty").build().unwrap()),
        sample("compact names", names.build().unwrap()),
        sample("compact flags", flags.build().unwrap()),
    ];
    for length in [254, 255, 65_534, 65_535] {
        let text = "x".repeat(length - 4);
        let record = GenericRecord::builder("wide").set("a", &text).set("b", &None::<String>);
        samples.push(sample(format!("compact of {length}"), record.build().unwrap()));
        let record = GenericRecord::builder("wide").set("a", &vec![Some(text), None]);
        samples.push(sample(format!("compact array of {length}"), record.build().unwrap()));
    }
    samples
}

fn others() -> Vec<Sample> {
    let inner = Raise { percent: 4, reason: Some("why".into()), ..raise(tag("a")) };
    vec![
        sample("json", Json(serde_json::json!({"age": 36, "name": "Adá"}))),
        sample("portable", EveryType::sample()),
        sample("portable raw", Order { id: 5, note: "rush".into() }),
        sample("portable list", ArrayList(vec![tag("a"), tag("b")])),
        sample("identified", Raise { staff: Some(vec![1, 2]), ..raise(inner) }),
        sample("identified compact", raise(ada())),
        sample("stream serializer", Custom(Duration::from_secs(90))),
        sample("byte array serializer", Custom(Ipv4Addr::LOCALHOST)),
        sample("global serializer", Custom(Word("tea".into()))),
    ]
}
