//! Members compare configs, so both clients can add one only if they agree on every setting.

use std::time::{Duration, SystemTime};

use hazelcast::cluster_config::*;
use hazelcast::jcache::ExpiryPolicy;
use hazelcast::map::{Index, UniqueKeyForm};
use hazelcast::topic::Overload;
use hazelcast::{ErrorKind, Result};
use hazelcast_testkit::{Cluster, json};

use crate::seconds;
use crate::support::*;

macro_rules! configs {
    ($($config:expr,)*) => { vec![$(StructureConfig::from($config)),*] };
}

/// Sets what most kinds share, as Configs.java does.
macro_rules! changed {
    ($config:expr, backups $(, $more:ident)*) => { changed!($config.backup_count(2).async_backup_count(3) $(, $more)*) };
    ($config:expr, merge $(, $more:ident)*) => { changed!($config.merge_policy("DiscardMergePolicy").merge_batch_size(11) $(, $more)*) };
    ($config:expr, statistics) => { $config.statistics_enabled(false) };
    ($config:expr) => { $config };
}

fn defaults(name: &str) -> Vec<StructureConfig> {
    configs![
        MapConfig::new(name),
        CacheConfig::new(name),
        MultiMapConfig::new(name),
        ReplicatedMapConfig::new(name),
        QueueConfig::new(name),
        ListConfig::new(name),
        SetConfig::new(name),
        RingbufferConfig::new(name),
        TopicConfig::new(name),
        ReliableTopicConfig::new(name),
        ExecutorConfig::new(name),
        DurableExecutorConfig::new(name),
        ScheduledExecutorConfig::new(name),
        CardinalityEstimatorConfig::new(name),
        PnCounterConfig::new(name),
        FlakeIdGeneratorConfig::new(name),
    ]
}

fn parts(name: &str) -> Vec<StructureConfig> {
    configs![
        MapConfig::new(name)
            .index(Index::sorted(["age"]))
            .index(Index::bitmap("state"))
            .map_store(MapStoreConfig::new("a.Store"))
            .eviction(EvictionConfig::new(EvictionPolicy::Lru, MaxSizePolicy::PerNode, 1000))
            .event_journal(EventJournalConfig::new()),
        CacheConfig::new(name).expiry(ExpiryPolicy::Created(Duration::from_millis(1500))),
        CacheConfig::new(format!("{name}-modified")).expiry(ExpiryPolicy::Modified(seconds(1))),
        CacheConfig::new(format!("{name}-accessed")).expiry(ExpiryPolicy::Accessed(seconds(60))),
        QueueConfig::new(name).queue_store(QueueStoreConfig::new("a.Store")),
        RingbufferConfig::new(name).ringbuffer_store(RingbufferStoreConfig::new("a.Store")),
    ]
}

fn changed_map(name: &str) -> MapConfig {
    let store = MapStoreConfig::new("a.Store")
        .property("k", "v")
        .write_delay(seconds(6))
        .write_batch_size(7)
        .write_coalescing(false)
        .initial_load_mode(InitialLoadMode::Eager)
        .offload(false);
    changed!(MapConfig::new(name), backups, merge, statistics)
        .in_memory_format(InMemoryFormat::Object)
        .split_brain_protection("two")
        .time_to_live(seconds(4))
        .max_idle(seconds(5))
        .read_backup_data(true)
        .cache_deserialized_values(CacheDeserializedValues::Never)
        .metadata_policy(MetadataPolicy::Off)
        .per_entry_stats_enabled(true)
        .attribute("total", "a.Total")
        .index(Index::hash(["this.city", "age"]).name("place"))
        .index(Index::bitmap("state").unique_key("id", UniqueKeyForm::Raw))
        .map_store(store)
        .eviction(EvictionConfig::new(EvictionPolicy::Lfu, MaxSizePolicy::FreeHeapPercentage, 8))
        .event_journal(EventJournalConfig::new().capacity(9).time_to_live(seconds(10)))
}

fn changed_cache(name: &str) -> CacheConfig {
    changed!(CacheConfig::new(name), backups, merge)
        .expiry(ExpiryPolicy::Touched(seconds(4)))
        .in_memory_format(InMemoryFormat::Object)
        .split_brain_protection("two")
        .key_type("a.Key")
        .value_type("a.Value")
        .cache_loader_factory("a.Loaders")
        .cache_writer_factory("a.Writers")
        .read_through(true)
        .write_through(true)
        .statistics_enabled(true)
        .management_enabled(true)
        .disable_per_entry_invalidation_events(true)
        .eviction_policy(EvictionPolicy::Lfu)
        .max_entries(8)
        .event_journal(EventJournalConfig::new().capacity(9))
}

