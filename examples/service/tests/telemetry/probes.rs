//! The service's probes and its shutdown, as docs/deploying.md describes them.

use std::process::Command;

use anyhow::{Result, ensure};
use tokio::net::TcpStream;

use crate::shop::{Shop, response, send};
use crate::{MAP_ENTRY_VIEW, eventually, through_proxy};

fn terminate(shop: &Shop) -> Result<()> {
    let kill = format!("kill -TERM {}", shop.process.0.id());
    ensure!(Command::new("sh").args(["-c", &kill]).status()?.success());
    Ok(())
}

#[time_limit::test]
async fn it_is_ready_only_while_a_member_answers_and_it_is_not_draining() -> Result<()> {
    let (proxy, _) = through_proxy("");
    let down = proxy.requests().stall();
    let shop = Shop::start(&proxy, 3600)?;
    assert_eq!([shop.status("GET /live").await?, shop.status("GET /ready").await?], [200, 503]);
    drop(down);
    shop.until_ready_gives(200).await;

    let frozen = proxy.replies().stall();
    assert_eq!([shop.status("GET /live").await?, shop.status("GET /ready").await?], [200, 503]);
    drop(frozen);
    shop.until_ready_gives(200).await;

    terminate(&shop)?;
    eventually("it drains", async || {
        let ready = response(send(&shop.address, "GET /ready").await.unwrap()).await.unwrap();
        ready == (503, "the service is stopping".to_owned())
    })
    .await;
    assert_eq!(shop.status("POST /carts/late/tea").await?, 200);
    Ok(())
}

#[time_limit::test]
async fn after_sigterm_it_finishes_the_open_requests_and_then_leaves() -> Result<()> {
    let (proxy, _) = through_proxy("");
    let mut shop = Shop::start(&proxy, 0)?;
    // Warms the member, so that the open request takes little of the time that it gets.
    assert_eq!(shop.status("POST /carts/open/tea").await?, 200);
    let held = proxy.replies().of_type(MAP_ENTRY_VIEW).first(1).hold();
    let open = send(&shop.address, "POST /carts/open/tea").await?;
    held.fired(1).await;

    terminate(&shop)?;
    let is_refused = async || TcpStream::connect(&shop.address).await.is_err();
    eventually("it takes no more connections", is_refused).await;
    drop(held);
    assert_eq!(response(open).await?, (200, "600 cents\n".to_owned()));
    assert!(shop.process.0.wait()?.success());
    Ok(())
}
