//! Finding, following and controlling jobs.

use std::time::{Duration, SystemTime};

use hazelcast::ErrorKind::{
    Cancelled, InvalidArgument, JobFailed, JobNotFound, Server, Timeout, Unsupported,
};
use hazelcast::Routing;
use hazelcast::jet::JobStatus::{Completed, Failed, Running, Suspended};
use hazelcast::jet::{JobId, Measurement};

use super::*;
use crate::release::older_than;

fn millis(time: SystemTime) -> u128 {
    time.duration_since(SystemTime::UNIX_EPOCH).unwrap().as_millis()
}

fn ask_java(command: &str, job: &Job) -> serde_json::Value {
    JAVA.call(&format!("Jobs.{command}"), json!([job.id().to_string()])).unwrap()
}

async fn assert_is_as_java_sees_it(job: &Job) -> Result<()> {
    let (summary, status) = (job.summary().await?, job.status().await?);
    let (name, submitted) = (summary.name().unwrap_or("null"), job.submission_time().await?);
    let ours = format!("{} {name} {status} {}", i64::from(job.id()), millis(submitted));
    assert_eq!(ask_java("describe", job), ours);
    assert_eq!((summary.status(), summary.submission_time()), (status, submitted));
    assert_eq!(summary.completion_time().is_some(), status.is_terminal());
    assert_eq!(summary.is_light(), job.is_light());
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn an_sql_job_is_controlled_and_its_events_are_javas() -> Result<()> {
    let client = connect(&JET).await;
    let (jet, sql, map) = (client.jet(), client.sql(), client.map::<i64, i64>("ticks").await?);
    sql.execute(
        "CREATE MAPPING ticks TYPE IMap OPTIONS ('keyFormat' = 'bigint', 'valueFormat' = 'bigint')",
    )
    .await?;
    let create = "CREATE JOB ticker AS SINK INTO ticks SELECT v, v FROM TABLE(generate_stream(10))";
    sql.execute(create).await?;
    let job = jet.job_by_name("ticker").await?.unwrap();
    until_status(&job, Running).await;
    eventually("the job writes", async || map.get(&1).await.unwrap() == Some(1)).await;
    assert_is_as_java_sees_it(&job).await?;
    if !older_than("5.4", "a summary lacks the statement") {
        assert!(job.summary().await?.sql().unwrap().contains("generate_stream"));
    }
    let has_emitted = |it: &Measurement| it.name() == "emittedCount" && it.value() > 0;
    if !older_than("5.4", "members give no metrics once one has done its part of a job") {
        eventually("it is measured", async || job.metrics().await.unwrap().iter().any(has_emitted))
            .await;
    }
    fails(job.wait().timeout(Duration::from_millis(50)).await, Timeout, "timed out");

    // The second member is not the master, so it passes everything on.
    let single = builder(&JET.addresses()[1]).routing(Routing::SingleMember).connect().await?;
    let forwarded = single.jet().job(job.id()).await?.unwrap();
    ask_java("listen", &job);
    let mut streams = [job.subscribe_status().await?, forwarded.subscribe_status().await?];
    let waiting = [job.wait(), forwarded.wait()].map(tokio::spawn);
    let mut seen = [Vec::new(), Vec::new()];
    let mut until = async |status| {
        for (stream, seen) in streams.iter_mut().zip(&mut seen) {
            seen.extend(until_event(stream, status).await);
        }
    };
    until(Running).await;
    job.suspend().await?;
    until(Suspended).await;
    assert!(job.failure().await?.is_none() && job.summary().await?.failure().is_none());
    assert_is_as_java_sees_it(&job).await?;
    assert!(!job.metrics().await?.iter().any(has_emitted));
    fails(job.restart().await, Server, "job status is SUSPENDED");
    forwarded.resume().await?;
    until(Running).await;
    forwarded.restart().await?;
    until(Running).await;
    job.cancel().await?;
    until(Failed).await;

    for (mut stream, seen) in streams.into_iter().zip(seen) {
        assert!(stream.next().await.is_none());
        assert_eq!(seen[0].previous_status(), None);
        // One that came so late that the stream had asked by then has only its status.
        let told = seen.iter().filter_map(|event| {
            let (previous, reason) =
                (event.previous_status()?, event.description().unwrap_or("null"));
            Some(format!("{previous} {} {reason} {}", event.status(), event.is_user_requested()))
        });
        let told: Vec<_> = told.collect();
        assert!(told.len() >= 4, "{seen:?}");
        eventually(&format!("Java has heard {told:?}"), async || {
            let javas = ask_java("events", &job);
            let mut javas = javas.as_array().unwrap().iter();
            told.iter().all(|ours| javas.any(|java| java == ours))
        })
        .await;
    }
    for waiting in waiting {
        fails(waiting.await.unwrap(), Cancelled, &format!("job {} was cancelled", job.id()));
    }
    let summary = job.summary().await?;
    assert!(summary.is_user_cancelled() && summary.failure().unwrap().kind() == Cancelled);
    assert_is_as_java_sees_it(&job).await?;
    job.cancel().await?;
    fails(job.resume().await, Server, "already completed");
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_name_finds_the_active_job_or_else_the_last() -> Result<()> {
    let (client, name) = (connect(&JET).await, unique("größe"));
    let (jet, mut ids) = (client.jet(), Vec::new());
    assert!(jet.job_by_name(&name).await?.is_none());
    for kind in ["batch", "batch", "endless"] {
        let job = start(&client, kind, Some(&name)).await;
        if kind == "batch" {
            job.wait().await?;
        }
        assert_eq!(jet.job_by_name(&name).await?.unwrap().id(), job.id());
        assert_eq!(JAVA.call("Jobs.named", json!([name])).unwrap(), job.id().to_string());
        ids.insert(0, job.id());
    }
    let listed = jet.jobs().await?.into_iter().filter(|job| job.name() == Some(&name));
    assert_eq!(listed.map(|job| job.id()).collect::<Vec<_>>(), ids);
    for unknown in [0, -1, i64::MIN] {
        assert!(jet.job(unknown.into()).await?.is_none());
    }

    // Java refuses to cancel a job that is on its way to restart.
    let active = jet.job(ids[0]).await?.unwrap();
    until_status(&active, Running).await;
    active.restart().await?;
    active.cancel().await?;
    fails(active.wait().await, Cancelled, "cancelled");
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn the_metrics_of_an_ended_job_are_javas() -> Result<()> {
    let client = connect(&JET).await;
    let (job, unmeasured) =
        (start(&client, "measured", None).await, start(&client, "batch", None).await);
    job.wait().await?;
    assert_is_as_java_sees_it(&job).await?;
    assert!(job.failure().await?.is_none());
    let mut events = job.subscribe_status().await?;
    assert_eq!(next(&mut events).await.status(), Completed);
    assert!(events.next().await.is_none());

    let metrics = job.metrics().await?;
    let checked = metrics.iter().filter(|it| it.tag("vertex") == Some("prüfen-😀"));
    let received = checked.filter(|it| it.name() == "receivedCount").map(Measurement::value);
    assert_eq!(received.sum::<i64>(), 3);
    let describe = |it: &Measurement| {
        let tags = std::collections::BTreeMap::from_iter(it.tags());
        let tags: Vec<_> = tags.iter().map(|(name, value)| format!("{name}={value}")).collect();
        format!("{} {} {} [{}]", it.name(), it.value(), millis(it.timestamp()), tags.join(", "))
    };
    let mut ours: Vec<_> = metrics.iter().map(describe).collect();
    let mut javas: Vec<String> = serde_json::from_value(ask_java("metrics", &job)).unwrap();
    ours.sort();
    javas.sort();
    assert_eq!(ours, javas);

    unmeasured.wait().await?;
    assert_eq!(unmeasured.metrics().await?, []);
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_failure_has_its_causes_whether_it_ends_or_suspends_the_job() -> Result<()> {
    let client = connect(&JET).await;
    let (failed, suspended) =
        (start(&client, "failing", None).await, start(&client, "suspending", None).await);
    let mut errors = vec![failed.wait().await.unwrap_err()];
    until_status(&suspended, Suspended).await;
    for job in [&failed, &suspended] {
        errors.push(job.failure().await?.unwrap());
        eventually("it is listed", async || job.summary().await.unwrap().failure().is_some()).await;
        errors.push(job.summary().await?.failure().unwrap().clone());
    }
    for error in errors {
        assert_mentions(&error, &["failed", "IllegalStateException: bad item"]);
        assert!(
            !error.to_string().contains("\tat ")
                && error.stack_trace().unwrap().contains("peer.Jobs")
        );
        fails::<()>(Err(error), JobFailed, "caused by java.lang.ArithmeticException: root cause");
    }
    assert_is_as_java_sees_it(&failed).await?;
    suspended.cancel().await?;
    fails(suspended.wait().await, Cancelled, "cancelled");

    let timed_out = start(&client, "timing out", None).await;
    fails(timed_out.wait().await, Cancelled, "cancelled");
    let summary = timed_out.summary().await?;
    assert!(!summary.is_user_cancelled() && summary.failure().unwrap().kind() == Cancelled);
    Ok(())
}

#[time_limit::test(flavor = "multi_thread")]
async fn a_light_job_can_only_be_cancelled_on_whichever_member() -> Result<()> {
    let client = connect(&JET).await;
    for member in 0..2 {
        let id = JET.call(member, "Jobs.start", json!(["light", null])).unwrap();
        let job = find(&client, id.as_str().unwrap()).await;
        assert!(job.is_light() && job.failure().await?.is_none());
        assert_is_as_java_sees_it(&job).await?;
        for refused in [job.suspend(), job.resume(), job.restart()] {
            fails(refused.await, Unsupported, "light job");
        }
        fails(job.metrics().await, Unsupported, "light job");

        let mut events = job.subscribe_status().await?;
        assert_eq!(next(&mut events).await.status(), Running);
        job.cancel().await?;
        let last = next(&mut events).await;
        assert_eq!((last.status(), last.is_user_requested()), (Failed, true));
        assert!(events.next().await.is_none());
        eventually("it is forgotten", async || job.status().await.is_err()).await;
        fails(job.wait().await, JobNotFound, &job.id().to_string());
        fails(job.subscribe_status().await, JobNotFound, &job.id().to_string());
        job.cancel().await?;
    }

    // A wait that the cancellation overtakes finds no job.
    eventually("a wait learns of the cancellation", async || {
        let job = start(&client, "light", None).await;
        let (result, cancelled) =
            tokio::join!(job.wait(), async { job.status().await.and(job.cancel().await) });
        let kind = result.unwrap_err().kind();
        assert!(cancelled.is_ok() && matches!(kind, Cancelled | JobNotFound), "{kind:?}");
        kind == Cancelled
    })
    .await;

    let query = "SELECT v AS lightly FROM TABLE(generate_stream(1))";
    let _rows = client.sql().query(query).await?;
    eventually("the query is listed", async || {
        let jobs = client.jet().jobs().await.unwrap();
        jobs.iter().any(|job| job.is_light() && job.sql() == Some(query) && job.name().is_none())
    })
    .await;
    Ok(())
}

#[time_limit::test]
fn the_blocking_api_has_it_all() -> Result<()> {
    let jet = hazelcast::blocking::Client::connect(JET.address())?.jet();
    let name = unique("blocking");
    let path = jars::JAR.path();
    jet.submit_jar_with(path, |call| call.job_name(&name).args([&name, "endless"]))?;
    let job = jet.job_by_name(&name)?.unwrap();
    assert!(jet.jobs()?.iter().any(|listed| listed.id() == job.id()));
    fails(job.wait_with(|call| call.timeout(Duration::from_millis(50))), Timeout, "timed out");
    let events = job.subscribe_status()?;
    job.cancel()?;
    assert_eq!(events.last().unwrap()?.status(), Failed);
    assert_eq!(job.failure()?.unwrap().kind(), Cancelled);
    Ok(())
}

#[time_limit::test]
fn an_id_has_one_text_form() {
    for (number, text) in [(-2, "ffff-ffff-ffff-fffe"), (0x1_0000_00ab, "0000-0001-0000-00ab")] {
        assert_eq!(JobId::from(number).to_string(), text);
        assert_eq!(text.to_uppercase().parse::<JobId>().unwrap(), number.into());
    }
    for text in ["", "17", "+000-0000-0000-0000", "00000-000-0000-0000", "0000-0000-0000-000g"] {
        fails(text.parse::<JobId>(), InvalidArgument, "not a job's id");
    }
}
