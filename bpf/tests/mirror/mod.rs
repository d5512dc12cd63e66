//! The mirror, between real members and real kernel maps.

mod faults;
mod following;
mod left_out;

use std::collections::BTreeMap;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use hazelcast::{Client, Map, Routing};
use hazelcast_bpf::conversion::native_endian;
use hazelcast_bpf::mirror::{MirrorBuilder, State, Status};
use hazelcast_bpf::{ConvMap, KernelMap, MapType, Mirror};
use hazelcast_testkit::{Cluster, Proxy};

use crate::support::{contents, empty};

/// Long enough for a busy machine, so that only a hang exceeds it.
const TEST_TIMEOUT: Duration = Duration::from_secs(90);

static ONE: LazyLock<Cluster> = LazyLock::new(|| Cluster::start().unwrap());

/// A cluster map and a kernel map. The mirror's client goes through a proxy, and the writer's does not.
struct Pair {
    source: Map<i32, i64>,
    kernel: ConvMap<i32, i64>,
    client: Client,
    proxy: Proxy,
}

impl Pair {
    async fn new(map_type: MapType, max_entries: usize) -> Self {
        let kernel = kernel(map_type, max_entries);
        let proxy = Proxy::start(ONE.address()).unwrap();
        let client = Client::builder().address(proxy.address()).routing(Routing::SingleMember);
        // Without this, a client that is cut off would go to the member's own address.
        let address = proxy.address();
        let client = client.map_address(move |_| Some(address.clone()));
        let client = client.connect_timeout(TEST_TIMEOUT).connect().await.unwrap();
        let name = format!("mirrored-{}", kernel.stored().id());
        Self { source: connect(&ONE).await.map(&name).await.unwrap(), kernel, client, proxy }
    }

    fn builder(&self) -> MirrorBuilder<i32, i64> {
        Mirror::builder(&self.client, self.source.name(), &self.kernel)
    }

    async fn mirror(&self) -> Mirror {
        let mirror = self.builder().start().unwrap();
        synced(&mirror).await;
        mirror
    }

    async fn converges(&self, mirror: &Mirror) {
        converges(&self.source, &self.kernel, mirror).await;
    }

    async fn shows(&self, key: i32, value: Option<i64>) {
        eventually("the kernel follows", || self.kernel.get(&key).unwrap() == value).await;
    }
}

fn kernel(map_type: MapType, max_entries: usize) -> ConvMap<i32, i64> {
    empty(map_type, max_entries).stored().converted(native_endian(), native_endian())
}

async fn connect(cluster: &Cluster) -> Client {
    Client::builder()
        .address(cluster.address())
        .connect_timeout(TEST_TIMEOUT)
        .connect()
        .await
        .unwrap()
}

fn entries(keys: impl IntoIterator<Item = i32>, value: i64) -> BTreeMap<i32, i64> {
    keys.into_iter().map(|key| (key, value)).collect()
}

async fn synced(mirror: &Mirror) -> Status {
    tokio::time::timeout(TEST_TIMEOUT, mirror.synced()).await.expect("it never synced").unwrap()
}

async fn converges(source: &Map<i32, i64>, kernel: &ConvMap<i32, i64>, mirror: &Mirror) {
    let wanted: BTreeMap<_, _> = source.entries().await.unwrap().into_iter().collect();
    reaches(mirror, State::InSync, wanted.len()).await;
    eventually("the maps are equal", || contents(kernel) == wanted).await;
}

async fn reaches(mirror: &Mirror, state: State, entries: usize) {
    let is_there = |status: Status| (status.state, status.entries) == (state, entries);
    eventually(&format!("{state:?} with {entries} entries"), || is_there(mirror.status())).await;
}

/// The kernel has no event for a change of a map.
async fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < TEST_TIMEOUT, "never happened: {what}");
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}
