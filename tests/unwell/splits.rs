//! A cluster whose members give up on each other, while the client can reach them all.

use std::collections::BTreeSet;

use hazelcast::{LifecycleEvent, Result};
use hazelcast_testkit::{Cluster, json};

use super::{id_of, key_on, until_linked};
use crate::support::*;

const MEMBERS_VIEW: i32 = 0x00_03_02;

#[time_limit::test(flavor = "multi_thread")]
async fn the_client_stays_with_the_larger_side_and_tells_when_it_has_to_change() -> Result<()> {
    let cluster = Cluster::builder()
        .members(3)
        .proxied()
        .property("hazelcast.merge.first.run.delay.seconds", 3600)
        .start()
        .unwrap();
    let (ids, key, proxy) =
        ([0, 1, 2].map(|member| id_of(&cluster, member)), key_on(&cluster, &[2]), cluster.proxy());
    let client = builder(cluster.address()).addresses(cluster.addresses()).connect().await?;
    let (map, mut lifecycle) =
        (client.map::<String, i32>("split").await?, client.subscribe_lifecycle());
    let members =
        || BTreeSet::from_iter(client.members().iter().map(|member| member.id().to_string()));
    let side = |ids: &[String]| BTreeSet::from_iter(ids.to_vec());
    until_linked(&client, 3).await;

    // The lone member is the first whose new view arrives.
    let held = [0, 1].map(|member| proxy.member(member).events().of_type(MEMBERS_VIEW).hold());
    for other in &ids[..2] {
        cluster.call(2, "Health.suspect", json!([other])).unwrap();
    }
    cluster.call(0, "Health.suspect", json!([ids[2]])).unwrap();
    eventually("a side is chosen", async || client.statistics().connections < 3).await;
    assert_eq!((client.statistics().connections, members()), (2, side(&ids)));
    drop(held);
    eventually("the lone member has left", async || members() == side(&ids[..2])).await;
    map.set(&key, &1).await?;
    let on = |member| cluster.call(member, "Maps.size", json!(["split"])).unwrap();
    assert_eq!((on(0), on(2)), (json!(1), json!(0)));

    for member in [0, 1] {
        proxy.member(member).refuse();
        proxy.member(member).cut_all();
    }
    for event in
        [LifecycleEvent::Disconnected, LifecycleEvent::ClusterChanged, LifecycleEvent::Connected]
    {
        assert_eq!(next(&mut lifecycle).await, event);
    }
    assert_eq!((members(), map.get(&key).await?), (side(&ids[2..]), None));
    Ok(())
}
