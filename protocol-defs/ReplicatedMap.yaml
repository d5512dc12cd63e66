id: 13
name: ReplicatedMap
proxy:
  imports: [std::sync::Arc, crate::PutCall, crate::proxy::near_cache::Cache]
  handles:
    - type: ReplicatedMap<K, V>
      structure:
        service: hz:impl:replicatedMapService
        doc: |
          A map of which every member has a whole copy. Cheap to clone.

          A call with a key goes to the key's owner, and sees its latest write. The other copies
          follow a moment later.

          ```no_run
          async fn switch_on(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let flags = client.replicated_map::<String, bool>("flags").await?;
              flags.put("dark-mode", &true).await?;
              Ok(())
          }
          ```
        fields: {cache: Option<Arc<Cache>>}
        handWritten: [constructor, opener, destroy]
  calls:
    PutCall: {ttl: 0}
  nearCache: {key: invalidating, all: invalidating_all, reads: {get: get_cached}}
methods:
  - id: 1
    name: put
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: ttl, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Stores `value` under `key`, and returns the value before.
      args: {key: K, value: V}
      returns: Option<V>
      call: PutCall

  - id: 2
    name: size
    request:
      retryable: true
      partitionIdentifier: random
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many entries one member's copy has.
      returns: usize

  - id: 3
    name: isEmpty
    request:
      retryable: true
      partitionIdentifier: random
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether one member's copy has no entries.
      returns: bool

  - id: 4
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
      doc: Whether `key` has a value.
      args: {key: K}
      returns: bool

  - id: 5
    name: containsValue
    request:
      retryable: true
      partitionIdentifier: random
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether any key has `value` in one member's copy.
      args: {value: V}
      returns: bool

  - id: 6
    name: get
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: The value under `key`, from the [Near Cache](crate::ClientBuilder::replicated_map_near_cache) if it is there.
      args: {key: K}
      returns: Option<V>

  - id: 7
    name: remove
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Removes the entry for `key`, and returns its value.
      args: {key: K}
      returns: Option<V>

  - id: 8
    name: putAll
    request:
      params:
        - {name: name, type: String}
        - {name: entries, type: EntryList_Data_Data}
    proxy:
      doc: Stores all of `entries`, in one request.
      args: {entries: "Vec<(K, V)>"}
      unbounded: true

  - id: 9
    name: clear
    request:
      params:
        - {name: name, type: String}
    proxy:
      doc: Removes all entries.

  - id: 10
    name: addEntryListenerToKeyWithPredicate
    request:
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: predicate, type: Data}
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

  - id: 11
    name: addEntryListenerWithPredicate
    request:
      params:
        - {name: name, type: String}
        - {name: predicate, type: Data}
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

  - id: 12
    name: addEntryListenerToKey
    request:
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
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

  - id: 13
    name: addEntryListener
    request:
      params:
        - {name: name, type: String}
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
      doc: Subscribes to changes of the entries.
      aliases: [addEntryListener]
      listener:
        event: EntryEvent<K, V>
        remove: removeEntryListener
        filtered: [addEntryListenerToKey, addEntryListenerWithPredicate, addEntryListenerToKeyWithPredicate]

  - id: 14
    name: removeEntryListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 15
    name: keySet
    request:
      retryable: true
      partitionIdentifier: random
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: keys
      doc: The keys in one member's copy.
      aliases: [keySet]
      returns: Vec<K>

  - id: 16
    name: values
    request:
      retryable: true
      partitionIdentifier: random
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      doc: The values in one member's copy.
      returns: Vec<V>

  - id: 17
    name: entrySet
    request:
      retryable: true
      partitionIdentifier: random
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}
    proxy:
      name: entries
      doc: The entries in one member's copy.
      aliases: [entrySet]
      returns: Vec<(K, V)>

  - id: 18
    name: addNearCacheEntryListener
    request:
      params:
        - {name: name, type: String}
        - {name: includeValue, type: boolean}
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

  - id: 19
    name: putAllWithMetadata
    since: "2.7"
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: entries, type: List_ReplicatedMapEntryViewHolder}
        - {name: partitionId, type: int}

  - id: 20
    name: fetchEntryViews
    since: "2.7"
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: cursorId, type: UUID}
        - {name: newIteration, type: boolean}
        - {name: partitionId, type: int}
        - {name: batchSize, type: int}
    response:
      params:
        - {name: cursorId, type: UUID}
        - {name: entryViews, type: List_ReplicatedMapEntryViewHolder}

  - id: 21
    name: endEntryViewIteration
    since: "2.7"
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: cursorId, type: UUID, nullable: true}
