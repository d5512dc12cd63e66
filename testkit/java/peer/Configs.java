package peer;

import com.hazelcast.config.AttributeConfig;
import com.hazelcast.config.BitmapIndexOptions.UniqueKeyTransformation;
import com.hazelcast.config.CacheDeserializedValues;
import com.hazelcast.config.CacheSimpleConfig;
import com.hazelcast.config.CacheSimpleConfig.ExpiryPolicyFactoryConfig;
import com.hazelcast.config.CacheSimpleConfig.ExpiryPolicyFactoryConfig.DurationConfig;
import com.hazelcast.config.CacheSimpleConfig.ExpiryPolicyFactoryConfig.TimedExpiryPolicyFactoryConfig;
import com.hazelcast.config.CacheSimpleConfig.ExpiryPolicyFactoryConfig.TimedExpiryPolicyFactoryConfig.ExpiryPolicyType;
import com.hazelcast.config.CardinalityEstimatorConfig;
import com.hazelcast.config.DurableExecutorConfig;
import com.hazelcast.config.EvictionPolicy;
import com.hazelcast.config.ExecutorConfig;
import com.hazelcast.config.FlakeIdGeneratorConfig;
import com.hazelcast.config.InMemoryFormat;
import com.hazelcast.config.IndexConfig;
import com.hazelcast.config.IndexType;
import com.hazelcast.config.ListConfig;
import com.hazelcast.config.MapConfig;
import com.hazelcast.config.MapStoreConfig;
import com.hazelcast.config.MaxSizePolicy;
import com.hazelcast.config.MergePolicyConfig;
import com.hazelcast.config.MetadataPolicy;
import com.hazelcast.config.MultiMapConfig;
import com.hazelcast.config.PNCounterConfig;
import com.hazelcast.config.QueueConfig;
import com.hazelcast.config.QueueStoreConfig;
import com.hazelcast.config.ReliableTopicConfig;
import com.hazelcast.config.ReplicatedMapConfig;
import com.hazelcast.config.RingbufferConfig;
import com.hazelcast.config.RingbufferStoreConfig;
import com.hazelcast.config.ScheduledExecutorConfig;
import com.hazelcast.config.SetConfig;
import com.hazelcast.config.TopicConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.topic.TopicOverloadPolicy;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Adds configs as a Java program does. The Rust tests build the same ones. */
public final class Configs {
    private Configs() {
    }

    /** One config of each kind, with nothing set. */
    public static void addDefaults(HazelcastInstance client, String name) {
        client.getConfig()
                .addMapConfig(new MapConfig(name))
                .addCacheConfig(new CacheSimpleConfig(name))
                .addMultiMapConfig(new MultiMapConfig(name))
                .addReplicatedMapConfig(new ReplicatedMapConfig(name))
                .addQueueConfig(new QueueConfig(name))
                .addListConfig(new ListConfig(name))
                .addSetConfig(new SetConfig(name))
                .addRingBufferConfig(new RingbufferConfig(name))
                .addTopicConfig(new TopicConfig(name))
                .addReliableTopicConfig(new ReliableTopicConfig(name))
                .addExecutorConfig(new ExecutorConfig(name))
                .addDurableExecutorConfig(new DurableExecutorConfig(name))
                .addScheduledExecutorConfig(new ScheduledExecutorConfig(name))
                .addCardinalityEstimatorConfig(new CardinalityEstimatorConfig(name))
                .addPNCounterConfig(new PNCounterConfig(name))
                .addFlakeIdGeneratorConfig(new FlakeIdGeneratorConfig(name));
    }

