//! The client's spans through OpenTelemetry's SDK, and its metrics through Prometheus.

mod calls;
mod faults;
mod measures;
#[cfg(unix)]
mod probes;
mod prometheus;
mod shop;
mod traces;

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use hazelcast::{Client, ClientBuilder, Routing};
use hazelcast_testkit::{Cluster, Proxy};

/// Long enough for a busy machine, so that only a hang exceeds it.
const TEST_TIMEOUT: Duration = Duration::from_secs(120);

const MAP_PUT: i32 = 0x01_01_00;
const MAP_GET: i32 = 0x01_02_00;
const MAP_ENTRY_VIEW: i32 = 0x01_1D_00;

/// The last release whose free members have CP.
static MEMBER: LazyLock<Cluster> =
    LazyLock::new(|| Cluster::builder().version("5.4.0").sql().jcache().start().unwrap());

/// A proxy of the test's own, and a builder whose client uses nothing else.
fn through_proxy(client_name: &str) -> (Proxy, ClientBuilder) {
    let proxy = Proxy::start(MEMBER.address()).unwrap();
    let address = proxy.address();
    let builder = Client::builder().address(&address).routing(Routing::SingleMember);
    let builder = builder.map_address(move |_| Some(address.clone()));
    (proxy, builder.client_name(client_name).connect_timeout(TEST_TIMEOUT))
}

async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !holds().await {
        assert!(started.elapsed() < TEST_TIMEOUT, "never happened: {what}");
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}
