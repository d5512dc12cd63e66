//! The TTL that `update`, `increment` and batches set or keep.

use std::time::{Duration, Instant};

use anyhow::Result;
use hazelcast::ErrorKind;
use hazelcast_testkit::Cluster;
use tokio::time::sleep;

use crate::support::*;
use crate::*;

#[time_limit::test]
async fn an_update_sets_erases_or_keeps_the_ttl() -> Result<()> {
    let map = new_map::<i64>("ttl").await;
    let plus_one = |old: Option<i64>| Some(old.unwrap_or(0) + 1);
    let limits = async || map.entry_view("n").await.unwrap().map(|view| (view.ttl, view.max_idle));
    for ttl in [MINUTE * 10, HOUR] {
        map.update("n", plus_one).ttl(ttl).max_idle(2 * HOUR).await?;
        assert_eq!(limits().await, Some((Some(ttl), Some(2 * HOUR))));
    }
    map.update("n", plus_one).await?;
    assert_eq!(limits().await, Some((None, None)));
    map.update("n", plus_one).keep_ttl().await?;
    assert_eq!(limits().await, Some((None, None)));

    map.increment("n", 1).ttl(HOUR).await?;
    let end = expiration(&map, "n").await;
    assert!(end.is_some());
    // Over several seconds, so that rounding would show.
    for _ in 0..30 {
        sleep(Duration::from_millis(90)).await;
        map.update("n", plus_one).keep_ttl().await?;
        map.increment("n", 1).ttl(MINUTE).await?;
        assert_eq!(expiration(&map, "n").await, end);
    }
    assert_eq!(map.get("n").await?, Some(65));
    Ok(())
}

#[time_limit::test]
async fn a_kept_ttl_does_not_drift_beside_a_max_idle() -> Result<()> {
    let map = new_map::<i64>("idle").await;
    map.set("n", &0).ttl(HOUR).max_idle(10 * MINUTE).await?;
    let limits = async || {
        let view = map.entry_view("n").await.unwrap().unwrap();
        (view.last_update_time.unwrap() + view.ttl.unwrap(), view.max_idle)
    };
    let before = limits().await;
    for _ in 0..30 {
        sleep(Duration::from_millis(90)).await;
        map.increment("n", 1).await?;
    }
    assert_eq!(limits().await, before);

    map.set("n", &0).max_idle(HOUR).await?;
    map.increment("n", 1).await?;
    let view = map.entry_view("n").await?.unwrap();
    assert_eq!((view.ttl, view.max_idle), (None, Some(HOUR)));
    Ok(())
}

#[time_limit::test]
async fn a_count_that_is_hit_without_a_pause_still_expires() -> Result<()> {
    let hits = new_map::<i64>("window").await;
    let (started, mut last, mut windows) = (Instant::now(), 0, 0);
    while windows < 4 {
        let count: i64 = hits.increment("10.0.0.1", 1).ttl(2 * SECOND).await?;
        assert!(count == 1 || count == last + 1, "{count} came after {last}");
        assert!(started.elapsed() < TEST_TIMEOUT, "the count never expired");
        (last, windows) = (count, windows + usize::from(count == 1));
    }
    Ok(())
}

#[time_limit::test]
async fn a_ttl_is_kept_whatever_the_members_clock_says() -> Result<()> {
    for offset in [-7_200_300, 1_800_700] {
        let skewed = Cluster::builder().jvm_arg(format!("-Dcom.hazelcast.clock.offset={offset}"));
        let cluster = skewed.start()?;
        let map = open::<i64>(&connect(&cluster).await, "skewed").await;
        map.increment("n", 1).ttl(HOUR).await?;
        let end = expiration(&map, "n").await.unwrap();
        let unskewed = SystemTime::now() + HOUR;
        assert!(end.max(unskewed).duration_since(end.min(unskewed))? > 20 * MINUTE);
        for count in 2..20 {
            assert_eq!(map.increment("n", 1).await?, count);
            assert_eq!(expiration(&map, "n").await, Some(end));
            sleep(Duration::from_millis(90)).await;
        }
    }
    Ok(())
}

#[time_limit::test]
async fn a_batch_gives_each_entry_its_ttl() -> Result<()> {
    let map = new_map::<i64>("batch").await;
    let entries = |base: i64| (0..1200).map(move |n| ((n % 600).to_string(), base + n));
    map.put_all(entries(0)).ttl(HOUR).await?;
    map.set_all(entries(5000).filter(|(_, n)| n % 2 == 0)).ttl(2 * HOUR).max_idle(HOUR).await?;
    for key in 0..600 {
        let view = map.entry_view(&key.to_string()).await?.unwrap();
        let expected = match key % 2 {
            0 => (5600 + key, Some(2 * HOUR), Some(HOUR)),
            _ => (600 + key, Some(HOUR), None),
        };
        assert_eq!((view.value, view.ttl, view.max_idle), expected);
    }

    let error = map.delete_all(["0"]).ttl(HOUR).await.unwrap_err();
    assert_eq!((error.kind(), map.size().await?), (ErrorKind::InvalidArgument, 600));
    map.put_all(entries(0)).ttl(SECOND).await?;
    let keys: Vec<_> = entries(0).map(|(key, _)| key).collect();
    eventually("they expire", async || map.get_all(&keys).await.unwrap().is_empty()).await;
    Ok(())
}
