//! A value of each kind that the first release could store. Do not change one: its bytes are fixed.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::fmt::Debug;
use std::sync::Arc;

use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::bigdecimal::num_bigint::BigInt;
use hazelcast::serialization::jiff::civil::{Date, DateTime, Time};
use hazelcast::serialization::jiff::{Timestamp, ZonedDateTime};
use hazelcast::serialization::uuid::Uuid;
use hazelcast::serialization::{ArrayList, GenericRecord};
use hazelcast::{Compact, FromData, Identified, Json, Portable, ToData, Value};

pub(crate) trait Visitor {
    fn visit<T: ToData + FromData + PartialEq + Debug>(&mut self, name: &str, value: T);
}

const TIME: Time = Time::constant(23, 59, 58, 123_456_789);
const DATE: Date = Date::constant(2024, 2, 29);
const LOCAL: DateTime = DateTime::from_parts(DATE, TIME);

/// Its type name and its field names are derived.
#[derive(Compact, Debug, PartialEq)]
struct EveryKind {
    flag: bool,
    other_flag: bool,
    tiny: i8,
    small: i16,
    medium: i32,
    large: i64,
    single: f32,
    double: f64,
    letter: char,
    r#type: String,
    decimal: BigDecimal,
    time: Time,
    date: Date,
    local: DateTime,
    zoned: ZonedDateTime,
    role: Role,
    nested: Node,
    shared: Arc<Node>,
}

#[derive(Compact, Debug, PartialEq)]
#[compact(type_name = "com.acme.Arrays", rename_all = "camelCase")]
struct Arrays {
    some_flag: Option<bool>,
    some_letter: Option<char>,
    no_number: Option<i64>,
    no_role: Option<Role>,
    flags: Vec<bool>,
    bytes: Vec<u8>,
    signed_bytes: Vec<i8>,
    letters: Vec<char>,
    sparse: Vec<Option<i32>>,
    texts: Vec<Option<String>>,
    roles: Vec<Role>,
    nodes: Vec<Node>,
    #[compact(rename = "m!keys")]
    keys: Option<Vec<f64>>,
    #[compact(skip)]
    skipped: i32,
}

#[derive(Compact, Debug, PartialEq)]
#[compact(rename_all = "SCREAMING_SNAKE_CASE")]
enum Role {
    TeamLead,
    #[compact(rename = "dev")]
    Engineer,
}

#[derive(Compact, Debug, PartialEq)]
struct Node {
    id: i32,
    next: Option<Box<Node>>,
}

#[derive(Compact, Debug, PartialEq)]
#[compact(type_name = "order-key", rename_all = "kebab-case")]
struct OrderKey {
    order_id: i64,
    #[compact(partition_key)]
    customer_name: String,
}

#[derive(Identified, Debug, PartialEq)]
#[identified(factory_id = 1, class_id = 7)]
struct Raise {
    percent: i32,
    reason: Option<String>,
    history: Vec<i64>,
    #[identified(object)]
    detail: Value,
}

#[derive(Portable, Debug, PartialEq)]
#[portable(factory_id = 1, class_id = 2, version = 3, rename_all = "camelCase")]
struct Order {
    order_id: i64,
    replaces: Option<Box<Order>>,
    lines: Vec<String>,
    due: Date,
}

#[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
struct Book {
    title: String,
    year: u16,
    price: f64,
    tags: BTreeMap<String, Option<bool>>,
}

fn decimal() -> BigDecimal {
    "-12.500".parse().unwrap()
}

fn zoned() -> ZonedDateTime {
    format!("{LOCAL}[-03:30]").parse().unwrap()
}

fn node() -> Node {
    Node { id: 1, next: Some(Box::new(Node { id: 2, next: None })) }
}

fn texts() -> [String; 3] {
    ["tea", "thé", "🍵"].map(str::to_owned)
}

pub(crate) fn visit_all(visitor: &mut impl Visitor) {
    macro_rules! visit {
        ($($name:ident: $value:expr,)*) => { $(visitor.visit(stringify!($name), $value);)* };
    }
    let order = |order_id, replaces| Order { order_id, replaces, lines: texts().into(), due: DATE };
    visit! {
        boolean: true,
        byte: -1_i8,
        short: -2_i16,
        int: -3,
        long: -4_i64,
        float: 0.5_f32,
        double: -0.25,
        letter: 'é',
        utf16_unit: 0xD800_u16,
        text: texts().join("@"),
        bytes: vec![255_u8, 1],
        signed_bytes: vec![-1_i8, 1],
        booleans: vec![true, false],
        letters: vec!['a', 'é'],
        utf16_units: vec![1_u16, 0xD800],
        longs: vec![1_i64, -1],
        doubles: vec![1.5, -0.0],
        texts: Vec::from(texts()),
        sparse_texts: vec![Some("a".to_owned()), None],
        objects: vec![Value::from(1), Value::from("a")],
        tuple: (1, "a".to_owned(), 2_i64),
        array_list: ArrayList(vec![1, 2]),
        linked_list: LinkedList::from(texts()),
        deque: VecDeque::from([1_i64, 2]),
        hash_set: HashSet::from(texts()),
        tree_set: BTreeSet::from(texts()),
        hash_map: HashMap::from([(17, 'a'), (1, 'b'), (2, 'c')]),
        tree_map: BTreeMap::from(texts().map(|text| (text, 1))),
        uuid: Uuid::from_u128(0x0123_4567_89ab_cdef_fedc_ba98_7654_3210),
        big_integer: BigInt::from(i128::MIN),
        decimal: decimal(),
        time: TIME,
        date: DATE,
        local: LOCAL,
        zoned: zoned(),
        timestamp: Timestamp::from_millisecond(-1_234_567).unwrap(),
        some: Some(7),
        json: Json(Book {
            title: "\"Notes\"".to_owned(),
            year: 1843,
            price: 0.1,
            tags: [("b".to_owned(), None), ("a".to_owned(), Some(true))].into(),
        }),
        compact: EveryKind {
            flag: true,
            other_flag: false,
            tiny: -1,
            small: -2,
            medium: -3,
            large: -4,
            single: 0.5,
            double: -0.25,
            letter: '\u{ffee}',
            r#type: "té".to_owned(),
            decimal: decimal(),
            time: TIME,
            date: DATE,
            local: LOCAL,
            zoned: zoned(),
            role: Role::TeamLead,
            nested: node(),
            shared: Arc::new(node()),
        },
        compact_arrays: Arrays {
            some_flag: Some(true),
            some_letter: Some('a'),
            no_number: None,
            no_role: None,
            flags: vec![true, false, false, true, true, false, false, false, true],
            bytes: vec![255, 1],
            signed_bytes: vec![-1],
            letters: vec!['a', 'é'],
            sparse: vec![Some(1), None],
            texts: vec![None, Some("x".repeat(300))],
            roles: vec![Role::Engineer, Role::TeamLead],
            nodes: vec![node(), node()],
            keys: Some(vec![1.0]),
            skipped: 0,
        },
        compact_key: OrderKey { order_id: 7, customer_name: "Ada".to_owned() },
        compact_list: ArrayList(vec![node(), node()]),
        generic_record: GenericRecord::builder("record").set("b", &1).set("a", &"x".to_owned()).build().unwrap(),
        identified: Raise { percent: 3, reason: None, history: vec![1], detail: Value::from("a") },
        portable: order(2, Some(Box::new(order(1, None)))),
    }
}
