//! What members make of values that Rust wrote.

use hazelcast::serialization::{ArrayList, GenericRecord};
use hazelcast::{Compact, Data, Json, Portable, ToData, Value};
use hazelcast_testkit::{Cluster, json};

use super::interop::{PEER, call};
use super::types::{Raise, Tag, raise, tag};
use super::{assert_refused, raw, serialize};
use crate::support::{ONE, THREE, builder, connect, through_proxy, unique};

const SEND_SCHEMA: i32 = 0x00_13_00;
const FETCH_SCHEMA: i32 = 0x00_14_00;

/// Spreads people aged 0 to 29 over three members, which then search them without their class.
async fn assert_queryable<V: ToData + Send + Sync + 'static>(person: impl Fn(i32, &str) -> V) {
    let name = unique("people");
    let map = connect(&THREE).await.map::<String, V>(&name).await.unwrap();
    for age in 0..30 {
        map.set(&format!("{age:02}"), &person(age, if age % 10 == 0 { "Oslo" } else { "Rome" }))
            .await
            .unwrap();
    }
    assert_eq!(
        call(&PEER, "query", json!([name, "age > 5 AND home.label = 'Oslo'"])),
        json!(["10", "20"])
    );
}

#[time_limit::test]
async fn members_query_compact_values_with_nested_schemas() {
    #[derive(Compact)]
    struct Home {
        label: String,
    }
    #[derive(Compact)]
    struct Resident {
        age: i32,
        home: Home,
    }
    assert_queryable(|age, city| Resident { age, home: Home { label: city.into() } }).await;
}

#[time_limit::test]
async fn members_query_compact_bytes_that_were_made_offline() {
    assert_queryable(|age, city| {
        let home =
            GenericRecord::builder("offline home").set("label", &city.to_owned()).build().unwrap();
        serialize(
            &GenericRecord::builder("offline").set("age", &age).set("home", &home).build().unwrap(),
        )
    })
    .await;
}

#[time_limit::test]
async fn members_query_portable_values() {
    #[derive(Portable)]
    #[portable(factory_id = 2, class_id = 30)]
    struct Resident {
        age: i32,
        home: Tag,
    }
    assert_queryable(|age, city| Resident { age, home: tag(city) }).await;
}

#[time_limit::test]
async fn members_query_json_values() {
    assert_queryable(|age, city| Json(json!({"age": age, "home": {"label": city}}))).await;
}

#[time_limit::test]
async fn a_schema_is_sent_once_when_first_used_and_fetched_once() {
    #[derive(Compact, Debug, PartialEq)]
    struct Lid {}
    #[derive(Compact, Debug, PartialEq)]
    struct Jar {
        lid: Option<Lid>,
    }
    let (proxy, builder) = through_proxy(&ONE);
    let [sent, fetched] = [SEND_SCHEMA, FETCH_SCHEMA].map(|request| {
        let proxy = &proxy;
        move || proxy.requests().of_type(request).count()
    });
    let name = unique("jars");
    let jars =
        builder.clone().connect().await.unwrap().map::<i32, ArrayList<Jar>>(&name).await.unwrap();
    for (lid, schemas) in [(None, 1), (None, 1), (Some(Lid {}), 2), (Some(Lid {}), 2)] {
        jars.set(&1, &ArrayList(vec![Jar { lid }])).await.unwrap();
        assert_eq!(sent(), schemas);
    }

    let reader = builder.connect().await.unwrap();
    let typed = reader.map::<i32, ArrayList<Jar>>(&name).await.unwrap();
    assert_eq!(typed.get(&1).await.unwrap().unwrap()[0], Jar { lid: Some(Lid {}) });
    assert_eq!(fetched(), 0);
    let untyped = reader.map::<i32, Value>(&name).await.unwrap();
    for _ in 0..2 {
        assert_eq!(untyped.get(&1).await.unwrap().unwrap().to_string(), "[Jar {lid: Lid {}}]");
        assert_eq!(fetched(), 2);
    }
}

#[time_limit::test]
async fn an_older_version_is_fetched_and_read_by_a_newer_one() {
    #[derive(Compact)]
    #[compact(type_name = "versioned")]
    struct Old {
        id: i32,
    }
    #[derive(Compact, Debug, PartialEq)]
    #[compact(type_name = "versioned")]
    struct New {
        id: i32,
        note: Option<String>,
    }
    let name = unique("versions");
    connect(&ONE)
        .await
        .map::<i32, Raise<Old>>(&name)
        .await
        .unwrap()
        .set(&1, &raise(Old { id: 5 }))
        .await
        .unwrap();
    let found = connect(&ONE).await.map::<i32, _>(&name).await.unwrap().get(&1).await.unwrap();
    assert_eq!(found, Some(raise(New { id: 5, note: None })));
}

#[time_limit::test]
async fn an_event_fetches_the_schemas_of_its_key_and_value() {
    #[derive(Compact)]
    struct Sensor {
        id: i32,
    }
    #[derive(Compact)]
    struct Reading {
        degrees: f64,
    }
    let name = unique("readings");
    let untyped = connect(&THREE).await.map::<Value, Value>(&name).await.unwrap();
    let mut events = untyped.subscribe().with_values().await.unwrap();
    let typed = connect(&THREE).await.map::<Sensor, Reading>(&name).await.unwrap();
    typed.set(&Sensor { id: 1 }, &Reading { degrees: 2.5 }).await.unwrap();
    let event = events.next().await.unwrap().unwrap();
    assert_eq!(event.key().unwrap().to_string(), "Sensor {id: 1}");
    assert_eq!(event.value().unwrap().to_string(), "Reading {degrees: 2.5}");
}

#[time_limit::test]
async fn a_restarted_cluster_gets_the_schemas_again() {
    #[derive(Compact)]
    struct Survivor {
        round: i32,
    }
    let cluster = Cluster::start().unwrap();
    let client = builder(cluster.address()).redo(true).connect().await.unwrap();
    let map = client.map::<i32, Survivor>("survivors").await.unwrap();
    map.set(&1, &Survivor { round: 1 }).await.unwrap();
    cluster.restart(0).unwrap();
    map.set(&1, &Survivor { round: 2 }).await.unwrap();

    let untyped = connect(&cluster).await.map::<i32, Value>("survivors").await.unwrap();
    assert_eq!(untyped.get(&1).await.unwrap().unwrap().to_string(), "Survivor {round: 2}");
}

#[time_limit::test]
async fn the_client_stays_usable_after_bad_values() {
    let (client, name) = (connect(&ONE).await, unique("bad"));
    let bytes = client.map::<i32, Data>(&name).await.unwrap();
    let values = client.map::<i32, Value>(&name).await.unwrap();
    let letters = client.map::<i32, char>(&name).await.unwrap();

    bytes.set(&1, &raw(-17, &i32::MAX.to_be_bytes())).await.unwrap();
    assert_refused(values.get(&1).await, &["truncated"]);
    assert_refused(letters.get(&1).await, &["expected Character, found long[]"]);
    assert_refused(letters.set(&1, &'😀').await, &["U+FFFF"]);
    assert_refused(
        client.deserialize::<Value>(&raw(-55, &77_i64.to_be_bytes())).await,
        &["schema", "77"],
    );
    letters.set(&1, &'a').await.unwrap();
    assert_eq!(letters.get(&1).await.unwrap(), Some('a'));
}
