//! Starts a member, or uses the one at `HAZELCAST_ADDRESS`, and serves the shop until Ctrl-C.

use hazelcast_testkit::ExampleCluster;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    let cluster = ExampleCluster::start()?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}", listener.local_addr()?);
    println!("curl {url}/changes");
    println!("curl {url}/carts/ada/tea -X POST");

    let interrupted = async { drop(tokio::signal::ctrl_c().await) };
    shop::serve(cluster.address(), listener, interrupted).await
}
