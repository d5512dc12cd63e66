//! Runs the code of docs/cookbook.md and docs/getting-started.md. A module includes the code under one heading.

mod cache;
mod getting_started;
mod job_queue;
mod leader_election;
mod rate_limiter;
mod session_store;

use std::sync::LazyLock;

use hazelcast::Client;
use hazelcast_testkit::Cluster;

static MEMBER: LazyLock<Cluster> = LazyLock::new(|| Cluster::start().unwrap());

async fn connect() -> Client {
    Client::connect(format!("hazelcast://{}/dev?call_timeout=90s", MEMBER.address())).await.unwrap()
}
