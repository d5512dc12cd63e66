//! A cache's config, without which members refuse every call on it.

use std::error::Error as _;

use futures_util::future::BoxFuture;
use futures_util::{FutureExt, TryFutureExt};
use parking_lot::Mutex;

use super::java_stream;
use crate::cluster::{Channel, Prerequisite};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::cache::{CreateConfig, GetConfig};
use crate::protocol::codec::errors::SERVICE_NOT_FOUND;
use crate::protocol::codec::types::{
    CacheConfigHolder, DataPersistenceConfig, EventJournalConfig, EvictionConfigHolder,
    HotRestartConfig, MergePolicyConfig, MerkleTreeConfig,
};

pub(super) const DEFAULT_URI: &str = "hazelcast";

pub(super) struct Definition {
    prefix: String,
    name: String,
    uri: String,
    /// What the cache had in the last cluster, for a new one that has no config for it.
    last_config: Mutex<Option<CacheConfigHolder>>,
}

impl Prerequisite for Definition {
    fn provide<'a>(&'a self, channel: Channel<'a>) -> BoxFuture<'a, Result<()>> {
        self.create_config(channel).map_err(explain_missing_api).boxed()
    }
}

impl Definition {
    pub(super) fn new(prefix: String, name: &str, uri: String) -> Self {
        Self { prefix, name: name.to_owned(), uri, last_config: Mutex::default() }
    }

    pub(super) fn prefixed_name(&self) -> String {
        format!("{}{}", self.prefix, self.name)
    }

    /// The cache's config. A member makes one from a cluster config that fits the plain name.
    pub(super) async fn find(&self, channel: Channel<'_>) -> Result<Option<CacheConfigHolder>> {
        let call =
            channel.call(&GetConfig { name: &self.prefixed_name(), simple_name: &self.name });
        Ok(call.await?.response)
    }

    async fn create_config(&self, channel: Channel<'_>) -> Result<()> {
        let found = self.find(channel).await?;
        let known = found.clone().or_else(|| self.last_config.lock().clone());
        let config = known.map_or_else(|| self.default_config(), Ok)?;
        // One that was found may not have reached every member yet. Each keeps the first it gets.
        let create = CreateConfig { cache_config: &config, create_also_on_others: true };
        let call = channel.call(&create);
        call.await?;
        let kept = if found.is_some() { found } else { self.find(channel).await? };
        *self.last_config.lock() = kept;
        Ok(())
    }

    /// What Java's `createCache` makes of a new `MutableConfiguration`.
    fn default_config(&self) -> Result<CacheConfigHolder> {
        Ok(CacheConfigHolder {
            name: self.name.clone(),
            manager_prefix: Some(self.prefix.clone()),
            uri_string: Some(self.uri.clone()),
            backup_count: 1,
            async_backup_count: 0,
            in_memory_format: "BINARY".to_owned(),
            eviction_config_holder: EvictionConfigHolder {
                size: 10_000,
                max_size_policy: "ENTRY_COUNT".to_owned(),
                eviction_policy: "LRU".to_owned(),
                comparator_class_name: None,
                comparator: None,
            },
            wan_replication_ref: None,
            key_class_name: "java.lang.Object".to_owned(),
            value_class_name: "java.lang.Object".to_owned(),
            cache_loader_factory: None,
            cache_writer_factory: None,
            expiry_policy_factory: java_stream::eternal_factory()?,
            read_through: false,
            write_through: false,
            store_by_value: true,
            management_enabled: false,
            statistics_enabled: false,
            hot_restart_config: Some(HotRestartConfig { enabled: false, fsync: false }),
            event_journal_config: Some(EventJournalConfig {
                enabled: false,
                capacity: 10_000,
                time_to_live_seconds: 0,
            }),
            split_brain_protection_name: None,
            listener_configurations: None,
            merge_policy_config: MergePolicyConfig {
                policy: "com.hazelcast.spi.merge.PutIfAbsentMergePolicy".to_owned(),
                batch_size: 100,
            },
            disable_per_entry_invalidation_events: false,
            cache_partition_lost_listener_configs: None,
            merkle_tree_config: Some(MerkleTreeConfig {
                enabled: false,
                depth: 10,
                enabled_set: Some(false),
            }),
            data_persistence_config: Some(DataPersistenceConfig { enabled: false, fsync: false }),
            user_code_namespace: None,
        })
    }
}

/// A member without JCache's classes has no cache service.
pub(super) fn explain_missing_api(error: Error) -> Error {
    let mut chain = std::iter::successors(Some(&error), |&error| error.source()?.downcast_ref());
    if !chain.any(|cause| cause.code() == Some(SERVICE_NOT_FOUND)) {
        return error;
    }
    let remedy = "a cache needs javax.cache:cache-api:1.1.1 on every member's class path";
    error.context(remedy).with_kind(ErrorKind::Unsupported)
}
