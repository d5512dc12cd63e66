//! Leader election: handover, outages, and a cluster that splits.

use std::sync::Arc;

use anyhow::Result;
use futures_util::FutureExt;
use futures_util::future::try_join_all;
use hazelcast::election::{LeaderElection, Lease};
use hazelcast::{ClientBuilder, ErrorKind, Routing};
use hazelcast_testkit::json;
use tokio::time::sleep;

use crate::support::*;
use crate::*;

/// Long enough that a busy machine renews in time.
const TTL: Duration = Duration::from_secs(9);

async fn join(builder: ClientBuilder, name: &str) -> Result<LeaderElection> {
    Ok(builder.connect().await?.leader_election(name).await?)
}

async fn candidate(name: &str) -> Result<LeaderElection> {
    join(builder(MEMBER.address()), name).await
}

/// Waits for `election` to be won, by when `old` must know that it has lost.
async fn succeed(old: &Lease, election: &LeaderElection) -> Result<Lease> {
    let new = election.acquire(TTL).timeout(2 * TEST_TIMEOUT).await?;
    assert!(!old.is_held() && old.lost().now_or_never().is_some(), "there are two leaders");
    assert!(new.is_held() && new.fence() > old.fence());
    Ok(new)
}

#[time_limit::test]
async fn a_lease_renews_itself_and_is_handed_over_when_it_ends() -> Result<()> {
    let name = unique("election");
    let ada = builder(MEMBER.address()).client_name("ada").connect().await?;
    let (first, second) = (ada.leader_election(&name).await?, candidate(&name).await?);
    assert_eq!(second.leader().await?, None);
    let lease = first.acquire(TTL).await?;
    assert_eq!(second.acquire(TTL).timeout(2 * TTL).await.unwrap_err().kind(), ErrorKind::Timeout);
    assert!(lease.is_held() && first.try_acquire(TTL).await?.is_none());
    assert_eq!(second.leader().await?.as_deref(), Some("ada"));

    // Each of these lasts an hour unless it is released.
    lease.release().await?;
    assert_eq!(second.leader().await?, None);
    let lease = second.try_acquire(HOUR).await?.unwrap();
    let lost = tokio::spawn(lease.lost());
    drop(lease);
    lost.await??;
    let lease = first.acquire(HOUR).timeout(TEST_TIMEOUT).await?;
    ada.shutdown().await;
    succeed(&lease, &second).await?.release().await?;
    assert_eq!(lease.release().await.unwrap_err().kind(), ErrorKind::LockLost);
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn many_candidates_lead_one_at_a_time_with_rising_fences() -> Result<()> {
    let name = unique("crowd");
    let elections = [candidate(&name).await?, candidate(&name).await?];
    let fences = Arc::new(tokio::sync::Mutex::new(Vec::new()));
    let tasks = (0..12).map(|task| {
        let (election, fences) = (elections[task % 2].clone(), Arc::clone(&fences));
        tokio::spawn(async move {
            let lease = election.acquire(MINUTE).await.unwrap();
            let mut fences = fences.try_lock().expect("there are two leaders");
            fences.push(lease.fence());
            sleep(SECOND / 20).await;
        })
    });
    try_join_all(tasks).await?;
    let fences = fences.lock().await;
    assert!(fences.len() == 12 && fences.is_sorted_by(|a, b| a < b), "{fences:?}");
    Ok(())
}

#[time_limit::test]
async fn a_leader_that_is_cut_off_knows_before_another_leads() -> Result<()> {
    let ((proxy, builder), name) = (through_proxy(&MEMBER), unique("cut-off"));
    let lease = join(builder, &name).await?.acquire(TTL).await?;
    let cut = proxy.replies().of_type(MAP_REPLACE_IF_SAME).first(1).cut();
    fired(&cut, 1).await;
    sleep(TTL).await;
    assert!(lease.is_held(), "one lost reply should not end a lease");

    // Its renewals still run, but it never hears so. The other asks for a shorter lease.
    let stalled = proxy.replies().stall();
    let other = candidate(&name).await?;
    let new = other.acquire(SECOND).timeout(TEST_TIMEOUT).await?;
    assert!(!lease.is_held() && new.fence() > lease.fence());
    drop((stalled, new));
    sleep(SECOND).await;
    assert!(!lease.is_held());
    Ok(())
}

#[time_limit::test]
async fn a_candidate_waits_out_a_leader_whose_entry_has_gone() -> Result<()> {
    let map = new_map::<i64>("cleared").await;
    let (first, second) = (candidate(map.name()).await?, candidate(map.name()).await?);
    let lease = first.acquire(TTL).await?;
    assert!(second.try_acquire(TTL).await?.is_none());
    map.clear().await?;
    succeed(&lease, &second).await?.release().await?;
    Ok(())
}

#[time_limit::test]
async fn a_lease_that_nobody_received_is_released() -> Result<()> {
    let ((proxy, builder), name) = (through_proxy(&MEMBER), unique("dropped"));
    let (first, second) = (join(builder, &name).await?, candidate(&name).await?);
    let held = proxy.replies().of_type(MAP_PUT_IF_ABSENT_WITH_MAX_IDLE).hold();
    tokio::select! {
        result = first.acquire(HOUR) => panic!("it ended with {result:?}"),
        () = fired(&held, 1) => {}
    }
    second.acquire(HOUR).timeout(TEST_TIMEOUT).await?.release().await?;

    let cut = proxy.replies().of_type(MAP_REPLACE_IF_SAME).first(1).cut();
    assert!(first.acquire(HOUR).timeout(TEST_TIMEOUT).await?.is_held());
    assert_eq!(cut.count(), 1);
    Ok(())
}

#[time_limit::test]
fn the_blocking_form_renews_while_its_thread_sleeps_and_refuses_bad_input() -> Result<()> {
    let client = hazelcast::blocking::Client::connect(MEMBER.address())?;
    let election = client.leader_election(&unique("blocking"))?;
    for ttl in [Duration::ZERO, Duration::MAX] {
        assert_eq!(election.acquire(ttl).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
    let lease = election.acquire(TTL)?;
    std::thread::sleep(TTL + SECOND);
    assert_eq!(
        lease.lost_with(|call| call.timeout(SECOND)).unwrap_err().kind(),
        ErrorKind::Timeout
    );

    client.map::<String, i64>(election.name())?.set("leader", &1)?;
    lease.lost()?;
    assert_mentions(&election.acquire(TTL).unwrap_err(), &[election.name(), "something else"]);
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn in_a_split_only_protection_keeps_it_to_one_leader() -> Result<()> {
    let protection =
        include_str!("../../docs/leader-election.md").split("```yaml\n").nth(1).unwrap();
    let cluster = Cluster::builder()
        .members(3)
        .config(protection.split("```").next().unwrap())
        .property("hazelcast.merge.first.run.delay.seconds", 3600)
        .start()?;
    let only = |member: usize| builder(&cluster.addresses()[member]).routing(Routing::SingleMember);
    let (minority, majority) = (only(2).connect().await?, only(0).connect().await?);
    let mut elections = Vec::new();
    for name in ["leader-reports", "unprotected"] {
        let (old, new) =
            (minority.leader_election(name).await?, majority.leader_election(name).await?);
        elections.push((old, new));
    }
    let [(old, new), (unprotected_old, unprotected_new)] = &elections[..] else { unreachable!() };
    let lease = old.acquire(TTL).await?;
    cluster.wait_until_safe()?;
    assert!(new.try_acquire(TTL).await?.is_none());

    let ids = [0, 1, 2].map(|member| cluster.call(member, "Addresses.id", json!([])).unwrap());
    let split = async {
        tokio::task::block_in_place(|| {
            for (member, other) in [(2, 0), (2, 1), (0, 2)] {
                cluster.call(member, "Health.suspect", json!([ids[other]])).unwrap();
            }
        });
        Ok(())
    };
    let (leader, ()) = tokio::try_join!(succeed(&lease, new), split)?;
    let sides = || (minority.members().len(), majority.members().len());
    eventually("each client knows its side", async || sides() == (1, 2)).await;
    assert_eq!(old.try_acquire(TTL).await.unwrap_err().kind(), ErrorKind::SplitBrain);

    let both = tokio::try_join!(unprotected_old.acquire(MINUTE), unprotected_new.acquire(MINUTE))?;
    assert!(both.0.is_held() && both.1.is_held() && leader.is_held());
    Ok(())
}
