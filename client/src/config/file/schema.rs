//! Every key that Java's client knows, up to 5.7.

use Shape::{Choice, Flag, Integer, JavaOnly, List, Named, Number, Properties, Section, Text};

pub(super) enum Shape {
    Text,
    Flag,
    Integer,
    Number,
    /// One of these words.
    Choice(&'static str),
    Section(&'static [(&'static str, Shape)]),
    /// Texts. XML puts each in an element of this name.
    List(&'static str),
    /// Sections that the user names: by key in YAML, by `name` attribute in XML.
    Named(&'static Shape),
    /// Texts under any names.
    Properties,
    /// A section of no use here, whose layout differs between YAML and XML. These words are the
    /// keys that it may have at any depth.
    JavaOnly(&'static str),
    /// The settings of a discovery plugin, which has keys of its own.
    Plugin,
}

pub(super) const CLIENT: Shape = Section(&[
    ("id", Text),
    ("import", List("resource")),
    ("config-replacers", JavaOnly("fail-if-value-missing replacers replacer class-name")),
    ("cluster-name", Text),
    ("instance-name", Text),
    ("client-labels", List("label")),
    ("properties", Properties),
    ("network", NETWORK),
    ("connection-strategy", CONNECTION_STRATEGY),
    ("security", SECURITY),
    ("serialization", SERIALIZATION),
    ("near-cache", Named(&NEAR_CACHE)),
    ("metrics", METRICS),
    ("flake-id-generator", Named(&FLAKE_ID_GENERATOR)),
    ("reliable-topic", Named(&RELIABLE_TOPIC)),
    ("sql", Section(&[("resubmission-mode", RESUBMISSION_MODE)])),
    ("backup-ack-to-client-enabled", Flag),
    ("cp-direct-to-leader-routing", Flag),
    ("tpc", Section(&[("enabled", Flag), ("connection-count", Integer)])),
    ("listeners", List("listener")),
    ("load-balancer", JavaOnly("type class-name")),
    ("proxy-factories", JavaOnly("proxy-factory class-name service")),
    ("instance-tracking", JavaOnly("enabled file-name format-pattern")),
    ("user-code-deployment", JavaOnly("enabled jarPaths jarPath classNames className")),
    ("native-memory", NATIVE_MEMORY),
    ("query-caches", Named(&QUERY_CACHE)),
]);

const NETWORK: Shape = Section(&[
    ("cluster-members", List("address")),
    ("cluster-routing", CLUSTER_ROUTING),
    ("smart-routing", Flag),
    ("redo-operation", Flag),
    ("connection-timeout", Integer),
    (
        "ssl",
        Section(&[("enabled", Flag), ("factory-class-name", Text), ("properties", Properties)]),
    ),
    ("socket-options", SOCKET_OPTIONS),
    ("socket-interceptor", JavaOnly("enabled class-name")),
    ("outbound-ports", List("ports")),
    ("icmp-ping", ICMP_PING),
    ("auto-detection", Section(&[("enabled", Flag)])),
    ("aws", Shape::Plugin),
    ("azure", Shape::Plugin),
    ("eureka", Shape::Plugin),
    ("gcp", Shape::Plugin),
    ("kubernetes", Shape::Plugin),
    ("hazelcast-cloud", Section(&[("enabled", Flag), ("discovery-token", Text)])),
    (
        "discovery-strategies",
        JavaOnly("enabled node-filter class discovery-strategies discovery-strategy"),
    ),
]);

const CLUSTER_ROUTING: Shape = Section(&[
    ("mode", Choice("ALL_MEMBERS SINGLE_MEMBER MULTI_MEMBER")),
    ("routing-strategy", Choice("PARTITION_GROUPS")),
]);

const SOCKET_OPTIONS: Shape = Section(&[
    ("tcp-no-delay", Flag),
    ("keep-alive", Flag),
    ("reuse-address", Flag),
    ("linger-seconds", Integer),
    ("buffer-size", Integer),
]);

const ICMP_PING: Shape = Section(&[
    ("enabled", Flag),
    ("timeout-milliseconds", Integer),
    ("interval-milliseconds", Integer),
    ("ttl", Integer),
    ("max-attempts", Integer),
    ("echo-fail-fast-on-startup", Flag),
]);

const CONNECTION_STRATEGY: Shape = Section(&[
    ("async-start", Flag),
    ("reconnect-mode", Choice("ON ASYNC OFF")),
    (
        "connection-retry",
        Section(&[
            ("initial-backoff-millis", Integer),
            ("max-backoff-millis", Integer),
            ("multiplier", Number),
            ("jitter", Number),
            ("cluster-connect-timeout-millis", Integer),
        ]),
    ),
]);

const SECURITY: Shape = Section(&[
    ("username-password", Section(&[("username", Text), ("password", Text)])),
    ("token", Section(&[("encoding", Choice("none base64")), ("value", Text)])),
    ("credentials-factory", JavaOnly("class-name")),
    (
        "kerberos",
        JavaOnly(
            "realm security-realm principal keytab-file service-name-prefix spn \
             use-canonical-hostname",
        ),
    ),
    ("realms", JavaOnly("realm name authentication jaas login-module class-name usage")),
]);

const SERIALIZATION: Shape = Section(&[
    ("byte-order", Choice("BIG_ENDIAN LITTLE_ENDIAN")),
    ("use-native-byte-order", Flag),
    ("portable-version", Integer),
    ("enable-compression", Flag),
    ("enable-shared-object", Flag),
    ("allow-unsafe", Flag),
    ("allow-override-default-serializers", Flag),
    ("check-class-def-errors", Flag),
    ("data-serializable-factories", JavaOnly("data-serializable-factory factory-id class-name")),
    ("portable-factories", JavaOnly("portable-factory factory-id class-name")),
    ("global-serializer", JavaOnly("class-name override-java-serialization")),
    (
        "serializers",
        JavaOnly("serializer class-name type-class global-serializer override-java-serialization"),
    ),
    (
        "java-serialization-filter",
        JavaOnly("defaults-disabled blacklist whitelist class package prefix"),
    ),
    (
        "compact-serialization",
        JavaOnly(
            "serializers serializer classes class zero-config-filter defaults-disabled blacklist \
             whitelist package prefix",
        ),
    ),
]);

const NEAR_CACHE: Shape = Section(&[
    ("time-to-live-seconds", Integer),
    ("max-idle-seconds", Integer),
    ("invalidate-on-change", Flag),
    ("in-memory-format", Choice("BINARY OBJECT NATIVE")),
    ("serialize-keys", Flag),
    ("local-update-policy", Choice("INVALIDATE CACHE_ON_UPDATE")),
    ("eviction", EVICTION),
    ("preloader", JavaOnly("enabled directory store-initial-delay-seconds store-interval-seconds")),
]);

const EVICTION: Shape = Section(&[
    ("size", Integer),
    (
        "max-size-policy",
        Choice(
            "ENTRY_COUNT USED_NATIVE_MEMORY_SIZE USED_NATIVE_MEMORY_PERCENTAGE \
             FREE_NATIVE_MEMORY_SIZE FREE_NATIVE_MEMORY_PERCENTAGE",
        ),
    ),
    ("eviction-policy", Choice("LRU LFU RANDOM NONE")),
    ("comparator-class-name", Text),
]);

const METRICS: Shape = Section(&[
    ("enabled", Flag),
    ("collection-frequency-seconds", Integer),
    ("jmx", Section(&[("enabled", Flag)])),
]);

const FLAKE_ID_GENERATOR: Shape =
    Section(&[("prefetch-count", Integer), ("prefetch-validity-millis", Integer)]);

const RELIABLE_TOPIC: Shape = Section(&[
    ("read-batch-size", Integer),
    ("topic-overload-policy", Choice("BLOCK ERROR DISCARD_OLDEST DISCARD_NEWEST")),
]);

const RESUBMISSION_MODE: Shape =
    Choice("NEVER RETRY_SELECTS RETRY_SELECTS_ALLOW_DUPLICATES RETRY_ALL");

const NATIVE_MEMORY: Shape = JavaOnly(
    "enabled allocator-type capacity size unit value min-block-size page-size \
     metadata-space-percentage persistent-memory persistent-memory-directory mode directories \
     directory numa-node",
);

const QUERY_CACHE: Shape = JavaOnly(
    "query-cache name mapName map-name predicate type class-name sql entry-listeners \
     entry-listener include-value local batch-size buffer-size delay-seconds in-memory-format \
     coalesce populate serialize-keys eviction size max-size-policy eviction-policy \
     comparator-class-name indexes index attributes attribute bitmap-index-options unique-key \
     unique-key-transformation",
);

/// Java's properties, after `hazelcast.client.`.
pub(super) const CLIENT_PROPERTIES: &str = "\
    cloud.discovery.token concurrent.window.ms connectivity.logging.delay.seconds \
    event.queue.capacity event.thread.count heartbeat.interval heartbeat.timeout \
    invocation.backoff.timeout.millis invocation.retry.pause.millis invocation.timeout.seconds \
    io.balancer.interval.seconds io.input.thread.count io.output.thread.count io.write.through \
    jobupload.partsize max.concurrent.invocations metrics.collection.frequency \
    metrics.debug.enabled metrics.enabled metrics.jmx.enabled operation.backup.timeout.millis \
    operation.fail.on.indeterminate.state response.thread.count response.thread.dynamic \
    shuffle.member.list sql.partition.argument.cache.size statistics.enabled \
    statistics.period.seconds";

impl Shape {
    /// The keys of a section.
    pub(super) fn keys(&self) -> impl Iterator<Item = &'static str> + use<> {
        let (fields, words): (&[_], _) = match *self {
            Section(fields) => (fields, ""),
            JavaOnly(words) => (&[], words),
            _ => (&[], ""),
        };
        fields.iter().map(|(key, _)| *key).chain(words.split_whitespace())
    }
}

/// The key of which `name` looks like a misspelling.
pub(super) fn similar_key<'a>(name: &str, keys: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const MAX_EDITS: usize = 2;
    let name = name.to_lowercase();
    keys.filter(|key| key.len().abs_diff(name.len()) <= MAX_EDITS)
        .map(|key| (strsim::osa_distance(&name, &key.to_lowercase()), key))
        .filter(|&(edits, _)| edits <= MAX_EDITS)
        .min()
        .map(|(_, key)| key)
}
