use std::collections::BTreeSet;
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use hazelcast_testkit::{Cluster, Peer, Proxy, Result, Scalar, json};
use parking_lot::{Mutex, MutexGuard};
use serde_json::Value;

use crate::{assert_fails, eventually, listens, put};

const PUT: i32 = 0x01_01_00;
const GET: i32 = 0x01_02_00;
const ENTRY_EVENT: i32 = 0x01_19_02;
const ILLEGAL_ARGUMENT: (i32, &str) = (23, "java.lang.IllegalArgumentException");

static CLUSTER: LazyLock<Cluster> =
    LazyLock::new(|| Cluster::builder().members(2).proxied().start().unwrap());

/// Faults hit every client, so tests take turns, each with the peer connected to both members.
fn turn() -> (MutexGuard<'static, ()>, &'static Proxy, Peer) {
    static TURN: Mutex<()> = Mutex::new(());
    let (turn, peer) = (TURN.lock(), CLUSTER.peer().unwrap());
    settle(&peer);
    (turn, CLUSTER.proxy(), peer)
}

/// Waits until the peer's calls reach each member directly again.
fn settle(peer: &Peer) {
    let puts = || [0, 1].map(|index| CLUSTER.proxy().member(index).replies().of_type(PUT).count());
    eventually(|| {
        let before = puts();
        (0..20).all(|key| put(peer, "settle", key).is_ok())
            && puts().iter().zip(before).all(|(now, before)| *now > before)
    });
}

fn get(peer: &Peer, map: &str, key: i32) -> Result<Value> {
    peer.call("Maps.get", json!([map, Scalar::from(key)]))
}

fn size_on_member(map: &str) -> Value {
    CLUSTER.call(0, "Maps.size", json!([map])).unwrap()
}

#[time_limit::test]
fn a_smart_client_reaches_every_member_through_the_proxy() -> Result<()> {
    let (_turn, proxy, peer) = turn();
    let keys: Vec<_> = (0..100).map(Scalar::from).collect();
    let owners = peer.call("Partitions.owners", json!([keys]))?;
    let owners: Vec<_> = owners.as_array().unwrap().iter().map(|it| &it["address"]).collect();
    assert_eq!(owners.iter().filter_map(|it| it.as_str()).collect::<BTreeSet<_>>().len(), 2);

    for member in 0..2 {
        let proxy = proxy.member(member);
        assert_eq!(proxy.address(), CLUSTER.addresses()[member]);
        let gets = proxy.replies().of_type(GET);
        let before = gets.count();
        peer.call("Maps.getAll", json!(["routed", keys]))?;
        let owned = owners.iter().filter(|owner| ***owner == proxy.address()).count();
        assert_eq!(gets.count() - before, owned);
        assert!(proxy.requests().types().contains(&GET));
    }
    Ok(())
}

#[time_limit::test]
fn a_cut_comes_before_or_after_the_member() {
    let (_turn, proxy, peer) = turn();
    let rule = proxy.requests().of_type(PUT).first(1).cut();
    assert_fails(put(&peer, "cut", 1), "TargetDisconnectedException");
    assert_eq!((rule.count(), size_on_member("cut")), (1, json!(0)));

    settle(&peer);
    let rule = proxy.replies().of_type(PUT).first(1).cut();
    assert_fails(put(&peer, "cut", 1), "TargetDisconnectedException");
    assert_eq!((rule.count(), size_on_member("cut")), (1, json!(1)));

    settle(&peer);
    let _rule = proxy.requests().of_type(PUT).first(1).cut_after();
    assert_fails(put(&peer, "cut", 2), "TargetDisconnectedException");
}

#[time_limit::test]
fn a_stall_lasts_until_its_rule_is_dropped() -> Result<()> {
    let (_turn, proxy, peer) = turn();
    let rule = proxy.requests().of_type(PUT).stall();
    let call = thread::spawn(move || put(&peer, "stalled", 1));
    rule.wait(1)?;
    assert_eq!((call.is_finished(), size_on_member("stalled")), (false, json!(0)));
    drop(rule);
    call.join().unwrap()?;
    assert_eq!(size_on_member("stalled"), 1);
    Ok(())
}

