use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use hazelcast::Client;
use hazelcast_bpf::mirror::State;
use hazelcast_bpf::{
    ConvMap, Conversion, Definition, KernelMap, MapType, Mirror, RawMap, conversion,
};
use hazelcast_testkit::ExampleCluster;

#[tokio::main]
pub(crate) async fn run() -> anyhow::Result<()> {
    // An address, and the code of the reason why it is blocked.
    let map = RawMap::create(&Definition::new(MapType::Hash, 4, 4, 1024).with_name("blocked"))?;
    let kernel = map.converted(conversion::ipv4(), conversion::native_endian::<i32>());

    let cluster = ExampleCluster::start()?;
    let client = Client::connect(cluster.address()).await?;
    let blocked = client.map::<String, i32>("mirror-blocked").await?;
    blocked.set_all([("192.0.2.1", 1), ("192.0.2.2", 1)]).await?;

    // The cluster has the addresses as text.
    let text =
        Conversion::new(|text: String| Ok(text.parse()?), |ip: &Ipv4Addr| Ok(ip.to_string()));
    let target = map.converted(
        conversion::bridge(text, conversion::ipv4()),
        conversion::native_endian::<i32>(),
    );
    let mut mirror = Mirror::builder(&client, blocked.name(), &target).start()?;
    mirror.synced().await?;
    show("loaded", &kernel)?;

    blocked.set("198.51.100.7", &2).await?;
    while mirror.changed().await?.entries != 3 {}
    show("198.51.100.7 blocked", &kernel)?;

    blocked.delete("192.0.2.1").await?;
    while mirror.changed().await?.entries != 2 {}
    show("192.0.2.1 unblocked", &kernel)?;

    blocked.set("example.com", &3).await?;
    while mirror.changed().await?.state != State::Incomplete {}
    for entry in mirror.left_out() {
        println!("left out {}: {}", client.deserialize::<String>(&entry.key).await?, entry.error);
    }

    drop(mirror);
    blocked.destroy().await?;
    client.shutdown().await;
    Ok(())
}

fn show(change: &str, kernel: &ConvMap<Ipv4Addr, i32>) -> hazelcast_bpf::Result<()> {
    let entries: BTreeMap<_, _> = kernel.entries().collect::<Result<_, _>>()?;
    println!("{change}; the kernel has {entries:?}");
    Ok(())
}
