use axum::body::{Body, to_bytes};
use axum::http::Request;
use tower::ServiceExt;

include!(concat!(env!("OUT_DIR"), "/A session store.rs"));

#[time_limit::test]
async fn a_second_copy_continues_the_session() -> anyhow::Result<()> {
    let mut cookie = String::new();
    for expected in ["visit 1", "visit 2", "visit 3"] {
        let request = Request::get("/").header("cookie", &cookie).body(Body::empty())?;
        let response = app(&crate::connect().await).await?.oneshot(request).await?;
        cookie = response.headers()["set-cookie"].to_str()?.split(';').take(1).collect();
        assert_eq!(to_bytes(response.into_body(), 100).await?, expected);
    }
    Ok(())
}
