//! Workers share the jobs of a queue. Each job goes to one of them.

use std::time::Duration;

use hazelcast::{Client, Compact, Queue};
use hazelcast_testkit::ExampleCluster;

#[derive(Compact)]
struct Job {
    id: i64,
    image: String,
}

/// Works until no job has come for a second.
async fn work(worker: u32, jobs: Queue<Job>) -> hazelcast::Result<()> {
    while let Some(job) = jobs.poll().wait(Duration::from_secs(1)).await? {
        println!("worker {worker} resizes {} (job {})", job.image, job.id);
    }
    Ok(())
}

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start()?;
    let client = Client::connect(cluster.address()).await?;
    let jobs = client.queue::<Job>("work-queue-jobs").await?;
    let ids = client.flake_id_generator("work-queue-ids").await?;

    for number in 1..=9 {
        jobs.put(&Job { id: ids.new_id().await?, image: format!("{number}.png") }).await?;
    }
    let workers: Vec<_> = (1..=3).map(|worker| tokio::spawn(work(worker, jobs.clone()))).collect();
    for worker in workers {
        worker.await??;
    }
    println!("{} jobs are left", jobs.size().await?);
    client.shutdown().await;
    Ok(())
}
