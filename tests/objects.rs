//! What every handle has, and the list of a cluster's structures.

use hazelcast::{ErrorKind, ObjectEventKind};

use crate::support::*;

#[time_limit::test]
async fn a_handle_knows_its_names() {
    let client = connect(&ONE).await;
    let map = client.map::<i32, i32>("orders@eu@west").await.unwrap();
    assert_eq!(
        (map.name(), map.service_name(), map.partition_key()),
        ("orders@eu@west", "hz:impl:mapService", "eu@west")
    );
    assert_eq!(client.map::<i32, i32>("orders").await.unwrap().partition_key(), "orders");
    assert_eq!(client.map::<i32, i32>("").await.unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[time_limit::test]
async fn structures_are_listed_and_reported_from_creation_to_destruction() {
    let (client, name) = (connect(&THREE).await, unique("listed"));
    let mut events = client.subscribe_objects().await.unwrap();
    let mut next_kind = async || loop {
        let event = next(&mut events).await;
        if event.object().name() == name {
            assert_eq!(event.object().service_name(), "hz:impl:mapService");
            break event.kind();
        }
    };
    let is_listed = async || {
        client.distributed_objects().await.unwrap().iter().any(|object| object.name() == name)
    };

    let map = client.map::<i32, i32>(&name).await.unwrap();
    map.set(&1, &1).await.unwrap();
    assert_eq!(next_kind().await, ObjectEventKind::Created);
    eventually("it is listed", is_listed).await;

    map.destroy().await.unwrap();
    while next_kind().await != ObjectEventKind::Destroyed {}
    eventually("it is gone", async || !is_listed().await).await;
    assert_eq!(map.get(&1).await.unwrap(), None);
}
