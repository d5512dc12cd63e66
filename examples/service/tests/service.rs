//! Two copies of the service on a real member.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::Result;
use hazelcast_testkit::Cluster;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

const TEA: &str = r#"{"name":"Tea","cents":350}"#;
const DEARER_TEA: &str = r#"{"name":"Tea","cents":400}"#;

struct Service {
    address: SocketAddr,
    stop: oneshot::Sender<()>,
    serving: JoinHandle<Result<()>>,
}

impl Service {
    async fn start(cluster: &Cluster) -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let (address, member) = (listener.local_addr()?, cluster.address().to_owned());
        let (stop, stopped) = oneshot::channel();
        let stopped = async { stopped.await.unwrap_or(()) };
        let serving = tokio::spawn(async move { shop::serve(&member, listener, stopped).await });
        Ok(Self { address, stop, serving })
    }

    async fn open(&self, request: &str, body: &str) -> Result<BufReader<TcpStream>> {
        let mut socket = TcpStream::connect(self.address).await?;
        let headers = format!("content-type: application/json\r\ncontent-length: {}", body.len());
        socket
            .write_all(format!("{request} HTTP/1.0\r\n{headers}\r\n\r\n{body}").as_bytes())
            .await?;
        Ok(BufReader::new(socket))
    }

    async fn ask(&self, request: &str, body: &str) -> Result<String> {
        let mut response = String::new();
        self.open(request, body).await?.read_to_string(&mut response).await?;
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
async fn copies_see_each_others_changes_and_stop_gracefully() -> Result<()> {
    // Members hold invalidations back for up to ten seconds, unless told not to.
    let members = Cluster::builder().property("hazelcast.map.invalidation.batch.enabled", false);
    let cluster = members.start()?;
    let story = async {
        let (writer, reader) = (Service::start(&cluster).await?, Service::start(&cluster).await?);
        writer.ask("PUT /products/tea", TEA).await?;
        assert!(reader.ask("GET /products/tea", "").await?.ends_with(TEA));
        assert!(reader.ask("GET /products/cake", "").await?.starts_with("HTTP/1.0 404"));

        let mut changes = reader.open("GET /changes", "").await?;
        line_with(&mut changes, "HTTP/1.0 200").await?;
        writer.ask("PUT /products/tea", DEARER_TEA).await?;
        let change = line_with(&mut changes, "data:").await?;
        assert_eq!(change, format!(r#"data: ["tea",{DEARER_TEA}]"#));
        // The reader's cache holds the old price until the member's invalidation arrives.
        while !reader.ask("GET /products/tea", "").await?.ends_with(DEARER_TEA) {}

        reader.stop.send(()).expect("the service is running");
        reader.serving.await??;
        changes.read_to_end(&mut Vec::new()).await?;
        Ok(())
    };
    tokio::time::timeout(Duration::from_secs(120), story).await?
}
