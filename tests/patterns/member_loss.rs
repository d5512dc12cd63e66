//! A member dies under updates and a lease.

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use futures_util::future::try_join_all;
use hazelcast::{ErrorKind, Routing};
use hazelcast_testkit::json;
use tokio::time::sleep;

use crate::support::*;
use crate::*;

#[time_limit::test(flavor = "multi_thread")]
async fn no_update_is_lost_or_doubled_and_the_lease_goes_on() -> Result<()> {
    let (cluster, ttl) = (Cluster::builder().members(2).start()?, 30 * SECOND);
    let direct = builder(cluster.address()).addresses(cluster.addresses()).connect().await?;
    let lease = direct.leader_election("election").await?.acquire(ttl).await?;
    cluster.wait_until_safe()?;
    let owner = cluster.call(0, "Health.replicas", json!(["leader"]))?[0].clone();
    let victim = usize::from(cluster.call(0, "Addresses.id", json!([]))? != owner);
    // The survivor forwards this client's writes, and sends them again when their owner dies.
    let survivor = builder(&cluster.addresses()[1 - victim]).routing(Routing::SingleMember);
    let forwarded = survivor.connect().await?;
    let maps = [open::<i64>(&direct, "counts").await, open(&forwarded, "counts").await];

    let stop = AtomicBool::new(false);
    let count = async |task: usize| {
        let (map, key, mut done, mut unknown) = (&maps[task % 2], task.to_string(), 0, 0);
        while !stop.load(Ordering::Relaxed) {
            let increment = map.increment(&key, 1);
            match if task % 4 < 2 { increment.await } else { increment.ttl(HOUR).await } {
                Ok(_) => done += 1,
                Err(error) if error.kind() == ErrorKind::OutcomeUnknown => unknown += 1,
                Err(error) => return Err(error.into()),
            }
            sleep(SECOND / 200).await;
        }
        let stored = map.get(&key).await?.unwrap();
        assert!((done..=done + unknown).contains(&stored), "{stored} of {done} and {unknown}");
        anyhow::Ok(())
    };
    let kill = async {
        sleep(2 * SECOND).await;
        cluster.kill(victim)?;
        eventually("it has left", async || forwarded.members().len() == 1).await;
        sleep(2 * SECOND).await;
        stop.store(true, Ordering::Relaxed);
        Ok(())
    };
    tokio::try_join!(try_join_all((0..24).map(count)), kill)?;
    assert_eq!(lease.lost().timeout(ttl).await.unwrap_err().kind(), ErrorKind::Timeout);
    Ok(())
}