    /** Configs that have every part, with as little as possible set in each. */
    public static void addParts(HazelcastInstance client, String name) {
        MapConfig map = new MapConfig(name)
                .addIndexConfig(new IndexConfig(IndexType.SORTED, "age"))
                .addIndexConfig(new IndexConfig(IndexType.BITMAP, "state"))
                .setMapStoreConfig(new MapStoreConfig().setClassName("a.Store"));
        map.getEvictionConfig().setEvictionPolicy(EvictionPolicy.LRU).setSize(1000);
        map.getEventJournalConfig().setEnabled(true);
        client.getConfig()
                .addMapConfig(map)
                .addCacheConfig(expiring(name, ExpiryPolicyType.CREATED, 1500, TimeUnit.MILLISECONDS))
                .addCacheConfig(expiring(name + "-modified", ExpiryPolicyType.MODIFIED, 1, TimeUnit.SECONDS))
                .addCacheConfig(expiring(name + "-accessed", ExpiryPolicyType.ACCESSED, 60, TimeUnit.SECONDS))
                .addQueueConfig(new QueueConfig(name)
                        .setQueueStoreConfig(new QueueStoreConfig().setClassName("a.Store")))
                .addRingBufferConfig(new RingbufferConfig(name)
                        .setRingbufferStoreConfig(new RingbufferStoreConfig().setClassName("a.Store")));
    }

    /** One config of each kind, with every setting changed. */
    public static void addChanged(HazelcastInstance client, String name) {
        client.getConfig()
                .addMapConfig(changedMap(name))
                .addCacheConfig(changedCache(name))
                .addMultiMapConfig(new MultiMapConfig(name).setBackupCount(2).setAsyncBackupCount(3)
                        .setStatisticsEnabled(false).setMergePolicyConfig(merge())
                        .setValueCollectionType(MultiMapConfig.ValueCollectionType.LIST).setBinary(false))
                .addReplicatedMapConfig(new ReplicatedMapConfig(name).setStatisticsEnabled(false)
                        .setMergePolicyConfig(merge()).setInMemoryFormat(InMemoryFormat.BINARY).setAsyncFillup(false))
                .addQueueConfig(new QueueConfig(name).setBackupCount(2).setAsyncBackupCount(3)
                        .setStatisticsEnabled(false).setMergePolicyConfig(merge()).setMaxSize(4)
                        .setSplitBrainProtectionName("two").setEmptyQueueTtl(5)
                        .setPriorityComparatorClassName("a.Order")
                        .setQueueStoreConfig(new QueueStoreConfig().setClassName("a.Store").setProperty("k", "v")))
                .addListConfig(new ListConfig(name).setBackupCount(2).setAsyncBackupCount(3)
                        .setStatisticsEnabled(false).setMergePolicyConfig(merge()).setMaxSize(4))
                .addSetConfig(new SetConfig(name).setBackupCount(2).setAsyncBackupCount(3)
                        .setStatisticsEnabled(false).setMergePolicyConfig(merge()).setMaxSize(4))
                .addRingBufferConfig(new RingbufferConfig(name).setBackupCount(2).setAsyncBackupCount(3)
                        .setMergePolicyConfig(merge()).setInMemoryFormat(InMemoryFormat.OBJECT)
                        .setCapacity(4).setTimeToLiveSeconds(5).setRingbufferStoreConfig(
                                new RingbufferStoreConfig().setClassName("a.Store").setProperty("k", "v")))
                .addTopicConfig(new TopicConfig(name).setStatisticsEnabled(false).setGlobalOrderingEnabled(true))
                .addTopicConfig(new TopicConfig(name + "-threads").setMultiThreadingEnabled(true))
                .addReliableTopicConfig(new ReliableTopicConfig(name).setStatisticsEnabled(false)
                        .setReadBatchSize(4).setTopicOverloadPolicy(TopicOverloadPolicy.ERROR))
                .addExecutorConfig(new ExecutorConfig(name).setStatisticsEnabled(false)
                        .setPoolSize(2).setQueueCapacity(4))
                .addDurableExecutorConfig(new DurableExecutorConfig(name).setStatisticsEnabled(false)
                        .setPoolSize(2).setDurability(3).setCapacity(4))
                .addScheduledExecutorConfig(new ScheduledExecutorConfig(name).setStatisticsEnabled(false)
                        .setPoolSize(2).setDurability(3).setCapacity(4).setMergePolicyConfig(merge())
                        .setCapacityPolicy(ScheduledExecutorConfig.CapacityPolicy.PER_PARTITION))
                .addCardinalityEstimatorConfig(new CardinalityEstimatorConfig(name).setBackupCount(2)
                        .setAsyncBackupCount(3).setMergePolicyConfig(merge()))
                .addPNCounterConfig(new PNCounterConfig(name).setStatisticsEnabled(false)
                        .setSplitBrainProtectionName("two").setReplicaCount(2))
                .addFlakeIdGeneratorConfig(new FlakeIdGeneratorConfig(name).setStatisticsEnabled(false)
                        .setEpochStart(1000).setBitsSequence(2).setBitsNodeId(3).setNodeIdOffset(4)
                        .setAllowedFutureMillis(5000).setPrefetchCount(6).setPrefetchValidityMillis(7000));
    }

