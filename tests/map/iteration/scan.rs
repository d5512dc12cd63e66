//! Streams that fetch by partition, and their cursors.

use std::time::Duration;

use hazelcast::map::{Scan, ScanCursor};
use hazelcast::predicate::{self, attr, this};
use hazelcast::projection;
use hazelcast_testkit::Cluster;

use super::*;
use crate::map::queries::{person, staff};

const FETCH_KEYS: i32 = 0x01_37_00;

#[time_limit::test]
async fn streams_yield_what_queries_give() {
    let map = staff(&connect(&THREE).await).await;
    let names = |ids: &[i64]| sorted(ids.iter().map(|&id| person(id).name));
    let ids = Vec::from_iter(0..100);
    assert_eq!(all(map.stream_keys()).await, ids);
    assert_eq!(all(map.stream_values().map_ok(|person| person.name)).await, names(&ids));
    let intact = |(id, found)| (found == person(id)).then_some(id).unwrap();
    assert_eq!(all(map.stream_entries().map_ok(intact)).await, ids);
    let name = projection::attribute::<String>("name");
    assert_eq!(all(map.stream_projected(&name)).await, names(&ids));
    let desks = all(map.stream_projected(projection::attribute::<Option<i64>>("desk"))).await;
    assert_eq!((desks.len(), desks[0]), (100, None));

    for predicate in [attr("age").lt(25), attr("age").lt(25).in_partitions([1i64, 42, 50])] {
        let ids = sorted(map.keys_where(&predicate).await.unwrap());
        assert!(ids.contains(&42));
        assert_eq!(all(map.stream_keys_where(&predicate)).await, ids);
        let values = map.stream_values_where(&predicate).map_ok(|person| person.name);
        assert_eq!(all(values).await, names(&ids));
        assert_eq!(all(map.stream_entries_where(&predicate).map_ok(intact)).await, ids);
        assert_eq!(all(map.stream_projected_where(&predicate, &name)).await, names(&ids));
    }
    assert_eq!(all(map.stream_keys_where(predicate::never())).await, [0; 0]);
}

#[time_limit::test]
async fn dropped_polls_lose_nothing() {
    let map = numbers(&connect(&ONE).await, 2000).await;
    let (mut stream, mut keys) = (map.stream_keys().batch_size(2), Vec::new());
    while let Some(key) = impatiently(&mut stream).await {
        keys.push(key.unwrap());
    }
    assert_eq!(sorted(keys), Vec::from_iter(0..2000));
    assert!(stream.cursor().is_finished() && stream.next().await.is_none());
}

/// Reads a few items at a time, each time with a new stream and a cursor that went through text.
async fn in_instalments<T: Ord + Send + 'static>(stream: impl Fn() -> Scan<T>) -> Vec<T> {
    let (mut cursor, mut items) = (stream().cursor(), Vec::new());
    for batch_size in [100, 2, 7].into_iter().cycle() {
        if cursor.is_finished() {
            break;
        }
        let mut stream = stream().batch_size(batch_size).resume(&cursor);
        items.extend(all(stream.by_ref().take(3)).await);
        cursor = stream.cursor().to_string().parse().unwrap();
    }
    sorted(items)
}

