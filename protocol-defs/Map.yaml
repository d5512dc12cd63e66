id: 1
name: Map
methods:
  - id: 1
    name: put
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 2
    name: get
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 3
    name: remove
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 4
    name: replace
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 5
    name: replaceIfSame
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: testValue, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 6
    name: containsKey
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 7
    name: containsValue
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 8
    name: removeIfSame
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 9
    name: delete
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean, since: "2.7"}

  - id: 10
    name: flush
    request:
      params:
        - {name: name, type: String}

  - id: 11
    name: tryRemove
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
        - {name: timeout, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 12
    name: tryPut
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: timeout, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 13
    name: putTransient
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}

  - id: 14
    name: putIfAbsent
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 15
    name: set
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}

  - id: 16
    name: lock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}
        - {name: referenceId, type: long}

  - id: 17
    name: tryLock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
        - {name: lease, type: long}
        - {name: timeout, type: long}
        - {name: referenceId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 18
    name: isLocked
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 19
    name: unlock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
        - {name: referenceId, type: long}

  - id: 20
    name: addInterceptor
    request:
      params:
        - {name: name, type: String}
        - {name: interceptor, type: Data}
    response:
      params:
        - {name: response, type: String}

  - id: 21
    name: removeInterceptor
    request:
      params:
        - {name: name, type: String}
        - {name: id, type: String}
    response:
      params:
        - {name: response, type: boolean}

  - id: 22
    name: addEntryListenerToKeyWithPredicate
    request:
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: predicate, type: Data}
        - {name: includeValue, type: boolean}
        - {name: listenerFlags, type: int}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Entry
        params:
          - {name: key, type: Data, nullable: true}
          - {name: value, type: Data, nullable: true}
          - {name: oldValue, type: Data, nullable: true}
          - {name: mergingValue, type: Data, nullable: true}
          - {name: eventType, type: int}
          - {name: uuid, type: UUID}
          - {name: numberOfAffectedEntries, type: int}

  - id: 23
    name: addEntryListenerWithPredicate
    request:
      params:
        - {name: name, type: String}
        - {name: predicate, type: Data}
        - {name: includeValue, type: boolean}
        - {name: listenerFlags, type: int}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Entry
        params:
          - {name: key, type: Data, nullable: true}
          - {name: value, type: Data, nullable: true}
          - {name: oldValue, type: Data, nullable: true}
          - {name: mergingValue, type: Data, nullable: true}
          - {name: eventType, type: int}
          - {name: uuid, type: UUID}
          - {name: numberOfAffectedEntries, type: int}

  - id: 24
    name: addEntryListenerToKey
    request:
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: includeValue, type: boolean}
        - {name: listenerFlags, type: int}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Entry
        params:
          - {name: key, type: Data, nullable: true}
          - {name: value, type: Data, nullable: true}
          - {name: oldValue, type: Data, nullable: true}
          - {name: mergingValue, type: Data, nullable: true}
          - {name: eventType, type: int}
          - {name: uuid, type: UUID}
          - {name: numberOfAffectedEntries, type: int}

  - id: 25
    name: addEntryListener
    request:
      params:
        - {name: name, type: String}
        - {name: includeValue, type: boolean}
        - {name: listenerFlags, type: int}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Entry
        params:
          - {name: key, type: Data, nullable: true}
          - {name: value, type: Data, nullable: true}
          - {name: oldValue, type: Data, nullable: true}
          - {name: mergingValue, type: Data, nullable: true}
          - {name: eventType, type: int}
          - {name: uuid, type: UUID}
          - {name: numberOfAffectedEntries, type: int}

  - id: 26
    name: removeEntryListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 27
    name: addPartitionLostListener
    request:
      params:
        - {name: name, type: String}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: MapPartitionLost
        params:
          - {name: partitionId, type: int}
          - {name: uuid, type: UUID}

  - id: 28
    name: removePartitionLostListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 29
    name: getEntryView
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: SimpleEntryView, nullable: true}
        - {name: maxIdle, type: long}

  - id: 30
    name: evict
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 31
    name: evictAll
    request:
      params:
        - {name: name, type: String}

  - id: 32
    name: loadAll
    request:
      params:
        - {name: name, type: String}
        - {name: replaceExistingValues, type: boolean}

  - id: 33
    name: loadGivenKeys
    request:
      params:
        - {name: name, type: String}
        - {name: keys, type: List_Data}
        - {name: replaceExistingValues, type: boolean}

  - id: 34
    name: keySet
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 35
    name: getAll
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: keys, type: List_Data}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 36
    name: values
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 37
    name: entrySet
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 38
    name: keySetWithPredicate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 39
    name: valuesWithPredicate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 40
    name: entriesWithPredicate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 41
    name: addIndex
    request:
      params:
        - {name: name, type: String}
        - {name: indexConfig, type: IndexConfig}

  - id: 42
    name: size
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}

  - id: 43
    name: isEmpty
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}

  - id: 44
    name: putAll
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: entries, type: EntryList_Data_Data}
        - {name: triggerMapLoader, type: boolean, since: "2.1"}

  - id: 45
    name: clear
    request:
      params:
        - {name: name, type: String}

  - id: 46
    name: executeOnKey
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: entryProcessor, type: Data}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 47
    name: submitToKey
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: entryProcessor, type: Data}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 48
    name: executeOnAllKeys
    request:
      params:
        - {name: name, type: String}
        - {name: entryProcessor, type: Data}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 49
    name: executeWithPredicate
    request:
      params:
        - {name: name, type: String}
        - {name: entryProcessor, type: Data}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 50
    name: executeOnKeys
    request:
      params:
        - {name: name, type: String}
        - {name: entryProcessor, type: Data}
        - {name: keys, type: List_Data}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 51
    name: forceUnlock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: referenceId, type: long}

  - id: 52
    name: keySetWithPagingPredicate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: predicate, type: PagingPredicateHolder}
    response:
      params:
        - {name: response, type: List_Data}
        - {name: anchorDataList, type: AnchorDataListHolder}

  - id: 53
    name: valuesWithPagingPredicate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: predicate, type: PagingPredicateHolder}
    response:
      params:
        - {name: response, type: List_Data}
        - {name: anchorDataList, type: AnchorDataListHolder}

  - id: 54
    name: entriesWithPagingPredicate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: predicate, type: PagingPredicateHolder}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}
        - {name: anchorDataList, type: AnchorDataListHolder}

  - id: 55
    name: fetchKeys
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
        - {name: keys, type: List_Data}

  - id: 56
    name: fetchEntries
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

  - id: 57
    name: aggregate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: aggregator, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 58
    name: aggregateWithPredicate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: aggregator, type: Data}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 59
    name: project
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: projection, type: Data}
    response:
      params:
        - {name: response, type: ListCN_Data}

  - id: 60
    name: projectWithPredicate
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: projection, type: Data}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: response, type: ListCN_Data}

  - id: 61
    name: fetchNearCacheInvalidationMetadata
    request:
      params:
        - {name: names, type: List_String}
        - {name: uuid, type: UUID}
    response:
      params:
        - {name: namePartitionSequenceList, type: EntryList_String_EntryList_Integer_Long}
        - {name: partitionUuidList, type: EntryList_Integer_UUID}

  - id: 62
    name: removeAll
    request:
      params:
        - {name: name, type: String}
        - {name: predicate, type: Data}

  - id: 63
    name: addNearCacheInvalidationListener
    request:
      params:
        - {name: name, type: String}
        - {name: listenerFlags, type: int}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: IMapInvalidation
        params:
          - {name: key, type: Data, nullable: true}
          - {name: sourceUuid, type: UUID}
          - {name: partitionUuid, type: UUID}
          - {name: sequence, type: long}
      - name: IMapBatchInvalidation
        params:
          - {name: keys, type: List_Data}
          - {name: sourceUuids, type: List_UUID}
          - {name: partitionUuids, type: List_UUID}
          - {name: sequences, type: List_Long}

  - id: 64
    name: fetchWithQuery
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: iterationPointers, type: EntryList_Integer_Integer}
        - {name: batch, type: int}
        - {name: projection, type: Data}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: results, type: ListCN_Data}
        - {name: iterationPointers, type: EntryList_Integer_Integer}

  - id: 65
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

  - id: 66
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

  - id: 67
    name: setTtl
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: ttl, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 68
    name: putWithMaxIdle
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}
        - {name: maxIdle, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 69
    name: putTransientWithMaxIdle
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}
        - {name: maxIdle, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 70
    name: putIfAbsentWithMaxIdle
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}
        - {name: maxIdle, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 71
    name: setWithMaxIdle
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}
        - {name: maxIdle, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 72
    name: replaceAll
    since: "2.4"
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: function, type: Data}

  - id: 73
    name: putAllWithMetadata
    since: "2.7"
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: entries, type: List_SimpleEntryView}