#[time_limit::test]
fn a_held_message_is_overtaken() -> Result<()> {
    let (_turn, proxy, peer) = turn();
    let rule = proxy.requests().of_type(PUT).first(1).hold();
    thread::scope(|scope| {
        let call = scope.spawn(|| put(&peer, "held", 1));
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(rule.fired(1));
        assert_eq!(get(&peer, "held", 1)?, json!(null));
        drop(rule);
        call.join().unwrap()
    })?;
    assert_eq!(size_on_member("held"), 1);
    Ok(())
}

#[time_limit::test]
fn a_delay_takes_at_least_its_time() -> Result<()> {
    let (_turn, proxy, peer) = turn();
    let (delay, start) = (Duration::from_millis(300), Instant::now());
    let _rule = proxy.replies().of_type(GET).delay(delay);
    get(&peer, "delayed", 1)?;
    assert!(start.elapsed() >= delay);
    Ok(())
}

#[time_limit::test]
fn a_discarded_event_never_arrives() -> Result<()> {
    let (_turn, proxy, peer) = turn();
    peer.call("Probes.listen", json!(["events"]))?;
    let rule = proxy.events().of_type(ENTRY_EVENT).first(1).discard();
    put(&peer, "events", 1)?;
    rule.wait(1)?;
    put(&peer, "events", 2)?;
    assert_eq!(peer.call("Probes.nextAddedKey", json!([]))?, 2);
    Ok(())
}

#[time_limit::test]
fn forged_messages_reach_the_client() -> Result<()> {
    let (_turn, proxy, peer) = turn();
    let (code, class) = ILLEGAL_ARGUMENT;
    for (traffic, size) in [(proxy.requests(), 0), (proxy.replies(), 1)] {
        let _rule = traffic.of_type(PUT).fail(code, class);
        assert_fails(put(&peer, "forged", 1), "IllegalArgumentException: forged by the proxy");
        assert_eq!(size_on_member("forged"), size);
    }

    let _rule = proxy.replies().of_type(GET).rewrite(|mut reply| {
        *reply.frames[1].content.last_mut().unwrap() = 9;
        reply.to_bytes()
    });
    assert_eq!(get(&peer, "forged", 1)?, json!(Scalar::from(9)));

    let frame_shorter_than_its_header = [1, 0, 0, 0, 0, 0];
    let _rule = proxy.replies().of_type(PUT).first(1).replace(frame_shorter_than_its_header);
    assert_fails(put(&peer, "forged", 2), "TargetDisconnectedException");
    Ok(())
}

#[time_limit::test]
fn java_reassembles_fragments_in_both_directions() -> Result<()> {
    let (_turn, proxy, peer) = turn();
    let rules = [
        proxy.requests().of_type(PUT).interleave(),
        proxy.requests().of_type(GET).fragment(),
        proxy.replies().of_type(GET).interleave(),
    ];
    thread::scope(|scope| {
        for key in 0..32 {
            let peer = &peer;
            scope.spawn(move || {
                put(peer, "fragments", key).unwrap();
                assert_eq!(get(peer, "fragments", key).unwrap(), json!(Scalar::from(key)));
            });
        }
    });
    assert_eq!(rules.map(|rule| rule.count()), [32; 3]);
    Ok(())
}

#[time_limit::test]
fn connections_are_cut_refused_and_accepted_again() -> Result<()> {
    let (_turn, proxy, peer) = turn();
    let second = proxy.member(1);
    second.refuse();
    assert!(!listens(&second.address()));
    assert_eq!(second.open_connections(), 1);
    second.cut_all();
    assert_eq!((second.open_connections(), proxy.open_connections()), (0, 1));
    second.accept()?;
    settle(&peer);
    Ok(())
}
