//! Streams over a structure that another client destroys and uses again.

use std::fmt::Debug;

use futures_util::FutureExt;
use hazelcast::{ErrorKind, Result, Subscription};
use hazelcast_testkit::{Cluster, json};

use super::{ADD_ENTRY_LISTENER, CREATE_PROXY, key_on, next_error, until_linked};
use crate::support::*;

const DESTROY_PROXY: i32 = 0x00_05_00;

/// Twice, as the second time nobody has opened the structure by name.
async fn assert_goes_on<T: Debug + Send + 'static, U>(
    mut events: Subscription<T>,
    destroy: impl AsyncFn() -> Result<()>,
    write: impl AsyncFn() -> Result<U>,
) {
    for _ in 0..2 {
        destroy().await.unwrap();
        // A queue tells of its items as they go.
        let error = loop {
            if let Err(error) = tokio::time::timeout(TEST_TIMEOUT, events.next())
                .await
                .expect("the stream fell silent")
                .unwrap()
            {
                break error;
            }
        };
        assert_eq!(error.kind(), ErrorKind::Destroyed);
        write().await.unwrap();
        next(&mut events).await;
    }
    assert!(events.next().now_or_never().is_none());
}

#[time_limit::test(flavor = "multi_thread")]
async fn every_subscription_says_so_and_goes_on() -> Result<()> {
    let (ours, theirs, name) = (connect(&THREE).await, connect(&THREE).await, &unique("reborn"));
    macro_rules! check {
        ($open:ident::<$($types:ty),+>, $write:ident($($argument:expr),+)) => {
            async {
                let events = ours.$open::<$($types),+>(name).await.unwrap().subscribe().await.unwrap();
                let handle = theirs.$open::<$($types),+>(name).await.unwrap();
                assert_goes_on(events, async || handle.destroy().await, async || handle.$write($($argument),+).await).await;
            }
        };
    }
    tokio::join!(
        check!(map::<i32, i32>, set(&1, &1)),
        check!(multi_map::<i32, i32>, put(&1, &1)),
        check!(replicated_map::<i32, i32>, put(&1, &1)),
        check!(queue::<i32>, put(&1)),
        check!(list::<i32>, add(&1)),
        check!(set::<i32>, add(&1)),
        check!(topic::<i32>, publish(&1)),
        check!(reliable_topic::<i32>, publish(&1)),
        check!(ringbuffer::<i32>, add(&1)),
    );
    Ok(())
}

#[time_limit::test]
async fn it_is_the_same_when_java_or_the_subscriber_destroys_the_map() -> Result<()> {
    let map = connect(&ONE).await.map::<i32, i32>(&unique("reborn")).await?;
    let in_java = async || {
        ONE_PEER
            .call("Maps.destroy", json!([map.name()]))
            .map(drop)
            .map_err(hazelcast::Error::serialization)
    };
    assert_goes_on(map.subscribe().await?, in_java, async || map.set(&1, &1).await).await;
    assert_goes_on(
        map.subscribe().await?,
        async || map.destroy().await,
        async || map.set(&1, &1).await,
    )
    .await;
    Ok(())
}

#[time_limit::test]
async fn a_journal_says_so_and_ends() -> Result<()> {
    let cluster = Cluster::builder()
        .config("map: {default: {event-journal: {enabled: true}}}")
        .start()
        .unwrap();
    let map = connect(&cluster).await.map::<i32, i32>("journaled").await?;
    let mut journal = map.journal().await?;
    assert!(journal.next().now_or_never().is_none());
    cluster.call(0, "Maps.destroy", json!([map.name()])).unwrap();
    assert_eq!(next_error(&mut journal).await, ErrorKind::Destroyed);
    assert!(journal.next().await.is_none());
    Ok(())
}

/// A member that has not yet heard of a structure destroys it without telling any subscriber.
#[time_limit::test]
async fn the_member_that_destroys_a_structure_has_just_created_it() -> Result<()> {
    let cluster = Cluster::builder().members(2).proxied().start().unwrap();
    let client = connect(&cluster).await;
    until_linked(&client, 2).await;
    let count = |request| {
        [0, 1].map(|member| cluster.proxy().member(member).requests().of_type(request).count())
    };
    let map = client.map::<i32, i32>("destroyed").await?;
    let opened = count(CREATE_PROXY);
    for _ in 0..20 {
        map.destroy().await?;
        let destroyed = count(DESTROY_PROXY);
        assert_eq!(count(CREATE_PROXY), [0, 1].map(|member| opened[member] + destroyed[member]));
    }
    Ok(())
}

/// The next connection may be to a new cluster, which has not heard of the structure.
#[time_limit::test]
async fn a_destroy_that_loses_its_connection_creates_the_structure_again() -> Result<()> {
    let (proxy, builder) = through_proxy(&THREE);
    let map = builder.connect().await?.map::<i32, i32>(&unique("destroyed")).await?;
    map.destroy().await?;
    let count = |request| proxy.requests().of_type(request).count();
    let (created, destroyed) = (count(CREATE_PROXY), count(DESTROY_PROXY));
    let _cut = proxy.replies().of_type(CREATE_PROXY).first(1).cut_after();
    map.destroy().await?;
    assert_eq!((count(CREATE_PROXY) - created, count(DESTROY_PROXY) - destroyed), (2, 1));
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_member_that_destroys_late_does_not_silence_a_subscription_through_another() -> Result<()>
{
    let cluster = Cluster::builder().members(2).start().unwrap();
    let ((proxy, builder), key) = (through_proxy(&cluster), key_on(&cluster, &[1]));
    let mut events = builder.connect().await?.map::<String, i32>("late").await?.subscribe().await?;
    let (_other_proxy, builder) = through_proxy(&cluster);
    let map = builder.connect().await?.map::<String, i32>("late").await?;
    let registrations = || proxy.requests().of_type(ADD_ENTRY_LISTENER).count();

    cluster.pause(1).unwrap();
    let destroy = tokio::spawn(map.destroy());
    eventually("it registers again", async || registrations() >= 2).await;
    cluster.resume(1).unwrap();
    destroy.await.unwrap()?;
    assert_eq!((next_error(&mut events).await, registrations()), (ErrorKind::Destroyed, 3));
    map.set(&key, &1).await?;
    assert_eq!(next(&mut events).await.key(), Some(&key));
    Ok(())
}

#[time_limit::test]
async fn a_destroy_that_runs_after_its_caller_gave_up_does_not_silence_the_stream() -> Result<()> {
    let cluster = Cluster::builder().members(2).proxied().start().unwrap();
    let client = connect(&cluster).await;
    until_linked(&client, 2).await;
    let map = client.map::<i32, i32>("late").await?;
    let mut events = map.subscribe().await?;

    let held = cluster.proxy().requests().of_type(DESTROY_PROXY).hold();
    tokio::select! {
        result = map.destroy() => panic!("it was answered: {result:?}"),
        () = held.fired(1) => {}
    }
    assert_eq!(next_error(&mut events).await, ErrorKind::Destroyed);
    drop(held);
    assert_eq!(next_error(&mut events).await, ErrorKind::Destroyed);
    map.set(&1, &1).await?;
    assert_eq!(next(&mut events).await.key(), Some(&1));
    Ok(())
}
