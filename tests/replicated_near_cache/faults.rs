//! Lost events, cut links, members that leave and restarts leave nothing stale.

use super::*;

const GET: i32 = 0x0d_06_00;
const ADD_LISTENER: i32 = 0x0d_12_00;
const CHANGE: i32 = 0x0d_12_02;
const FETCH_METADATA: i32 = 0x01_3d_00;

#[time_limit::test]
async fn a_clear_through_a_member_that_the_client_does_not_hear_is_found() -> Result<()> {
    let (_proxy, builder) = through_proxy(&TWO);
    let (_client, map) = cached(builder, unreconciled()).await;
    let other = through(&TWO.addresses()[1], &map).await;
    other.put_all([("a", "1"), ("b", "1")]).await?;
    settles(&map, "a", Some("1")).await;
    settles(&map, "b", Some("1")).await;
    other.clear().await?;
    other.put("a", "2").await?;
    settles(&map, "a", Some("2")).await;
    settles(&map, "b", None).await;
    Ok(())
}

#[time_limit::test]
async fn reconciliation_repairs_a_lost_event() -> Result<()> {
    let (proxy, builder) = through_proxy(&TWO);
    let settings = NearCache::default().reconciliation_interval(Duration::from_millis(500));
    let (_client, map) = cached(builder, settings).await;
    let _lost = proxy.events().of_type(CHANGE).discard();
    let other = through(TWO.address(), &map).await;
    settles(&map, "k", None).await;
    other.put("k", "1").await?;
    settles(&map, "k", Some("1")).await;
    Ok(())
}

#[time_limit::test]
async fn a_read_that_overlaps_a_write_is_not_kept() -> Result<()> {
    let (proxy, builder) = through_proxy(&TWO);
    let (_client, map) = cached(builder, unreconciled().invalidate_on_change(false)).await;
    let held = proxy.replies().of_type(GET).first(1).hold();
    let read = tokio::spawn(map.get("k"));
    fired(&held, 1).await;
    map.put("k", "1").await?;
    drop(held);
    assert_eq!(read.await.unwrap()?, None);
    assert_eq!(map.get("k").await?.unwrap(), "1");
    Ok(())
}

#[time_limit::test]
async fn nothing_is_cached_from_a_cut_until_the_listener_is_back() -> Result<()> {
    let (proxy, builder) = through_proxy(&TWO);
    let (_client, map) = cached(builder, unreconciled()).await;
    let other = through(TWO.address(), &map).await;
    settles(&map, "k", None).await;
    let _lost = proxy.events().of_type(CHANGE).first(1).cut();
    let listening = proxy.requests().of_type(ADD_LISTENER).hold();
    other.put("k", "1").await?;
    fired(&listening, 1).await;
    assert_eq!(map.get("k").await?.unwrap(), "1");
    other.put("k", "2").await?;
    assert_eq!(map.get("k").await?.unwrap(), "2");

    drop(listening);
    settles(&map, "k", Some("2")).await;
    other.put("k", "3").await?;
    settles(&map, "k", Some("3")).await;
    Ok(())
}

#[time_limit::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_member_that_leaves_and_a_restart_leave_nothing_stale() -> Result<()> {
    let cluster = Cluster::builder().members(2).start().unwrap();
    let (_client, map) = cached(builder(cluster.address()), unreconciled()).await;
    let (_client, deaf) =
        cached(builder(cluster.address()), unreconciled().invalidate_on_change(false)).await;
    deaf.put("k", "1").await?;
    map.put("k", "1").await?;
    settles(&map, "k", Some("1")).await;

    stop_asking_a_member_that_has_left(&cluster).await?;
    through(cluster.address(), &map).await.put("k", "2").await?;
    settles(&map, "k", Some("2")).await;
    settles(&deaf, "k", Some("1")).await;

    cluster.restart(0).unwrap();
    settles(&map, "k", None).await;
    settles(&deaf, "k", None).await;
    through(cluster.address(), &map).await.put("k", "3").await?;
    settles(&map, "k", Some("3")).await;
    Ok(())
}

/// A map's cache asks each member for its sequences. This stops member 1 meanwhile.
async fn stop_asking_a_member_that_has_left(cluster: &Cluster) -> Result<()> {
    let (proxy, builder) = through_proxy(cluster);
    let client = builder.near_cache("default", unreconciled()).connect().await?;
    let held = proxy.requests().of_type(FETCH_METADATA).first(2).hold();
    let opening = tokio::spawn(client.map::<i32, i32>("any"));
    fired(&held, 2).await;
    cluster.stop(1).unwrap();
    eventually("the member has left", async || client.members().len() == 1).await;
    drop(held);
    opening.await.unwrap()?;
    assert_eq!(client.statistics().retries, 0);
    Ok(())
}
