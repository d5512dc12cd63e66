id: 15
name: TransactionalMultiMap
proxy:
  handles:
    - type: TransactionalMultiMap<K, V>
      structure:
        kind: transactional
        service: hz:impl:multiMapService
        doc: A multimap within a [`Transaction`](crate::Transaction). A write locks its key until the transaction ends.
        opener: multi_map
methods:
  - id: 1
    name: put
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Adds `value` to those under `key`, and tells whether that changed them.
      args: {key: K, value: V}
      returns: bool

  - id: 2
    name: get
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      doc: The values under `key`.
      args: {key: K}
      returns: Vec<V>

  - id: 3
    name: remove
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: remove_all
      doc: Removes all values under `key`, and returns them.
      args: {key: K}
      returns: Vec<V>

  - id: 4
    name: removeEntry
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      name: remove
      doc: Removes `value` from those under `key`, and tells whether it was there.
      args: {key: K, value: V}
      returns: bool

  - id: 5
    name: valueCount
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: The number of values under `key`.
      args: {key: K}
      returns: usize

  - id: 6
    name: size
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: The number of values under all keys.
      returns: usize
