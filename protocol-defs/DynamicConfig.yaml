id: 27
name: DynamicConfig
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
