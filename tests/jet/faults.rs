//! Lost events and replies, a dead master, and members that have Jet or uploads disabled.

use hazelcast::ErrorKind::{
    Cancelled, Closed, JobFailed, JobNotFound, OutcomeUnknown, Unsupported,
};
use hazelcast::jet::JobStatus::{Failed, Running, Suspended};

use super::*;

const TERMINATE: i32 = 0xfe_02_00;
const GET_STATUS: i32 = 0xfe_03_00;
const JOIN: i32 = 0xfe_05_00;
const REMOVE_LISTENER: i32 = 0xfe_14_00;
const STATUS_EVENT: i32 = 0xfe_13_02;

#[time_limit::test(flavor = "multi_thread")]
async fn the_stream_catches_up_after_lost_events_and_an_outage() -> Result<()> {
    let (proxy, builder) = through_proxy(&JET);
    let (client, direct) = (builder.connect().await?, connect(&JET).await);
    let job = start(&direct, "endless", None).await;
    until_status(&job, Running).await;
    let followed = client.jet().job(job.id()).await?.unwrap();
    drop(followed.subscribe_status().await?);
    let removals = || proxy.requests().of_type(REMOVE_LISTENER).count();
    eventually("the listener is removed", async || removals() == 1).await;

    let mut events = followed.subscribe_status().await?;
    assert_eq!(next(&mut events).await.status(), Running);
    let lost = proxy.events().of_type(STATUS_EVENT).discard();
    job.suspend().await?;
    let found = next(&mut events).await;
    assert_eq!((found.status(), found.previous_status()), (Suspended, None));
    fired(&lost, 1).await;
    drop(lost);

    proxy.refuse();
    proxy.cut_all();
    job.cancel().await?;
    proxy.accept().unwrap();
    assert_eq!(next(&mut events).await.status(), Failed);
    assert!(events.next().await.is_none());
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn only_what_is_safe_is_sent_again() -> Result<()> {
    let (proxy, builder) = through_proxy(&JET);
    let client = builder.connect().await?;
    let job = start(&client, "endless", None).await;
    until_status(&job, Running).await;
    let moved = "com.hazelcast.spi.exception.MasterNodeChangedException";
    let refusal = proxy.requests().of_type(GET_STATUS).first(2).fail(0, moved);
    assert_eq!((job.status().await?, refusal.count()), (Running, 2));

    // As a master does that merges after a split.
    let _reset = proxy
        .requests()
        .of_type(JOIN)
        .first(1)
        .fail(9, "java.util.concurrent.CancellationException");
    let waiting = tokio::spawn(job.wait());
    eventually("it waits again", async || proxy.requests().of_type(JOIN).count() == 2).await;

    let _lost = proxy.replies().of_type(TERMINATE).first(1).cut();
    fails(job.suspend().await, OutcomeUnknown, "may or may not have run");
    until_status(&job, Suspended).await;
    assert!(!waiting.is_finished());
    let _lost = proxy.replies().of_type(TERMINATE).first(1).cut();
    job.cancel().await?;
    assert_eq!(proxy.requests().of_type(TERMINATE).count(), 3);
    fails(waiting.await.unwrap(), Cancelled, "cancelled");

    let light = start(&client, "light", None).await;
    let (joins, mut events) =
        (proxy.requests().of_type(JOIN).count(), light.subscribe_status().await?);
    let waiting = tokio::spawn(light.wait());
    eventually("it waits", async || proxy.requests().of_type(JOIN).count() > joins).await;
    client.shutdown().await;
    fails(waiting.await.unwrap(), Closed, "shut down");
    assert_eq!(next(&mut events).await.status(), Running);
    fails(events.next().await.unwrap(), Closed, "shut down");
    assert!(events.next().await.is_none());
    find(&connect(&JET).await, &light.id().to_string()).await.cancel().await
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_job_outlives_its_master_and_a_light_job_does_not() -> Result<()> {
    let members = Cluster::builder().version("5.4.0").members(2).config("jet: {enabled: true}");
    let cluster = members.property("hazelcast.partition.count", 11).start().unwrap();
    let client = connect(&cluster).await;
    let jet = client.jet();
    for call in [jet.submit_jar(jars::JAR.path()), jet.submit_jar(jars::JAR.path()).on_member()] {
        fails(call.await, Unsupported, "hazelcast.jet.resource-upload-enabled");
    }
    let start = |kind, name| cluster.call(0, "Jobs.start", json!([kind, name])).unwrap();
    let job = find(&client, start("endless", Some("lasting")).as_str().unwrap()).await;
    let light = find(&client, start("light", None).as_str().unwrap()).await;
    until_status(&job, Running).await;
    let (mut events, mut light_events) =
        (job.subscribe_status().await?, light.subscribe_status().await?);
    let (waiting, light_waiting) = (tokio::spawn(job.wait()), tokio::spawn(light.wait()));
    cluster.wait_until_safe().unwrap();

    cluster.kill(0).unwrap();
    let (listed, named, found) =
        tokio::join!(jet.jobs(), jet.job_by_name("lasting"), jet.job(job.id()));
    assert_eq!(listed?.iter().map(|job| job.id()).collect::<Vec<_>>(), [job.id()]);
    assert_eq!((named?.unwrap().id(), found?.unwrap().id()), (job.id(), job.id()));
    fails(light_waiting.await.unwrap(), JobFailed, "left");
    fails(light.status().await, JobNotFound, "coordinator left");
    light.cancel().await?;
    assert_eq!(next(&mut light_events).await.status(), Running);
    fails(light_events.next().await.unwrap(), JobNotFound, "coordinator left");
    assert!(light_events.next().await.is_none());

    until_status(&job, Running).await;
    job.suspend().await?;
    until_event(&mut events, Suspended).await;
    assert!(!waiting.is_finished());
    job.cancel().await?;
    until_event(&mut events, Failed).await;
    fails(waiting.await.unwrap(), Cancelled, "cancelled");
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn disabled_jet_says_how_to_enable_it() {
    let cluster = Cluster::start().unwrap();
    let jet = connect(&cluster).await.jet();
    for result in [
        jet.jobs().await.map(drop),
        jet.job(1.into()).await.map(drop),
        jet.job_by_name("any").await.map(drop),
        jet.submit_jar(jars::JAR.path()).await,
    ] {
        fails(result, Unsupported, "hazelcast.jet.enabled");
    }
}
