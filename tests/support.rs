//! The clusters that tests share, and small helpers.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

use futures_util::{Stream, StreamExt};
use hazelcast::{Client, ClientBuilder, Routing};
use hazelcast_testkit::{Cluster, Peer, Proxy, Rule};

/// Long enough for a busy machine, so that only a hang exceeds it.
pub(crate) const TEST_TIMEOUT: Duration = Duration::from_secs(90);

/// Message types, for the proxy's rules.
pub(crate) const MAP_PUT: i32 = 0x01_01_00;
pub(crate) const MAP_GET: i32 = 0x01_02_00;

/// One member. Tests keep apart by [`unique`] names.
pub(crate) static ONE: LazyLock<Cluster> = LazyLock::new(|| {
    Cluster::builder()
        .customize("Processors")
        .customize("QueryCode")
        .customize("Structures")
        .start()
        .unwrap()
});
pub(crate) static ONE_PEER: LazyLock<Peer> = LazyLock::new(|| ONE.peer().unwrap());

/// Three members behind proxies. A rule there must leave other tests' messages as they are.
pub(crate) static THREE: LazyLock<Cluster> =
    LazyLock::new(|| Cluster::builder().members(3).proxied().start().unwrap());
pub(crate) static THREE_PEER: LazyLock<Peer> = LazyLock::new(|| THREE.peer().unwrap());

/// Two members behind proxies, for SQL, tasks and transactions.
pub(crate) static COMPUTE: LazyLock<Cluster> = LazyLock::new(|| {
    let members = Cluster::builder().members(2).sql().proxied().customize("Tasks");
    members.config("queue: {one-slot-*: {max-size: 1}}").start().unwrap()
});
pub(crate) static COMPUTE_PEER: LazyLock<Peer> = LazyLock::new(|| COMPUTE.peer().unwrap());

pub(crate) fn builder(address: &str) -> ClientBuilder {
    Client::builder().address(address).connect_timeout(TEST_TIMEOUT)
}

pub(crate) async fn connect(cluster: &Cluster) -> Client {
    builder(cluster.address()).connect().await.unwrap()
}

/// A proxy of the test's own to a shared cluster, and a builder whose client uses nothing else.
pub(crate) fn through_proxy(cluster: &Cluster) -> (Proxy, ClientBuilder) {
    let proxy = Proxy::start(cluster.address()).unwrap();
    let builder = only_at(proxy.address()).routing(Routing::SingleMember);
    (proxy, builder)
}

/// Without the mapping, a slow reconnect would go around a proxy, to the member's own address.
pub(crate) fn only_at(address: String) -> ClientBuilder {
    builder(&address).map_address(move |_| Some(address.clone()))
}

/// A name that no other test uses.
pub(crate) fn unique(prefix: &str) -> String {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    format!("{prefix}-{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

pub(crate) async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !holds().await {
        assert!(started.elapsed() < TEST_TIMEOUT, "never happened: {what}");
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

/// [`Rule::fired`], which fails in place of hanging.
pub(crate) async fn fired(rule: &Rule, times: usize) {
    let fired = tokio::time::timeout(TEST_TIMEOUT, rule.fired(times)).await;
    assert!(fired.is_ok(), "{rule:?} should fire {times} times");
}

/// The next item of a stream, which must be a good one.
pub(crate) async fn next<T>(stream: &mut (impl Stream<Item = hazelcast::Result<T>> + Unpin)) -> T {
    tokio::time::timeout(TEST_TIMEOUT, stream.next())
        .await
        .expect("nothing came")
        .expect("the stream ended")
        .unwrap()
}

#[track_caller]
pub(crate) fn assert_mentions(error: &hazelcast::Error, words: &[&str]) {
    for word in words {
        assert!(error.to_string().contains(word), "{error:?} should mention {word:?}");
    }
}

/// What the client logs on this thread, for a test on the current-thread runtime.
pub(crate) struct Log {
    text: Arc<Mutex<Vec<u8>>>,
    _capturing: tracing::subscriber::DefaultGuard,
}

struct LogWriter(Arc<Mutex<Vec<u8>>>);

impl std::io::Write for LogWriter {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Log {
    pub(crate) fn capture(level: tracing::Level) -> Self {
        // With a lone subscriber, tracing caches what other threads find: that nobody listens.
        static BYSTANDER: LazyLock<tracing::Dispatch> =
            LazyLock::new(|| tracing::subscriber::NoSubscriber::new().into());
        LazyLock::force(&BYSTANDER);
        let text = Arc::new(Mutex::new(Vec::new()));
        let sink = Arc::clone(&text);
        let subscriber = tracing_subscriber::fmt()
            .with_max_level(level)
            .with_span_events(tracing_subscriber::fmt::format::FmtSpan::CLOSE)
            .with_writer(move || LogWriter(Arc::clone(&sink)));
        Self { text, _capturing: tracing::subscriber::set_default(subscriber.finish()) }
    }

    /// How many lines have all of `words`.
    pub(crate) fn lines_with(&self, words: &[&str]) -> usize {
        let text = String::from_utf8_lossy(&self.text.lock().unwrap()).into_owned();
        text.lines().filter(|line| words.iter().all(|word| line.contains(word))).count()
    }
}
