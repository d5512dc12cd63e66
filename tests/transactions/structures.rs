//! The methods of the transactional handles.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::predicate::attr;
use hazelcast::{ErrorKind, NearCache};

use super::{QUEUE_POLL, add_to_all, assert_java_sees, java_adds};
use crate::support::{COMPUTE, TEST_TIMEOUT, builder, connect, eventually, through_proxy, unique};

#[time_limit::test]
async fn java_sees_the_changes_at_the_commit_in_every_mode() {
    let client = connect(&COMPUTE).await;
    let begin = || client.transaction();
    let endless = begin().time_limit(Duration::MAX);
    for begin in [endless, begin().one_phase(), begin().durability(0), begin().durability(9)] {
        let (transaction, name) = (begin.await.unwrap(), unique("committed"));
        assert!(!transaction.id().is_nil());
        add_to_all(&transaction, &name, "a").await;
        assert_java_sees(&name, &[]);
        transaction.commit().await.unwrap();
        assert_java_sees(&name, &["a"]);
    }
}

#[time_limit::test]
async fn only_one_phase_keeps_others_from_reading_its_keys() {
    let (client, name) = (connect(&COMPUTE).await, unique("phases"));
    let (one, two) = (client.transaction().one_phase().await, client.transaction().await);
    let (one, two) = (one.unwrap(), two.unwrap());
    one.map::<i32, i32>(&name).set(&1, &10).await.unwrap();
    two.map::<i32, i32>(&name).set(&2, &20).await.unwrap();
    let plain = client.map::<i32, i32>(&name).await.unwrap();
    assert_eq!(plain.get(&2).await.unwrap(), None);
    let blocked = plain.get(&1).timeout(Duration::from_millis(200)).await.unwrap_err();
    assert_eq!(blocked.kind(), ErrorKind::Timeout);
    one.commit().await.unwrap();
    assert_eq!(plain.get(&1).await.unwrap(), Some(10));
}

#[time_limit::test]
async fn a_peek_waits_for_an_item_and_leaves_it() {
    const QUEUE_PEEK: i32 = 0x12_04_00;
    let (proxy, builder) = through_proxy(&COMPUTE);
    let (client, name) = (builder.connect().await.unwrap(), unique("peeked"));
    let transaction = client.transaction().await.unwrap();
    let peeked = tokio::spawn(transaction.queue::<i32>(&name).peek().wait(TEST_TIMEOUT));
    eventually("it found none", async || proxy.replies().of_type(QUEUE_PEEK).count() > 0).await;
    let plain = client.queue::<i32>(&name).await.unwrap();
    plain.put(&1).await.unwrap();
    assert_eq!(peeked.await.unwrap().unwrap(), Some(1));
    transaction.commit().await.unwrap();
    assert_eq!(plain.get_all().await.unwrap(), [1]);
}

#[time_limit::test]
async fn a_transaction_reads_and_removes_what_java_committed() {
    let (name, a) = (unique("from-java"), Some("a".to_owned()));
    java_adds(&name, "a");
    let transaction = connect(&COMPUTE).await.transaction().await.unwrap();
    assert_eq!(transaction.map::<String, String>(&name).remove("key").await.unwrap(), a);

    let multi_map = transaction.multi_map::<String, String>(&name);
    assert!(multi_map.put("key", "b").await.unwrap() && !multi_map.put("key", "b").await.unwrap());
    assert_eq!(multi_map.value_count("key").await.unwrap(), 2);
    assert_eq!(multi_map.size().await.unwrap(), 2);
    assert!(multi_map.remove("key", "b").await.unwrap());
    assert_eq!(multi_map.get("key").await.unwrap(), ["a"]);
    assert_eq!(multi_map.remove_all("key").await.unwrap(), ["a"]);

    let queue = transaction.queue::<String>(&name);
    assert_eq!((queue.size().await.unwrap(), queue.peek().await.unwrap()), (1, a.clone()));
    assert_eq!((queue.poll().await.unwrap(), queue.poll().await.unwrap()), (a, None));

    let (list, set) = (
        transaction.list::<String>(&format!("{name}-list")),
        transaction.set::<String>(&format!("{name}-set")),
    );
    assert_eq!((list.size().await.unwrap(), set.size().await.unwrap()), (1, 1));
    assert!(list.remove("a").await.unwrap() && !list.remove("b").await.unwrap());
    assert!(!set.add("a").await.unwrap() && set.remove("a").await.unwrap());
    assert_eq!(
        (list.name(), list.service_name()),
        (&*format!("{name}-list"), "hz:impl:listService")
    );
    transaction.commit().await.unwrap();
    assert_java_sees(&name, &[]);
}

