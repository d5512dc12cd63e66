//! Partitions, their owners and their events, beside the Java client.

#[allow(dead_code)]
#[path = "../support.rs"]
mod support;

use std::time::{Duration, SystemTime};

use hazelcast::partition::{MigrationEvent, MigrationState, Partitions};
use hazelcast::{ErrorKind, Result, Routing};
use hazelcast_testkit::{Cluster, Peer, json};

use self::support::*;

const COUNT: u32 = 23;

/// As PartitionEvents.java has it.
fn describe(event: &MigrationEvent) -> String {
    let round = |state: MigrationState| {
        let start = state.start_time().duration_since(SystemTime::UNIX_EPOCH).unwrap().as_millis();
        format!("{start} {}/{} {}", state.completed(), state.planned(), state.elapsed().as_millis())
    };
    match event {
        MigrationEvent::Started(state) => format!("started {}", round(*state)),
        MigrationEvent::Finished(state) => format!("finished {}", round(*state)),
        MigrationEvent::Replica(replica) => format!(
            "{} {} {} {} {} {}",
            replica.partition(),
            replica.replica_index().unwrap(),
            replica.source_id().map_or("none".to_owned(), |id| id.to_string()),
            replica.is_success(),
            replica.elapsed().as_millis(),
            round(replica.state())
        ),
        other => panic!("{other:?}"),
    }
}

async fn until_java_has(java: &Peer, events: &str, lines: &[String]) {
    eventually(&format!("Java has {lines:?}"), async || {
        let heard = java.call(&format!("PartitionEvents.{events}"), json!([])).unwrap();
        lines.iter().all(|line| heard.as_array().unwrap().contains(&json!(line)))
    })
    .await;
}

async fn until_owners_are_javas(java: &Peer, partitions: &Partitions) {
    eventually("the owners are Java's", async || {
        let (mut keys, mut places) = (Vec::new(), Vec::new());
        for number in -100..100_i64 {
            let text = format!("key {number}");
            keys.extend([json!({"long": number}), json!({"string": text})]);
            for (partition, owner) in [
                (partitions.partition_of(&number), partitions.owner_of(&number)),
                (partitions.partition_of(&text), partitions.owner_of(&text)),
            ] {
                let (partition, owner) = (partition.await.unwrap(), owner.await.unwrap());
                let uuid = owner.id().to_string();
                places.push(
                    json!({"partition": partition, "uuid": uuid, "address": owner.address()}),
                );
            }
        }
        java.call("Partitions.owners", json!([keys])).unwrap() == json!(places)
    })
    .await;
}

#[time_limit::test(flavor = "multi_thread")]
async fn owners_migrations_and_losses_are_javas() -> Result<()> {
    let cluster = Cluster::builder().property("hazelcast.partition.count", COUNT).start().unwrap();
    let client = connect(&cluster).await;
    let single = builder(cluster.address()).routing(Routing::SingleMember).connect().await?;
    let (partitions, first) = (client.partitions(), client.members().remove(0));
    assert_eq!(partitions.count().await?, COUNT);
    assert_eq!(partitions.owner(COUNT - 1).await?, first);
    for partition in [COUNT, u32::MAX] {
        assert_eq!(
            partitions.owner(partition).await.unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
    let blocking = partitions.blocking();
    assert_eq!(tokio::task::spawn_blocking(move || blocking.owner_of("a")).await.unwrap()?, first);

    let java = cluster.peer().unwrap();
    java.call("PartitionEvents.listen", json!([])).unwrap();
    let mut streams = Vec::new();
    for partitions in [&partitions, &single.partitions()] {
        streams
            .push((partitions.subscribe_migrations().await?, partitions.subscribe_lost().await?));
    }
    let second = cluster.add_member().unwrap();
    cluster.wait_until_safe().unwrap();
    for (migrations, _) in &mut streams {
        let mut round = vec![next(migrations).await];
        while !matches!(round.last(), Some(MigrationEvent::Finished(_))) {
            round.push(next(migrations).await);
        }
        let [MigrationEvent::Started(state), MigrationEvent::Replica(replica), ..] = &round[..]
        else {
            panic!("{round:?}")
        };
        assert_eq!(round.len(), state.planned() as usize + 2);
        assert!(replica.destination_id().is_some_and(|id| id != first.id()));
        until_java_has(&java, "migrations", &round.iter().map(describe).collect::<Vec<_>>()).await;
    }
    until_owners_are_javas(&java, &single.partitions()).await;
    until_owners_are_javas(&java, &partitions).await;

    let mut moved = Vec::new();
    for partition in 0..COUNT {
        moved.extend((partitions.owner(partition).await? != first).then_some(partition));
    }
    assert!(moved.len() >= 11, "{moved:?}");
    cluster.kill(second).unwrap();
    for (_, losses) in &mut streams {
        let (mut lost, mut lines) = (Vec::new(), Vec::new());
        for _ in &moved {
            let loss = next(losses).await;
            assert_eq!(loss.member_id(), Some(first.id()));
            lost.push(loss.partition());
            lines.push(format!("{} {}", loss.partition(), loss.lost_backup_count()));
        }
        lost.sort_unstable();
        assert_eq!(lost, moved);
        until_java_has(&java, "losses", &lines).await;
    }
    until_owners_are_javas(&java, &partitions).await;

    let (proxy, offline) = through_proxy(&cluster);
    proxy.refuse();
    let lazy = offline.lazy_start(true).connect().await?.partitions();
    let early = lazy.owner(0).timeout(Duration::from_millis(50)).await;
    assert_eq!(early.unwrap_err().kind(), ErrorKind::Timeout);
    proxy.accept().unwrap();
    assert_eq!((lazy.count().await?, lazy.owner(0).await?), (COUNT, first));
    Ok(())
}
