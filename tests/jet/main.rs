//! Jet jobs on real members, beside the Java client.

mod faults;
mod jars;
mod jobs;
#[path = "../release.rs"]
mod release;
#[allow(dead_code)]
#[path = "../support.rs"]
mod support;

use std::sync::LazyLock;

use hazelcast::jet::{Job, JobStatus, JobStatusEvent};
use hazelcast::{Client, Error, ErrorKind, Result, Subscription};
use hazelcast_testkit::{Cluster, Peer, json};

use self::support::*;

/// Two members that take jars.
static JET: LazyLock<Cluster> = LazyLock::new(|| {
    let members = Cluster::builder().members(2).sql().property("hazelcast.partition.count", 11);
    let config =
        "{jet: {resource-upload-enabled: true}, metrics: {collection-frequency-seconds: 1}}";
    members.config(config).start().unwrap()
});
static JAVA: LazyLock<Peer> = LazyLock::new(|| JET.peer().unwrap());

/// A job that the Java client has submitted, of a kind in Jobs.java.
async fn start(client: &Client, kind: &str, name: Option<&str>) -> Job {
    find(client, JAVA.call("Jobs.start", json!([kind, name])).unwrap().as_str().unwrap()).await
}

/// Members know a light job only once it has started.
async fn find(client: &Client, id: &str) -> Job {
    let find = || client.jet().job(id.parse().unwrap());
    eventually("the job is found", async || find().await.unwrap().is_some()).await;
    find().await.unwrap().unwrap()
}

async fn until_status(job: &Job, status: JobStatus) {
    eventually(&format!("{job:?} is {status}"), async || job.status().await.unwrap() == status)
        .await;
}

/// The events up to the next with `status`.
async fn until_event(
    events: &mut Subscription<JobStatusEvent>,
    status: JobStatus,
) -> Vec<JobStatusEvent> {
    let mut seen = vec![next(events).await];
    while seen.last().unwrap().status() != status {
        seen.push(next(events).await);
    }
    seen
}

#[track_caller]
fn fails<T: std::fmt::Debug>(result: Result<T>, kind: ErrorKind, words: &str) -> Error {
    let error = result.unwrap_err();
    assert!(
        error.kind() == kind && format!("{error:#}").contains(words),
        "{error:?} should be {kind:?}, with {words:?}"
    );
    error
}
