//! Enums with and without data, and how they change.

use hazelcast::predicate::attr;
use hazelcast::serialization::ObjectDataOutput;
use hazelcast::{Compact, Result, ToData, Value};

use crate::{as_field, assert_field, assert_refused, connect, convert, matching, new_map, schema};

#[derive(Compact, Clone, Debug, PartialEq)]
#[compact(type_name = "event", tag = "kind", rename_all = "snake_case")]
enum Event {
    Started,
    #[compact(rename_all = "camelCase")]
    Added {
        item_id: u32,
        count: i32,
    },
    Removed {
        #[compact(rename = "itemId")]
        item: u32,
        #[compact(skip)]
        cached: bool,
    },
    Moved(i32, #[compact(rename = "to")] Option<i32>),
    Undone(Box<Event>),
}

#[derive(Compact, Debug, PartialEq)]
#[compact(type_name = "event", tag = "kind", rename_all = "snake_case")]
enum Earlier {
    Started,
    Added { count: i32 },
}

fn events() -> Vec<Event> {
    vec![
        Event::Started,
        Event::Added { item_id: 7, count: 0 },
        Event::Removed { item: 7, cached: false },
        Event::Moved(1, None),
        Event::Undone(Event::Moved(2, Some(3)).into()),
    ]
}

#[time_limit::test]
fn all_variants_share_one_schema() {
    for event in events() {
        assert_eq!(
            schema(&event),
            "count NULLABLE_INT32, itemId NULLABLE_INT64, kind STRING, moved_0 NULLABLE_INT32, \
             to NULLABLE_INT32, undone COMPACT"
        );
    }
    assert_field(events(), "held ARRAY_OF_COMPACT");
}

#[time_limit::test]
fn an_enum_can_gain_variants_and_fields() {
    assert_eq!(convert::<Event>(&Earlier::Started).unwrap(), Event::Started);
    assert_eq!(convert::<Earlier>(&events()[1]).unwrap(), Earlier::Added { count: 0 });
    assert_refused(convert::<Earlier>(&events()[3]), &["`Earlier`", "found \"moved\"", "fallback"]);
    let without_item = convert::<Event>(&Earlier::Added { count: 1 });
    assert_refused(without_item, &["field `itemId`", "did not have it"]);

    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "event", tag = "kind", rename_all = "snake_case")]
    enum Later<T> {
        Added {
            count: T,
            #[compact(default)]
            price: T,
        },
    }
    let later: Later<i32> = convert(&Earlier::Added { count: 1 }).unwrap();
    assert_eq!(later, Later::Added { count: 1, price: 0 });
}

#[time_limit::test]
fn an_unknown_variant_reads_as_the_fallback() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "event", tag = "kind", rename_all = "snake_case")]
    enum Plain {
        Started,
        #[compact(fallback)]
        Other,
    }
    assert_eq!(convert::<Plain>(&events()[0]).unwrap(), Plain::Started);
    assert_eq!(convert::<Plain>(&events()[1]).unwrap(), Plain::Other);
    assert_eq!(Value::of(&Plain::Other).unwrap().to_string(), r#"event {kind: "other"}"#);

    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "event", tag = "kind")]
    enum Naming {
        Noted(String),
        #[compact(fallback)]
        Other(String),
    }
    let other: Naming = convert(&events()[1]).unwrap();
    assert_eq!(other, Naming::Other("added".into()));
    assert_refused(Value::of(&other), &["\"added\"", "lose its data"]);
}

#[time_limit::test]
fn a_unit_enum_is_its_name_and_its_fallback_can_keep_one() {
    #[derive(Compact, Debug, PartialEq)]
    enum Color {
        Red,
        #[compact(fallback)]
        Other(String),
    }
    assert_field(Color::Red, "held STRING");
    assert_eq!(Value::of(&Color::Red).unwrap(), "Red".into());
    let teal: Color = convert(&"Teal").unwrap();
    assert_eq!(teal, Color::Other("Teal".into()));
    assert_eq!(as_field::<String>(teal).unwrap(), "Teal");
}

#[time_limit::test]
fn a_unit_enum_can_keep_a_serializer_of_its_own() {
    #[derive(Compact, Debug, PartialEq)]
    #[compact(field_only)]
    enum Level {
        Low,
    }
    impl ToData for Level {
        fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
            0.write_payload(out)
        }
    }
    assert_field(Level::Low, "held STRING");
    assert_eq!(Value::of(&Level::Low).unwrap(), Value::I32(0));
}

#[time_limit::test]
async fn members_query_by_variant_across_versions() {
    let client = connect().await;
    let map = new_map::<i32, Event>(&client).await;
    for (key, event) in (0..).zip(events()) {
        map.set(&key, &event).await.unwrap();
    }
    let earlier = client.map::<i32, Earlier>(map.name()).await.unwrap();
    earlier.set(&9, &Earlier::Added { count: 5 }).await.unwrap();
    assert_eq!(matching(&map, attr("kind").eq("added")).await.unwrap(), [1, 9]);
    assert_eq!(matching(&map, attr("itemId").eq(7_u32)).await.unwrap(), [1, 2]);
    assert_eq!(matching(&map, attr("undone.kind").eq("moved")).await.unwrap(), [4]);
}
