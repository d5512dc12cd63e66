//! Writes that reach their partition through another member, which repeats them if the owner dies.

use std::time::Duration;

use hazelcast::{ErrorKind, Result, Routing};
use hazelcast_testkit::{Cluster, json};

use super::{id_of, key_on, next_error, until_linked};
use crate::support::*;

#[time_limit::test(flavor = "multi_thread")]
async fn a_write_waits_for_the_link_to_its_owner_while_a_read_is_forwarded() -> Result<()> {
    let cluster = Cluster::builder().members(2).proxied().start().unwrap();
    let (key, proxy) = (key_on(&cluster, &[1]), cluster.proxy());
    let client = connect(&cluster).await;
    let map = client.map::<String, i32>("direct").await?;
    eventually("the owner is known", async || {
        map.get(&key).await.unwrap();
        proxy.member(1).requests().of_type(MAP_GET).count() > 0
    })
    .await;

    proxy.member(1).refuse();
    proxy.member(1).cut_all();
    until_linked(&client, 1).await;
    let held_back = map.put(&key, &1).timeout(Duration::from_millis(300)).await.unwrap_err();
    assert_eq!(held_back.kind(), ErrorKind::Timeout);
    assert_mentions(&held_back, &["owner"]);
    assert_eq!(map.get(&key).await?, None);
    assert_eq!(proxy.requests().of_type(MAP_PUT).count(), 0);

    // An owner that stays out of reach must not stop the client for good.
    map.put(&key, &2).await?;
    assert_eq!(proxy.member(0).requests().of_type(MAP_PUT).count(), 1);
    Ok(())
}

/// Kills the owner after an `offer` has run there and on its first backup, while member 0, which
/// forwarded it, waits for the second backup. Gives the call's result and the queue's items.
async fn offer_as_the_owner_dies(fail_on_indeterminate: bool) -> (Result<bool>, Vec<i32>) {
    let cluster = Cluster::builder()
        .members(3)
        .config("queue: {default: {backup-count: 2}}")
        .property("hazelcast.operation.backup.timeout.millis", 120_000)
        .property("hazelcast.operation.fail.on.indeterminate.state", fail_on_indeterminate)
        .start()
        .unwrap();
    let name = format!("jobs@{}", key_on(&cluster, &[1, 0, 2]));
    let client = builder(cluster.address()).routing(Routing::SingleMember).connect().await.unwrap();
    let queue = client.queue::<i32>(&name).await.unwrap();
    let mut gaps = queue.subscribe().report_gaps().await.unwrap();

    cluster.pause(2).unwrap();
    let offer = tokio::spawn(queue.offer(&7));
    let backed_up = || cluster.call(0, "Health.backupItems", json!([name])).unwrap();
    eventually("the first backup has the item", async || backed_up() == 1).await;
    next(&mut gaps).await;
    let owner = id_of(&cluster, 1);
    cluster.kill(1).unwrap();
    // The client's own link is whole, but the dead member may have taken events along.
    assert_eq!(next_error(&mut gaps).await, ErrorKind::EventsMissed);
    // Member 0 tells the client before it looks at its own calls, and an acknowledgement from the
    // second backup in between would end the offer as if nobody had died.
    let calls = || cluster.call(0, "Health.callsTo", json!([owner])).unwrap();
    eventually("member 0 has given up on the owner", async || calls() == 0).await;
    cluster.resume(2).unwrap();
    (offer.await.unwrap(), queue.get_all().await.unwrap())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_member_with_its_default_settings_runs_a_forwarded_write_twice() {
    let (result, items) = offer_as_the_owner_dies(false).await;
    assert_eq!((result.unwrap(), items), (true, vec![7, 7]));
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_member_that_fails_on_an_indeterminate_state_runs_it_once() {
    let (result, items) = offer_as_the_owner_dies(true).await;
    assert_eq!((result.unwrap_err().kind(), items), (ErrorKind::OutcomeUnknown, vec![7]));
}
