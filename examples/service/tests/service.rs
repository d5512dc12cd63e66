//! Two copies of the service on a real member.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::Result;
use futures_util::future::try_join_all;
use hazelcast::Client;
use hazelcast_testkit::Cluster;
use metrics_exporter_prometheus::PrometheusBuilder;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

struct Service {
    address: SocketAddr,
    stop: oneshot::Sender<()>,
    serving: JoinHandle<Result<()>>,
}

impl Service {
    async fn start(cluster: &Cluster) -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let address = listener.local_addr()?;
        let settings = shop::Settings {
            hazelcast: Client::builder().address(cluster.address()),
            metrics: PrometheusBuilder::new().build_recorder().handle(),
            drain: Duration::ZERO,
        };
        let (stop, stopped) = oneshot::channel();
        let stopped = async { stopped.await.unwrap_or(()) };
        let serving = tokio::spawn(shop::serve(settings, listener, stopped));
        Ok(Self { address, stop, serving })
    }

    async fn open(&self, request: &str) -> Result<BufReader<TcpStream>> {
        let mut socket = TcpStream::connect(self.address).await?;
        socket.write_all(format!("{request} HTTP/1.0\r\n\r\n").as_bytes()).await?;
        Ok(BufReader::new(socket))
    }

    async fn ask(&self, request: &str) -> Result<String> {
        let mut response = String::new();
        self.open(request).await?.read_to_string(&mut response).await?;
        Ok(response)
    }
}

async fn line_with(response: &mut BufReader<TcpStream>, start: &str) -> Result<String> {
    let mut lines = response.lines();
    loop {
        let line = lines.next_line().await?.expect("the response ended");
        if line.starts_with(start) {
            return Ok(line);
        }
    }
}

#[tokio::test]
async fn copies_share_carts_and_limits_and_stop_gracefully() -> Result<()> {
    let cluster = Cluster::start()?;
    let story = async {
        let (writer, reader) = (Service::start(&cluster).await?, Service::start(&cluster).await?);
        while !reader.ask("GET /ready").await?.starts_with("HTTP/1.0 200") {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }

        let adds = (0..24).map(|n| [&writer, &reader][n % 2].ask("POST /carts/ada/tea"));
        let responses = try_join_all(adds).await?;
        let count = |text| responses.iter().filter(|response| response.contains(text)).count();
        assert_eq!((count("HTTP/1.0 429"), count("\n6000 cents")), (4, 1));

        let mut changes = reader.open("GET /changes").await?;
        line_with(&mut changes, "HTTP/1.0 200").await?;
        writer.ask("POST /carts/bob/cake").await?;
        let change = line_with(&mut changes, r#"data: ["bob""#).await?;
        assert_eq!(change, r#"data: ["bob",{"cake":400}]"#);

        reader.stop.send(()).expect("the service is running");
        reader.serving.await??;
        changes.read_to_end(&mut Vec::new()).await?;
        Ok(())
    };
    tokio::time::timeout(Duration::from_secs(120), story).await?
}
