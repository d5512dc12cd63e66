//! The entry point: a connection to a cluster, and the structures in it.

mod structures;

use std::fmt;
use std::sync::Arc;

use hazelcast_derive::blocking_api;

use crate::cluster::{Call, Cluster, LifecycleEvent, Member, MembershipEvent, Subscription};
use crate::config::ClientBuilder;
use crate::observe::{self, Statistics};
use crate::protocol::Data;
use crate::proxy::cp::CpState;
use crate::proxy::near_cache::{NearCacheRules, NearCaches};
use crate::proxy::sql::PartitionArgumentCache;
use crate::serialization::FromData;

/// A client of one cluster. Cheap to clone; clones share their connections.
///
/// It stays connected, reconnecting when it must, until [`shutdown`](Self::shutdown) or until the
/// last clone and the last structure made from it are dropped.
///
/// ```no_run
/// async fn run() -> hazelcast::Result<()> {
///     let client = hazelcast::Client::connect("127.0.0.1:5701").await?;
///     let stock = client.map::<String, i64>("stock").await?;
///     println!("{} products", stock.size().await?);
///     client.shutdown().await;
///     Ok(())
/// }
/// ```
#[doc(alias = "HazelcastInstance", alias = "HazelcastClient")]
#[derive(Clone)]
pub struct Client {
    pub(crate) cluster: Cluster,
    pub(crate) near_caches: Arc<NearCaches>,
    pub(crate) cp: Arc<CpState>,
    pub(crate) sql_partition_arguments: Arc<PartitionArgumentCache>,
}

crate::cluster::telemetry::subject!(Client, |client| &client.cluster);

#[blocking_api]
impl Client {
    /// Connects by a [URL](ClientBuilder::url), or to the cluster named `dev` through the member at
    /// `host:port`.
    ///
    /// ```no_run
    /// # async fn example() -> hazelcast::Result<()> {
    /// let client = hazelcast::Client::connect("hazelcast://a:5701,b:5701/prod?call_timeout=5s").await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// As for [`ClientBuilder::connect`].
    #[doc(alias = "newHazelcastClient")]
    pub fn connect(address: impl Into<String>) -> Call<Self> {
        Self::builder().address(address).connect()
    }

    /// Starts from the default settings.
    #[blocking_api(wrap)]
    pub fn builder() -> ClientBuilder {
        ClientBuilder::default()
    }

    pub(crate) fn new(cluster: Cluster, near_caches: NearCacheRules) -> Self {
        let client = Self {
            near_caches: Arc::new(NearCaches::new(near_caches)),
            cp: Arc::default(),
            sql_partition_arguments: Arc::default(),
            cluster,
        };
        let near_caches = Arc::clone(&client.near_caches);
        client.cluster.on_cluster_change(move || near_caches.clear());
        observe::start(&client.statistics_source());
        client
    }

    /// Reads `data`, such as a value of a `Map<_, Data>`, with this client's settings. A Compact
    /// schema that the client has not met is fetched.
    ///
    /// # Errors
    /// [`Serialization`](crate::ErrorKind::Serialization) if it holds another type or is corrupt.
    pub fn deserialize<T: FromData + Send + 'static>(&self, data: &Data) -> Call<T> {
        self.cluster.deserialize(data)
    }

    /// The members, oldest first. Without a connection, they are the last ones known.
    #[doc(alias = "getMembers")]
    #[blocking_api(plain)]
    pub fn members(&self) -> Vec<Member> {
        self.cluster.routes().members.iter().map(Member::new).collect()
    }

    /// Whether the client has a connection to a member now. A connection to a frozen member stays
    /// open until the heartbeat times out, so use [`ping`](Self::ping) for a readiness probe.
    pub fn is_connected(&self) -> bool {
        self.cluster.routes().is_connected()
    }

    /// Makes a round trip to the cluster, as for a readiness probe. It succeeds as soon as any
    /// member answers, and does not queue behind other calls.
    ///
    /// ```no_run
    /// use std::time::Duration;
    ///
    /// async fn is_ready(client: &hazelcast::Client) -> hazelcast::Result<()> {
    ///     client.ping().timeout(Duration::from_millis(800)).await
    /// }
    /// ```
    ///
    /// # Errors
    /// [`Connection`](crate::ErrorKind::Connection) at once if the client is offline.
    /// [`Timeout`](crate::ErrorKind::Timeout) if no member answers within the call's own timeout,
    /// or else the [`attempt_timeout`](ClientBuilder::attempt_timeout).
    #[blocking_api(waits)]
    pub fn ping(&self) -> Call<()> {
        let cluster = self.cluster.clone();
        Call::composite(async move { cluster.ping().await })
    }

    /// The changes to [`members`](Self::members) from now on.
    #[doc(alias = "addMembershipListener")]
    #[blocking_api(wrap)]
    pub fn subscribe_members(&self) -> Subscription<MembershipEvent> {
        self.cluster.membership_events()
    }

    /// The changes to [`is_connected`](Self::is_connected) from now on, and the client's end.
    #[doc(alias = "addLifecycleListener")]
    #[blocking_api(wrap)]
    pub fn subscribe_lifecycle(&self) -> Subscription<LifecycleEvent> {
        self.cluster.lifecycle_events()
    }

    /// The client's counters as they are now. This asks no member.
    #[blocking_api(plain)]
    pub fn statistics(&self) -> Statistics {
        self.statistics_source().statistics()
    }

    fn statistics_source(&self) -> observe::Source {
        observe::Source::new(&self.cluster, &self.near_caches)
    }

    /// Releases what the client holds, for up to a second, and closes its connections. It waits
    /// longer only for a [`take`](crate::Queue::take) that another member forwards.
    ///
    /// Calls still pending, and all later ones through any clone, fail with
    /// [`ErrorKind::Closed`](crate::ErrorKind::Closed).
    pub async fn shutdown(&self) {
        self.cluster.shutdown().await;
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client")
            .field("cluster_name", &self.cluster.options().cluster_name)
            .finish_non_exhaustive()
    }
}
