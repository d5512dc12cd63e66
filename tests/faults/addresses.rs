//! Members that are not where they say they are.

use hazelcast_testkit::{Cluster, Proxy, json};
use tokio::net::{TcpListener, TcpStream};

use super::{AUTHENTICATE, assert_each_event_comes_once, faulty, own_keys};
use crate::support::*;

#[time_limit::test]
async fn an_unreachable_member_is_served_through_another_with_one_warning() {
    let cluster = faulty().await;
    let log = Log::capture(tracing::Level::DEBUG);
    cluster.proxy().member(1).refuse();
    let client = connect(&cluster).await;
    let map = client.map::<i32, i32>(&unique("hidden")).await.unwrap();
    let mut events = map.subscribe().with_values().await.unwrap();
    assert_each_event_comes_once(&map, &mut events).await;

    let hidden = &cluster.addresses()[1];
    eventually("it tried several times", async || log.lines_with(&["DEBUG", hidden]) >= 3).await;
    assert_eq!(log.lines_with(&["WARN"]), 1);
    assert_eq!(log.lines_with(&["WARN", hidden]), 1);
}

#[time_limit::test]
async fn a_users_mapping_decides_where_members_are_dialed() {
    let cluster = faulty().await;
    let (advertised, proxy) =
        (cluster.addresses()[1].clone(), Proxy::start(&cluster.addresses()[1]).unwrap());
    let mapped = proxy.address();
    let builder = builder(cluster.address())
        .map_address(move |address| (address == advertised).then(|| mapped.clone()));
    let client = builder.connect().await.unwrap();
    eventually("both links are up", async || client.statistics().connections == 2).await;
    assert_eq!(proxy.open_connections(), 1);
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_public_address_is_used_on_request_or_when_the_other_fails() {
    let cluster = Cluster::builder().members(2).start().unwrap();
    let (private, public) =
        (cluster.addresses()[1].clone(), Proxy::start(&cluster.addresses()[1]).unwrap());
    let dead = Proxy::start(cluster.address()).unwrap();
    dead.refuse();
    let id = cluster.call(1, "Addresses.id", json!([])).unwrap();
    for member in 0..2 {
        cluster.call(member, "Addresses.setPublic", json!([id, public.address()])).unwrap();
    }

    let (nowhere, plain) = (dead.address(), || builder(cluster.address()));
    let blocked = plain().map_address(move |address| (address == private).then(|| nowhere.clone()));
    for (builder, through_public) in
        [(plain(), 0), (plain().public_addresses(true), 1), (blocked, 1)]
    {
        let client = builder.connect().await.unwrap();
        eventually("both links are up", async || client.statistics().connections == 2).await;
        assert_eq!(public.open_connections(), through_public);
        client.shutdown().await;
        eventually("it is gone", async || public.open_connections() == 0).await;
    }
}

#[time_limit::test]
async fn ipv6_and_host_names_work() {
    let relay = TcpListener::bind("[::1]:0").await.expect("this test needs an IPv6 loopback");
    let ipv6 = relay.local_addr().unwrap().to_string();
    tokio::spawn(async move {
        let (mut near, mut far) =
            (relay.accept().await?.0, TcpStream::connect(ONE.address()).await?);
        tokio::io::copy_bidirectional(&mut near, &mut far).await
    });
    for address in [ONE.address().replace("127.0.0.1", "localhost"), ipv6] {
        let map = builder(&address)
            .connect()
            .await
            .unwrap()
            .map::<i32, i32>(&unique("named"))
            .await
            .unwrap();
        assert_eq!(map.put(&1, &1).await.unwrap(), None);
    }
}

#[time_limit::test]
async fn events_of_a_member_that_goes_out_of_reach_come_through_another() {
    let cluster = faulty().await;
    let map = connect(&cluster).await.map::<i32, i32>(&unique("vanishing")).await.unwrap();
    let mut events = map.subscribe().with_values().await.unwrap();
    cluster.proxy().member(1).refuse();
    cluster.proxy().member(1).cut_all();
    assert_each_event_comes_once(&map, &mut events).await;
}

#[time_limit::test]
async fn a_subscription_waits_until_it_covers_a_silent_member() {
    let cluster = faulty().await;
    let key = own_keys(&cluster)[1];
    let _silence = cluster.proxy().member(1).replies().of_type(AUTHENTICATE).discard();
    let client = builder(cluster.address())
        .attempt_timeout(std::time::Duration::from_secs(2))
        .connect()
        .await
        .unwrap();
    let map = client.map::<i32, i32>(&unique("silent")).await.unwrap();
    let mut events = map.subscribe().await.unwrap();
    map.set(&key, &1).await.unwrap();
    assert_eq!(next(&mut events).await.key(), Some(&key));
}
