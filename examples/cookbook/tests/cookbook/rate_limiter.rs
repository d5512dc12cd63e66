use futures_util::future::join_all;

include!(concat!(env!("OUT_DIR"), "/A rate limiter.rs"));

#[time_limit::test]
async fn two_copies_allow_the_limit_between_them_and_then_a_new_window() -> anyhow::Result<()> {
    let copies =
        [crate::connect().await.map("hits").await?, crate::connect().await.map("hits").await?];
    let hour = Duration::from_secs(3600);
    let allowed = join_all((0..30).map(|n| allow(&copies[n % 2], "10.0.0.1", 10, hour))).await;
    assert_eq!(allowed.iter().filter(|&&allowed| allowed).count(), 10);

    let window = Duration::from_secs(3);
    while allow(&copies[0], "10.0.0.2", 1, window).await {}
    while !allow(&copies[1], "10.0.0.2", 1, window).await {
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    Ok(())
}
