//! A cluster that was restarted, and has nothing of the old one.

use futures_util::{StreamExt, TryStreamExt};
use hazelcast::{ErrorKind, LifecycleEvent, NearCache, Result};
use hazelcast_testkit::Cluster;

use super::{is_listed, next_error};
use crate::support::*;

const NEW_ID_BATCH: i32 = 0x1C_01_00;

#[time_limit::test(flavor = "multi_thread")]
async fn handles_are_created_again_and_nothing_old_is_served() -> Result<()> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let cluster = Cluster::builder()
        .proxied()
        .config("map: {journaled: {event-journal: {enabled: true}}}")
        .property("ring.file", file.path().display())
        .customize("RingStore")
        .start()
        .unwrap();
    let deaf = NearCache::default().invalidate_on_change(false);
    let client = builder(cluster.address()).near_cache("cached", deaf).connect().await?;
    let (cached, journaled) =
        (client.map::<i32, i32>("cached").await?, client.map::<i32, i32>("journaled").await?);
    let (ring, ids) =
        (client.ringbuffer::<String>("stored").await?, client.flake_id_generator("ids").await?);
    drop(client.queue::<i32>("unused").await?);
    let destroyed = client.queue::<i32>("destroyed").await?;
    destroyed.destroy().await?;

    cached.set_all((0..2000).map(|key| (key, 1))).await?;
    assert_eq!(cached.get(&1).await?, Some(1));
    let mut scan = cached.stream_keys();
    next(&mut scan).await;
    let (mut journal, mut items) = (journaled.journal().await?, ring.subscribe().await?);
    journaled.set(&1, &1).await?;
    next(&mut journal).await;
    ring.add("read").await?;
    assert_eq!(next(&mut items).await.1, "read");
    ring.add("unread").await?;
    ids.new_id().await?;

    let mut lifecycle = client.subscribe_lifecycle();
    cluster.restart(0).unwrap();
    while next(&mut lifecycle).await != LifecycleEvent::Connected {}
    assert_eq!(cached.get(&1).await?, None);
    for (name, expected) in [
        ("cached", true),
        ("journaled", true),
        ("stored", true),
        ("unused", false),
        ("destroyed", false),
    ] {
        assert_eq!(is_listed(&client, name).await, expected, "{name}");
    }
    let _again = client.queue::<i32>("unused").await?;
    assert!(is_listed(&client, "unused").await);

    assert_eq!(scan.try_collect::<Vec<_>>().await.unwrap_err().kind(), ErrorKind::Connection);
    ids.new_id().await?;
    assert_eq!(cluster.proxy().requests().of_type(NEW_ID_BATCH).count(), 2);

    // The new journal has passed the old position before the stream looks.
    for value in [2, 3] {
        journaled.set(&1, &value).await?;
    }
    assert_eq!(next_error(&mut journal).await, ErrorKind::EventsMissed);
    assert_eq!(next(&mut journal).await.value(), Some(&2));

    ring.add("new").await?;
    assert_eq!(next_error(&mut items).await, ErrorKind::EventsMissed);
    let rest: Vec<_> = items.take(2).map_ok(|(_, item)| item).try_collect().await?;
    assert_eq!(rest, ["unread", "new"]);
    Ok(())
}
