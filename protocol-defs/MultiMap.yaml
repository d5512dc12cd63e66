id: 2
name: MultiMap
proxy:
  imports:
    - crate::proxy::lock::{NO_OWNER, next_id}
  handles:
    - type: MultiMap<K, V>
      given: {threadId: NO_OWNER}
      structure:
        service: hz:impl:multiMapService
        doc: |
          A map with several values for a key, spread over the members by key. Cheap to clone.

          A key's values are a set, unless the members' `value-collection-type` makes them a list.
          A write to a key that is [locked](Self::lock) waits until it is free, except by
          [`put_all`](Self::put_all).

          ```no_run
          async fn tag(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let tags = client.multi_map::<i64, String>("tags").await?;
              tags.put(&1, "red").await?;
              tags.put(&1, "round").await?;
              assert_eq!(tags.value_count(&1).await?, 2);
              Ok(())
          }
          ```
    - type: KeyGuard<K, V>
      doc: for the locked key.
      keyGuard: {module: multi_map}
      urgent: true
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
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Adds `value` to those of `key`, and tells whether that changed anything.
      args: {key: K, value: V}
      returns: bool
      also: [KeyGuard]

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
        - {name: response, type: List_Data}
    proxy:
      doc: The values of `key`.
      args: {key: K}
      returns: Vec<V>
      also: [KeyGuard]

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
        - {name: response, type: List_Data}
    proxy:
      name: remove_all
      doc: Removes all values of `key`, and returns them.
      args: {key: K}
      returns: Vec<V>
      also: [KeyGuard]

  - id: 4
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
      doc: A copy of all keys.
      aliases: [keySet]
      returns: Vec<K>

  - id: 5
    name: values
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      doc: A copy of all values.
      returns: Vec<V>

  - id: 6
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
      doc: A copy of all pairs. A key comes once for each of its values.
      aliases: [entrySet]
      returns: Vec<(K, V)>

  - id: 7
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
      doc: Whether `key` has any value.
      args: {key: K}
      returns: bool
      also: [KeyGuard]

  - id: 8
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
      doc: Whether any key has `value`.
      args: {value: V}
      returns: bool

  - id: 9
    name: containsEntry
    request:
      retryable: true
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
      doc: Whether `key` has `value`.
      args: {key: K, value: V}
      returns: bool
      also: [KeyGuard]

  - id: 10
    name: size
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many pairs of key and value there are.
      returns: usize

  - id: 11
    name: clear
    request:
      params:
        - {name: name, type: String}
    proxy:
      doc: Removes the values of all keys that are not locked.

  - id: 12
    name: valueCount
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many values `key` has.
      args: {key: K as Q}
      to: key # The message names no partition, but the member needs the key's.
      returns: usize
      unbounded: true

  - id: 13
    name: addEntryListenerToKey
    request:
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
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

  - id: 14
    name: addEntryListener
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
    proxy:
      doc: Subscribes to changes of the entries.
      aliases: [addEntryListener]
      listener:
        event: EntryEvent<K, V>
        remove: removeEntryListener
        filtered: [addEntryListenerToKey]

  - id: 15
    name: removeEntryListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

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

  - id: 21
    name: removeEntry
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
      name: remove
      doc: Removes `value` from those of `key`, and tells whether it was there.
      args: {key: K, value: V}
      returns: bool
      also: [KeyGuard]

  - id: 22
    name: delete
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    proxy:
      doc: Removes all values of `key` without fetching them.
      args: {key: K}
      also: [KeyGuard]

  - id: 23
    name: putAll
    since: "2.1"
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: entries, type: EntryList_Data_List_Data}
