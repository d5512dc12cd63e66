//! What Java's keys mean for this client.

use std::time::Duration;

use super::discovery::{self, CLOUD_PROPERTY, DISCOVERY_PROPERTY};
use super::query_caches;
use super::schema::{CLIENT_PROPERTIES, similar_key};
use super::security;
use super::serialization::{self, PARTITIONING};
use super::settings::{MAX_INT, Setting, Settings};
use super::structures;
use crate::cluster::{Reconnect, Routing};
use crate::config::ClientBuilder;
use crate::error::Result;
use crate::proxy::near_cache::NearCache;

const HEARTBEAT_INTERVAL: &str = "hazelcast.client.heartbeat.interval";
const HEARTBEAT_TIMEOUT: &str = "hazelcast.client.heartbeat.timeout";
const CALL_TIMEOUT: &str = "hazelcast.client.invocation.timeout.seconds";
const MAX_CALLS: &str = "hazelcast.client.max.concurrent.invocations";
const PUBLIC_ADDRESSES: &str = "hazelcast.discovery.public.ip.enabled";
const RECONCILIATION: &str = "hazelcast.invalidation.reconciliation.interval.seconds";
const METRICS: &str = "hazelcast.client.metrics.enabled";
const METRICS_INTERVAL: &str = "hazelcast.client.metrics.collection.frequency";
const STATISTICS: &str = "hazelcast.client.statistics.enabled";
const STATISTICS_INTERVAL: &str = "hazelcast.client.statistics.period.seconds";

/// The properties that have an effect.
pub(super) const PROPERTIES: [&str; 13] = [
    HEARTBEAT_INTERVAL,
    HEARTBEAT_TIMEOUT,
    CALL_TIMEOUT,
    MAX_CALLS,
    PUBLIC_ADDRESSES,
    RECONCILIATION,
    PARTITIONING,
    METRICS,
    METRICS_INTERVAL,
    STATISTICS,
    STATISTICS_INTERVAL,
    CLOUD_PROPERTY,
    DISCOVERY_PROPERTY,
];

/// For Java's "no limit": long enough, and safe to add to an instant.
const NO_LIMIT: Duration = Duration::from_secs(100 * 365 * 24 * 60 * 60);
const JAVA_METRICS_INTERVAL: Duration = Duration::from_secs(5);

type Rule = fn(ClientBuilder, &Setting) -> Result<ClientBuilder>;

/// The keys that stand for one call each.
const KEYS: &[(&str, Rule)] = &[
    ("cluster-name", |b, s| Ok(b.cluster_name(s.text()?))),
    ("instance-name", |b, s| Ok(b.client_name(s.text()?))),
    ("client-labels", |b, s| Ok(b.label(s.text()?))),
    ("backup-ack-to-client-enabled", |b, s| Ok(b.backup_acks(s.flag()?))),
    ("network.redo-operation", |b, s| Ok(b.redo(s.flag()?))),
    ("network.connection-timeout", |b, s| {
        Ok(b.attempt_timeout(Some(s.millis(0)?).filter(|t| !t.is_zero()).unwrap_or(NO_LIMIT)))
    }),
    ("connection-strategy.async-start", |b, s| Ok(b.lazy_start(s.flag()?))),
    ("connection-strategy.reconnect-mode", |b, s| {
        Ok(b.reconnect(match &*s.word()? {
            "ON" => Reconnect::Wait,
            "ASYNC" => Reconnect::FailFast,
            _ => Reconnect::Off,
        }))
    }),
    ("connection-strategy.connection-retry.cluster-connect-timeout-millis", |b, s| {
        Ok(match u64::try_from(s.number(-1..=i64::MAX)?).map(Duration::from_millis) {
            // Java makes one round of attempts whatever the limit.
            Ok(Duration::ZERO) => {
                let one_attempt = b.options.attempt_timeout;
                b.connect_timeout(one_attempt).reconnect_timeout(one_attempt)
            }
            Ok(limit) if limit < NO_LIMIT => b.connect_timeout(limit).reconnect_timeout(limit),
            _ => b.connect_timeout(NO_LIMIT).reconnect_timeout(Duration::MAX),
        })
    }),
];

const PROPERTY_KEYS: &[(&str, Rule)] = &[
    (CALL_TIMEOUT, |b, s| Ok(b.call_timeout(s.seconds(1)?))),
    (MAX_CALLS, |b, s| Ok(b.max_calls_in_flight(s.count()?))),
    (PUBLIC_ADDRESSES, |b, s| Ok(b.public_addresses(s.flag()?))),
];

pub(super) fn apply(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    for (prefix, rules) in [("", KEYS), ("properties.", PROPERTY_KEYS)] {
        for (key, rule) in rules {
            builder =
                settings.take_list(&format!("{prefix}{key}")).iter().try_fold(builder, rule)?;
        }
    }
    let steps = [
        security::apply,
        discovery::apply,
        routing,
        heartbeat,
        backoff,
        statistics,
        serialization::apply,
        near_caches,
        query_caches::apply,
        structures::apply,
    ];
    builder = steps.into_iter().try_fold(builder, |builder, step| step(builder, settings))?;
    check_other_properties(settings).map(|()| builder)
}

fn property(settings: &mut Settings, name: &str) -> Option<Setting> {
    settings.take(&format!("properties.{name}"))
}

