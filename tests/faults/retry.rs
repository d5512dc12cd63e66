//! A call is never run twice in silence.

use std::time::Duration;

use hazelcast::{ClientBuilder, ErrorKind, Map};
use hazelcast_testkit::Proxy;

use crate::support::*;

const SHORT: Duration = Duration::from_secs(3);

async fn map_with(
    configure: impl FnOnce(ClientBuilder) -> ClientBuilder,
) -> (Proxy, Map<i32, i32>) {
    let (proxy, builder) = through_proxy(&ONE);
    let client = configure(builder).connect().await.unwrap();
    (proxy, client.map(&unique("retry")).await.unwrap())
}

#[time_limit::test]
async fn a_write_cut_before_its_reply_has_an_unknown_outcome_and_ran_once() {
    let (proxy, map) = map_with(|builder| builder).await;
    let _cut = proxy.replies().of_type(MAP_PUT).first(1).cut();
    let error = map.put(&1, &2).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutcomeUnknown);
    assert_mentions(&error, &["Map.put", &proxy.address()]);
    assert_eq!(map.get(&1).await.unwrap(), Some(2));
    assert_eq!(proxy.requests().of_type(MAP_PUT).count(), 1);
}

#[time_limit::test]
async fn with_redo_a_cut_write_runs_again() {
    let (proxy, map) = map_with(|builder| builder.redo(true)).await;
    let _cut = proxy.replies().of_type(MAP_PUT).first(1).cut();
    assert_eq!(map.put(&1, &2).await.unwrap(), Some(2));
}

#[time_limit::test]
async fn a_cut_read_is_retried() {
    let (proxy, map) = map_with(|builder| builder).await;
    map.set(&1, &2).await.unwrap();
    let cut = proxy.replies().of_type(MAP_GET).first(1).cut();
    assert_eq!(map.get(&1).await.unwrap(), Some(2));
    assert_eq!(cut.count(), 1);
}

#[time_limit::test]
async fn the_kind_of_exception_decides_whether_a_write_is_sent_again() {
    let (proxy, map) = map_with(|builder| builder).await;
    let fail =
        |times, code, class| proxy.requests().of_type(MAP_PUT).first(times).fail(code, class);

    let refused = fail(7, 39, "com.hazelcast.spi.exception.PartitionMigratingException");
    assert_eq!(map.put(&1, &2).await.unwrap(), None);
    assert_eq!(refused.count(), 7);

    let _left = fail(1, 33, "com.hazelcast.core.MemberLeftException");
    let error = map.put(&1, &3).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(error.class_name(), Some("com.hazelcast.core.MemberLeftException"));

    let _unknown = fail(1, 9999, "com.example.FutureException");
    let error = map.put(&1, &4).await.unwrap_err();
    assert_eq!(
        (error.kind(), error.class_name()),
        (ErrorKind::Server, Some("com.example.FutureException"))
    );
    assert_eq!(map.get(&1).await.unwrap(), Some(2));
}

#[time_limit::test]
async fn a_timeout_says_whether_the_call_may_have_run() {
    let (proxy, map) = map_with(|builder| builder.call_timeout(SHORT)).await;
    let _lost = [MAP_GET, MAP_PUT].map(|message| proxy.replies().of_type(message).discard());
    let (read, write) = tokio::join!(map.get(&1), map.put(&1, &2));
    assert_eq!(read.unwrap_err().kind(), ErrorKind::Timeout);
    assert_eq!(write.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
}

#[time_limit::test]
async fn endless_refusals_end_at_the_timeout_with_their_cause() {
    let (proxy, map) = map_with(|builder| builder.call_timeout(SHORT)).await;
    let _refuse = proxy
        .requests()
        .of_type(MAP_GET)
        .fail(62, "com.hazelcast.spi.exception.WrongTargetException");
    let error = map.get(&1).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Timeout);
    assert_mentions(&error, &["Map.get timed out"]);
    assert!(proxy.requests().of_type(MAP_GET).count() < 30, "retries back off");
}

#[time_limit::test]
async fn calls_past_the_bound_wait_and_a_dropped_one_is_never_sent() {
    let (proxy, map) = map_with(|builder| builder.max_calls_in_flight(2)).await;
    let hold = proxy.replies().of_type(MAP_PUT).hold();
    let mut puts = [1, 2, 3, 4].map(|key| tokio::spawn(map.put(&key, &key)));
    fired(&hold, 2).await;
    puts[2].abort();
    assert!((&mut puts[2]).await.unwrap_err().is_cancelled());
    assert_eq!(proxy.requests().of_type(MAP_PUT).count(), 2);

    drop(hold);
    assert_eq!((&mut puts[3]).await.unwrap().unwrap(), None);
    assert!(!map.contains_key(&3).await.unwrap());
    assert_eq!(map.size().await.unwrap(), 3);
}

#[time_limit::test]
async fn a_write_whose_result_needs_a_schema_that_never_comes_has_an_unknown_outcome() {
    let (proxy, map) = map_with(|builder| builder.call_timeout(SHORT)).await;
    ONE.call(0, "Maps.putRecord", hazelcast_testkit::json!([map.name(), 1, unique("Unheard")]))
        .unwrap();
    let _lost = proxy.replies().of_type(0x00_14_00).discard();
    let map = map.cast::<i32, hazelcast::Value>();
    assert_eq!(map.remove(&1).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(map.size().await.unwrap(), 0);
}
