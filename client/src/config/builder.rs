//! The settings of a client, given in code.

use std::time::Duration;

use hazelcast_derive::blocking_api;

use crate::client::Client;
use crate::cluster::{Call, Cluster, Options, ResubmissionMode, Routing};
use crate::error::{Error, ErrorKind, Result};
use crate::network::Address;
use crate::proxy::near_cache::{Kind, NearCache, NearCacheRules};
use crate::serialization::{SerializationConfig, Serializer};

/// Sets up a [`Client`]. Made by [`Client::builder`].
///
/// A value out of range is reported by [`connect`](Self::connect).
///
/// ```no_run
/// use std::time::Duration;
///
/// async fn connect() -> hazelcast::Result<hazelcast::Client> {
///     hazelcast::Client::builder()
///         .addresses(["10.0.0.1:5701", "10.0.0.2:5701"])
///         .cluster_name("prod")
///         .call_timeout(Duration::from_secs(5))
///         .connect()
///         .await
/// }
/// ```
#[doc(alias = "ClientConfig")]
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ClientBuilder {
    /// Parsed at once, so that `Debug` cannot show a password in a malformed one.
    pub(super) addresses: Vec<Result<Vec<Address>>>,
    /// Addresses from a file are replaced by any that code adds.
    pub(super) addresses_from_file: bool,
    /// So is a file's discovery.
    pub(super) discovery_from_file: bool,
    /// The fault of a URL, which no later call makes up for.
    pub(super) url_error: Option<Error>,
    pub(super) serialization: SerializationConfig,
    pub(super) options: Options,
    near_caches: NearCacheRules,
}

#[blocking_api]
impl ClientBuilder {
    /// Adds a member to try first: `host`, `host:port` or `[ipv6]:port`. The rest are found from it.
    ///
    /// Without a port, 5701 to 5703 are tried. Without any address, `127.0.0.1` is. Addresses given
    /// here take the place of an earlier config file's members or discovery. Text with `://` is read
    /// as a [`url`](Self::url).
    pub fn address(self, address: impl Into<String>) -> Self {
        let address = address.into();
        if address.contains("://") {
            return self.url(address);
        }
        self.parsed_address(Address::parse(&address))
    }

    pub(super) fn parsed_address(mut self, address: Result<Vec<Address>>) -> Self {
        self.forget_members_from_file();
        self.addresses.push(address);
        self
    }

    /// Adds several [addresses](Self::address).
    pub fn addresses(self, addresses: impl IntoIterator<Item: Into<String>>) -> Self {
        addresses.into_iter().fold(self, Self::address)
    }

    /// The name that the members were given. The default is `dev`.
    pub fn cluster_name(mut self, name: impl Into<String>) -> Self {
        self.options.cluster_name = name.into();
        self
    }

    /// The name of this client in the members' logs and in Management Center.
    pub fn client_name(mut self, name: impl Into<String>) -> Self {
        self.options.client_name = Some(name.into());
        self
    }

