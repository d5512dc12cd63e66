//! The client's view of a cluster: its members, the links to them, and calls with their retries.

mod backoff;
mod backup_acks;
mod cached;
mod call;
mod clock;
mod config_conflict;
#[cfg_attr(not(feature = "cluster_config"), allow(dead_code))]
mod configs;
mod coordinator;
mod credentials;
pub(crate) mod deadline;
mod discovered;
mod discovery;
mod event_bus;
mod grant;
mod handle;
mod invocation;
mod join;
mod lifecycle;
mod link;
mod listener;
mod member;
mod objects;
mod options;
pub(crate) mod patterns;
mod ping;
#[cfg_attr(not(feature = "jcache"), allow(dead_code))]
mod prerequisite;
mod reachability;
mod registration;
mod release;
mod routes;
mod schemas;
mod single_call;
mod stagger;
mod structure_options;
mod subscription;
mod supervisor;
mod takers;
#[cfg_attr(
    not(any(feature = "metrics", feature = "opentelemetry")),
    allow(dead_code, unused_imports)
)]
pub(crate) mod telemetry;
mod values;
mod view;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use arc_swap::ArcSwap;
use tokio::runtime::Handle;
use tokio::sync::{Notify, futures::Notified};
use uuid::Uuid;

pub use backoff::Backoff;
pub(crate) use cached::{CachedResult, poll_cheap_budget};
pub use call::Call;
pub(crate) use call::{AnyCall, Decode, spent};
pub(crate) use clock::MemberTime;
#[cfg(feature = "cluster_config")]
pub(crate) use configs::ConfigId;
pub(crate) use credentials::CLIENT_TYPE;
pub use credentials::Credentials;
pub(crate) use discovery::AnyDiscovery;
pub use discovery::{DiscoveredMember, Discovery};
pub use event_bus::{LifecycleEvent, MembershipEvent};
pub(crate) use handle::{Cluster, STRIPES, thread_stripe};
pub(crate) use invocation::LateField;
pub(crate) use listener::{EventHandler, Listener, ListenerHandle};
pub use member::Member;
pub(crate) use objects::ObjectId;
#[cfg(feature = "config-file")]
pub(crate) use options::QueryCacheDefinition;
pub(crate) use options::{AddressMapping, Options};
pub use options::{Reconnect, Routing};
pub(crate) use patterns::ByPattern;
#[cfg(feature = "jcache")]
pub(crate) use prerequisite::{Channel, Prerequisite};
pub(crate) use registration::DESTRUCTION_TIME;
pub(crate) use routes::{Partition, Routes, Target};
pub(crate) use single_call::SingleCall;
pub use structure_options::{Overload, ResubmissionMode};
pub(crate) use structure_options::{Prefetch, TopicOptions};
pub use subscription::Subscription;
pub(crate) use subscription::{Buffering, stream_next};
pub(crate) use values::{Incoming, Outgoing, Serialized};

use self::configs::Configs;
use self::discovered::Discovered;
use self::event_bus::EventBus;
use self::lifecycle::Lifecycle;
use self::objects::Objects;
use self::supervisor::Supervisor;
use crate::error::Result;
use crate::serialization::Serializer;

struct Shared {
    options: Options,
    /// How members know this client, on every connection.
    id: Uuid,
    /// Where the client's tasks run.
    runtime: Handle,
    serializer: Serializer,
    routes: ArcSwap<Routes>,
    routes_changed: Notify,
    /// For listeners, which are many, and which a migration does not concern.
    members_or_links_changed: Notify,
    discovered: Discovered,
    /// Has the supervisor look at the views and links again.
    reconcile: Arc<Notify>,
    /// Whether a link to a lite member is not enough.
    needs_data_member: AtomicBool,
    objects: Arc<Objects>,
    configs: Configs,
    on_cluster_change: OnceLock<Box<dyn Fn() + Send + Sync>>,
    lifecycle: Lifecycle,
    events: EventBus,
    retries: AtomicU64,
    telemetry: telemetry::ClientState,
    member_time: parking_lot::Mutex<Option<MemberTime>>,
}

