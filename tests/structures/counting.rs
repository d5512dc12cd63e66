//! FlakeIdGenerator, PnCounter and CardinalityEstimator.

use std::collections::HashSet;
use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::{ErrorKind, Routing};
use hazelcast_testkit::{Cluster, Scalar};

use super::{java, next_error, open};
use crate::support::*;

const NEW_ID_BATCH: i32 = 0x1C_01_00;
const COUNTER_ADD: i32 = 0x1D_02_00;

#[time_limit::test]
async fn ids_come_in_batches_and_differ_from_javas() {
    let (proxy, builder) = through_proxy(&ONE);
    let ids = builder.connect().await.unwrap().flake_id_generator(&unique("ids")).await.unwrap();
    let batches = || proxy.requests().of_type(NEW_ID_BATCH).count();
    let mut all: Vec<i64> = serde_json::from_value(java!("newIds", ids.name(), 150)).unwrap();
    all.extend(try_join_all((0..250).map(|_| ids.clone().new_id())).await.unwrap());
    assert_eq!(batches(), 3);
    for (count, validity, expected) in [(2, TEST_TIMEOUT, 3 + 2), (100, Duration::ZERO, 5 + 4)] {
        let tuned = ids.with_prefetch(count, validity);
        all.extend(try_join_all((0..4).map(|_| tuned.new_id())).await.unwrap());
        assert_eq!(batches(), expected);
    }
    assert_eq!(all.iter().collect::<HashSet<_>>().len(), 408);
    for count in [0, 100_001] {
        assert_mentions(
            &ids.with_prefetch(count, TEST_TIMEOUT).new_id().await.unwrap_err(),
            &["prefetch"],
        );
    }
}

#[time_limit::test]
async fn a_counter_counts_both_ways_with_java() {
    let counter = open!(pn_counter, "counter");
    let steps = [
        (counter.add_and_get(10), 10),
        (counter.get_and_add(5), 10),
        (counter.subtract_and_get(3), 12),
        (counter.get_and_subtract(2), 12),
        (counter.increment_and_get(), 11),
        (counter.get_and_increment(), 11),
        (counter.decrement_and_get(), 11),
        (counter.get_and_decrement(), 11),
    ];
    for (call, expected) in steps {
        assert_eq!(call.await.unwrap(), expected);
    }
    assert_eq!(java!("counterAdd", counter.name(), -30), -20);
    assert_eq!(counter.get().await.unwrap(), -20);
}

#[time_limit::test]
async fn a_counter_reads_its_own_writes_on_any_routing() {
    for routing in [Routing::AllMembers, Routing::SingleMember] {
        let client = builder(THREE.address()).routing(routing).connect().await.unwrap();
        let counter = client.pn_counter(&unique("own")).await.unwrap();
        try_join_all((0..50).map(|_| counter.increment_and_get())).await.unwrap();
        assert_eq!(counter.get().await.unwrap(), 50);
    }
}

#[time_limit::test]
async fn another_replica_answers_only_once_it_has_caught_up() {
    const COUNTER_GET: i32 = 0x1D_01_00;
    const MUTATION_DISALLOWED: i32 = 83;
    let (proxy, builder) = through_proxy(&THREE);
    let counter = builder.connect().await.unwrap().pn_counter(&unique("moved")).await.unwrap();
    counter.add_and_get(5).await.unwrap();
    let refuse_one =
        || proxy.requests().of_type(COUNTER_GET).first(1).fail(MUTATION_DISALLOWED, "Refused");
    eventually("a read passed its first replica", async || {
        let refusal = refuse_one();
        let read = counter.get().await.map_err(|error| error.kind());
        assert!(
            refusal.count() == 1 && matches!(read, Ok(5) | Err(ErrorKind::ConsistencyLost)),
            "{read:?}"
        );
        read.is_ok()
    })
    .await;
}

#[time_limit::test]
async fn a_write_whose_reply_is_lost_is_not_repeated() {
    let (proxy, builder) = through_proxy(&ONE);
    let counter = builder.connect().await.unwrap().pn_counter(&unique("once")).await.unwrap();
    let _cut = proxy.replies().of_type(COUNTER_ADD).first(1).cut();
    assert_eq!(counter.add_and_get(5).await.unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(counter.get().await.unwrap(), 5);
}

/// One test for both, as a restart takes seconds.
#[time_limit::test(flavor = "multi_thread")]
async fn a_counter_and_a_reliable_subscriber_tell_that_the_cluster_lost_their_data() {
    let cluster = Cluster::start().unwrap();
    let client = connect(&cluster).await;
    let counter = client.pn_counter("lost").await.unwrap();
    let topic = client.reliable_topic::<i32>("lost").await.unwrap();
    counter.add_and_get(5).await.unwrap();
    topic.publish(&0).await.unwrap();
    let mut messages = topic.subscribe().await.unwrap();
    cluster.kill(0).unwrap();
    let read = tokio::spawn(counter.get());
    cluster.restart(0).unwrap();

    assert_eq!(read.await.unwrap().unwrap_err().kind(), ErrorKind::ConsistencyLost);
    assert_eq!(counter.add_and_get(1).await.unwrap_err().kind(), ErrorKind::ConsistencyLost);
    counter.reset();
    assert_eq!(counter.add_and_get(1).await.unwrap(), 1);
    topic.publish_all([1, 2]).await.unwrap();
    assert_eq!(next_error(&mut messages).await.kind(), ErrorKind::EventsMissed);
    assert_eq!(next(&mut messages).await.into_value(), 1);
}

/// An item whose hash differed from Java's would count twice.
#[time_limit::test]
async fn an_estimator_hashes_items_of_every_length_as_java_does() {
    let estimator = open!(cardinality_estimator::<Vec<u8>>, "distinct");
    let items: Vec<Vec<u8>> =
        (0..60).map(|length| (0..length).map(|at| 250 - at * 3).collect()).collect();
    try_join_all(items.iter().chain(&items).map(|item| estimator.add(item))).await.unwrap();
    assert_eq!(estimator.estimate().await.unwrap(), 60);
    let mut scalars: Vec<_> = items.into_iter().map(Scalar::from).collect();
    scalars.push(Scalar::from("one more"));
    assert_eq!(java!("estimateWith", estimator.name(), scalars), 61);
    assert_eq!(estimator.estimate().await.unwrap(), 61);
}