#[time_limit::test]
async fn a_map_sees_its_own_changes() {
    let (client, name) = (connect(&COMPUTE).await, unique("own-changes"));
    let transaction = client.transaction().await.unwrap();
    let map = transaction.map::<i32, i32>(&name);
    assert!(map.is_empty().await.unwrap());
    assert_eq!(
        (map.put(&1, &10).await.unwrap(), map.put(&1, &11).await.unwrap()),
        (None, Some(10))
    );
    assert_eq!(map.put_if_absent(&1, &12).await.unwrap(), Some(11));
    assert_eq!(map.put_if_absent(&2, &20).await.unwrap(), None);
    assert_eq!(map.replace(&2, &21).await.unwrap(), Some(20));
    map.set(&2, &22).await.unwrap();
    assert_eq!(map.keys_where(attr("this").gt(11)).await.unwrap(), [2]);
    assert_eq!(map.values_where(attr("this").gt(11)).await.unwrap(), [22]);
    assert!(
        !map.remove_if_same(&2, &21).await.unwrap() && map.remove_if_same(&2, &22).await.unwrap()
    );
    map.set(&3, &30).await.unwrap();
    assert!(map.contains_key(&3).await.unwrap());
    map.delete(&3).await.unwrap();
    assert_eq!((map.get(&3).await.unwrap(), map.size().await.unwrap()), (None, 1));
    assert_eq!((map.keys().await.unwrap(), map.values().await.unwrap()), (vec![1], vec![11]));
    assert!(!map.replace_if_same(&1, &10, &12).await.unwrap());
    assert!(map.replace_if_same(&1, &11, &13).await.unwrap());
    map.put(&4, &40).ttl(Duration::from_secs(3600)).await.unwrap();
    transaction.commit().await.unwrap();

    let plain = client.map::<i32, i32>(&name).await.unwrap();
    assert_eq!((plain.get(&1).await.unwrap(), plain.size().await.unwrap()), (Some(13), 2));
    let view = plain.entry_view(&4).await.unwrap().unwrap();
    assert_eq!(view.ttl, Some(Duration::from_secs(3600)));
    assert_eq!(map.get(&1).await.unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[time_limit::test]
async fn two_kinds_of_collection_cannot_share_a_name() {
    let (client, name) = (connect(&COMPUTE).await, unique("clash"));
    let transaction = client.transaction().await.unwrap();
    transaction.queue::<i32>(&name).offer(&1).await.unwrap();
    for name in [&name, ""] {
        let refused = transaction.list::<i32>(name).add(&2).await.unwrap_err();
        assert_eq!(refused.kind(), ErrorKind::InvalidArgument);
    }
    transaction.commit().await.unwrap();
    assert_eq!(client.queue::<i32>(&name).await.unwrap().poll().await.unwrap(), Some(1));
}

#[time_limit::test]
async fn get_for_update_loses_no_increment() {
    let (client, name) = (connect(&COMPUTE).await, unique("increments"));
    let increment = async |_| {
        let transaction = client.transaction().await?;
        let map = transaction.map::<i32, i32>(&name);
        let count = map.get_for_update(&0).await?.unwrap_or(0);
        map.set(&0, &(count + 1)).await?;
        transaction.commit().await
    };
    try_join_all((0..10).map(increment)).await.unwrap();
    assert_eq!(client.map::<i32, i32>(&name).await.unwrap().get(&0).await.unwrap(), Some(10));
}

#[time_limit::test]
async fn calls_made_at_once_all_take_effect() {
    let (client, name) = (connect(&COMPUTE).await, unique("at-once"));
    let transaction = client.transaction().await.unwrap();
    let map = transaction.map::<i32, i32>(&name);
    try_join_all((0..200).map(|key| map.set(&key, &key))).await.unwrap();
    transaction.commit().await.unwrap();
    assert_eq!(client.map::<i32, i32>(&name).await.unwrap().size().await.unwrap(), 200);
}

#[time_limit::test]
async fn a_queue_waits_for_items_and_for_room() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let (client, name) = (builder.connect().await.unwrap(), unique("one-slot"));
    let (consumer, producer) = (client.transaction().await, client.transaction().await);
    let (consumer, producer) = (consumer.unwrap(), producer.unwrap());
    let (from, to) = (consumer.queue::<i32>(&name), producer.queue::<i32>(&name));
    assert!(to.offer(&1).await.unwrap() && !to.offer(&2).await.unwrap());
    assert_eq!(from.poll().wait(Duration::from_millis(20)).await.unwrap(), None);

    let polls = || proxy.requests().of_type(QUEUE_POLL).count();
    let taken = tokio::spawn(from.take());
    eventually("the take has waited more than once", async || polls() > 1).await;
    producer.commit().await.unwrap();
    assert_eq!(taken.await.unwrap().unwrap(), 1);

    let late = client.transaction().await.unwrap();
    let offered = tokio::spawn(late.queue::<i32>(&name).offer(&3).wait(TEST_TIMEOUT));
    consumer.commit().await.unwrap();
    assert!(offered.await.unwrap().unwrap());
}

#[time_limit::test]
async fn a_commit_reaches_the_near_cache_before_it_returns() {
    let name = unique("cached");
    let client = builder(COMPUTE.address()).near_cache(&name, NearCache::default());
    let client = client.connect().await.unwrap();
    let cached = client.map::<i32, i32>(&name).await.unwrap();
    for value in 0..10 {
        let transaction = client.transaction().await.unwrap();
        transaction.map::<i32, i32>(&name).set(&0, &value).await.unwrap();
        cached.get(&0).await.unwrap();
        transaction.commit().await.unwrap();
        assert_eq!(cached.get(&0).await.unwrap(), Some(value));
    }
}

#[time_limit::test]
fn blocking_transactions_commit_and_roll_back() {
    let client = hazelcast::blocking::Client::connect(COMPUTE.address()).unwrap();
    let name = unique("blocking");
    let first = client.transaction_with(|begin| begin.one_phase()).unwrap();
    assert!(first.queue::<i32>(&name).offer(&7).unwrap());
    first.commit().unwrap();
    for _ in 0..2 {
        let transaction = client.transaction().unwrap();
        assert_eq!(transaction.queue::<i32>(&name).take().unwrap(), 7);
        transaction.rollback().unwrap();
    }
}
