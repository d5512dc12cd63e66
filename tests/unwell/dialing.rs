//! Many addresses, wrong addresses, and members that cannot be dialed.

use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use hazelcast::{Backoff, Client, ErrorKind, Result, Routing};
use hazelcast_testkit::{Cluster, Proxy};

use super::ADD_ENTRY_LISTENER;
use super::{key_on, next_error, until_linked, until_waiters};
use crate::support::*;

const AUTHENTICATE: i32 = 0x00_01_00;
const PING: i32 = 0x00_0B_00;

#[time_limit::test(flavor = "multi_thread")]
async fn one_slow_member_is_found_among_silent_addresses_at_first_and_again() -> Result<()> {
    let (proxy, silent) = (
        Proxy::start(ONE.address()).unwrap(),
        [(); 29].map(|()| TcpListener::bind("127.0.0.1:0").unwrap()),
    );
    let _slow = proxy.replies().of_type(AUTHENTICATE).delay(Duration::from_millis(400));
    let mut addresses: Vec<_> =
        silent.iter().map(|one| one.local_addr().unwrap().to_string()).collect();
    addresses.insert(20, proxy.address());
    let only = proxy.address();
    let builder = Client::builder()
        .addresses(addresses)
        .routing(Routing::SingleMember)
        .map_address(move |_| Some(only.clone()));
    // One after the other, the addresses before it would take 100 s.
    let client = builder.call_timeout(Duration::from_secs(45)).connect().await?;
    let map = client.map::<i32, i32>(&unique("found")).await?;
    proxy.cut_all();
    assert_eq!(map.get(&1).await?, None);
    Ok(())
}

#[time_limit::test]
async fn no_ping_overtakes_authentication() -> Result<()> {
    let (proxy, builder) = through_proxy(&ONE);
    let held = proxy.requests().of_type(AUTHENTICATE).hold();
    let connect = tokio::spawn(builder.heartbeat_interval(Duration::from_millis(5)).connect());
    fired(&held, 1).await;
    tokio::time::sleep(Duration::from_millis(200)).await;
    assert_eq!(proxy.requests().of_type(PING).count(), 0);
    drop(held);
    let _client = connect.await.unwrap()?;
    eventually("pings follow", async || proxy.replies().of_type(PING).count() > 0).await;
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_dial_that_reaches_a_linked_member_disturbs_no_waiting_call() -> Result<()> {
    let cluster = Cluster::builder().members(2).proxied().start().unwrap();
    let name = format!("jobs@{}", key_on(&cluster, &[0]));
    let (misdirect, quick) = (Proxy::start(cluster.address()).unwrap(), Duration::from_millis(20));
    misdirect.refuse();
    let wrong = misdirect.address();
    let client = builder(cluster.address())
        .map_address(move |_| Some(wrong.clone()))
        .backoff(Backoff::default().initial(quick).max(quick))
        .connect()
        .await?;
    let queue = client.queue::<i32>(&name).await?;
    let take = tokio::spawn(queue.take());
    until_waiters(&cluster, 0, 1).await;

    misdirect.accept().unwrap();
    let logins = misdirect.replies().of_type(AUTHENTICATE);
    eventually("the wrong member answered", async || logins.count() > 0).await;
    tokio::time::sleep(50 * quick).await;
    assert_eq!((logins.count(), misdirect.open_connections()), (1, 1));

    // If that connection breaks, the member cancels the take, which has not run and is sent again.
    let retries = client.statistics().retries;
    misdirect.refuse();
    misdirect.cut_all();
    eventually("it was sent again", async || client.statistics().retries > retries).await;
    queue.put(&7).await?;
    assert_eq!(take.await.unwrap()?, 7);
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_joining_member_that_cannot_be_dialed_costs_no_event_of_the_others() -> Result<()> {
    let cluster = Cluster::builder().proxied().start().unwrap();
    let (dead, is_blocked) =
        (Proxy::start(cluster.address()).unwrap(), Arc::new(AtomicBool::new(true)));
    dead.refuse();
    let (nowhere, blocked) = (dead.address(), Arc::clone(&is_blocked));
    let mapping = move |_: &str| blocked.load(Ordering::Relaxed).then(|| nowhere.clone());
    let client = builder(cluster.address()).map_address(mapping).connect().await?;
    let map = client.map::<String, i32>("joined").await?;
    let mut events = map.subscribe().with_values().await?;
    let mut watched = map.subscribe().key("unused").report_interruptions().await?;

    // Until the test lets it pass, only the first registrations can deliver.
    let held = cluster.proxy().requests().of_type(ADD_ENTRY_LISTENER).hold();
    cluster.add_member().unwrap();
    let keys = [key_on(&cluster, &[0]), key_on(&cluster, &[1])];
    assert_eq!(next_error(&mut watched).await, ErrorKind::Connection);
    fired(&held, 1).await;
    map.set(&keys[0], &1).await?;
    assert_eq!(next(&mut events).await.value(), Some(&1));

    drop(held);
    assert_eq!(next_error(&mut watched).await, ErrorKind::EventsMissed);
    eventually("the new member's events come through the first", async || {
        map.set(&keys[1], &2).await.unwrap();
        tokio::time::timeout(Duration::from_millis(100), events.next()).await.is_ok()
    })
    .await;
    is_blocked.store(false, Ordering::Relaxed);
    until_linked(&client, 2).await;
    Ok(())
}

#[time_limit::test]
async fn no_error_log_or_debug_output_repeats_a_password_in_an_address() {
    let log = Log::capture(tracing::Level::TRACE);
    for text in [
        "redis://ann:s3cret@host",
        "ann:s3cret@host:5701",
        "ann:s3cret",
        "s3cret@host",
        "ann:p@s3cret",
        "hazelcast://ann:s3cret",
        "hazelcast://ann:s3cret/x@host",
        "host?password=s3cret",
        "host:5701/?token=s3cret",
        "[ann:s3cret@host]:1",
        "[::1%ann:s3cret@host]:1",
        "ann s3cret",
    ] {
        let builder = Client::builder().address(text);
        let error = builder.clone().connect().await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Config, "{text}");
        let shown = format!("{error:#} {error:?} {builder:?}");
        assert!(!shown.contains("s3cret"), "{shown}");
    }
    let mapped =
        builder(THREE.address()).map_address(|_| Some("hazelcast://ann:s3cret@host".into()));
    mapped.connect().await.unwrap();
    assert!(log.lines_with(&["map_address"]) > 0);
    assert_eq!(log.lines_with(&["s3cret"]), 0);
}
