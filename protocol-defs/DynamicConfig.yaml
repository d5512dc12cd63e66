id: 27
name: DynamicConfig
# Members refuse a config that differs from one they have, so every default is Java's. They drop
# `splitBrainProtectionName` from all configs but a map's, a cache's, a queue's and a PN counter's.
proxy:
  feature: cluster_config
  imports: [std::time::SystemTime, crate::map::Index, crate::topic::Overload]
  enums:
    - type: InMemoryFormat
      doc: How members hold values.
      variants:
        BINARY: As their bytes.
        OBJECT: As Java objects, which is faster for queries and entry processors.
    - type: CacheDeserializedValues
      doc: Whether members keep the Java object beside a value's bytes, once they have read it.
      variants:
        NEVER: They read it each time.
        INDEX_ONLY: They keep it if it is in an index.
        ALWAYS: They keep every one.
    - type: MetadataPolicy
      doc: Whether members note where the attributes of a JSON value are, which speeds up queries.
      variants:
        CREATE_ON_UPDATE: They do so at each write.
        "OFF": They do not, which makes writes faster.
    - type: EvictionPolicy
      doc: Which entries a full map or cache removes.
      variants:
        LRU: The least recently used.
        LFU: The least frequently used.
        NONE: None, so the map has no bound.
        RANDOM: Any.
    - type: MaxSizePolicy
      doc: What the size of an [`EvictionConfig`] counts.
      variants:
        PER_NODE: The most entries on each member. It must be above the number of partitions.
        PER_PARTITION: The most entries in each partition.
        USED_HEAP_PERCENTAGE: The most of each member's heap that the map takes, in percent.
        USED_HEAP_SIZE: The most of each member's heap that the map takes, in megabytes.
        FREE_HEAP_PERCENTAGE: The least of each member's heap that stays free, in percent.
        FREE_HEAP_SIZE: The least of each member's heap that stays free, in megabytes.
    - type: InitialLoadMode
      doc: When a map loads its entries from its MapStore.
      variants:
        LAZY: At its first use.
        EAGER: When it is created, which waits for the load.
    - type: ValueCollectionType
      doc: What holds the values of one key in a multimap.
      variants:
        SET: A set, which has each value once.
        LIST: A list, which keeps order and duplicates.
    - type: CapacityPolicy
      doc: What the capacity of a scheduled executor counts.
      variants:
        PER_NODE: The tasks on each member.
        PER_PARTITION: The tasks in each partition.
  sharedSettings:
    name: {type: str, required: true}
    className: {type: str, required: true}
    properties as property: {type: pairs, doc: "Adds a property for the store. `Debug` and errors leave its value out."}
    backupCount: {type: count, default: 1, max: 6, doc: How many backups a write waits for. With the async ones there may be 6.}
    asyncBackupCount: {type: count, default: 0, max: 6, doc: How many more backups are written without waiting.}
    statisticsEnabled: {type: bool, default: true, doc: Whether members keep statistics.}
    splitBrainProtectionName as split_brain_protection:
      type: str
      doc: The name of a split-brain protection in the members' own config, without whose quorum calls fail.
    mergePolicy:
      type: str
      default: com.hazelcast.spi.merge.PutIfAbsentMergePolicy
      doc: The Java class that decides what stays when a split cluster merges.
    mergeBatchSize: {type: count, default: 100, min: 1, doc: How many items are merged in one operation.}
    maxSize: {type: count, default: 0, doc: "The most items that it holds, where 0 is no limit."}
    inMemoryFormat: {type: InMemoryFormat, default: BINARY, doc: How members hold the values.}
    poolSize: {type: count, default: 16, min: 1, doc: How many threads run tasks on each member.}
    durability: {type: count, default: 1, max: 6, doc: How many backups a task has.}
  builders:
    - type: MapConfig
      message: addMapConfig
      doc: The members' settings for a [`Map`](crate::Map).
      shared: [name, backupCount, asyncBackupCount, inMemoryFormat, statisticsEnabled, splitBrainProtectionName, mergePolicy, mergeBatchSize]
      settings:
        timeToLiveSeconds as time_to_live: {type: seconds, default: 0, doc: "How long an entry stays after its last write, where zero is forever."}
        maxIdleSeconds as max_idle: {type: seconds, default: 0, doc: "How long an entry stays after its last use, where zero is forever."}
        evictionConfig as eviction: {type: EvictionConfig, doc: Bounds the map's size.}
        index: {type: Index, repeated: true, doc: Adds an index.}
        eventJournalConfig as event_journal: {type: EventJournalConfig, doc: "Keeps a journal of changes, for [`Map::journal`](crate::Map::journal)."}
        mapStoreConfig as map_store: {type: MapStoreConfig, doc: Loads and stores entries through a Java class.}
        readBackupData: {type: bool, default: false, doc: Whether code on a member may read that member's backups.}
        cacheDeserializedValues: {type: CacheDeserializedValues, default: INDEX_ONLY, doc: Which values members also keep as Java objects.}
        metadataPolicy: {type: MetadataPolicy, default: CREATE_ON_UPDATE, doc: Whether members prepare JSON values for queries.}
        perEntryStatsEnabled: {type: bool, default: false, doc: "Whether members keep each entry's hits and times, which its view shows."}
        attribute: {type: pairs, doc: "Adds an attribute for queries. `value` is the class of its Java `ValueExtractor`."}
      given:
        indexConfigs: Some(&params::indexes(&self.index)?)
        attributeConfigs: Some(&params::attributes(&self.attribute)?)
        dataPersistenceConfig: "&params::NO_PERSISTENCE"
        tieredStoreConfig: "&params::no_tiered_store()"
    - type: EvictionConfig
      record: EvictionConfigHolder
      doc: A bound on a map's size, and which entries go when the map reaches it.
      settings:
        evictionPolicy as policy: {type: EvictionPolicy, required: true}
        maxSizePolicy: {type: MaxSizePolicy, required: true}
        size: {type: count, required: true}
    - type: EventJournalConfig
      record: EventJournalConfig
      doc: How many of a map's changes its event journal keeps.
      settings:
        capacity: {type: count, default: 10000, min: 1, doc: "How many events it keeps, spread evenly over the partitions."}
        timeToLiveSeconds as time_to_live: {type: seconds, default: 0, doc: "How long it keeps an event, where zero is until it is overwritten."}
      given: {enabled: true}
    - type: MapStoreConfig
      record: MapStoreConfigHolder
      doc: A Java `MapStore` or `MapLoader`, by the name of a class that the members have.
      shared: [className, properties]
      settings:
        writeDelaySeconds as write_delay: {type: seconds, default: 0, doc: "How long a change waits before it is stored. Zero is write-through, and more is write-behind."}
        writeBatchSize: {type: count, default: 1, min: 1, doc: "How many delayed changes are stored at once, where 1 is no limit."}
        writeCoalescing: {type: bool, default: true, doc: Whether only the last delayed change of a key is stored.}
        initialLoadMode: {type: InitialLoadMode, default: LAZY, doc: When the map loads its entries.}
        offload: {type: bool, default: true, doc: "Whether the store runs on threads of its own, so that it holds up no partition."}
      given: {enabled: true}
    - type: CacheConfig
      feature: jcache
      message: addCacheConfig
      doc: The members' settings for a [`Cache`](crate::Cache) of any `CacheManager`. It is Java's `CacheSimpleConfig`.
      shared: [name, backupCount, asyncBackupCount, inMemoryFormat, splitBrainProtectionName, mergePolicy, mergeBatchSize]
      settings:
        keyType: {type: str, doc: "The Java class of the keys, as Java's `getCache(name, keyType, valueType)` asks for."}
        valueType: {type: str, doc: The Java class of the values.}
        expiry: {type: crate::jcache::ExpiryPolicy, default: crate::jcache::ExpiryPolicy::Eternal, doc: "When entries expire, which by default is never."}
        maxEntries: {type: count, default: 10000, min: 1, doc: About how many entries it holds before it evicts.}
        evictionPolicy: {type: EvictionPolicy, default: LRU, doc: "Which entries make room. It must be `Lru` or `Lfu`."}
        # Members drop `cacheLoader` and `cacheWriter` from an added config.
        cacheLoaderFactory: {type: str, doc: The class of a Java `Factory` for its `CacheLoader`.}
        cacheWriterFactory: {type: str, doc: The class of a Java `Factory` for its `CacheWriter`.}
        readThrough: {type: bool, default: false, doc: Whether a read of a missing entry asks the loader.}
        writeThrough: {type: bool, default: false, doc: Whether each write goes to the writer too.}
        eventJournalConfig as event_journal: {type: EventJournalConfig, doc: "Keeps a journal of changes, which Jet jobs can read."}
        statisticsEnabled: {type: bool, default: false, doc: Whether members keep statistics.}
        managementEnabled: {type: bool, default: false, doc: Whether members show its config through JMX.}
        disablePerEntryInvalidationEvents: {type: bool, default: false, doc: Whether Java's Near Caches go without word of changes to single entries.}
      given:
        evictionConfig: Some(&params::cache::eviction(self.max_entries, self.eviction_policy)?)
        timedExpiryPolicyFactoryConfig: params::cache::expiry(self.expiry).as_ref()
        cacheEntryListeners: Some(&[])
        dataPersistenceConfig: "&params::NO_PERSISTENCE"
    - type: MultiMapConfig
      message: addMultiMapConfig
      doc: The members' settings for a [`MultiMap`](crate::MultiMap).
      shared: [name, backupCount, asyncBackupCount, statisticsEnabled, mergePolicy, mergeBatchSize]
      settings:
        collectionType as value_collection_type: {type: ValueCollectionType, default: SET, doc: What holds the values of one key.}
        binary: {type: bool, default: true, doc: "Whether members hold values as bytes, and not as Java objects."}
    - type: ReplicatedMapConfig
      message: addReplicatedMapConfig
      doc: The members' settings for a [`ReplicatedMap`](crate::ReplicatedMap).
      shared: [name, statisticsEnabled, mergePolicy, mergeBatchSize]
      settings:
        inMemoryFormat: {type: InMemoryFormat, default: OBJECT, doc: How members hold the values.}
        asyncFillup: {type: bool, default: true, doc: Whether a new member serves reads before it has all entries.}
    - type: QueueConfig
      message: addQueueConfig
      doc: The members' settings for a [`Queue`](crate::Queue).
      shared: [name, maxSize, backupCount, asyncBackupCount, statisticsEnabled, splitBrainProtectionName, mergePolicy, mergeBatchSize]
      settings:
        emptyQueueTtl: {type: seconds, doc: Has members destroy the queue once it has been empty for this long.}
        priorityComparatorClassName as priority_comparator: {type: str, doc: The class of a Java `Comparator` that orders the items.}
        queueStoreConfig as queue_store: {type: QueueStoreConfig, doc: Stores the items through a Java class.}
      given:
        emptyQueueTtl: "self.empty_queue_ttl.map_or(-1, params::seconds)"
    - type: QueueStoreConfig
      record: QueueStoreConfigHolder
      doc: A Java `QueueStore`, by the name of a class that the members have.
      shared: [className, properties]
      given: {enabled: true}
    - type: ListConfig
      message: addListConfig
      doc: The members' settings for a [`List`](crate::List).
      shared: [name, maxSize, backupCount, asyncBackupCount, statisticsEnabled, mergePolicy, mergeBatchSize]
    - type: SetConfig
      message: addSetConfig
      doc: The members' settings for a [`Set`](crate::Set).
      shared: [name, maxSize, backupCount, asyncBackupCount, statisticsEnabled, mergePolicy, mergeBatchSize]
    - type: RingbufferConfig
      message: addRingbufferConfig
      doc: The members' settings for a [`Ringbuffer`](crate::Ringbuffer), and for the messages of a reliable topic of that name.
      shared: [name, backupCount, asyncBackupCount, inMemoryFormat, mergePolicy, mergeBatchSize]
      settings:
        capacity: {type: count, default: 10000, min: 1, doc: How many items it keeps.}
        timeToLiveSeconds as time_to_live: {type: seconds, default: 0, doc: "How long it keeps an item, where zero is until it is overwritten."}
        ringbufferStoreConfig as ringbuffer_store: {type: RingbufferStoreConfig, doc: Stores the items through a Java class.}
    - type: RingbufferStoreConfig
      record: RingbufferStoreConfigHolder
      doc: A Java `RingbufferStore`, by the name of a class that the members have.
      shared: [className, properties]
      given: {enabled: true}
    - type: TopicConfig
      message: addTopicConfig
      doc: The members' settings for a [`Topic`](crate::Topic).
      shared: [name, statisticsEnabled]
      settings:
        globalOrderingEnabled: {type: bool, default: false, doc: Whether all subscribers get the messages in the same order.}
        multiThreadingEnabled: {type: bool, default: false, doc: "Whether members deliver on several threads, in any order. It excludes global ordering."}
    - type: ReliableTopicConfig
      message: addReliableTopicConfig
      doc: |
        The settings for Java code on the members that uses a [`ReliableTopic`](crate::ReliableTopic).
        A [`RingbufferConfig`] of the same name says how many messages the topic keeps.
      shared: [name, statisticsEnabled]
      settings:
        readBatchSize: {type: count, default: 10, min: 1, doc: How many messages a listener on a member reads at once.}
        overload: {type: Overload, default: "Overload::Wait", doc: What a publisher on a member does when the topic is full. By default it waits.}
      given:
        topicOverloadPolicy: params::overload(self.overload)
    - type: ExecutorConfig
      message: addExecutorConfig
      doc: The members' settings for an [`Executor`](crate::executor::Executor).
      shared: [name, poolSize, statisticsEnabled]
      settings:
        queueCapacity: {type: count, default: 2147483647, doc: "How many tasks may wait on each member, where 0 is no limit."}
    - type: DurableExecutorConfig
      message: addDurableExecutorConfig
      doc: The members' settings for a [`DurableExecutor`](crate::executor::DurableExecutor).
      shared: [name, poolSize, durability, statisticsEnabled]
      settings:
        capacity: {type: count, default: 100, min: 1, doc: How many tasks and results each partition keeps.}
    - type: ScheduledExecutorConfig
      message: addScheduledExecutorConfig
      doc: The members' settings for a [`ScheduledExecutor`](crate::executor::ScheduledExecutor).
      shared: [name, poolSize, durability, statisticsEnabled, mergePolicy, mergeBatchSize]
      settings:
        capacity: {type: count, default: 100, doc: "How many tasks it holds, where 0 is no limit."}
        capacityPolicy: {type: CapacityPolicy, default: PER_NODE, doc: What the capacity counts.}
    - type: CardinalityEstimatorConfig
      message: addCardinalityEstimatorConfig
      doc: The members' settings for a [`CardinalityEstimator`](crate::CardinalityEstimator).
      shared: [name, backupCount, asyncBackupCount, mergeBatchSize]
      settings:
        mergePolicy: {type: str, default: HyperLogLogMergePolicy, doc: The Java class that decides what stays when a split cluster merges.}
    - type: PnCounterConfig
      message: addPNCounterConfig
      doc: The members' settings for a [`PnCounter`](crate::PnCounter).
      shared: [name, statisticsEnabled, splitBrainProtectionName]
      settings:
        replicaCount: {type: count, default: 2147483647, min: 1, doc: The most members that keep a replica.}
    - type: FlakeIdGeneratorConfig
      message: addFlakeIdGeneratorConfig
      doc: The members' settings for a [`FlakeIdGenerator`](crate::FlakeIdGenerator).
      shared: [name, statisticsEnabled]
      settings:
        epochStart:
          type: SystemTime
          default: "SystemTime::UNIX_EPOCH + Duration::from_secs(1_514_764_800)"
          doc: The time from which ids count. The default is the start of 2018 in UTC.
        bitsSequence: {type: count, default: 6, max: 62, doc: How many bits of an id count within one millisecond.}
        bitsNodeId: {type: count, default: 16, doc: How many bits of an id name the member.}
        nodeIdOffset: {type: count, default: 0, doc: "What is added to each member's number, so that two clusters give different ids."}
        allowedFutureMillis as allowed_future: {type: millis, default: 15000, doc: How far ids may run ahead of the clock before a call waits.}
        prefetchCount: {type: count, default: 100, min: 1, max: 100000, doc: How many ids Java code on a member fetches at once.}
        prefetchValidity: {type: millis, default: 600000, doc: How long Java code on a member uses the ids that it has fetched.}
      given:
        epochStart: params::epoch_millis(self.epoch_start)
        bitsNodeId: "params::node_id_bits(self.bits_node_id, self.bits_sequence)?"
methods:
  - id: 1
    name: addMultiMapConfig
    request:
      params:
        - {name: name, type: String}
        - {name: collectionType, type: String}
        - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: binary, type: boolean}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: statisticsEnabled, type: boolean}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mergePolicy, type: String}
        - {name: mergeBatchSize, type: int}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 2
    name: addRingbufferConfig
    request:
      params:
        - {name: name, type: String}
        - {name: capacity, type: int}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: timeToLiveSeconds, type: int}
        - {name: inMemoryFormat, type: String}
        - {name: ringbufferStoreConfig, type: RingbufferStoreConfigHolder, nullable: true}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mergePolicy, type: String}
        - {name: mergeBatchSize, type: int}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 3
    name: addCardinalityEstimatorConfig
    request:
      params:
        - {name: name, type: String}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mergePolicy, type: String}
        - {name: mergeBatchSize, type: int}

  - id: 4
    name: addListConfig
    request:
      params:
        - {name: name, type: String}
        - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: maxSize, type: int}
        - {name: statisticsEnabled, type: boolean}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mergePolicy, type: String}
        - {name: mergeBatchSize, type: int}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 5
    name: addSetConfig
    request:
      params:
        - {name: name, type: String}
        - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: maxSize, type: int}
        - {name: statisticsEnabled, type: boolean}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mergePolicy, type: String}
        - {name: mergeBatchSize, type: int}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 6
    name: addReplicatedMapConfig
    request:
      params:
        - {name: name, type: String}
        - {name: inMemoryFormat, type: String}
        - {name: asyncFillup, type: boolean}
        - {name: statisticsEnabled, type: boolean}
        - {name: mergePolicy, type: String}
        - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mergeBatchSize, type: int}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 7
    name: addTopicConfig
    request:
      params:
        - {name: name, type: String}
        - {name: globalOrderingEnabled, type: boolean}
        - {name: statisticsEnabled, type: boolean}
        - {name: multiThreadingEnabled, type: boolean}
        - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 8
    name: addExecutorConfig
    request:
      params:
        - {name: name, type: String}
        - {name: poolSize, type: int}
        - {name: queueCapacity, type: int}
        - {name: statisticsEnabled, type: boolean}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 9
    name: addDurableExecutorConfig
    request:
      params:
        - {name: name, type: String}
        - {name: poolSize, type: int}
        - {name: durability, type: int}
        - {name: capacity, type: int}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: statisticsEnabled, type: boolean, since: "2.1"}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 10
    name: addScheduledExecutorConfig
    request:
      params:
        - {name: name, type: String}
        - {name: poolSize, type: int}
        - {name: durability, type: int}
        - {name: capacity, type: int}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mergePolicy, type: String}
        - {name: mergeBatchSize, type: int}
        - {name: statisticsEnabled, type: boolean, since: "2.1"}
        - {name: capacityPolicy, type: byte, since: "2.5"}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 11
    name: addQueueConfig
    request:
      params:
        - {name: name, type: String}
        - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: maxSize, type: int}
        - {name: emptyQueueTtl, type: int}
        - {name: statisticsEnabled, type: boolean}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: queueStoreConfig, type: QueueStoreConfigHolder, nullable: true}
        - {name: mergePolicy, type: String}
        - {name: mergeBatchSize, type: int}
        - {name: priorityComparatorClassName, type: String, nullable: true, since: "2.1"}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 12
    name: addMapConfig
    request:
      params:
        - {name: name, type: String}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: timeToLiveSeconds, type: int}
        - {name: maxIdleSeconds, type: int}
        - {name: evictionConfig, type: EvictionConfigHolder, nullable: true}
        - {name: readBackupData, type: boolean}
        - {name: cacheDeserializedValues, type: String}
        - {name: mergePolicy, type: String}
        - {name: mergeBatchSize, type: int}
        - {name: inMemoryFormat, type: String}
        - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: partitionLostListenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: statisticsEnabled, type: boolean}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mapStoreConfig, type: MapStoreConfigHolder, nullable: true}
        - {name: nearCacheConfig, type: NearCacheConfigHolder, nullable: true}
        - {name: wanReplicationRef, type: WanReplicationRef, nullable: true}
        - {name: indexConfigs, type: List_IndexConfig, nullable: true}
        - {name: attributeConfigs, type: List_AttributeConfig, nullable: true}
        - {name: queryCacheConfigs, type: List_QueryCacheConfigHolder, nullable: true}
        - {name: partitioningStrategyClassName, type: String, nullable: true}
        - {name: partitioningStrategyImplementation, type: Data, nullable: true}
        - {name: hotRestartConfig, type: HotRestartConfig, nullable: true}
        - {name: eventJournalConfig, type: EventJournalConfig, nullable: true}
        - {name: merkleTreeConfig, type: MerkleTreeConfig, nullable: true}
        - {name: metadataPolicy, type: int}
        - {name: perEntryStatsEnabled, type: boolean, since: "2.2"}
        - {name: dataPersistenceConfig, type: DataPersistenceConfig, since: "2.5"}
        - {name: tieredStoreConfig, type: TieredStoreConfig, since: "2.5"}
        - {name: partitioningAttributeConfigs, type: List_PartitioningAttributeConfig, nullable: true, since: "2.6"}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 13
    name: addReliableTopicConfig
    request:
      params:
        - {name: name, type: String}
        - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: readBatchSize, type: int}
        - {name: statisticsEnabled, type: boolean}
        - {name: topicOverloadPolicy, type: String}
        - {name: executor, type: Data, nullable: true}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 14
    name: addCacheConfig
    request:
      params:
        - {name: name, type: String}
        - {name: keyType, type: String, nullable: true}
        - {name: valueType, type: String, nullable: true}
        - {name: statisticsEnabled, type: boolean}
        - {name: managementEnabled, type: boolean}
        - {name: readThrough, type: boolean}
        - {name: writeThrough, type: boolean}
        - {name: cacheLoaderFactory, type: String, nullable: true}
        - {name: cacheWriterFactory, type: String, nullable: true}
        - {name: cacheLoader, type: String, nullable: true}
        - {name: cacheWriter, type: String, nullable: true}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: inMemoryFormat, type: String}
        - {name: splitBrainProtectionName, type: String, nullable: true}
        - {name: mergePolicy, type: String, nullable: true}
        - {name: mergeBatchSize, type: int}
        - {name: disablePerEntryInvalidationEvents, type: boolean}
        - {name: partitionLostListenerConfigs, type: List_ListenerConfigHolder, nullable: true}
        - {name: expiryPolicyFactoryClassName, type: String, nullable: true}
        - {name: timedExpiryPolicyFactoryConfig, type: TimedExpiryPolicyFactoryConfig, nullable: true}
        - {name: cacheEntryListeners, type: List_CacheSimpleEntryListenerConfig, nullable: true}
        - {name: evictionConfig, type: EvictionConfigHolder, nullable: true}
        - {name: wanReplicationRef, type: WanReplicationRef, nullable: true}
        - {name: eventJournalConfig, type: EventJournalConfig, nullable: true}
        - {name: hotRestartConfig, type: HotRestartConfig, nullable: true}
        - {name: merkleTreeConfig, type: MerkleTreeConfig, nullable: true, since: "2.3"}
        - {name: dataPersistenceConfig, type: DataPersistenceConfig, since: "2.5"}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - id: 15
    name: addFlakeIdGeneratorConfig
    request:
      params:
        - {name: name, type: String}
        - {name: prefetchCount, type: int}
        - {name: prefetchValidity, type: long}
        - {name: statisticsEnabled, type: boolean}
        - {name: nodeIdOffset, type: long}
        - {name: epochStart, type: long}
        - {name: bitsSequence, type: int}
        - {name: bitsNodeId, type: int}
        - {name: allowedFutureMillis, type: long}

  - id: 16
    name: addPNCounterConfig
    request:
      params:
        - {name: name, type: String}
        - {name: replicaCount, type: int}
        - {name: statisticsEnabled, type: boolean}
        - {name: splitBrainProtectionName, type: String, nullable: true}

  - id: 17
    name: addDataConnectionConfig
    since: "2.6"
    request:
      params:
        - {name: name, type: String}
        - {name: type, type: String}
        - {name: shared, type: boolean}
        - {name: properties, type: Map_String_String}

  - id: 18
    name: addWanReplicationConfig
    since: "2.7"
    request:
      params:
        - {name: name, type: String}
        - {name: consumerConfig, type: WanConsumerConfigHolder, nullable: true}
        - {name: customPublisherConfigs, type: List_WanCustomPublisherConfigHolder}
        - {name: batchPublisherConfigs, type: List_WanBatchPublisherConfigHolder}

  - id: 19
    name: addUserCodeNamespaceConfig
    since: "2.7"
    request:
      params:
        - {name: name, type: String}
        - {name: resources, type: List_ResourceDefinition}

  - id: 20
    name: addVectorCollectionConfig
    since: "2.8"
    request:
      params:
        - {name: name, type: String}
        - {name: indexConfigs, type: List_VectorIndexConfig}
        - {name: backupCount, type: int, since: "2.9"}
        - {name: asyncBackupCount, type: int, since: "2.9"}
        - {name: splitBrainProtectionName, type: String, nullable: true, since: "2.9"}
        - {name: mergePolicy, type: String, since: "2.9"}
        - {name: mergeBatchSize, type: int, since: "2.9"}
        - {name: userCodeNamespace, type: String, nullable: true, since: "2.9"}
