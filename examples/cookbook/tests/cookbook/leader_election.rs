include!(concat!(env!("OUT_DIR"), "/Leader election.rs"));

#[time_limit::test]
async fn a_second_copy_runs_the_job_once_the_first_has_dropped_it() -> anyhow::Result<()> {
    let (first, second) = (crate::connect().await, crate::connect().await);
    let (running, started) = (tokio::sync::Mutex::new(0), tokio::sync::Notify::new());
    let endless = async |fence| {
        let mut last_fence = running.lock().await;
        *last_fence = fence;
        started.notify_one();
        std::future::pending::<()>().await;
    };
    let standby = async {
        started.notified().await;
        let follows = async |fence| fence > *running.try_lock().expect("both jobs run");
        let stop_first = async {
            tokio::time::sleep(Duration::from_secs(1)).await;
            first.shutdown().await;
        };
        tokio::join!(as_leader(&second, follows), stop_first).0
    };
    let (stopped, followed) = tokio::join!(as_leader(&first, endless), standby);
    assert_eq!((stopped.unwrap_err().kind(), followed?), (hazelcast::ErrorKind::Closed, true));
    Ok(())
}
