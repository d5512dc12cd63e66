//! Every way in which a transaction ends without a plain commit.

use std::time::Duration;

use hazelcast::ErrorKind;

use super::{QUEUE_POLL, add_to_all, assert_java_sees, java_adds};
use crate::support::{
    COMPUTE, TEST_TIMEOUT, assert_mentions, connect, eventually, fired, through_proxy, unique,
};

const COMMIT: i32 = 0x15_01_00;
const CREATE: i32 = 0x15_02_00;
const ROLLBACK: i32 = 0x15_03_00;

#[time_limit::test]
async fn a_rollback_or_a_drop_discards_the_changes_and_frees_the_keys() {
    let (client, name) = (connect(&COMPUTE).await, unique("discarded"));
    let explicit = client.transaction().await.unwrap();
    add_to_all(&explicit, &name, "a").await;
    explicit.rollback().await.unwrap();

    let dropped = client.transaction().await.unwrap();
    add_to_all(&dropped, &name, "b").await;
    drop(dropped);
    let unsent = client.transaction().await.unwrap();
    add_to_all(&unsent, &name, "c").await;
    drop(unsent.commit());

    let last = client.transaction().await.unwrap();
    add_to_all(&last, &name, "d").await;
    last.commit().await.unwrap();
    assert_java_sees(&name, &["d"]);
}

#[time_limit::test]
async fn a_dropped_begin_is_rolled_back() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let client = builder.connect().await.unwrap();
    let held = proxy.replies().of_type(CREATE).hold();
    let rollbacks = || proxy.replies().of_type(ROLLBACK).count();
    tokio::select! {
        _ = client.transaction() => panic!("its reply is held"),
        () = fired(&held, 1) => drop(held),
    }
    eventually("it is rolled back", async || rollbacks() >= 1).await;
}

#[time_limit::test]
async fn an_item_for_a_dropped_poll_goes_back_to_the_queue() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let (client, name) = (builder.connect().await.unwrap(), unique("dropped-poll"));
    java_adds(&name, "a");
    let transaction = client.transaction().await.unwrap();
    let held = proxy.replies().of_type(QUEUE_POLL).hold();
    tokio::select! {
        _ = transaction.queue::<String>(&name).poll() => panic!("its reply is held"),
        () = fired(&held, 1) => drop(held),
    }
    let error = transaction.commit().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TransactionAborted);
    assert_mentions(&error, &["dropped"]);

    let next = client.transaction().await.unwrap();
    assert_eq!(next.queue::<String>(&name).poll().wait(TEST_TIMEOUT).await.unwrap().unwrap(), "a");
}

#[time_limit::test]
async fn an_item_of_another_type_goes_back_to_the_queue() {
    let (client, name) = (connect(&COMPUTE).await, unique("mistyped"));
    java_adds(&name, "a");
    let transaction = client.transaction().await.unwrap();
    let numbers = transaction.queue::<i32>(&name);
    assert_eq!(numbers.peek().await.unwrap_err().kind(), ErrorKind::Serialization);
    assert_eq!(numbers.poll().await.unwrap_err().kind(), ErrorKind::Serialization);
    assert_eq!(transaction.commit().await.unwrap_err().kind(), ErrorKind::TransactionAborted);
    let words = client.queue::<String>(&name).await.unwrap();
    assert_eq!(words.poll().wait(TEST_TIMEOUT).await.unwrap().unwrap(), "a");
}

#[time_limit::test]
async fn a_lost_member_aborts_the_transaction() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let (client, name) = (builder.connect().await.unwrap(), unique("lost"));
    let (first, second) = (client.transaction().await, client.transaction().await);
    let (first, second) = (first.unwrap(), second.unwrap());
    add_to_all(&first, &name, "a").await;
    proxy.cut_all();
    let error = first.map::<i32, i32>(&name).set(&1, &1).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TransactionAborted);
    assert_mentions(&error, &["lost its member"]);
    first.rollback().await.unwrap();
    assert_eq!(second.commit().await.unwrap_err().kind(), ErrorKind::TransactionAborted);
    java_adds(&name, "b");
    assert_java_sees(&name, &["b"]);
}

#[time_limit::test]
async fn a_commit_without_a_reply_says_that_its_outcome_is_unknown() {
    let (proxy, builder) = through_proxy(&COMPUTE);
    let (client, name) = (builder.redo(true).connect().await.unwrap(), unique("unknown"));
    let transaction = client.transaction().await.unwrap();
    add_to_all(&transaction, &name, "a").await;
    let _cut = proxy.replies().of_type(COMMIT).first(1).cut();
    let error = transaction.commit().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutcomeUnknown);
    assert_mentions(&error, &["may or may not have committed"]);
    assert_java_sees(&name, &["a"]);
}

#[time_limit::test]
async fn the_time_limit_bounds_waits_for_locks_and_items() {
    let (client, name) = (connect(&COMPUTE).await, unique("late"));
    let brief = || client.transaction().time_limit(Duration::from_millis(300));
    let _lock = client.map::<i32, i32>(&name).await.unwrap().lock(&1).await.unwrap();
    let blocked = brief().await.unwrap();
    let error = blocked.map::<i32, i32>(&name).set(&1, &1).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TransactionAborted);
    assert_eq!(blocked.commit().await.unwrap_err().kind(), ErrorKind::TransactionAborted);

    let _lock = client.multi_map::<i32, i32>(&name).await.unwrap().lock(&1).await.unwrap();
    let blocked = brief().await.unwrap();
    let error = blocked.multi_map::<i32, i32>(&name).put(&1, &1).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TransactionAborted, "{error:?}");

    let idle = brief().await.unwrap();
    assert_mentions(&idle.queue::<i32>(&name).take().await.unwrap_err(), &["time limit"]);
    let zero = client.transaction().time_limit(Duration::ZERO).await.unwrap_err();
    assert_eq!(zero.kind(), ErrorKind::InvalidArgument);
}

#[time_limit::test]
async fn a_commit_that_fails_to_prepare_applies_nothing() {
    let (client, name) = (connect(&COMPUTE).await, unique("unprepared"));
    let transaction = client.transaction().await.unwrap();
    add_to_all(&transaction, &name, "a").await;
    client.map::<String, String>(&name).await.unwrap().force_unlock("key").await.unwrap();
    let error = transaction.commit().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TransactionAborted, "{:?}", error.stack_trace());
    java_adds(&name, "b");
    assert_java_sees(&name, &["b"]);
}
