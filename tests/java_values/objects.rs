//! A service's own classes: as `JavaObject`, by serde, and as `Value`.

use std::collections::HashMap;
use std::time::{Duration, SystemTime};

use hazelcast::serialization::ArrayList;
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::jiff::civil;
use hazelcast::serialization::uuid::Uuid;
use hazelcast::{Data, Java, JavaObject, Value};
use serde::Deserialize;

use crate::jdk::at;
use crate::{WRITERS, assert_reads, assert_refused, printed, read};

const MODEL: &str = "peer.serialized.Model";

#[derive(Deserialize, Debug, PartialEq, Clone)]
struct Line {
    item: String,
    quantity: u32,
}

fn tea() -> Line {
    Line { item: "tea".into(), quantity: 2 }
}

#[time_limit::test]
fn an_object_has_its_class_and_all_its_fields() {
    let order: JavaObject = read("order").unwrap();
    assert_eq!(order.class_name(), format!("{MODEL}$Order"));
    assert!(order.superclass_names().eq([format!("{MODEL}$Entity")]));
    let names: Vec<_> = order.field_names().collect();
    assert_eq!(names[..3], ["id", &format!("{MODEL}$Entity.note"), "customer"]);
    assert_eq!(order.get::<i64>("id").unwrap(), 7);
    assert_eq!(order.get::<String>("note").unwrap(), "own");
    assert_eq!(order.get::<String>(&names[1]).unwrap(), "inherited");
    assert_eq!(order.get::<Uuid>("reference").unwrap(), Uuid::from_u64_pair(1, 2));
    assert_eq!(order.get::<BigDecimal>("total").unwrap().to_string(), "12.50");
    assert_eq!(order.get::<civil::Date>("due").unwrap(), civil::date(2024, 3, 1));
    assert_eq!(order.get::<Vec<u8>>("signature").unwrap(), [255, 1]);
    assert_eq!(order.get::<Option<i32>>("discount").unwrap(), None);
    assert_eq!(order.get::<Value>("note").unwrap(), "own".into());

    let customer: JavaObject = order.get("customer").unwrap();
    let (again,): (JavaObject,) = customer.get("orders").unwrap();
    assert!(again.id() == order.id() && customer.id() != order.id());

    assert_refused(
        order.get::<Option<String>>("cache"),
        &["Order` has no field `cache`", "status"],
    );
    assert_refused(order.get::<i32>("id"), &["field `id` of", "expected Integer, found Long"]);
    assert_refused(order.get::<i32>("discount"), &["field `discount`", "null"]);

    let tags: JavaObject = read("tags").unwrap();
    assert_eq!(tags.get::<String>("owner").unwrap(), "Ada");
    assert_eq!(tags.to::<Vec<String>>().unwrap(), ["a", "b", "c"]);
}

#[time_limit::test]
fn an_object_reads_into_a_struct() {
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(rename_all = "UPPERCASE")]
    enum Status {
        Open,
        Paid,
    }
    #[derive(Deserialize, Debug, PartialEq)]
    enum Payment {
        Card { last4: String },
        Cash,
    }
    #[derive(Deserialize, Debug, PartialEq)]
    struct Customer {
        name: String,
    }
    #[derive(Deserialize, Debug, PartialEq)]
    struct Order {
        id: u64,
        note: String,
        status: Status,
        reference: String,
        total: String,
        placed: SystemTime,
        timeout: Duration,
        lines: Vec<Line>,
        payments: Vec<Payment>,
        stock: HashMap<String, u16>,
        signature: Vec<u8>,
        tags: Vec<Option<String>>,
        discount: Option<i32>,
        customer: Customer,
        cache: Option<String>,
    }
    let order = Order {
        id: 7,
        note: "own".into(),
        status: Status::Paid,
        reference: Uuid::from_u64_pair(1, 2).to_string(),
        total: "12.50".into(),
        placed: at().try_into().unwrap(),
        timeout: Duration::from_millis(1500),
        lines: vec![tea()],
        payments: vec![Payment::Card { last4: "1234".into() }, Payment::Cash],
        stock: HashMap::from([("tea".into(), 3)]),
        signature: vec![255, 1],
        tags: vec![Some("a".into()), None],
        discount: None,
        customer: Customer { name: "Ada".into() },
        cache: None,
    };
    assert_eq!(read::<JavaObject>("order").unwrap().deserialize::<Order>().unwrap(), order);
    assert_reads("order", Java(order));
    for name in ["lines", "array list of lines"] {
        assert_reads(name, Java(vec![tea(); 2]));
        assert_reads(name, ArrayList(vec![Java(tea()); 2]));
    }
    assert_reads("line", Java(serde_json::json!({"item": "tea", "quantity": 2})));
}

