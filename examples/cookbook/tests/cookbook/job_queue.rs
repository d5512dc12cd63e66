include!(concat!(env!("OUT_DIR"), "/A job queue.rs"));

#[time_limit::test]
async fn a_job_that_fails_runs_again_and_one_that_is_done_does_not() -> anyhow::Result<()> {
    let client = crate::connect().await;
    let jobs = Jobs { unfinished: client.map("jobs").await?, ready: client.queue("jobs").await? };
    jobs.submit("1", "resize").await?;
    jobs.submit("2", "mail").await?;
    jobs.ready.put("2").await?;
    assert!(jobs.work(async |_| anyhow::bail!("out of memory")).await.is_err());

    let mut done = Vec::new();
    while !jobs.unfinished.is_empty().await? {
        jobs.requeue().await?;
        let run = async |job| {
            done.push(job);
            Ok(())
        };
        jobs.work(run).await?;
    }
    assert_eq!(done, ["mail", "resize"]);
    Ok(())
}
