//! What a client with many listeners and handles asks of members that have just started.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::{ClientBuilder, ErrorKind, Routing};
use hazelcast_testkit::{Proxy, ScriptedCluster};

use super::{ADD_ENTRY_LISTENER, CREATE_PROXY};
use crate::support::{builder, eventually, fired, only_at};

const IN_FLIGHT: usize = 32;

fn cluster(members: usize) -> ScriptedCluster {
    let with_id = [[0].as_slice(), &[1; 16]].concat();
    ScriptedCluster::start(members, 271, move |request| vec![request.reply(&with_id, [])]).unwrap()
}

fn only_through_proxy(cluster: &ScriptedCluster) -> (Proxy, ClientBuilder) {
    let proxy = Proxy::start(&cluster.address()).unwrap();
    let builder = only_at(proxy.address());
    (proxy, builder)
}

#[time_limit::test]
async fn listeners_register_a_few_at_a_time_and_a_ping_passes_them() {
    let cluster = cluster(1);
    let (proxy, builder) = only_through_proxy(&cluster);
    let client = builder.connect().await.unwrap();
    let map = client.map::<i32, i32>("watched").await.unwrap();
    let mut all = try_join_all((0..200).map(|_| map.subscribe().report_gaps())).await.unwrap();

    let held = proxy.replies().of_type(ADD_ENTRY_LISTENER).hold();
    cluster.restart().unwrap();
    fired(&held, IN_FLIGHT).await;
    client.ping().await.unwrap();
    assert_eq!(proxy.requests().of_type(ADD_ENTRY_LISTENER).count(), 200 + IN_FLIGHT);
    drop(held);
    for subscription in &mut all {
        assert_eq!(subscription.next().await.unwrap().unwrap_err().kind(), ErrorKind::EventsMissed);
    }
}

#[time_limit::test]
async fn structures_that_are_left_for_the_background_are_created_side_by_side() {
    let cluster = cluster(1);
    let (proxy, builder) = only_through_proxy(&cluster);
    let client = builder.attempt_timeout(Duration::from_secs(2)).connect().await.unwrap();
    let open = (0..100).map(|n| client.map::<i32, i32>(&format!("map-{n}")));
    let _handles = try_join_all(open).await.unwrap();

    // The first few hold up the reconnect until its time is over.
    let held = proxy.replies().of_type(CREATE_PROXY).hold();
    cluster.restart().unwrap();
    fired(&held, 2 * IN_FLIGHT).await;
}

#[time_limit::test]
async fn a_listener_covers_thirty_members_again_after_their_restart() {
    let cluster = cluster(30);
    let client = builder(&cluster.address()).connect().await.unwrap();
    let map = client.map::<i32, i32>("watched").await.unwrap();
    let mut events = map.subscribe().report_gaps().await.unwrap();
    cluster.restart().unwrap();
    assert_eq!(events.next().await.unwrap().unwrap_err().kind(), ErrorKind::EventsMissed);
    eventually("all are linked", async || client.statistics().connections == 30).await;
}

#[time_limit::test]
async fn clients_that_reconnect_together_spread_over_their_addresses() {
    let cluster = cluster(1);
    let proxies = [(); 3].map(|()| Proxy::start(&cluster.address()).unwrap());
    let all = builder(&proxies[0].address()).addresses(proxies[1..].iter().map(Proxy::address));
    let connect = (0..40).map(|_| all.clone().routing(Routing::SingleMember).connect());
    let _clients = try_join_all(connect).await.unwrap();

    proxies.iter().for_each(Proxy::cut_all);
    let open = || proxies.iter().map(Proxy::open_connections);
    eventually("each address has a client", async || open().all(|clients| clients > 0)).await;
}
