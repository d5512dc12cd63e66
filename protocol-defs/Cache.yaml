id: 19
name: Cache
proxy:
  feature: jcache
  imports:
    - std::sync::Arc
    - crate::Value
    - crate::jcache::{CacheEvent, ExpiryCall, NO_COMPLETION, condition}
  handles:
    - type: Cache<K, V>
      given: {name: self.prefixed_name(), completionId: NO_COMPLETION}
      structure:
        service: hz:impl:cacheService
        doc: |
          A cache of Java's JCache API, whose entries are spread over the members by key. Cheap to clone.

          ```no_run
          # async fn example(client: hazelcast::Client) -> hazelcast::Result<()> {
          let prices = client.cache::<String, i64>("prices").await?;
          prices.put("tea", &4).await?;
          assert_eq!(prices.get("tea").await?, Some(4));
          # Ok(()) }
          ```

          Unlike a map, a cache is always bounded: by default, members evict beyond about 10,000 entries.
        aliases: [ICache]
        fields: {name: Arc<str>}
        handWritten: [constructor, opener, destroy, name]
  calls:
    ExpiryCall: {expiryPolicy: None}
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
    proxy:
      doc: |
        Subscribes to changes of the entries.

        # Errors
        [`Unsupported`](crate::ErrorKind::Unsupported) if the client does not connect to every
        member, as members cannot pass on each other's events for a cache.
      aliases: [registerCacheEntryListener]
      listener:
        event: CacheEvent<K, V>
        remove: removeEntryListener
        read: CacheEvent::read_all(values, &keys)
        batched: true

  - id: 2
    name: clear
    request:
      params:
        - {name: name, type: String}
    proxy:
      doc: Removes all entries, and tells no subscriber and no `CacheWriter`.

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
    proxy:
      name: remove_all_entries
      doc: |
        Removes all entries, also through the cache's `CacheWriter`. It is Java's `removeAll()`.
      
        Members lose most of its events if a partition has several entries.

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
    proxy:
      doc: Whether `key` has a value. This loads nothing, and does not count as a read of the entry.
      args: {key: K}
      returns: bool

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
    proxy:
      name: invoke
      doc: Runs a JCache `EntryProcessor` on the entry for `key`, and returns its result. The members must have its class.
      args: {key: K, entryProcessor as processor: any, arguments as inputs: "&[Value]"}
      convert: {arguments: "&out.list(inputs)?"}
      returns: Option<R>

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
    proxy:
      doc: The entries for those of `keys` that have one, each once and in no particular order.
      args: {keys: Vec<K>}
      returns: Vec<(K, V)>
      call: ExpiryCall
      hook: idempotent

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
    proxy:
      doc: Removes the entry for `key`, and returns its value.
      args: {key: K}
      returns: Option<V>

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
    proxy:
      doc: Stores `value` only if `key` has a value, and returns that.
      args: {key: K, value: V}
      returns: Option<V>
      call: ExpiryCall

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
    proxy:
      doc: The value under `key`. A read-through cache loads one that it lacks.
      args: {key: K}
      returns: Option<V>
      call: ExpiryCall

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
    proxy:
      - name: load_keys
        doc: Has the cache's `CacheLoader`, if it has one, load those of `keys` that have no entry.
        aliases: [loadAll]
        args: {keys: Vec<K>}
        given: {replaceExistingValues: false}
      - name: reload_keys
        doc: As [`load_keys`](Self::load_keys), and replaces the entries that exist.
        args: {keys: Vec<K>}
        given: {replaceExistingValues: true}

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
    proxy:
      doc: Stores `value` only if `key` has none, and tells whether it did.
      args: {key: K, value: V}
      returns: bool
      call: ExpiryCall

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
    proxy:
      - doc: Stores `value` under `key`.
        args: {key: K, value: V}
        given: {get: false}
        call: ExpiryCall
      - name: get_and_put
        doc: Stores `value` under `key`, and returns the value before.
        args: {key: K, value: V}
        given: {get: true}
        returns: Option<V>
        call: ExpiryCall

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
    proxy:
      - doc: Removes the entry for `key`, and tells whether there was one.
        args: {key: K}
        given: {currentValue: None}
        returns: bool
      - name: remove_if_same
        doc: Removes the entry for `key` only if its value is `expected`, and tells whether it did.
        args: {key: K, currentValue as expected: V}
        convert: {currentValue: "Some(&condition(&out, expected)?)"}
        returns: bool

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
    proxy:
      - doc: Stores `value` only if `key` has a value, and tells whether it did.
        args: {key: K, newValue as value: V}
        given: {oldValue: None}
        returns: bool
        read: values.value::<bool>(&arguments::present(response.response)?)
        call: ExpiryCall
      - name: replace_if_same
        doc: Stores `value` only if the value under `key` is `expected`, and tells whether it did.
        args: {key: K, oldValue as expected: V, newValue as value: V}
        convert: {oldValue: "Some(&condition(&out, expected)?)"}
        returns: bool
        read: values.value::<bool>(&arguments::present(response.response)?)
        call: ExpiryCall

  - id: 24
    name: size
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many entries the cache has, with those that have expired and are yet to be removed.
      returns: usize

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
