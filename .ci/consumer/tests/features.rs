//! Uses each of the client's cargo features once, against a real member.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::time::Duration;
use std::{fs, thread};

use hazelcast::cluster_config::MapConfig;
use hazelcast::discovery::{HazelcastCloud, Kubernetes};
use hazelcast::{Client, ErrorKind, Result, Tls};
use hazelcast_testkit::Cluster;
use metrics_util::debugging::DebuggingRecorder;
use tracing_subscriber::fmt::format::FmtSpan;

#[tokio::test]
async fn each_feature_works() {
    let cluster = Cluster::builder().jcache().config("jet: {enabled: true}").start().unwrap();
    let all = async {
        let client = Client::connect(cluster.address()).await?;
        structures(&client).await?;
        types(&client).await?;
        telemetry(&client).await?;
        connecting(cluster.address()).await
    };
    tokio::time::timeout(Duration::from_secs(300), all).await.unwrap().unwrap();
}

async fn structures(client: &Client) -> Result<()> {
    client.cluster_config().add(MapConfig::new("sessions").backup_count(2)).await?;
    let cache = client.cache::<i32, i32>("prices").await?;
    cache.put(&1, &4).await?;
    assert_eq!(cache.get(&1).await?, Some(4));
    assert!(client.jet().jobs().await?.is_empty());
    Ok(())
}

async fn types(client: &Client) -> Result<()> {
    let days = client.map::<rust_decimal::Decimal, chrono::NaiveDate>("days").await?;
    let (key, day) = (rust_decimal::Decimal::TEN, chrono::NaiveDate::from_yo_opt(2024, 60));
    days.set(&key, &day.unwrap()).await?;
    let read = days.cast::<rust_decimal::Decimal, time::Date>().get(&key).await?;
    assert_eq!(read, time::Date::from_ordinal_date(2024, 60).ok());
    Ok(())
}

async fn telemetry(client: &Client) -> Result<()> {
    let (recorder, log) = (DebuggingRecorder::new(), scratch_file("spans"));
    let metrics = recorder.snapshotter();
    recorder.install().unwrap();
    let spans = tracing_subscriber::fmt().with_span_events(FmtSpan::CLOSE);
    spans.with_writer(fs::File::create(&log).unwrap()).init();

    client.ping().await?;
    assert!(format!("{:?}", metrics.snapshot().into_vec()).contains("Client.ping"));
    assert!(fs::read_to_string(log).unwrap().contains("Client.ping"));
    Ok(())
}

async fn connecting(address: &str) -> Result<()> {
    let file = scratch_file("client.yaml");
    fs::write(&file, format!("hazelcast-client: {{network: {{cluster-members: ['{address}']}}}}"))
        .unwrap();
    Client::builder().config_file(&*file)?.connect().await?.ping().await?;

    let members = format!(r#"[{{"private-address": "{address}", "public-address": "{address}"}}]"#);
    let cloud = HazelcastCloud::new("token").api_server(serve(members));
    Client::builder().discovery(cloud).connect().await?.ping().await?;

    let (host, port) = address.split_once(':').unwrap();
    let status =
        format!(r#"{{"podIP": "{host}", "conditions": [{{"type": "Ready", "status": "True"}}]}}"#);
    let pods = format!(
        r#"{{"metadata": {{}}, "items": [{{"metadata": {{"name": "a"}}, "spec": {{"containers": []}}, "status": {status}}}]}}"#
    );
    let kubernetes = Kubernetes::pod_label("app").api_server(serve(pods)).token("token");
    let kubernetes = kubernetes.namespace("cache").port(port.parse().unwrap());
    Client::builder().discovery(kubernetes).connect().await?.ping().await?;

    let no_store = Tls::default().trust_store(&file, "password");
    let refusal = Client::builder().address(address).tls(no_store).connect().await.unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Config, "{refusal}");
    Ok(())
}

fn scratch_file(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"))
}

/// The URL of a server on loopback that gives this answer to everything.
fn serve(body: String) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for mut socket in listener.incoming().flatten() {
            BufReader::new(&socket)
                .lines()
                .map_while(std::result::Result::ok)
                .find(String::is_empty);
            let _ =
                write!(socket, "HTTP/1.1 200 OK\r\ncontent-length: {}\r\n\r\n{body}", body.len());
        }
    });
    url
}
