//! What counters, tasks and transactions do when their member is killed.

use std::time::Duration;

use futures_util::future::try_join_all;
use hazelcast::{Client, ErrorKind, Routing};
use hazelcast_testkit::{Cluster, Scalar, json};
use tokio::sync::Barrier;

use crate::executors::{gate, reaches};
use crate::support::{TEST_TIMEOUT, builder, connect, eventually};

/// The subjects share one death, as a cluster takes seconds to start.
struct Scene {
    cluster: Cluster,
    client: Client,
    step: Barrier,
}

impl Scene {
    /// Kills the oldest member once every subject is ready.
    async fn kill(&self) {
        if self.step.wait().await.is_leader() {
            self.cluster.wait_until_safe().unwrap();
            self.cluster.kill(0).unwrap();
        }
        self.step.wait().await;
    }

    fn key_of(&self, member: usize) -> String {
        let id = self.client.members()[member].id().to_string();
        let owner = |key: &str| self.cluster.call(0, "Tasks.ownerOf", json!([Scalar::from(key)]));
        (0..271).map(|number| number.to_string()).find(|key| owner(key).unwrap() == id).unwrap()
    }
}

#[time_limit::test(flavor = "multi_thread")]
async fn counters_tasks_and_transactions_meet_the_death_of_their_member() {
    let cluster = Cluster::builder()
        .members(2)
        .customize("Tasks")
        .config("pn-counter: {lonely: {replica-count: 1}}")
        .property("hazelcast.client.cleanup.period.millis", "1000")
        .start()
        .unwrap();
    let scene = Scene { client: connect(&cluster).await, cluster, step: Barrier::new(3) };
    let subjects = async { tokio::join!(counters(&scene), tasks(&scene), transactions(&scene)) };
    tokio::time::timeout(TEST_TIMEOUT, subjects).await.unwrap();
}

async fn counters(scene: &Scene) {
    // Each handle picks its own replica, so some are sure to use the one that dies.
    let handles = try_join_all((0..30).map(|_| scene.client.pn_counter("shared"))).await.unwrap();
    try_join_all(handles.iter().map(|counter| counter.increment_and_get())).await.unwrap();
    let survivors = || scene.cluster.call(1, "Structures.counterValue", json!(["shared"])).unwrap();
    eventually("the survivor has every write", async || survivors() == 30).await;
    let lonely = scene.client.pn_counter("lonely").await.unwrap();
    lonely.add_and_get(5).await.unwrap();

    scene.kill().await;
    for (added, counter) in (0..).zip(&handles) {
        assert_eq!(counter.get().await.unwrap(), 30 + added);
        assert_eq!(counter.increment_and_get().await.unwrap(), 31 + added);
    }
    assert_eq!(lonely.get().await.unwrap_err().kind(), ErrorKind::ConsistencyLost);
    lonely.reset();
    assert_eq!(lonely.get().await.unwrap(), 0);
}

async fn tasks(scene: &Scene) {
    let (client, key) = (&scene.client, scene.key_of(0));
    let member = &client.members()[0];
    let plain = client.executor("tasks").await.unwrap();
    let durable = client.durable_executor("tasks").await.unwrap();
    let scheduled = client.scheduled_executor("tasks").await.unwrap();
    let gates = [gate(client).await, gate(client).await, gate(client).await, gate(client).await];

    let lost = tokio::spawn(plain.submit_to_member::<String>(member, &gates[0].0));
    let stored = durable.submit_to_key_owner(&key, &gates[1].0).await.unwrap();
    let in_partition = scheduled.schedule_on_key_owner(&key, &gates[2].0).await.unwrap();
    let on_member = scheduled.schedule_on_member(member, &gates[3].0).await.unwrap();
    let results =
        [durable.result::<String>(stored), scheduled.result(&in_partition)].map(tokio::spawn);
    let orphaned = tokio::spawn(scheduled.result::<String>(&on_member));
    for (_, progress) in &gates {
        reaches(progress, "started").await;
    }

    scene.kill().await;
    assert_eq!(lost.await.unwrap().unwrap_err().kind(), ErrorKind::OutcomeUnknown);
    assert_eq!(orphaned.await.unwrap().unwrap_err().kind(), ErrorKind::Connection);
    for (result, (_, progress)) in results.into_iter().zip(&gates[1..]) {
        progress.set("open", &true).await.unwrap();
        assert_eq!(result.await.unwrap().unwrap(), Some("passed".to_owned()));
    }
}

async fn transactions(scene: &Scene) {
    let key = scene.key_of(1);
    let map = scene.client.map::<String, i32>("stock").await.unwrap();
    let jobs = scene.client.queue::<i32>(&format!("jobs@{key}")).await.unwrap();
    jobs.add_all([1, 2]).await.unwrap();
    let worker = builder(scene.cluster.address()).routing(Routing::SingleMember);
    let worker = worker.connect().await.unwrap();
    let unlogged = worker.transaction().durability(0).await.unwrap();
    assert_eq!(unlogged.queue::<i32>(jobs.name()).take().await.unwrap(), 1);
    let logged = worker.transaction().await.unwrap();
    assert_eq!(logged.queue::<i32>(jobs.name()).take().await.unwrap(), 2);
    let brief = worker.transaction().time_limit(Duration::from_secs(8)).await.unwrap();
    brief.map::<String, i32>("stock").set(&key, &1).await.unwrap();

    scene.kill().await;
    let error = logged.queue::<i32>(jobs.name()).size().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TransactionAborted);
    assert_eq!(logged.commit().await.unwrap_err().kind(), ErrorKind::TransactionAborted);
    brief.rollback().await.unwrap();

    // This waits for the lock to run out, and nothing was written under it.
    assert_eq!(map.put(&key, &2).await.unwrap(), None);
    let again = worker.transaction().await.unwrap();
    assert_eq!(again.queue::<i32>(jobs.name()).poll().await.unwrap(), None);
    // Members look out for the end of a client only if it has taken a plain lock.
    let map = worker.map::<String, i32>("stock").await.unwrap();
    map.lock(&key).await.unwrap().unlock().await.unwrap();
    drop((again, unlogged));
    worker.shutdown().await;
    assert_eq!(jobs.take().await.unwrap(), 2);
    assert_eq!(jobs.poll().await.unwrap(), None);
}
