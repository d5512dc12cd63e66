customTypes:
  - name: Address
    params:
      - {name: host, type: String}
      - {name: port, type: int}

  - name: AnchorDataListHolder
    params:
      - {name: anchorPageList, type: List_Integer}
      - {name: anchorDataList, type: EntryList_Data_Data}

  - name: AttributeConfig
    params:
      - {name: name, type: String}
      - {name: extractorClassName, type: String}

  - name: AwsConfig
    since: "2.7"
    params:
      - {name: tag, type: String}
      - {name: enabled, type: boolean}
      - {name: usePublicIp, type: boolean}
      - {name: properties, type: Map_String_String}

  - name: AzureConfig
    since: "2.7"
    params:
      - {name: tag, type: String}
      - {name: enabled, type: boolean}
      - {name: usePublicIp, type: boolean}
      - {name: properties, type: Map_String_String}

  - name: BitmapIndexOptions
    params:
      - {name: uniqueKey, type: String}
      - {name: uniqueKeyTransformation, type: int}

  - name: BTreeIndexConfig
    since: "2.5"
    params:
      - {name: pageSize, type: Capacity}
      - {name: memoryTierConfig, type: MemoryTierConfig}

  - name: CacheConfigHolder
    params:
      - {name: name, type: String}
      - {name: managerPrefix, type: String, nullable: true}
      - {name: uriString, type: String, nullable: true}
      - {name: backupCount, type: int}
      - {name: asyncBackupCount, type: int}
      - {name: inMemoryFormat, type: String}
      - {name: evictionConfigHolder, type: EvictionConfigHolder}
      - {name: wanReplicationRef, type: WanReplicationRef, nullable: true}
      - {name: keyClassName, type: String}
      - {name: valueClassName, type: String}
      - {name: cacheLoaderFactory, type: Data, nullable: true}
      - {name: cacheWriterFactory, type: Data, nullable: true}
      - {name: expiryPolicyFactory, type: Data}
      - {name: readThrough, type: boolean}
      - {name: writeThrough, type: boolean}
      - {name: storeByValue, type: boolean}
      - {name: managementEnabled, type: boolean}
      - {name: statisticsEnabled, type: boolean}
      - {name: hotRestartConfig, type: HotRestartConfig, nullable: true}
      - {name: eventJournalConfig, type: EventJournalConfig, nullable: true}
      - {name: splitBrainProtectionName, type: String, nullable: true}
      - {name: listenerConfigurations, type: List_Data, nullable: true}
      - {name: mergePolicyConfig, type: MergePolicyConfig}
      - {name: disablePerEntryInvalidationEvents, type: boolean}
      - {name: cachePartitionLostListenerConfigs, type: List_ListenerConfigHolder, nullable: true}
      - {name: merkleTreeConfig, type: MerkleTreeConfig, nullable: true, since: "2.3"}
      - {name: dataPersistenceConfig, type: DataPersistenceConfig, since: "2.5"}
      - {name: userCodeNamespace, type: String, nullable: true, since: "2.7"}

  - name: CacheEventData
    params:
      - {name: name, type: String}
      - {name: cacheEventType, type: int}
      - {name: dataKey, type: Data, nullable: true}
      - {name: dataValue, type: Data, nullable: true}
      - {name: dataOldValue, type: Data, nullable: true}
      - {name: oldValueAvailable, type: boolean}

  - name: CacheSimpleEntryListenerConfig
    params:
      - {name: oldValueRequired, type: boolean}
      - {name: synchronous, type: boolean}
      - {name: cacheEntryListenerFactory, type: String, nullable: true}
      - {name: cacheEntryEventFilterFactory, type: String, nullable: true}

  - name: Capacity
    since: "2.5"
    params:
      - {name: value, type: long}
      - {name: unit, type: int}

  - name: ClientBwListEntry
    params:
      - {name: type, type: int}
      - {name: value, type: String}

  - name: CPMember
    since: "2.1"
    params:
      - {name: uuid, type: UUID}
      - {name: address, type: Address}
      - {name: autoStepDownWhenLeader, type: boolean, since: "2.10"}

  - name: DataPersistenceConfig
    since: "2.5"
    params:
      - {name: enabled, type: boolean}
      - {name: fsync, type: boolean}

  - name: DiscoveryConfig
    since: "2.7"
    params:
      - {name: discoveryStrategyConfigs, type: List_DiscoveryStrategyConfig}
      - {name: discoveryServiceProvider, type: Data}
      - {name: nodeFilter, type: Data}
      - {name: nodeFilterClass, type: String}

  - name: DiscoveryStrategyConfig
    since: "2.7"
    params:
      - {name: className, type: String}
      - {name: properties, type: Map_String_Data}

  - name: DiskTierConfig
    since: "2.5"
    params:
      - {name: enabled, type: boolean}
      - {name: deviceName, type: String}

  - name: DistributedObjectInfo
    params:
      - {name: serviceName, type: String}
      - {name: name, type: String}

  - name: DurationConfig
    params:
      - {name: durationAmount, type: long}
      - {name: timeUnit, type: int}

  - name: EndpointQualifier
    since: "2.0.1"
    params:
      - {name: type, type: int}
      - {name: identifier, type: String, nullable: true}

  - name: ErrorHolder
    params:
      - {name: errorCode, type: int}
      - {name: className, type: String}
      - {name: message, type: String, nullable: true}
      - {name: stackTraceElements, type: List_StackTraceElement}

  - name: EurekaConfig
    since: "2.7"
    params:
      - {name: tag, type: String}
      - {name: enabled, type: boolean}
      - {name: usePublicIp, type: boolean}
      - {name: properties, type: Map_String_String}

  - name: EventJournalConfig
    params:
      - {name: enabled, type: boolean}
      - {name: capacity, type: int}
      - {name: timeToLiveSeconds, type: int}

  - name: EvictionConfigHolder
    params:
      - {name: size, type: int}
      - {name: maxSizePolicy, type: String}
      - {name: evictionPolicy, type: String}
      - {name: comparatorClassName, type: String, nullable: true}
      - {name: comparator, type: Data, nullable: true}

  - name: FieldDescriptor
    since: "2.3"
    params:
      - {name: fieldName, type: String}
      - {name: kind, type: int}

  - name: GcpConfig
    since: "2.7"
    params:
      - {name: tag, type: String}
      - {name: enabled, type: boolean}
      - {name: usePublicIp, type: boolean}
      - {name: properties, type: Map_String_String}

  - name: HazelcastJsonValue
    since: "2.4"
    params:
      - {name: value, type: String}

  - name: HotRestartConfig
    params:
      - {name: enabled, type: boolean}
      - {name: fsync, type: boolean}

  - name: IndexConfig
    params:
      - {name: name, type: String, nullable: true}
      - {name: type, type: int}
      - {name: attributes, type: List_String}
      - {name: bitmapIndexOptions, type: BitmapIndexOptions, nullable: true}
      - {name: bTreeIndexConfig, type: BTreeIndexConfig, nullable: true, since: "2.5"}

  - name: JobAndSqlSummary
    since: "2.5"
    params:
      - {name: lightJob, type: boolean}
      - {name: jobId, type: long}
      - {name: executionId, type: long}
      - {name: nameOrId, type: String}
      - {name: status, type: int}
      - {name: submissionTime, type: long}
      - {name: completionTime, type: long}
      - {name: failureText, type: String, nullable: true}
      - {name: sqlSummary, type: SqlSummary, nullable: true}
      - {name: suspensionCause, type: String, nullable: true, since: "2.6"}
      - {name: userCancelled, type: boolean, since: "2.6"}

  - name: KubernetesConfig
    since: "2.7"
    params:
      - {name: tag, type: String}
      - {name: enabled, type: boolean}
      - {name: usePublicIp, type: boolean}
      - {name: properties, type: Map_String_String}

  - name: ListenerConfigHolder
    params:
      - {name: listenerType, type: int}
      - {name: listenerImplementation, type: Data, nullable: true}
      - {name: className, type: String, nullable: true}
      - {name: includeValue, type: boolean}
      - {name: local, type: boolean}

  - name: MapStoreConfigHolder
    params:
      - {name: enabled, type: boolean}
      - {name: writeCoalescing, type: boolean}
      - {name: writeDelaySeconds, type: int}
      - {name: writeBatchSize, type: int}
      - {name: className, type: String, nullable: true}
      - {name: implementation, type: Data, nullable: true}
      - {name: factoryClassName, type: String, nullable: true}
      - {name: factoryImplementation, type: Data, nullable: true}
      - {name: properties, type: Map_String_String, nullable: true}
      - {name: initialLoadMode, type: String}
      - {name: offload, type: boolean, since: "2.5"}

  - name: MCEvent
    params:
      - {name: timestamp, type: long}
      - {name: type, type: int}
      - {name: dataJson, type: String}

  - name: MemberInfo
    params:
      - {name: address, type: Address}
      - {name: uuid, type: UUID}
      - {name: attributes, type: Map_String_String}
      - {name: liteMember, type: boolean}
      - {name: version, type: MemberVersion}
      - {name: addressMap, type: Map_EndpointQualifier_Address, since: "2.0.1"}

  - name: MemberVersion
    params:
      - {name: major, type: byte}
      - {name: minor, type: byte}
      - {name: patch, type: byte}

  - name: MemoryTierConfig
    since: "2.5"
    params:
      - {name: capacity, type: Capacity}

  - name: MergePolicyConfig
    params:
      - {name: policy, type: String}
      - {name: batchSize, type: int}

  - name: MerkleTreeConfig
    params:
      - {name: enabled, type: boolean}
      - {name: depth, type: int}
      - {name: enabledSet, type: boolean, since: "2.3"}

  - name: MigrationState
    since: "2.2"
    params:
      - {name: startTime, type: long}
      - {name: plannedMigrations, type: int}
      - {name: completedMigrations, type: int}
      - {name: totalElapsedTime, type: long}

  - name: NearCacheConfigHolder
    params:
      - {name: name, type: String}
      - {name: inMemoryFormat, type: String}
      - {name: serializeKeys, type: boolean}
      - {name: invalidateOnChange, type: boolean}
      - {name: timeToLiveSeconds, type: int}
      - {name: maxIdleSeconds, type: int}
      - {name: evictionConfigHolder, type: EvictionConfigHolder}
      - {name: cacheLocalEntries, type: boolean}
      - {name: localUpdatePolicy, type: String}
      - {name: preloaderConfig, type: NearCachePreloaderConfig, nullable: true}

  - name: NearCachePreloaderConfig
    params:
      - {name: enabled, type: boolean}
      - {name: directory, type: String}
      - {name: storeInitialDelaySeconds, type: int}
      - {name: storeIntervalSeconds, type: int}

  - name: PagingPredicateHolder
    params:
      - {name: anchorDataListHolder, type: AnchorDataListHolder}
      - {name: predicateData, type: Data, nullable: true}
      - {name: comparatorData, type: Data, nullable: true}
      - {name: pageSize, type: int}
      - {name: page, type: int}
      - {name: iterationTypeId, type: byte}
      - {name: partitionKeyData, type: Data, nullable: true}
      - {name: partitionKeysData, type: List_Data, nullable: true, since: "2.5"}

  - name: PartitioningAttributeConfig
    since: "2.6"
    params:
      - {name: attributeName, type: String}

  - name: PredicateConfigHolder
    params:
      - {name: className, type: String, nullable: true}
      - {name: sql, type: String, nullable: true}
      - {name: implementation, type: Data, nullable: true}

  - name: QueryCacheConfigHolder
    params:
      - {name: batchSize, type: int}
      - {name: bufferSize, type: int}
      - {name: delaySeconds, type: int}
      - {name: includeValue, type: boolean}
      - {name: populate, type: boolean}
      - {name: coalesce, type: boolean}
      - {name: inMemoryFormat, type: String}
      - {name: name, type: String}
      - {name: predicateConfigHolder, type: PredicateConfigHolder}
      - {name: evictionConfigHolder, type: EvictionConfigHolder}
      - {name: listenerConfigs, type: List_ListenerConfigHolder, nullable: true}
      - {name: indexConfigs, type: List_IndexConfig, nullable: true}
      - {name: serializeKeys, type: boolean, since: "2.4"}

  - name: QueryCacheEventData
    params:
      - {name: dataKey, type: Data, nullable: true}
      - {name: dataNewValue, type: Data, nullable: true}
      - {name: sequence, type: long}
      - {name: eventType, type: int}
      - {name: partitionId, type: int}
      - {name: mapName, type: String, since: "2.7"}

  - name: QueueStoreConfigHolder
    params:
      - {name: className, type: String, nullable: true}
      - {name: factoryClassName, type: String, nullable: true}
      - {name: implementation, type: Data, nullable: true}
      - {name: factoryImplementation, type: Data, nullable: true}
      - {name: properties, type: Map_String_String, nullable: true}
      - {name: enabled, type: boolean}

  - name: RaftGroupId
    params:
      - {name: name, type: String}
      - {name: seed, type: long}
      - {name: id, type: long}

  - name: RaftGroupInfo
    since: "2.8"
    params:
      - {name: groupId, type: RaftGroupId}
      - {name: leader, type: CPMember}
      - {name: followers, type: List_CPMember}

  - name: ReplicatedMapEntryViewHolder
    since: "2.7"
    params:
      - {name: key, type: Data}
      - {name: value, type: Data}
      - {name: creationTime, type: long}
      - {name: hits, type: long}
      - {name: lastAccessTime, type: long}
      - {name: lastUpdateTime, type: long}
      - {name: ttlMillis, type: long}

  - name: ResourceDefinition
    since: "2.7"
    params:
      - {name: id, type: String}
      - {name: resourceType, type: int}
      - {name: payload, type: byteArray, nullable: true}
      - {name: resourceUrl, type: String, nullable: true}

  - name: RingbufferStoreConfigHolder
    params:
      - {name: className, type: String, nullable: true}
      - {name: factoryClassName, type: String, nullable: true}
      - {name: implementation, type: Data, nullable: true}
      - {name: factoryImplementation, type: Data, nullable: true}
      - {name: properties, type: Map_String_String, nullable: true}
      - {name: enabled, type: boolean}

  - name: ScheduledTaskHandler
    params:
      - {name: uuid, type: UUID, nullable: true}
      - {name: partitionId, type: int}
      - {name: schedulerName, type: String}
      - {name: taskName, type: String}

  - name: Schema
    since: "2.3"
    params:
      - {name: typeName, type: String}
      - {name: fields, type: List_FieldDescriptor}

  - name: SimpleEntryView
    params:
      - {name: key, type: Data}
      - {name: value, type: Data}
      - {name: cost, type: long}
      - {name: creationTime, type: long}
      - {name: expirationTime, type: long}
      - {name: hits, type: long}
      - {name: lastAccessTime, type: long}
      - {name: lastStoredTime, type: long}
      - {name: lastUpdateTime, type: long}
      - {name: version, type: long}
      - {name: ttl, type: long}
      - {name: maxIdle, type: long}

  - name: SqlColumnMetadata
    since: "2.1"
    params:
      - {name: name, type: String}
      - {name: type, type: int}
      - {name: nullable, type: boolean, since: "2.2"}

  - name: SqlError
    since: "2.1"
    params:
      - {name: code, type: int}
      - {name: message, type: String, nullable: true}
      - {name: originatingMemberId, type: UUID}
      - {name: suggestion, type: String, nullable: true, since: "2.3"}
      - {name: causeStackTrace, type: String, nullable: true, since: "2.7"}

  - name: SqlQueryId
    since: "2.1"
    params:
      - {name: memberIdHigh, type: long}
      - {name: memberIdLow, type: long}
      - {name: localIdHigh, type: long}
      - {name: localIdLow, type: long}

  - name: SqlSummary
    since: "2.5"
    params:
      - {name: query, type: String}
      - {name: unbounded, type: boolean}

  - name: StackTraceElement
    params:
      - {name: className, type: String}
      - {name: methodName, type: String}
      - {name: fileName, type: String, nullable: true}
      - {name: lineNumber, type: int}

  - name: TieredStoreConfig
    since: "2.5"
    params:
      - {name: enabled, type: boolean}
      - {name: memoryTierConfig, type: MemoryTierConfig}
      - {name: diskTierConfig, type: DiskTierConfig}

  - name: TimedExpiryPolicyFactoryConfig
    params:
      - {name: expiryPolicyType, type: int}
      - {name: durationConfig, type: DurationConfig}

  - name: VectorDocument
    since: "2.8"
    params:
      - {name: value, type: Data}
      - {name: vectors, type: List_VectorPair}

  - name: VectorIndexConfig
    since: "2.8"
    params:
      - {name: name, type: String, nullable: true}
      - {name: metric, type: int}
      - {name: dimension, type: int}
      - {name: maxDegree, type: int}
      - {name: efConstruction, type: int}
      - {name: useDeduplication, type: boolean}

  - name: VectorPair
    since: "2.8"
    params:
      - {name: name, type: String}
      - {name: type, type: byte}
      - {name: vector, type: floatArray, nullable: true}

  - name: VectorSearchOptions
    since: "2.8"
    params:
      - {name: includeValue, type: boolean}
      - {name: includeVectors, type: boolean}
      - {name: limit, type: int}
      - {name: hints, type: Map_String_String, nullable: true}

  - name: VectorSearchResult
    since: "2.8"
    params:
      - {name: key, type: Data}
      - {name: value, type: Data, nullable: true}
      - {name: score, type: float}
      - {name: vectors, type: List_VectorPair, nullable: true}

  - name: Version
    since: "2.8"
    params:
      - {name: major, type: byte}
      - {name: minor, type: byte}

  - name: WanBatchPublisherConfigHolder
    since: "2.7"
    params:
      - {name: publisherId, type: String, nullable: true}
      - {name: className, type: String, nullable: true}
      - {name: implementation, type: Data, nullable: true}
      - {name: properties, type: Map_String_Data}
      - {name: clusterName, type: String, nullable: true}
      - {name: snapshotEnabled, type: boolean}
      - {name: initialPublisherState, type: byte}
      - {name: queueCapacity, type: int}
      - {name: batchSize, type: int}
      - {name: batchMaxDelayMillis, type: int}
      - {name: responseTimeoutMillis, type: int}
      - {name: queueFullBehavior, type: int}
      - {name: acknowledgeType, type: int}
      - {name: discoveryPeriodSeconds, type: int}
      - {name: maxTargetEndpoints, type: int}
      - {name: maxConcurrentInvocations, type: int}
      - {name: useEndpointPrivateAddress, type: boolean}
      - {name: idleMinParkNs, type: long}
      - {name: idleMaxParkNs, type: long}
      - {name: targetEndpoints, type: String}
      - {name: awsConfig, type: AwsConfig}
      - {name: gcpConfig, type: GcpConfig}
      - {name: azureConfig, type: AzureConfig}
      - {name: kubernetesConfig, type: KubernetesConfig}
      - {name: eurekaConfig, type: EurekaConfig}
      - {name: discoveryConfig, type: DiscoveryConfig}
      - {name: syncConfig, type: WanSyncConfig}
      - {name: endpoint, type: String, nullable: true}

  - name: WanConsumerConfigHolder
    since: "2.7"
    params:
      - {name: persistWanReplicatedData, type: boolean}
      - {name: className, type: String, nullable: true}
      - {name: implementation, type: Data, nullable: true}
      - {name: properties, type: Map_String_Data}

  - name: WanCustomPublisherConfigHolder
    since: "2.7"
    params:
      - {name: publisherId, type: String, nullable: true}
      - {name: className, type: String, nullable: true}
      - {name: implementation, type: Data, nullable: true}
      - {name: properties, type: Map_String_Data}

  - name: WanReplicationRef
    params:
      - {name: name, type: String}
      - {name: mergePolicyClassName, type: String}
      - {name: filters, type: List_String, nullable: true}
      - {name: republishingEnabled, type: boolean}

  - name: WanSyncConfig
    since: "2.7"
    params:
      - {name: consistencyCheckStrategy, type: byte}

  - name: Xid
    params:
      - {name: formatId, type: int}
      - {name: globalTransactionId, type: byteArray}
      - {name: branchQualifier, type: byteArray}