impl Cluster {
    /// Joins the cluster, and spawns the task that keeps the client in it.
    pub(crate) async fn connect(options: Options, serializer: Serializer) -> Result<Self> {
        let (lifecycle, tasks) = Lifecycle::new();
        let shared = Arc::new(Shared {
            options,
            id: Uuid::new_v4(),
            runtime: Handle::current(),
            serializer,
            routes: ArcSwap::default(),
            routes_changed: Notify::new(),
            members_or_links_changed: Notify::new(),
            discovered: Discovered::default(),
            reconcile: Arc::default(),
            needs_data_member: AtomicBool::new(false),
            objects: Arc::default(),
            configs: Configs::default(),
            on_cluster_change: OnceLock::new(),
            lifecycle,
            events: EventBus::new(),
            retries: AtomicU64::new(0),
            telemetry: Default::default(),
            member_time: Default::default(),
        });
        let cluster = Self::keeping_open(shared);
        cluster.offer_schemas();
        if cluster.options().limits.backup_acks {
            cluster.listen_for_backups();
        }
        let mut supervisor = Supervisor::new(cluster.detached());
        if !cluster.options().lazy_start {
            supervisor.start().await?;
        }
        tokio::spawn(telemetry::unobserved(tasks.run(cluster.detached(), supervisor.run())));
        Ok(cluster)
    }

    pub(crate) fn options(&self) -> &Options {
        &self.shared().options
    }

    pub(crate) fn runtime(&self) -> &Handle {
        &self.shared().runtime
    }

    /// How many times a request was sent again.
    pub(crate) fn retries(&self) -> u64 {
        self.shared().retries.load(Ordering::Relaxed)
    }

    /// The same for all clients of one cluster. A client that has yet to connect has its own.
    pub(crate) fn identity(&self) -> Uuid {
        Some(self.routes().cluster_id).filter(|id| !id.is_nil()).unwrap_or(self.shared().id)
    }

    /// The name that members show for this client.
    pub(crate) fn client_name(&self) -> String {
        let made_up = || format!("rust-{:08x}", self.shared().id.as_fields().0);
        self.options().client_name.clone().unwrap_or_else(made_up)
    }

    /// The members and the links to them, as they are now.
    pub(crate) fn routes(&self) -> Arc<Routes> {
        self.shared().routes.load_full()
    }

    /// Ends at the next change of [`Self::routes`]. Call this first and read them after.
    pub(crate) fn routes_changed(&self) -> Notified<'_> {
        self.shared().routes_changed.notified()
    }

    /// Ends once the routes are as `wanted`.
    pub(crate) async fn routes_until(&self, wanted: impl Fn(&Routes) -> bool) {
        loop {
            let changed = self.routes_changed();
            if wanted(&self.routes()) {
                return;
            }
            changed.await;
        }
    }

    /// Runs a `step` of opening a handle. With `lazy_start` it gives `None` while the client has no
    /// connection, and the caller arranges for the step to happen later.
    pub(crate) async fn unless_offline<T>(
        &self,
        step: impl Future<Output = Result<T>>,
    ) -> Result<Option<T>> {
        let offline = self.routes_until(|routes| !routes.is_connected() && !self.is_closing());
        tokio::select! {
            biased;
            () = offline, if self.options().lazy_start => Ok(None),
            result = step => result.map(Some),
        }
    }

    /// Has `forget` run before any call reaches a new cluster, or the other side of a split.
    pub(crate) fn on_cluster_change(&self, forget: impl Fn() + Send + Sync + 'static) {
        let _ = self.shared().on_cluster_change.set(Box::new(forget));
    }

    /// From now on, keeps a link to a data member also with single-member routing.
    fn require_data_member(&self) {
        if !self.shared().needs_data_member.swap(true, Ordering::Relaxed) {
            self.shared().reconcile.notify_one();
        }
    }

    fn publish(&self, routes: Routes) {
        let routes = Arc::new(routes);
        let before = self.shared().routes.swap(Arc::clone(&routes));
        self.shared().events.publish_changes(&before, &routes);
        self.shared().routes_changed.notify_waiters();
        if !routes.has_same_members_and_links(&before) {
            self.shared().members_or_links_changed.notify_waiters();
        }
    }
}
