id: 19
name: Cache
methods:
  - id: 1
    name: addEntryListener
    request:
      params:
        - {name: name, type: String}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Cache
        params:
          - {name: type, type: int}
          - {name: keys, type: List_CacheEventData}
          - {name: completionId, type: int}

  - id: 2
    name: clear
    request:
      params:
        - {name: name, type: String}

  - id: 3
    name: removeAllKeys
    request:
      params:
        - {name: name, type: String}
        - {name: keys, type: List_Data}
        - {name: completionId, type: int}

  - id: 4
    name: removeAll
    request:
      params:
        - {name: name, type: String}
        - {name: completionId, type: int}

  - id: 5
    name: containsKey
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 6
    name: createConfig
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: cacheConfig, type: CacheConfigHolder}
        - {name: createAlsoOnOthers, type: boolean}
    response:
      params:
        - {name: response, type: CacheConfigHolder, nullable: true}

  - id: 7
    name: destroy
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}

  - id: 8
    name: entryProcessor
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: entryProcessor, type: Data}
        - {name: arguments, type: List_Data}
        - {name: completionId, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 9
    name: getAll
    request:
      params:
        - {name: name, type: String}
        - {name: keys, type: List_Data}
        - {name: expiryPolicy, type: Data, nullable: true}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 10
    name: getAndRemove
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: completionId, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 11
    name: getAndReplace
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: expiryPolicy, type: Data, nullable: true}
        - {name: completionId, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 12
    name: getConfig
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: simpleName, type: String}
    response:
      params:
        - {name: response, type: CacheConfigHolder, nullable: true}

  - id: 13
    name: get
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: expiryPolicy, type: Data, nullable: true}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 14
    name: iterate
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: iterationPointers, type: EntryList_Integer_Integer}
        - {name: batch, type: int}
    response:
      params:
        - {name: iterationPointers, type: EntryList_Integer_Integer}
        - {name: keys, type: List_Data}

  - id: 15
    name: listenerRegistration
    request:
      params:
        - {name: name, type: String}
        - {name: listenerConfig, type: Data}
        - {name: shouldRegister, type: boolean}
        - {name: uuid, type: UUID}

  - id: 16
    name: loadAll
    request:
      params:
        - {name: name, type: String}
        - {name: keys, type: List_Data}
        - {name: replaceExistingValues, type: boolean}

  - id: 17
    name: managementConfig
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: isStat, type: boolean}
        - {name: enabled, type: boolean}
        - {name: uuid, type: UUID}

  - id: 18
    name: putIfAbsent
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: expiryPolicy, type: Data, nullable: true}
        - {name: completionId, type: int}
    response:
      params:
        - {name: response, type: boolean}

  - id: 19
    name: put
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: expiryPolicy, type: Data, nullable: true}
        - {name: get, type: boolean}
        - {name: completionId, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 20
    name: removeEntryListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 21
    name: removeInvalidationListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 22
    name: remove
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: currentValue, type: Data, nullable: true}
        - {name: completionId, type: int}
    response:
      params:
        - {name: response, type: boolean}

  - id: 23
    name: replace
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: oldValue, type: Data, nullable: true}
        - {name: newValue, type: Data}
        - {name: expiryPolicy, type: Data, nullable: true}
        - {name: completionId, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 24
    name: size
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}

  - id: 25
    name: addPartitionLostListener
    request:
      params:
        - {name: name, type: String}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: CachePartitionLost
        params:
          - {name: partitionId, type: int}
          - {name: uuid, type: UUID}

  - id: 26
    name: removePartitionLostListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 27
    name: putAll
    request:
      params:
        - {name: name, type: String}
        - {name: entries, type: EntryList_Data_Data}
        - {name: expiryPolicy, type: Data, nullable: true}
        - {name: completionId, type: int}

  - id: 28
    name: iterateEntries
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: iterationPointers, type: EntryList_Integer_Integer}
        - {name: batch, type: int}
    response:
      params:
        - {name: iterationPointers, type: EntryList_Integer_Integer}
        - {name: entries, type: EntryList_Data_Data}

  - id: 29
    name: addNearCacheInvalidationListener
    request:
      params:
        - {name: name, type: String}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: CacheInvalidation
        params:
          - {name: name, type: String}
          - {name: key, type: Data, nullable: true}
          - {name: sourceUuid, type: UUID, nullable: true}
          - {name: partitionUuid, type: UUID}
          - {name: sequence, type: long}
      - name: CacheBatchInvalidation
        params:
          - {name: name, type: String}
          - {name: keys, type: List_Data}
          - {name: sourceUuids, type: List_UUID}
          - {name: partitionUuids, type: List_UUID}
          - {name: sequences, type: List_Long}

  - id: 30
    name: fetchNearCacheInvalidationMetadata
    request:
      params:
        - {name: names, type: List_String}
        - {name: uuid, type: UUID}
    response:
      params:
        - {name: namePartitionSequenceList, type: EntryList_String_EntryList_Integer_Long}
        - {name: partitionUuidList, type: EntryList_Integer_UUID}

  - id: 31
    name: eventJournalSubscribe
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: oldestSequence, type: long}
        - {name: newestSequence, type: long}

  - id: 32
    name: eventJournalRead
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: startSequence, type: long}
        - {name: minSize, type: int}
        - {name: maxSize, type: int}
        - {name: predicate, type: Data, nullable: true}
        - {name: projection, type: Data, nullable: true}
    response:
      params:
        - {name: readCount, type: int}
        - {name: items, type: List_Data}
        - {name: itemSeqs, type: longArray, nullable: true}
        - {name: nextSeq, type: long}

  - id: 33
    name: setExpiryPolicy
    request:
      params:
        - {name: name, type: String}
        - {name: keys, type: List_Data}
        - {name: expiryPolicy, type: Data}
    response:
      params:
        - {name: response, type: boolean}
