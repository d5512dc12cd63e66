//! Reads that share one deserialized value.

use std::sync::Arc;
use std::time::Duration;

use hazelcast::{ErrorKind, Value};

use super::*;

#[time_limit::test]
async fn hits_share_one_value_until_it_changes() {
    let (_client, map) = cached(builder(PROMPT.address()), NearCache::default()).await;
    assert_eq!(map.get_shared(&1).await.unwrap(), None);
    map.set(&1, &7).await.unwrap();
    eventually("two reads give the same value", async || {
        let (first, second) =
            (map.get_shared(&1).await.unwrap(), map.get_shared(&1).await.unwrap());
        assert_eq!((first.as_deref(), second.as_deref()), (Some(&7), Some(&7)));
        Arc::ptr_eq(&first.unwrap(), &second.unwrap())
    })
    .await;

    let made_before_the_write = map.get_shared(&1);
    map.set(&1, &8).await.unwrap();
    assert_eq!(made_before_the_write.await.unwrap().as_deref(), Some(&8));

    let uncached = other(&PROMPT, &map).await;
    uncached.set(&1, &9).await.unwrap();
    assert_eq!(uncached.get_shared(&1).await.unwrap().as_deref(), Some(&9));
    eventually("it is seen", async || map.get_shared(&1).await.unwrap() == Some(9.into())).await;
}

#[time_limit::test]
async fn each_view_gets_its_own_type_and_an_evicted_value_is_freed() {
    let (_client, map) = cached(builder(PROMPT.address()), deaf().max_entries(1)).await;
    map.set(&1, &7).await.unwrap();
    warm(&map, 1, Some(7)).await;
    let wrong = map.cast::<i32, String>().get_shared(&1).await;
    assert_eq!(wrong.unwrap_err().kind(), ErrorKind::Serialization);
    let kept = Arc::downgrade(&map.get_shared(&1).await.unwrap().unwrap());
    let any = map.cast::<i32, Value>().get_shared(&1).await.unwrap();
    assert_eq!((any.as_deref(), kept.strong_count()), (Some(&Value::from(7_i64)), 1));

    warm(&map, 2, None).await;
    assert_eq!(kept.strong_count(), 0);
}

#[time_limit::test]
async fn hits_on_many_threads_are_all_counted_and_keep_the_client_open() {
    let (client, map) = cached(builder(PROMPT.address()), deaf()).await;
    warm(&map, 1, None).await;
    let before = statistics(&map).hits;
    let read = || futures_util::FutureExt::now_or_never(map.get_shared(&1)).unwrap().unwrap();
    std::thread::scope(|scope| (0..40).for_each(|_| drop(scope.spawn(read))));
    assert_eq!(statistics(&map).hits - before, 40);

    let last = map.get(&1);
    drop((client, map));
    assert_eq!(last.await.unwrap(), None);
}

#[time_limit::test]
async fn a_kept_value_ends_with_its_ttl_a_clear_or_the_client() {
    let brief = deaf().ttl(Duration::from_secs(1));
    for (settings, expires) in [(deaf(), false), (brief, true)] {
        let (client, map) = cached(builder(PROMPT.address()), settings).await;
        let is_kept = async || {
            let (first, second) = (map.get_shared(&1).await, map.get_shared(&1).await);
            Arc::ptr_eq(&first.unwrap().unwrap(), &second.unwrap().unwrap())
        };
        map.set(&1, &7).await.unwrap();
        eventually("it is kept", is_kept).await;
        other(&PROMPT, &map).await.set(&1, &8).await.unwrap();
        if expires {
            let read = async || map.get_shared(&1).await.unwrap();
            eventually("it expires", async || read().await == Some(8.into())).await;
        } else {
            assert_eq!(map.get_shared(&1).await.unwrap(), Some(7.into()));
        }
        map.clear().await.unwrap();
        assert_eq!(map.get_shared(&1).await.unwrap(), None);

        map.set(&1, &9).await.unwrap();
        eventually("it is kept again", is_kept).await;
        client.shutdown().await;
        assert_eq!(map.get_shared(&1).await.unwrap_err().kind(), ErrorKind::Closed);
    }
}

#[time_limit::test]
async fn a_miss_keeps_its_timeout_and_hits_let_other_tasks_run() {
    let (proxy, builder) = through_proxy(&PROMPT);
    let (_client, map) = cached(builder, deaf()).await;
    warm(&map, 1, None).await;
    let other_task = tokio::spawn(async {});
    while !other_task.is_finished() {
        assert_eq!(map.get_shared(&1).await.unwrap(), None);
    }

    let _lost = proxy.requests().of_type(MAP_GET).discard();
    let miss = map.get_shared(&2).timeout(Duration::from_millis(50)).await.unwrap_err();
    assert_eq!(miss.kind(), ErrorKind::Timeout);
    assert_mentions(&miss, &["50ms"]);
}