    /// Adds a label by which the cluster can tell kinds of clients apart.
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.options.labels.push(label.into());
        self
    }

    /// Which members to connect to. The default is all.
    pub fn routing(mut self, routing: Routing) -> Self {
        self.options.routing = routing;
        self
    }

    /// How long [`connect`](Self::connect) looks for a member. The default is 10 s.
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.options.connect_timeout = timeout;
        self
    }

    /// How long a call may take: queueing, retries and the reply. The default is 120 s.
    ///
    /// Time that a call spends taking a lock or an item does not count.
    pub fn call_timeout(mut self, timeout: Duration) -> Self {
        self.options.call_timeout = timeout;
        self
    }

    /// How often each member is pinged. The default is 5 s.
    pub fn heartbeat_interval(mut self, interval: Duration) -> Self {
        self.options.limits.heartbeat_interval = interval;
        self
    }

    /// How long a member may be silent before its connection is closed. The default is 60 s.
    pub fn heartbeat_timeout(mut self, timeout: Duration) -> Self {
        self.options.limits.heartbeat_timeout = timeout;
        self
    }

    /// Whether to send again a write whose connection broke, though it may then run twice.
    ///
    /// The default is to fail it with [`ErrorKind::OutcomeUnknown`].
    pub fn redo(mut self, redo: bool) -> Self {
        self.options.redo = redo;
        self
    }

    /// Whether backups acknowledge a write straight to the client, which saves one of its four hops.
    ///
    /// The default is that they do not, because a stalled or cut link to one member then holds up
    /// writes to the other members' keys, for 5 s each. Java's default is that they do.
    #[doc(alias = "setBackupAckToClientEnabled")]
    pub fn backup_acks(mut self, to_client: bool) -> Self {
        self.options.limits.backup_acks = to_client;
        self
    }

    /// How many calls of each kind may await a reply from one member; more wait their turn. The
    /// default is 4,096.
    pub fn max_calls_in_flight(mut self, calls: usize) -> Self {
        self.options.limits.max_calls_in_flight = calls;
        self
    }

    /// The largest message to accept, in bytes; a larger reply fails its call. The default is 256 MiB.
    ///
    /// A batch, such as a page of a stream, may be this large for each of its items. A call that
    /// removes what it returns has no limit, as refusing its reply would lose the data.
    pub fn max_message_size(mut self, bytes: usize) -> Self {
        self.options.limits.max_message_size = bytes;
        self
    }

    /// Caches in the client what it reads from the maps that `pattern` matches.
    ///
    /// A pattern is a map's name, or a name with one `*` that stands for any text. An exact name
    /// wins, then the longest pattern, then the settings named `default`. Giving a pattern again
    /// replaces its settings.
    pub fn near_cache(mut self, pattern: impl Into<String>, settings: NearCache) -> Self {
        self.near_caches.insert(Kind::Map, pattern.into(), settings);
        self
    }

    /// As [`near_cache`](Self::near_cache), for the replicated maps that `pattern` matches.
    pub fn replicated_map_near_cache(
        mut self,
        pattern: impl Into<String>,
        settings: NearCache,
    ) -> Self {
        self.near_caches.insert(Kind::ReplicatedMap, pattern.into(), settings);
        self
    }

    /// Which SQL statements are run again after a failure of the cluster. By default none is.
    pub fn sql_resubmission(mut self, mode: ResubmissionMode) -> Self {
        self.options.structures.sql_resubmission = mode;
        self
    }

    /// The byte order, and the factories and serializers for types that need registering.
    ///
    /// A byte order, Portable version or partitioning strategy that `config` does not set stays as
    /// it was, such as a config file's.
    pub fn serialization(mut self, config: SerializationConfig) -> Self {
        self.serialization = config.or(&self.serialization);
        self
    }

    /// Connects to the cluster. The client's tasks run on the tokio runtime that awaits this.
    ///
    /// # Errors
    /// [`Config`](ErrorKind::Config) for a bad setting. Otherwise the error names each address with
    /// its cause, and its kind is [`Authentication`](ErrorKind::Authentication) if a member refused
    /// the client, [`Protocol`](ErrorKind::Protocol) if something else answered, or else
    /// [`Connection`](ErrorKind::Connection). If a [`discovery`](Self::discovery) failed, the error
    /// says why, and is [`PermissionDenied`](ErrorKind::PermissionDenied) for a missing RBAC rule.
    #[blocking_api(wrap)]
    pub fn connect(self) -> Call<Client> {
        Call::composite(async move {
            let options = self.checked_options()?;
            self.near_caches.check()?;
            let serializer = Serializer::new(self.serialization)?;
            Cluster::connect(options, serializer)
                .await
                .map(|cluster| Client::new(cluster, self.near_caches))
        })
    }

    fn checked_options(&self) -> Result<Options> {
        self.url_error.clone().map_or(Ok(()), Err)?;
        let mut options = self.options.clone();
        for (number, parsed) in (1..).zip(&self.addresses) {
            let place = |error: Error| {
                error.context(format_args!("address {number} of {}", self.addresses.len()))
            };
            options.addresses.extend(parsed.clone().map_err(place)?);
        }
        options.discovery = self.checked_discovery()?;
        if options.addresses.is_empty() && options.discovery.is_none() {
            options.addresses = Address::parse("127.0.0.1")?;
        }
        options.transport.check()?;
        let limits = options.limits;
        let rules = [
            (
                tokio::runtime::Handle::try_current().is_ok(),
                "connect must be awaited inside a tokio runtime",
            ),
            (!options.connect_timeout.is_zero(), "connect_timeout must be above zero"),
            (!options.attempt_timeout.is_zero(), "attempt_timeout must be above zero"),
            (!options.discovery_timeout.is_zero(), "discovery_timeout must be above zero"),
            (!options.reconnect_timeout.is_zero(), "reconnect_timeout must be above zero"),
            (
                options.backoff.is_valid(),
                "backoff needs 0 < initial <= max, a multiplier of 1 or more, and jitter from 0 to 1",
            ),
            (
                options.statistics_interval != Some(Duration::ZERO),
                "statistics_interval must be above zero",
            ),
            (!options.call_timeout.is_zero(), "call_timeout must be above zero"),
            (!limits.heartbeat_interval.is_zero(), "heartbeat_interval must be above zero"),
            (
                limits.heartbeat_timeout > limits.heartbeat_interval,
                "heartbeat_timeout must be above heartbeat_interval",
            ),
            (limits.max_calls_in_flight > 0, "max_calls_in_flight must be above zero"),
            (limits.max_message_size >= 64 * 1024, "max_message_size must be at least 64 KiB"),
        ];
        match rules.into_iter().find(|(holds, _)| !holds) {
            Some((_, rule)) => Err(Error::new(ErrorKind::Config, rule)),
            None => Ok(options),
        }
    }
}
