//! The settings of a Near Cache, and which maps they apply to.

use std::collections::BTreeMap;
use std::time::Duration;

use super::Kind;
use crate::cluster::ByPattern;
use crate::error::{Error, ErrorKind, Result};

/// The settings of a cache in the client for the values that it reads from a map or a
/// replicated map.
///
/// ```
/// # use std::time::Duration;
/// use hazelcast::{Client, NearCache};
///
/// let small = NearCache::default().max_entries(500).ttl(Duration::from_secs(600));
/// let builder = Client::builder().near_cache("prices-*", small);
/// ```
#[doc(alias = "NearCacheConfig")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct NearCache {
    pub(crate) max_entries: usize,
    pub(crate) ttl: Duration,
    pub(crate) max_idle: Duration,
    pub(crate) invalidate_on_change: bool,
    pub(crate) reconciliation_interval: Duration,
}

impl Default for NearCache {
    fn default() -> Self {
        Self {
            max_entries: 10_000,
            ttl: Duration::ZERO,
            max_idle: Duration::ZERO,
            invalidate_on_change: true,
            reconciliation_interval: Duration::from_secs(60),
        }
    }
}

impl NearCache {
    /// How many entries to keep; those least used make room. The default is 10,000.
    pub fn max_entries(mut self, entries: usize) -> Self {
        self.max_entries = entries;
        self
    }

    /// How long an entry is served after it was fetched. The default, zero, is no limit.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        self.ttl = ttl;
        self
    }

    /// How long an entry is served after it was last read. The default, zero, is no limit.
    pub fn max_idle(mut self, max_idle: Duration) -> Self {
        self.max_idle = max_idle;
        self
    }

    /// Whether members tell the cache of changes that others make. The default is that they do.
    ///
    /// If not, such a change is seen only once the cached entry has expired or made room.
    pub fn invalidate_on_change(mut self, invalidate: bool) -> Self {
        self.invalidate_on_change = invalidate;
        self
    }

    /// How often to ask the members whether an invalidation was lost. The default is 60 s, and
    /// zero is never.
    ///
    /// Members cannot tell that of a replicated map, so its cache is emptied this often.
    pub fn reconciliation_interval(mut self, interval: Duration) -> Self {
        self.reconciliation_interval = interval;
        self
    }
}

/// The settings by kind, and by name or pattern.
#[derive(Clone, Debug, Default)]
pub(crate) struct NearCacheRules(BTreeMap<Kind, ByPattern<NearCache>>);

impl NearCacheRules {
    pub(crate) fn insert(&mut self, kind: Kind, pattern: String, settings: NearCache) {
        self.0.entry(kind).or_default().insert(pattern, settings);
    }

    pub(crate) fn find(&self, kind: Kind, name: &str) -> Result<Option<&NearCache>> {
        self.0.get(&kind).map_or(Ok(None), |rules| rules.find("Near Caches", name))
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self
            .0
            .values()
            .flat_map(ByPattern::iter)
            .find(|(_, settings)| settings.max_entries == 0)
        {
            Some((pattern, _)) => Err(Error::new(
                ErrorKind::Config,
                format_args!("max_entries of the Near Cache {pattern:?} must be above zero"),
            )),
            None => Ok(()),
        }
    }
}