fn routing(builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    const MODE: &str = "network.cluster-routing.mode";
    let to_all = match (settings.take("network.smart-routing"), settings.get(MODE)) {
        (Some(smart), Some(_)) => return Err(smart.error(format_args!("cannot go with {MODE}"))),
        (Some(smart), None) => smart.flag()?,
        (None, Some(mode)) => mode.word()? != "SINGLE_MEMBER",
        (None, None) => return Ok(builder),
    };
    // MULTI_MEMBER is not taken, so the warning names it.
    settings.take_if_is(MODE, if to_all { "ALL_MEMBERS" } else { "SINGLE_MEMBER" });
    Ok(builder.routing(if to_all { Routing::AllMembers } else { Routing::SingleMember }))
}

fn heartbeat(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    let [interval, timeout] =
        [HEARTBEAT_INTERVAL, HEARTBEAT_TIMEOUT].map(|n| property(settings, n));
    if let Some(interval) = &interval {
        builder = builder.heartbeat_interval(interval.millis(1)?);
    }
    if let Some(timeout) = &timeout {
        builder = builder.heartbeat_timeout(timeout.millis(1)?);
    }
    let limits = builder.options.limits;
    match timeout.or(interval) {
        Some(setting) if limits.heartbeat_timeout <= limits.heartbeat_interval => {
            Err(setting.error("must leave the heartbeat's timeout above its interval"))
        }
        _ => Ok(builder),
    }
}

fn backoff(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    let mut take = |key| settings.take(&format!("connection-strategy.connection-retry.{key}"));
    let backoff = &mut builder.options.backoff;
    // Java allows a pause of zero, which would spin.
    let pause =
        |setting: Setting| setting.millis(0).map(|pause| pause.max(Duration::from_millis(1)));
    if let Some(initial) = take("initial-backoff-millis") {
        backoff.initial = pause(initial)?;
        backoff.max = backoff.max.max(backoff.initial);
    }
    if let Some(max) = take("max-backoff-millis") {
        backoff.max = pause(max)?;
        backoff.initial = backoff.initial.min(backoff.max);
    }
    if let Some(multiplier) = take("multiplier") {
        backoff.multiplier = multiplier.number(1.0..=MAX_INT as f64)?;
    }
    if let Some(jitter) = take("jitter") {
        backoff.jitter = jitter.number(0.0..=1.0)?;
    }
    Ok(builder)
}

/// As in Java, the properties win over the section, and the newer property over the older.
fn statistics(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    let mut first = |names: [&str; 2], key| {
        let [newer, older] = names.map(|name| property(settings, name));
        newer.or(older).or(settings.take(key))
    };
    let enabled = first([METRICS, STATISTICS], "metrics.enabled");
    let interval =
        first([METRICS_INTERVAL, STATISTICS_INTERVAL], "metrics.collection-frequency-seconds");
    let interval = interval.map(|interval| interval.seconds(1)).transpose()?;
    if enabled.is_some() || interval.is_some() {
        let enabled = enabled.map_or(Ok(true), |enabled| enabled.flag())?;
        builder.options.statistics_interval =
            enabled.then(|| interval.unwrap_or(JAVA_METRICS_INTERVAL));
    }
    Ok(builder)
}

fn near_caches(mut builder: ClientBuilder, settings: &mut Settings) -> Result<ClientBuilder> {
    let mut base = NearCache::default();
    if let Some(interval) = property(settings, RECONCILIATION) {
        base = base.reconciliation_interval(interval.seconds(0)?);
    }
    for name in settings.take_names("near-cache")? {
        let path = |key| format!("near-cache.{name}.{key}");
        let mut cache = base.clone();
        if let Some(ttl) = settings.take(&path("time-to-live-seconds")) {
            cache = cache.ttl(ttl.seconds(0)?);
        }
        if let Some(idle) = settings.take(&path("max-idle-seconds")) {
            cache = cache.max_idle(idle.seconds(0)?);
        }
        if let Some(invalidate) = settings.take(&path("invalidate-on-change")) {
            cache = cache.invalidate_on_change(invalidate.flag()?);
        }
        // Under another policy, the size is in megabytes or percent.
        if settings.take_if_is(&path("eviction.max-size-policy"), "ENTRY_COUNT")
            && let Some(size) = settings.take(&path("eviction.size"))
        {
            cache = cache.max_entries(size.count()?);
        }
        settings.take_if_is(&path("local-update-policy"), "INVALIDATE");
        builder = builder.near_cache(&name, cache.clone()).replicated_map_near_cache(name, cache);
    }
    Ok(builder)
}

/// A file may have any property, so only one that is close to a known name counts as misspelt.
fn check_other_properties(settings: &mut Settings) -> Result<()> {
    let client =
        CLIENT_PROPERTIES.split_whitespace().map(|name| format!("hazelcast.client.{name}"));
    let known: Vec<_> = client.chain(PROPERTIES.map(str::to_owned)).collect();
    for setting in settings.take_section("properties") {
        let name = setting.path.trim_start_matches("properties.");
        match similar_key(name, known.iter().map(String::as_str)) {
            Some(key) if !key.eq_ignore_ascii_case(name) => {
                return Err(setting.error(format_args!("is not a known key; did you mean {key}?")));
            }
            _ => settings.add(setting)?,
        }
    }
    Ok(())
}