#[time_limit::test]
async fn a_cursor_neither_skips_nor_repeats() {
    let map = numbers(&connect(&ONE).await, 1500).await;
    assert_eq!(in_instalments(|| map.stream_values()).await, Vec::from_iter(0..1500));
    let filtered = in_instalments(|| map.stream_values_where(this().lt(700))).await;
    assert_eq!(filtered, Vec::from_iter(0..700));

    let mut projected =
        in_instalments(|| map.stream_projected(projection::attribute::<i64>("this"))).await;
    projected.dedup();
    assert_eq!(projected, Vec::from_iter(0..1500));
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_stream_survives_growth_and_migration() {
    let cluster = Cluster::builder().property("hazelcast.partition.count", 7).start().unwrap();
    let map = numbers(&connect(&cluster).await, 5000).await;
    let mut stream = map.stream_keys().batch_size(20);
    let mut keys = all(stream.by_ref().take(50)).await;
    let (saved, before_saving) = (stream.cursor(), keys.clone());

    // The members' tables grow, which moves entries between their buckets.
    let more = (5000..20_000).map(|number| map.set(&number, &number));
    futures_util::future::try_join_all(more).await.unwrap();
    keys.extend(all(stream.by_ref().take(300)).await);
    tokio::task::block_in_place(|| cluster.add_member()).unwrap();
    keys.extend(all(stream.by_ref().take(6000)).await);
    tokio::task::block_in_place(|| cluster.kill(0)).unwrap();
    keys.extend(all(stream).await);

    let resumed = [before_saving, all(map.stream_keys().resume(&saved)).await].concat();
    for keys in [sorted(keys), sorted(resumed)] {
        assert_eq!(keys[..5000], Vec::from_iter(0..5000));
        assert!(keys.windows(2).all(|pair| pair[0] != pair[1]));
    }

    let elsewhere = numbers(&connect(&ONE).await, 1).await;
    let mut refused = elsewhere.stream_keys().resume(&saved);
    assert_refused(refused.next().await.unwrap(), "7 partitions, and this one has 271");
    assert!(refused.next().await.is_none());
}

#[time_limit::test]
async fn a_stream_fetches_only_a_little_ahead() {
    let (proxy, builder) = through_proxy(&ONE);
    let map = numbers(&builder.connect().await.unwrap(), 3000).await;
    let fetches = proxy.requests().of_type(FETCH_KEYS);
    let mut stream = map.stream_keys();
    map.size().await.unwrap();
    assert_eq!(fetches.count(), 0);
    next(&mut stream).await;
    map.size().await.unwrap();
    assert_eq!(fetches.count(), 5);
}

#[time_limit::test]
async fn a_failed_stream_is_resumed_from_its_cursor() {
    let name = numbers(&connect(&ONE).await, 1000).await.name().to_owned();
    let (proxy, builder) = through_proxy(&ONE);
    let client = builder.call_timeout(Duration::from_secs(2)).connect().await.unwrap();
    let map = client.map::<i64, i64>(&name).timeout(TEST_TIMEOUT).await.unwrap();
    let mut stream = map.stream_keys();
    let mut keys = all(stream.by_ref().take(10)).await;

    let silence = proxy.replies().of_type(FETCH_KEYS).discard();
    let error = loop {
        match stream.next().await.unwrap() {
            Ok(key) => keys.push(key),
            Err(error) => break error,
        }
    };
    assert_eq!(error.kind(), ErrorKind::Timeout);
    assert!(stream.next().await.is_none());
    drop(silence);

    let cursor: ScanCursor = stream.cursor();
    let map = connect(&ONE).await.map::<i64, i64>(&name).await.unwrap();
    keys.extend(all(map.stream_keys().resume(&cursor)).await);
    assert_eq!(sorted(keys), Vec::from_iter(0..1000));
}

#[time_limit::test]
async fn a_bad_item_is_skipped_and_a_bad_argument_ends_the_stream() {
    let map = numbers(&connect(&ONE).await, 3).await;
    map.cast::<i64, String>().set(&1, "text").await.unwrap();
    let items = map.stream_values().map(Result::ok).collect::<Vec<_>>().await;
    assert_eq!(sorted(items), [None, Some(0), Some(2)]);

    let start = map.stream_keys().cursor();
    for (stream, cause) in [
        (map.stream_keys().batch_size(0), "batch"),
        (map.stream_keys().batch_size(usize::MAX), "batch"),
        (map.stream_keys_where(attr("").eq(1)), "must not be empty"),
    ] {
        let mut stream = stream.resume(&start);
        assert_refused(stream.next().await.unwrap(), cause);
        assert!(stream.resume(&start).next().await.is_none());
    }
}
