//! Serves the shop until SIGTERM or Ctrl-C.
//!
//! | Variable | Meaning | Default |
//! | --- | --- | --- |
//! | `HAZELCAST_URL` | The cluster, and the client's settings | The member at `HAZELCAST_ADDRESS`, or a new one |
//! | `SHOP_LISTEN` | The address to serve on | A free port on loopback |
//! | `SHOP_DRAIN_SECONDS` | How long it still takes requests after the signal | 0 |

use std::env;
use std::time::Duration;

use anyhow::{Context, Result};
use hazelcast::ClientBuilder;
use hazelcast_testkit::ExampleCluster;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<()> {
    let variable = |name, default: &str| env::var(name).unwrap_or_else(|_| default.to_owned());
    let drain = variable("SHOP_DRAIN_SECONDS", "0").parse().context("SHOP_DRAIN_SECONDS")?;
    let listen = variable("SHOP_LISTEN", "127.0.0.1:0");
    let listener = TcpListener::bind(listen).await.context("SHOP_LISTEN")?;

    let cluster = env::var_os("HAZELCAST_URL").is_none().then(ExampleCluster::start).transpose()?;
    let hazelcast = match &cluster {
        Some(cluster) => ClientBuilder::default().address(cluster.address()),
        None => ClientBuilder::from_env()?,
    };
    let settings = shop::Settings {
        hazelcast: hazelcast.client_name("shop"),
        metrics: shop::install_recorder()?,
        drain: Duration::from_secs(drain),
    };
    let stop = stop_signal()?;

    let url = format!("http://{}", listener.local_addr()?);
    println!("curl {url}/changes");
    println!("curl {url}/carts/ada/tea -X POST");
    println!("curl {url}/metrics");
    shop::serve(settings, listener, stop).await
}

/// Docker and Kubernetes send SIGTERM, which a container's first process ignores without a handler.
#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
