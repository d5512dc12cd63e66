//! Runs a streaming SQL job into a map, then suspends, resumes and cancels it.

use std::time::Duration;

use anyhow::{Context, bail};
use hazelcast::jet::{JobStatus, JobStatusEvent};
use hazelcast::{Client, Subscription};
use hazelcast_testkit::{Cluster, ExampleCluster};

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start_with(Cluster::builder().sql())?;
    let client = Client::connect(cluster.address()).await?;
    let (sql, squares) = (client.sql(), client.map::<i64, i64>("jet_squares").await?);

    sql.execute(
        "CREATE OR REPLACE MAPPING jet_squares TYPE IMap
         OPTIONS ('keyFormat' = 'bigint', 'valueFormat' = 'bigint')",
    )
    .await?;
    sql.execute(
        "CREATE JOB IF NOT EXISTS squaring AS
         SINK INTO jet_squares SELECT v, v * v FROM TABLE(generate_stream(100))",
    )
    .await?;

    let job = client.jet().job_by_name("squaring").await?.context("the job is gone")?;
    let mut statuses = job.subscribe_status().await?;
    follow_until(&mut statuses, JobStatus::Running).await?;
    while !squares.contains_key(&12).await? {
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    println!("12 squared is {:?}", squares.get(&12).await?);

    job.suspend().await?;
    follow_until(&mut statuses, JobStatus::Suspended).await?;
    job.resume().await?;
    follow_until(&mut statuses, JobStatus::Running).await?;
    job.cancel().await?;
    if let Err(ending) = job.wait().await {
        println!("{ending}, and left {} entries", squares.size().await?);
    }
    client.shutdown().await;
    Ok(())
}

async fn follow_until(
    statuses: &mut Subscription<JobStatusEvent>,
    wanted: JobStatus,
) -> anyhow::Result<()> {
    while let Some(event) = statuses.next().await {
        let status = event?.status();
        println!("the job is {status}");
        if status == wanted {
            return Ok(());
        }
    }
    bail!("the job ended before it was {wanted}")
}
