//! Clusters hold what earlier releases wrote, so these bytes must never change.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Debug;
use std::sync::Arc;

use hazelcast::serialization::Serializer;
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::jiff::{Timestamp, civil};
use hazelcast::serialization::uuid::Uuid;
use hazelcast::{Compact, FromData, Json, ToData};

#[derive(Compact, Debug, PartialEq)]
#[compact(rename_all = "kebab-case")]
enum Level {
    VeryLow,
    #[compact(rename = "HI")]
    High,
}

#[derive(Compact, Debug, PartialEq)]
struct Holder<T> {
    held: T,
}

#[derive(Compact, Debug, PartialEq)]
#[compact(rename_all = "camelCase")]
struct Unsorted {
    z_text: String,
    #[compact(partition_key)]
    r#type: i16,
    a_text: Option<String>,
    letter: char,
    #[compact(rename = "m!values")]
    values: Vec<Option<i32>>,
    #[compact(rename = "m!keys")]
    keys: Vec<String>,
}

/// The bytes of `value`, which must also read back from them.
fn hex<T: ToData + FromData + PartialEq + Debug>(value: T) -> String {
    let serializer = Serializer::default();
    let data = serializer.serialize(&value).unwrap();
    assert_eq!(serializer.deserialize::<T>(&data).unwrap(), value);
    data.as_bytes().iter().map(|byte| format!("{byte:02x}")).collect()
}

macro_rules! lines {
    ($($name:literal: $value:expr,)*) => {
        [$(format!("{}: {}", $name, hex($value))),*]
    };
}

#[time_limit::test]
fn types_of_the_first_release_keep_their_bytes() {
    let lines = lines! {
        "u16": 0xffee_u16,
        "char": '\u{ffee}',
        "Vec<u16>": vec![1_u16, 0xffee],
        "Vec<u8>": vec![1_u8, 255],
        "Uuid": Uuid::from_u128(0x8000_0000_0000_0001_0000_0000_0000_0002),
        "Timestamp": Timestamp::from_millisecond(-1_234).unwrap(),
        "Box<str>": Box::<str>::from("té"),
        "BTreeSet": BTreeSet::from(["b".to_owned(), "a".to_owned()]),
        "HashMap": HashMap::from([(17, true), (2, false), (1, true)]),
        "Json": Json((u64::MAX, 1e21, 1e-7, "1.50".to_owned())),
        "enum field": Holder { held: Level::VeryLow },
        "enum array": Holder { held: vec![Some(Level::High), None] },
        "char field": Holder { held: Some('\u{ffee}') },
        "char array": Holder { held: vec!['a', '\u{ffee}'] },
        "byte array": Holder { held: vec![1_u8, 255] },
        "null byte array": Holder { held: None::<Vec<u8>> },
        "bool array": Holder { held: vec![true, false, true] },
        "decimal field": Holder { held: BigDecimal::new(150.into(), 2) },
        "date array": Holder { held: vec![civil::date(2024, 2, 29)] },
        "boxed field": Holder { held: Box::new(Holder { held: 1_i8 }) },
        "shared array": Holder { held: vec![Arc::new(Holder { held: 0.5_f32 })] },
        "field order": Unsorted {
            z_text: "z".into(),
            r#type: 7,
            a_text: Some("a".into()),
            letter: 'l',
            values: vec![Some(1)],
            keys: vec!["k".into()],
        },
    };
    assert_eq!(lines.as_slice(), Vec::from_iter(include_str!("stored_bytes.txt").lines()));
}
