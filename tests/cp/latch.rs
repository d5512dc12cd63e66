use std::time::Duration;

use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::json;

use super::{PEER, RAFT, cp, failure, until_waiting};
use crate::support::{TEST_TIMEOUT, eventually, fired, through_proxy, unique};

const COUNT_DOWN: i32 = 0x0B_03_00;

#[time_limit::test]
async fn rust_and_java_count_one_latch_down() -> Result<()> {
    let name = unique("latch");
    let latch = cp().await.count_down_latch(&name).await?;
    assert!(latch.wait(Duration::ZERO).await?);
    assert!(latch.try_set_count(2).await? && !latch.try_set_count(5).await?);
    assert!(!latch.wait(Duration::ZERO).await? && !latch.wait(Duration::from_millis(20)).await?);

    let waiter = tokio::spawn(latch.wait(Duration::MAX));
    until_waiting(latch.service_name(), &name, 1).await;
    latch.count_down().await?;
    assert_eq!(latch.count().await?, 1);
    assert_eq!(PEER.call("Cp.await", json!([name, 1])).unwrap(), false);
    PEER.call("Cp.countDown", json!([name])).unwrap();
    assert!(waiter.await.unwrap()?);
    assert_eq!(PEER.call("Cp.await", json!([name, 1])).unwrap(), true);

    latch.count_down().await?;
    assert_eq!(latch.count().await?, 0);
    assert!(latch.try_set_count(1).await?);
    let waiter = tokio::spawn(latch.wait(TEST_TIMEOUT));
    until_waiting(latch.service_name(), &name, 1).await;
    latch.destroy().await?;
    assert_eq!(failure(waiter.await.unwrap()), ErrorKind::Destroyed);
    Ok(())
}

#[time_limit::test]
async fn a_repeated_count_down_counts_once_and_in_its_own_round() -> Result<()> {
    let ((proxy, builder), name) = (through_proxy(&RAFT), unique("latch"));
    let latch = builder.connect().await?.cp().count_down_latch(&name).await?;
    let direct = cp().await.count_down_latch(&name).await?;
    direct.try_set_count(2).await?;

    let cut = proxy.replies().of_type(COUNT_DOWN).first(2).cut();
    latch.count_down().await?;
    assert_eq!((cut.count(), direct.count().await?), (2, 1));

    let lost = proxy.replies().of_type(COUNT_DOWN).first(1).discard();
    let last = tokio::spawn(latch.count_down());
    fired(&lost, 1).await;
    eventually("the next round began", async || direct.try_set_count(3).await.unwrap()).await;
    proxy.cut_all();
    last.await.unwrap()?;
    assert_eq!(direct.count().await?, 3);

    let _lost = proxy.replies().of_type(COUNT_DOWN).discard();
    let unanswered = latch.count_down().timeout(Duration::from_secs(3));
    assert_eq!(failure(unanswered.await), ErrorKind::OutcomeUnknown);
    Ok(())
}
