//! Checks the settings of the builders, and turns them into the params of their requests.

use std::fmt;
use std::time::{Duration, SystemTime};

use crate::error::{Error, Result};
use crate::map::Index;
use crate::protocol::codec::types::{
    AttributeConfig, DataPersistenceConfig, DiskTierConfig, IndexConfig, TieredStoreConfig,
};
pub(super) use crate::proxy::arguments::millis;
use crate::proxy::query::index::MEMORY_TIER;
use crate::proxy::topic::Overload;

pub(super) const NO_PERSISTENCE: DataPersistenceConfig =
    DataPersistenceConfig { enabled: false, fsync: false };

/// Names with values. `Debug` leaves the values out, as a store's properties hold passwords.
#[derive(Clone, Default)]
pub(super) struct Pairs(Vec<(String, String)>);

impl Pairs {
    pub(super) fn push(&mut self, name: String, value: String) {
        self.0.retain(|(known, _)| *known != name);
        self.0.push((name, value));
    }

    pub(super) fn to_vec(&self) -> Vec<(String, String)> {
        self.0.clone()
    }
}

impl fmt::Debug for Pairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|(name, _)| name)).finish()
    }
}

pub(super) fn count(setting: &str, value: usize, min: i32, max: i32) -> Result<i32> {
    i32::try_from(value).ok().filter(|value| (min..=max).contains(value)).ok_or_else(|| {
        Error::invalid_argument(format_args!(
            "`{setting}` must be from {min} to {max}, not {value}"
        ))
    })
}

/// Rounds up, since zero means "forever" to a member.
pub(super) fn seconds(duration: Duration) -> i32 {
    duration.as_nanos().div_ceil(1_000_000_000).try_into().unwrap_or(i32::MAX)
}

pub(super) fn text<'a>(setting: &str, value: &'a str) -> Result<&'a str> {
    if value.trim().is_empty() {
        return Err(Error::invalid_argument(format_args!("`{setting}` must not be empty")));
    }
    Ok(value)
}

pub(super) fn optional_text<'a>(
    setting: &str,
    value: &'a Option<String>,
) -> Result<Option<&'a str>> {
    value.as_deref().map(|value| text(setting, value)).transpose()
}

pub(super) fn epoch_millis(time: SystemTime) -> i64 {
    time.duration_since(SystemTime::UNIX_EPOCH)
        .map_or_else(|early| -millis(early.duration()), millis)
}

/// Members accept bits that do not fit in an id, and then cannot create the generator.
pub(super) fn node_id_bits(bits: usize, sequence_bits: usize) -> Result<i32> {
    let sequence_bits = count("bits_sequence", sequence_bits, 0, 62)?;
    count("bits_node_id", bits, 0, (63 - sequence_bits).min(62))
}

pub(super) fn indexes(indexes: &[Index]) -> Result<Vec<IndexConfig>> {
    indexes.iter().map(Index::as_configured).collect()
}

pub(super) fn attributes(attributes: &Pairs) -> Result<Vec<AttributeConfig>> {
    let config = |(name, class): &(String, String)| {
        Ok(AttributeConfig {
            name: text("attribute", name)?.to_owned(),
            extractor_class_name: text("attribute", class)?.to_owned(),
        })
    };
    attributes.0.iter().map(config).collect()
}

pub(super) fn overload(overload: Overload) -> &'static str {
    match overload {
        Overload::Wait => "BLOCK",
        Overload::DiscardOldest => "DISCARD_OLDEST",
        Overload::DiscardNewest => "DISCARD_NEWEST",
        Overload::Fail => "ERROR",
    }
}

pub(super) fn no_tiered_store() -> TieredStoreConfig {
    let device_name = "default-tiered-store-device".to_owned();
    TieredStoreConfig {
        enabled: false,
        memory_tier_config: MEMORY_TIER,
        disk_tier_config: DiskTierConfig { enabled: false, device_name },
    }
}

#[cfg(feature = "jcache")]
pub(super) mod cache {
    use super::{Error, Result, count, millis};
    use crate::protocol::codec::types::{
        DurationConfig, EvictionConfigHolder, TimedExpiryPolicyFactoryConfig,
    };
    use crate::proxy::cluster_config::EvictionPolicy;
    use crate::proxy::jcache::ExpiryPolicy;

    /// The ids of Java's `TimeUnit`s.
    const MILLISECONDS: i32 = 2;
    const SECONDS: i32 = 3;

    /// Members accept any policy, and then cannot create the cache.
    pub(crate) fn eviction(entries: usize, policy: EvictionPolicy) -> Result<EvictionConfigHolder> {
        let eviction_policy = match policy {
            EvictionPolicy::Lru => "LRU",
            EvictionPolicy::Lfu => "LFU",
            EvictionPolicy::None | EvictionPolicy::Random => {
                return Err(Error::invalid_argument(format_args!(
                    "a cache's `eviction_policy` must be Lru or Lfu, not {policy:?}"
                )));
            }
        };
        Ok(EvictionConfigHolder {
            size: count("max_entries", entries, 1, i32::MAX)?,
            max_size_policy: "ENTRY_COUNT".to_owned(),
            eviction_policy: eviction_policy.to_owned(),
            comparator_class_name: None,
            comparator: None,
        })
    }

    /// Members compare the unit too. Whole seconds go as seconds, as all other times of a config do.
    pub(crate) fn expiry(policy: ExpiryPolicy) -> Option<TimedExpiryPolicyFactoryConfig> {
        let (expiry_policy_type, time) = match policy {
            ExpiryPolicy::Created(time) => (0, millis(time)),
            ExpiryPolicy::Modified(time) => (1, millis(time)),
            ExpiryPolicy::Accessed(time) => (2, millis(time)),
            ExpiryPolicy::Touched(time) => (3, millis(time)),
            ExpiryPolicy::Eternal => return None,
        };
        let (duration_amount, time_unit) =
            if time % 1000 == 0 { (time / 1000, SECONDS) } else { (time, MILLISECONDS) };
        let duration_config = DurationConfig { duration_amount, time_unit };
        Some(TimedExpiryPolicyFactoryConfig { expiry_policy_type, duration_config })
    }
}