#[time_limit::test]
fn a_struct_that_does_not_fit_is_told_where() {
    #[derive(Deserialize)]
    #[expect(dead_code)]
    struct Lines<T> {
        lines: Vec<T>,
    }
    assert_refused(
        read::<Java<Lines<HashMap<String, bool>>>>("order"),
        &["Model$Order` as", "field `quantity` of `peer.serialized.Model$Line`", "integer `2`"],
    );
    assert_refused(read::<Java<Line>>("order"), &["Model$Order", "missing field `item`"]);
    assert_refused(read::<ArrayList<Java<Lines<i32>>>>("lines"), &["missing field `lines`"]);
    assert_refused(read::<Java<Duration>>("negative duration"), &["java.time.Duration", "-1"]);
    assert_refused(read::<Java<serde_json::Value>>("order"), &["cycle", "JavaObject"]);
}

#[time_limit::test]
fn custom_data_is_read_in_order() {
    for writer in &*WRITERS {
        let (first, second, end): (JavaObject, Data, String) = writer.read("externals").unwrap();
        assert_eq!((&second, &*end), (&writer.samples["external"], "end"));
        for external in [first, writer.read("external").unwrap()] {
            let mut data = external.custom_data(&format!("{MODEL}$External")).unwrap();
            assert_refused(data.clone().read_object::<Value>(), &["found a primitive"]);
            assert_eq!(data.read_utf().unwrap(), "é\0😀");
            assert_refused(data.clone().read_i32(), &["found an object"]);
            assert_eq!(data.read_object::<Vec<i32>>().unwrap(), [1]);
            assert!(data.read_bool().unwrap() && data.is_empty());
            assert_refused(data.read_bytes(usize::MAX), &["has ended"]);
        }
    }
    assert!(read::<JavaObject>("line").unwrap().custom_data(&format!("{MODEL}$Line")).is_none());
}

#[time_limit::test]
fn a_class_may_leave_out_the_fields_that_it_declares() {
    let (_, manual, after, end): (Value, JavaObject, JavaObject, String) = read("manual").unwrap();
    let mut data = manual.custom_data(manual.class_name()).unwrap();
    assert_eq!((data.read_i32().unwrap(), &*data.read_utf().unwrap()), (3, "manual"));
    assert_eq!((manual.field_names().count(), after.field_names().count(), &*end), (0, 12, "end"));
}

#[time_limit::test]
fn a_value_stays_opaque_and_keeps_its_bytes() {
    for writer in &*WRITERS {
        for (name, data) in &writer.samples {
            let value: Value = writer.read(name).unwrap();
            assert_eq!(&writer.serializer.serialize(&value).unwrap(), data, "{name}");
            if data.type_id() <= -100 {
                assert_eq!(value, Value::Opaque(data.clone()), "{name}");
                let object: JavaObject = value.to().unwrap();
                assert_eq!(&writer.serializer.serialize(&object).unwrap(), data, "{name}");
                assert!(!value.to_string().starts_with('<'), "{name}, {}", writer.settings);
            }
        }
    }
    let items: Vec<Value> = read("lines").unwrap();
    assert_eq!(items[1], Value::Opaque(WRITERS[0].samples["line"].clone()));
}

#[time_limit::test]
fn a_value_prints_its_class_and_fields() {
    let line = r#"$Line {quantity: 2, item: "tea"}"#;
    for (name, expected) in [
        ("line", line),
        ("lines", &format!("[{line}, <the same $Line>]")),
        ("array list of lines", &format!("[{line}, {line}]")),
        ("nested", r#"{"k": [{1: [$Status.OPEN]}]}"#),
        ("instant", r#"java.time.Instant("2024-02-29T10:15:30.123456789Z")"#),
        ("tags", r#"$Tags {size: 3, owner: "Ada"} + [b"\x00\x00\x00\x03", "a", "b", "c"]"#),
        ("proxy", "$Proxy(java.lang.Runnable) {h: $Handler {}}"),
        ("loop", "[<the same java.util.Vector>]"),
    ] {
        assert_eq!(printed(name).replace(MODEL, ""), expected);
    }
    let order = printed("order").replace(MODEL, "");
    assert!(order.starts_with(r#"$Order {id: 7, $Entity.note: "inherited", "#), "{order}");
    assert!(order.contains("orders: [<the same $Order>]"), "{order}");
    assert_eq!(read::<JavaObject>("order").unwrap().to_string(), printed("order"));
}
