//! A cluster that is split, passive, restarted, partly lite, or shared with busy Java clients.

mod destruction;
mod dialing;
mod fairness;
mod forwarding;
mod large_clusters;
mod lite;
mod new_cluster;
mod oversized;
mod releases;
mod schemas;
mod splits;
mod states;

use futures_util::{Stream, StreamExt};
use hazelcast::{Client, ErrorKind};
use hazelcast_testkit::{Cluster, json};

use crate::support::*;

const ADD_ENTRY_LISTENER: i32 = 0x01_19_00;
const CREATE_PROXY: i32 = 0x00_04_00;
const QUEUE_OFFER: i32 = 0x03_01_00;
const QUEUE_POLL: i32 = 0x03_05_00;

fn id_of(cluster: &Cluster, member: usize) -> String {
    cluster.call(member, "Addresses.id", json!([])).unwrap().as_str().unwrap().to_owned()
}

/// A key whose partition has these members as its owner and first backups.
fn key_on(cluster: &Cluster, members: &[usize]) -> String {
    cluster.call(0, "Partitions.owners", json!([[]])).unwrap();
    cluster.wait_until_safe().unwrap();
    let ids: Vec<_> = members.iter().map(|&member| json!(id_of(cluster, member))).collect();
    let replicas = |key: &String| cluster.call(0, "Health.replicas", json!([key])).unwrap();
    let mut keys = (0..1000).map(|number| number.to_string());
    keys.find(|key| replicas(key).as_array().unwrap().starts_with(&ids)).unwrap()
}

fn set_state(cluster: &Cluster, state: &str) {
    cluster.wait_until_safe().unwrap();
    cluster.call(0, "Health.setState", json!([state])).unwrap();
}

async fn until_waiters(cluster: &Cluster, member: usize, count: usize) {
    let waiters = || cluster.call(member, "Health.waiters", json!([])).unwrap();
    eventually(&format!("{count} calls wait on the member"), async || waiters() == count).await;
}

async fn until_linked(client: &Client, members: usize) {
    eventually("the links are up", async || client.statistics().connections == members).await;
}

async fn is_listed(client: &Client, name: &str) -> bool {
    client.distributed_objects().await.unwrap().iter().any(|object| object.name() == name)
}

/// The kind of a stream's next item, which must be an error.
async fn next_error<T: std::fmt::Debug>(
    stream: &mut (impl Stream<Item = hazelcast::Result<T>> + Unpin),
) -> ErrorKind {
    let item = tokio::time::timeout(TEST_TIMEOUT, stream.next()).await.expect("nothing came");
    item.expect("the stream ended").unwrap_err().kind()
}
