use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Cluster, config};
use crate::error::Result;

const DEFAULT_VERSION: &str = "5.7.0";
pub(super) const DEFAULT_NAME: &str = "dev";
const LAST_FREE_CP_VERSION: &str = "5.4.0";

fn default_version() -> String {
    let chosen = std::env::var("HAZELCAST_TESTKIT_VERSION").ok().filter(|set| !set.is_empty());
    chosen.unwrap_or_else(|| DEFAULT_VERSION.to_owned())
}

fn has_free_cp(version: &str) -> bool {
    let minor = |version: &str| -> Vec<u32> {
        version.split('.').take(2).map(|number| number.parse().unwrap_or(u32::MAX)).collect()
    };
    minor(version) <= minor(LAST_FREE_CP_VERSION)
}

/// Describes a [`Cluster`] before it starts.
///
/// ```no_run
/// let cluster = hazelcast_testkit::Cluster::builder()
///     .members(3)
///     .config("map: {sessions: {time-to-live-seconds: 60}}")
///     .start()?;
/// # Ok::<(), hazelcast_testkit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing runs before `start`"]
pub struct ClusterBuilder {
    pub(crate) version: String,
    pub(crate) members: usize,
    pub(crate) fragments: Vec<Result<Value>>,
    pub(crate) customizers: Vec<String>,
    pub(crate) class_path: Vec<PathBuf>,
    pub(crate) jvm_args: Vec<String>,
    pub(crate) full_jit: bool,
    pub(crate) sql: bool,
    pub(crate) jcache: bool,
    pub(crate) proxied: bool,
}

impl Default for ClusterBuilder {
    fn default() -> Self {
        Self {
            version: default_version(),
            members: 1,
            fragments: Vec::new(),
            customizers: Vec::new(),
            class_path: Vec::new(),
            jvm_args: Vec::new(),
            full_jit: false,
            sql: false,
            jcache: false,
            proxied: false,
        }
    }
}

impl ClusterBuilder {
    /// Sets the Hazelcast release. The default is `HAZELCAST_TESTKIT_VERSION`, or else 5.7.0.
    pub fn version(mut self, version: impl Into<String>) -> Self {
        self.version = version.into();
        self
    }

    /// Sets how many members start. The default is 1.
    pub fn members(mut self, count: usize) -> Self {
        self.members = count;
        self
    }

    /// Sets the name that clients must give. The default is `dev`.
    pub fn cluster_name(self, name: impl Into<String>) -> Self {
        self.fragment(json!({"cluster-name": name.into()}))
    }

    /// Merges a piece of `hazelcast.yaml`, with or without the root key, into the members' config.
    ///
    /// Later settings win over earlier ones. Ports, interfaces and joining stay the testkit's.
    pub fn config(mut self, yaml: &str) -> Self {
        self.fragments.push(config::parse(yaml));
        self
    }

    /// Sets a Hazelcast property, such as `hazelcast.partition.count`.
    pub fn property(self, name: &str, value: impl ToString) -> Self {
        self.fragment(json!({"properties": {name: value.to_string()}}))
    }

    /// Adds the SQL module, and enables the Jet engine that it needs.
    pub fn sql(mut self) -> Self {
        self.sql = true;
        self.fragment(json!({"jet": {"enabled": true}}))
    }

    /// Adds `javax.cache:cache-api:1.1.1`, without which members have no JCache.
    pub fn jcache(mut self) -> Self {
        self.jcache = true;
        self
    }

    /// Makes three members run the CP subsystem on Raft. A newer release gives way to 5.4.0, the
    /// last free one with it.
    ///
    /// A restarted member has lost its CP state, and comes back as a plain member.
    pub fn cp(self) -> Self {
        let raft = json!({"cp-subsystem": {"cp-member-count": 3, "group-size": 3}});
        let free =
            if has_free_cp(&self.version) { self } else { self.version(LAST_FREE_CP_VERSION) };
        free.members(3).fragment(raft)
    }

    /// Puts [`Cluster::proxy`] between the clients and every member.
    ///
    /// Members advertise the proxy's addresses to clients, and talk to each other directly. They
    /// use `advanced-network` for that, so the config must have no `network` section.
    pub fn proxied(mut self) -> Self {
        self.proxied = true;
        self
    }

    /// Adds a jar or a directory of classes to the members' class path.
    pub fn class_path(mut self, path: impl Into<PathBuf>) -> Self {
        self.class_path.push(path.into());
        self
    }

    /// Has the `public static void configure(Config)` of a Java class edit each member's config.
    ///
    /// A class named without a package is looked up in the package `peer`.
    pub fn customize(mut self, class: impl Into<String>) -> Self {
        self.customizers.push(class.into());
        self
    }

    /// Gives members the JVM's usual compiler, collector and heap, as a benchmark needs.
    ///
    /// By default they give up peak speed for a quick start.
    pub fn full_jit(mut self) -> Self {
        self.full_jit = true;
        self
    }

    /// Adds an option for the members' JVMs, such as `-Xmx2g`.
    pub fn jvm_arg(mut self, argument: impl Into<String>) -> Self {
        self.jvm_args.push(argument.into());
        self
    }

    /// Starts the members, and waits until they form one safe cluster, with CP ready if configured.
    ///
    /// # Errors
    ///
    /// The JDK or Maven is missing, the config is invalid, or a member fails to start. The error
    /// then holds the end of the member's log.
    pub fn start(self) -> Result<Cluster> {
        Cluster::launch(self)
    }

    fn fragment(mut self, fragment: Value) -> Self {
        self.fragments.push(Ok(fragment));
        self
    }
}