fn changed(name: &str) -> Vec<StructureConfig> {
    configs![
        changed_map(name),
        changed_cache(name),
        changed!(MultiMapConfig::new(name), backups, merge, statistics)
            .value_collection_type(ValueCollectionType::List)
            .binary(false),
        changed!(ReplicatedMapConfig::new(name), merge, statistics)
            .in_memory_format(InMemoryFormat::Binary)
            .async_fillup(false),
        changed!(QueueConfig::new(name), backups, merge, statistics)
            .max_size(4)
            .split_brain_protection("two")
            .empty_queue_ttl(seconds(5))
            .priority_comparator("a.Order")
            .queue_store(QueueStoreConfig::new("a.Store").property("k", "v")),
        changed!(ListConfig::new(name), backups, merge, statistics).max_size(4),
        changed!(SetConfig::new(name), backups, merge, statistics).max_size(4),
        changed!(RingbufferConfig::new(name), backups, merge)
            .in_memory_format(InMemoryFormat::Object)
            .capacity(4)
            .time_to_live(seconds(5))
            .ringbuffer_store(RingbufferStoreConfig::new("a.Store").property("k", "v")),
        changed!(TopicConfig::new(name), statistics).global_ordering_enabled(true),
        changed!(ReliableTopicConfig::new(name), statistics)
            .read_batch_size(4)
            .overload(Overload::Fail),
        changed!(ExecutorConfig::new(name), statistics).pool_size(2).queue_capacity(4),
        changed!(DurableExecutorConfig::new(name), statistics)
            .pool_size(2)
            .durability(3)
            .capacity(4),
        changed!(ScheduledExecutorConfig::new(name), merge, statistics)
            .pool_size(2)
            .durability(3)
            .capacity(4)
            .capacity_policy(CapacityPolicy::PerPartition),
        changed!(CardinalityEstimatorConfig::new(name), backups, merge),
        changed!(PnCounterConfig::new(name), statistics)
            .split_brain_protection("two")
            .replica_count(2),
        changed!(FlakeIdGeneratorConfig::new(name), statistics)
            .epoch_start(SystemTime::UNIX_EPOCH + seconds(1))
            .bits_sequence(2)
            .bits_node_id(3)
            .node_id_offset(4)
            .allowed_future(seconds(5))
            .prefetch_count(6)
            .prefetch_validity(seconds(7)),
        TopicConfig::new(format!("{name}-threads")).multi_threading_enabled(true),
    ]
}

async fn both_clients_add_the_same_in_either_order(version: &str) -> Result<()> {
    let cluster = Cluster::builder().version(version).start().unwrap();
    let (java, rust) = (cluster.peer().unwrap(), connect(&cluster).await.cluster_config());
    let sets = [("Defaults", defaults as fn(&str) -> _), ("Parts", parts), ("Changed", changed)];
    for (set, configs) in sets {
        let add_in_java = |name| java.call(&format!("Configs.add{set}"), json!([name])).unwrap();
        let (java_first, rust_first) = (format!("java-{set}"), format!("rust-{set}"));
        add_in_java(&java_first);
        for config in configs(&java_first).into_iter().chain(configs(&rust_first)) {
            rust.add(config).await?;
        }
        add_in_java(&rust_first);
    }
    // The members do compare each kind.
    for config in defaults("java-Changed") {
        let error = rust.add(config).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Config, "{error}");
        assert_mentions(&error, &["`java-Changed`", "where this one has"]);
    }
    let refusal = java.call("Configs.addDefaults", json!(["rust-Changed"])).unwrap_err();
    assert!(refusal.to_string().contains("conflicting configuration"), "{refusal}");
    Ok(())
}

#[time_limit::test]
async fn every_config_equals_javas_on_5_4() -> Result<()> {
    both_clients_add_the_same_in_either_order("5.4.0").await
}

#[time_limit::test]
async fn every_config_equals_javas_on_5_7() -> Result<()> {
    both_clients_add_the_same_in_either_order("5.7.0").await
}
