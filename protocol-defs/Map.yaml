id: 1
name: Map
proxy:
  imports:
    - std::sync::Arc
    - crate::map::{ConvMap, EntryView, Index, WriteCall}
    - crate::predicate::{IterationType, PagingPredicate, Predicate}
    - crate::proxy::lock::{NO_OWNER, next_id}
    - crate::proxy::near_cache::Cache
    - crate::{TryCall, aggregator::Aggregator, projection::Projection}
  handles:
    - type: Map<K, V>
      given: {threadId: NO_OWNER}
      structure:
        service: hz:impl:mapService
        doc: |
          A map whose entries are spread over the members by key. Cheap to clone.

          Keys are compared in serialized form, so `1i32` and `1i64` are different keys. Methods take
          borrowed forms, as those of `HashMap` do: a `Map<String, _>` takes `&str`.

          A write to a key that is [locked](Self::lock) waits until it is free.

          ```no_run
          async fn restock(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let stock = client.map::<String, i64>("stock").await?;
              stock.set("apples", &12).await?;
              assert_eq!(stock.get("apples").await?, Some(12));
              Ok(())
          }
          ```
        aliases: [IMap]
        fields: {cache: Option<Arc<Cache>>}
        handWritten: [constructor, opener, destroy]
    - type: EntryGuard<K, V>
      doc: for the locked entry.
      keyGuard: {module: map}
      urgent: true
    - type: ConvMap<K, V, SK, SV>
      doc: through the view's conversions.
      over: map
      converts: {K: keys, V: values}
  calls:
    WriteCall: {ttl: -1, maxIdle: -1}
    TryCall: {timeout: 0}
  nearCache: {key: invalidating, all: invalidating_all}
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
    proxy:
      doc: |
        Stores `value` under `key`, and returns the value before. If you do not need that, [`set`](Self::set) is cheaper.

        ```no_run
        async fn replace(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<Option<i64>> {
            stock.put("apples", &12).await
        }
        ```
      args: {key: K, value: V}
      returns: Option<V>
      call: WriteCall
      sibling: putWithMaxIdle
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: The value under `key`.
      args: {key: K}
      returns: Option<V>
      handWritten: true # It reads through the Near Cache.
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: |
        Removes the entry for `key`, and returns its value.

        ```no_run
        async fn sell_out(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<i64> {
            Ok(stock.remove("apples").await?.unwrap_or(0))
        }
        ```
      args: {key: K}
      returns: Option<V>
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: Stores `value` only if `key` has an entry, and returns the value before.
      args: {key: K, value: V}
      returns: Option<V>
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: |
        Stores `value` only if the bytes under `key` are those of `expected`, and tells whether it did.

        ```no_run
        async fn take_last(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<bool> {
            stock.replace_if_same("apples", &1, &0).await
        }
        ```
      aliases: [compareAndSet]
      args: {key: K, testValue as expected: V, value: V}
      returns: bool
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: |
        Whether `key` has an entry.

        ```no_run
        async fn is_listed(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<bool> {
            stock.contains_key("apples").await
        }
        ```
      args: {key: K}
      returns: bool
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: Whether any entry has `value`. This scans the whole map.
      args: {value: V}
      returns: bool
      also: [ConvMap]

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
    proxy:
      doc: Removes the entry for `key` only if its bytes are those of `expected`, and tells whether it did.
      args: {key: K, value as expected: V}
      returns: bool
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: |
        Removes the entry for `key` without fetching its value, which its event then lacks too.

        ```no_run
        async fn discontinue(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
            stock.delete("apples").await
        }
        ```
      args: {key: K}
      also: [EntryGuard, ConvMap]

  - id: 10
    name: flush
    request:
      params:
        - {name: name, type: String}
    proxy:
      doc: Writes the changes that a write-behind map store is holding back.
      invalidates: none
      also: [ConvMap]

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
    proxy:
      doc: Removes the entry for `key` unless the key is locked, and tells whether it did.
      args: {key: K}
      returns: bool
      call: TryCall
      also: [ConvMap]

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
    proxy:
      doc: Stores `value` unless `key` is locked, and tells whether it did.
      args: {key: K, value: V}
      returns: bool
      call: TryCall
      also: [ConvMap]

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
    proxy:
      doc: As [`set`](Self::set), but the map store is not told.
      args: {key: K, value: V}
      call: WriteCall
      sibling: putTransientWithMaxIdle
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: |
        Stores `value` only if `key` has no entry. Returns the value that was in the way, if any.

        ```no_run
        async fn is_first(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<bool> {
            Ok(stock.put_if_absent("apples", &0).await?.is_none())
        }
        ```
      args: {key: K, value: V}
      returns: Option<V>
      call: WriteCall
      sibling: putIfAbsentWithMaxIdle
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: |
        Stores `value` under `key`.

        ```no_run
        use std::time::Duration;

        async fn offer(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
            stock.set("apples", &12).ttl(Duration::from_secs(60)).await
        }
        ```
      args: {key: K, value: V}
      call: WriteCall
      sibling: setWithMaxIdle
      also: [EntryGuard, ConvMap]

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
    proxy:
      doc: Whether anyone holds the lock on `key`.
      args: {key: K}
      returns: bool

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
    proxy:
      doc: Has a member-side `MapInterceptor` see every get, put and remove, and returns its id.
      args: {interceptor: any}
      returns: String

  - id: 21
    name: removeInterceptor
    request:
      params:
        - {name: name, type: String}
        - {name: id, type: String}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Removes the interceptor with this id, and tells whether there was one.
      args: {id: str}
      returns: bool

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
    proxy:
      doc: |
        Subscribes to changes of the entries.

        ```no_run
        async fn watch(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
            let mut events = stock.subscribe().with_values().await?;
            while let Some(event) = events.next().await {
                println!("{:?}", event?);
            }
            Ok(())
        }
        ```
      aliases: [addEntryListener]
      listener:
        event: EntryEvent<K, V>
        remove: removeEntryListener
        filtered: [addEntryListenerToKey, addEntryListenerWithPredicate, addEntryListenerToKeyWithPredicate]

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
    proxy:
      name: subscribe_partition_lost
      doc: Subscribes to losses of the map's data, as when more members crash than it has backups.
      aliases: [addPartitionLostListener]
      listener:
        event: PartitionLost
        remove: removePartitionLostListener
        module: map
        doc: A partition's owner and all its backups were lost, and with them the map's entries there.
        fields:
          partitionId as partition: {type: u32, doc: The partition's id.}
          uuid as member: {type: Uuid, getter: member_id, doc: The id of the member that noticed.}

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
    proxy:
      name: entry_view
      doc: The entry for `key` with its statistics.
      aliases: [getEntryView]
      args: {key: K as Q}
      returns: Option<EntryView<K, V>>
      read: EntryView::read(response, values)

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
    proxy:
      doc: Drops the entry for `key` from memory but not from the map store, and tells whether there was one.
      args: {key: K}
      returns: bool
      also: [EntryGuard, ConvMap]

  - id: 31
    name: evictAll
    request:
      params:
        - {name: name, type: String}
    proxy:
      doc: Drops all entries that are not locked from memory, but not from the map store.
      also: [ConvMap]

  - id: 32
    name: loadAll
    request:
      params:
        - {name: name, type: String}
        - {name: replaceExistingValues, type: boolean}
    proxy:
      - doc: Loads every key that the map loader lists, unless it is in memory.
        given: {replaceExistingValues: false}
        also: [ConvMap]
      - name: reload_all
        doc: Loads every key that the map loader lists, over what is in memory.
        given: {replaceExistingValues: true}
        also: [ConvMap]

  - id: 33
    name: loadGivenKeys
    request:
      params:
        - {name: name, type: String}
        - {name: keys, type: List_Data}
        - {name: replaceExistingValues, type: boolean}
    proxy:
      - name: load_keys
        doc: As [`load_all`](Self::load_all), for `keys` alone.
        args: {keys: Vec<K>}
        given: {replaceExistingValues: false}
        also: [ConvMap]
      - name: reload_keys
        doc: As [`reload_all`](Self::reload_all), for `keys` alone.
        args: {keys: Vec<K>}
        given: {replaceExistingValues: true}
        also: [ConvMap]

  - id: 34
    name: keySet
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: keys
      doc: All keys, in no order and in one reply. For a large map, use [`stream_keys`](Self::stream_keys).
      aliases: [keySet]
      returns: Vec<K>
      also: [ConvMap]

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
    proxy:
      doc: All values, in no order and in one reply. For a large map, use [`stream_values`](Self::stream_values).
      returns: Vec<V>
      also: [ConvMap]

  - id: 37
    name: entrySet
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}
    proxy:
      name: entries
      doc: All entries, in no order and in one reply. For a large map, use [`stream_entries`](Self::stream_entries).
      aliases: [entrySet]
      returns: Vec<(K, V)>
      also: [ConvMap]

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
    proxy:
      name: keys_where
      doc: |
        The keys of the entries that match `predicate`, in no order.

        ```no_run
        use hazelcast::predicate::this;

        async fn sold_out(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<Vec<String>> {
            stock.keys_where(this().eq(0_i64)).await
        }
        ```
      args: {predicate: Predicate}
      to: predicate
      returns: Vec<K>
      also: [ConvMap]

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
    proxy:
      name: values_where
      doc: |
        The values of the entries that match `predicate`, in no order.

        ```no_run
        use hazelcast::predicate::this;

        async fn low(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<Vec<i64>> {
            stock.values_where(this().lt(5_i64)).await
        }
        ```
      args: {predicate: Predicate}
      to: predicate
      returns: Vec<V>
      also: [ConvMap]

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
    proxy:
      name: entries_where
      doc: The entries that match `predicate`, in no order.
      args: {predicate: Predicate}
      to: predicate
      returns: Vec<(K, V)>
      also: [ConvMap]

  - id: 41
    name: addIndex
    request:
      params:
        - {name: name, type: String}
        - {name: indexConfig, type: IndexConfig}
    proxy:
      doc: Adds an index, and fills it from the entries that are there. Adding it again does nothing.
      args: {indexConfig as index: impl Borrow<Index>}
      convert: {indexConfig: "&index.borrow().normalized(self.name())?"}
      invalidates: none

  - id: 42
    name: size
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: The number of entries.
      returns: usize
      also: [ConvMap]

  - id: 43
    name: isEmpty
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether there are no entries.
      returns: bool
      also: [ConvMap]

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
    proxy:
      doc: Removes all entries that are not locked, from the map store too.
      also: [ConvMap]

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
    proxy:
      doc: Runs a member-side `EntryProcessor` on the entry for `key`, atomically, and returns its result.
      args: {key: K, entryProcessor as processor: any}
      returns: Option<R>
      also: [EntryGuard]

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
    proxy:
      name: execute_on_entries
      doc: Runs a member-side `EntryProcessor` on every entry, and returns the results that are not null.
      args: {entryProcessor as processor: any}
      returns: Vec<(K, R)>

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
    proxy:
      name: execute_where
      doc: Runs a member-side `EntryProcessor` on the entries that match `predicate`, and returns the results that are not null.
      args: {predicate: Predicate, entryProcessor as processor: any}
      to: predicate
      returns: Vec<(K, R)>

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
    proxy:
      doc: Runs a member-side `EntryProcessor` on the entries for `keys`, and returns the results that are not null.
      args: {keys: Vec<K>, entryProcessor as processor: any}
      returns: Vec<(K, R)>

  - id: 51
    name: forceUnlock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: referenceId, type: long}
    proxy:
      doc: Frees the lock on `key`, whoever holds it.
      args: {key: K}
      given: {referenceId: next_id()}
      invalidates: none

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
    proxy:
      name: keys_page
      doc: The keys on the current page. Without a comparator, they must be `Comparable` in Java.
      args: {predicate as paging: "&PagingPredicate"}
      convert: {predicate: "&paging.holder(&out, self.name(), IterationType::Keys)?"}
      returns: Vec<K>
      read: Ok((values.list(&response.response)?, response.anchor_data_list))
      then: self.fetch_page(call, paging, IterationType::Keys)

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
    proxy:
      name: values_page
      doc: The values on the current page. Without a comparator, they must be `Comparable` in Java.
      args: {predicate as paging: "&PagingPredicate"}
      convert: {predicate: "&paging.holder(&out, self.name(), IterationType::Values)?"}
      returns: Vec<V>
      read: Ok((values.list(&response.response)?, response.anchor_data_list))
      then: self.fetch_page(call, paging, IterationType::Values)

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
    proxy:
      name: entries_page
      doc: The entries on the current page. Without a comparator, they are in the order of their keys.
      args: {predicate as paging: "&PagingPredicate"}
      convert: {predicate: "&paging.holder(&out, self.name(), IterationType::Entries)?"}
      returns: Vec<(K, V)>
      read: Ok((values.entries(&response.response)?, response.anchor_data_list))
      then: self.fetch_page(call, paging, IterationType::Entries)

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
    proxy:
      doc: Reduces all entries to one result, on the members.
      args: {aggregator: Aggregator<R>}
      returns: R
      then: self.read_aggregate(call, aggregator.borrow())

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
    proxy:
      name: aggregate_where
      doc: Reduces the entries that match `predicate` to one result, on the members.
      args: {predicate: Predicate, aggregator: Aggregator<R>}
      to: predicate
      returns: R
      then: self.read_aggregate(call, aggregator.borrow())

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
    proxy:
      doc: A part of each entry, in no order.
      args: {projection: Projection<R>}
      returns: Vec<R>
      then: self.read_projections(call, projection.borrow())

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
    proxy:
      name: project_where
      doc: A part of each entry that matches `predicate`, in no order.
      args: {predicate: Predicate, projection: Projection<R>}
      to: predicate
      returns: Vec<R>
      then: self.read_projections(call, projection.borrow())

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
    proxy:
      name: remove_where
      doc: Removes the entries that match `predicate`. Java calls this `removeAll`.
      aliases: [removeAll]
      args: {predicate: Predicate}
      to: predicate
      also: [ConvMap]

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
    proxy:
      doc: Has the entry for `key` expire after `ttl` from now, or never if that is zero. Tells whether there is one.
      args: {key: K, ttl: Duration}
      returns: bool
      also: [ConvMap]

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