    /** The names of a map's indexes on this member. */
    public static Set<String> indexes(HazelcastInstance member, String map) {
        return member.getMap(map).getLocalMapStats().getIndexStats().keySet();
    }

    private static MapConfig changedMap(String name) {
        IndexConfig bitmap = new IndexConfig(IndexType.BITMAP, "state");
        bitmap.getBitmapIndexOptions().setUniqueKey("id").setUniqueKeyTransformation(UniqueKeyTransformation.RAW);
        MapConfig map = new MapConfig(name).setBackupCount(2).setAsyncBackupCount(3)
                .setStatisticsEnabled(false).setMergePolicyConfig(merge()).setInMemoryFormat(InMemoryFormat.OBJECT)
                .setSplitBrainProtectionName("two").setTimeToLiveSeconds(4).setMaxIdleSeconds(5)
                .setReadBackupData(true).setCacheDeserializedValues(CacheDeserializedValues.NEVER)
                .setMetadataPolicy(MetadataPolicy.OFF).setPerEntryStatsEnabled(true)
                .addAttributeConfig(new AttributeConfig("total", "a.Total"))
                .addIndexConfig(new IndexConfig(IndexType.HASH, "this.city", "age").setName("place"))
                .addIndexConfig(bitmap)
                .setMapStoreConfig(new MapStoreConfig().setClassName("a.Store").setProperty("k", "v")
                        .setWriteDelaySeconds(6).setWriteBatchSize(7).setWriteCoalescing(false)
                        .setInitialLoadMode(MapStoreConfig.InitialLoadMode.EAGER).setOffload(false));
        map.getEvictionConfig().setEvictionPolicy(EvictionPolicy.LFU)
                .setMaxSizePolicy(MaxSizePolicy.FREE_HEAP_PERCENTAGE).setSize(8);
        map.getEventJournalConfig().setEnabled(true).setCapacity(9).setTimeToLiveSeconds(10);
        return map;
    }

    private static CacheSimpleConfig changedCache(String name) {
        CacheSimpleConfig cache = expiring(name, ExpiryPolicyType.TOUCHED, 4, TimeUnit.SECONDS)
                .setBackupCount(2).setAsyncBackupCount(3).setMergePolicyConfig(merge())
                .setInMemoryFormat(InMemoryFormat.OBJECT).setSplitBrainProtectionName("two")
                .setKeyType("a.Key").setValueType("a.Value")
                .setCacheLoaderFactory("a.Loaders").setCacheWriterFactory("a.Writers")
                .setReadThrough(true).setWriteThrough(true).setStatisticsEnabled(true).setManagementEnabled(true)
                .setDisablePerEntryInvalidationEvents(true);
        cache.getEvictionConfig().setEvictionPolicy(EvictionPolicy.LFU).setSize(8);
        cache.getEventJournalConfig().setEnabled(true).setCapacity(9);
        return cache;
    }

    private static CacheSimpleConfig expiring(String name, ExpiryPolicyType type, long time, TimeUnit unit) {
        return new CacheSimpleConfig(name).setExpiryPolicyFactoryConfig(new ExpiryPolicyFactoryConfig(
                new TimedExpiryPolicyFactoryConfig(type, new DurationConfig(time, unit))));
    }

    private static MergePolicyConfig merge() {
        return new MergePolicyConfig("DiscardMergePolicy", 11);
    }
}
