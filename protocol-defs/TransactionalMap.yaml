id: 14
name: TransactionalMap
proxy:
  imports:
    - crate::{Predicate, PutCall}
  handles:
    - type: TransactionalMap<K, V>
      structure:
        kind: transactional
        service: hz:impl:mapService
        doc: A map within a [`Transaction`](crate::Transaction). A write locks its key until the transaction ends.
        opener: map
  calls:
    PutCall: {ttl: -1}
  nearCache:
    given: {threadId: self.owner_for_write(key)}
methods:
  - id: 1
    name: containsKey
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether there is an entry for `key`.
      args: {key: K}
      returns: bool
      invalidates: none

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
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: The value under `key`. It takes no lock, so another may change it before the commit.
      args: {key: K}
      returns: Option<V>
      invalidates: none

  - id: 3
    name: getForUpdate
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Locks `key` until the transaction ends, and returns its value.
      args: {key: K}
      returns: Option<V>
      invalidates: none

  - id: 4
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
      doc: The number of entries.
      returns: usize
      invalidates: none

  - id: 5
    name: isEmpty
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether there are no entries.
      returns: bool
      invalidates: none

  - id: 6
    name: put
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: ttl, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Stores `value` under `key`, and returns the value before. A `ttl` counts from the commit.
      args: {key: K, value: V}
      returns: Option<V>
      call: PutCall

  - id: 7
    name: set
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
        - {name: value, type: Data}
    proxy:
      doc: Stores `value` under `key`.
      args: {key: K, value: V}

  - id: 8
    name: putIfAbsent
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Stores `value` only if `key` has none, and returns the value that it has.
      args: {key: K, value: V}
      returns: Option<V>

  - id: 9
    name: replace
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Stores `value` only if `key` has one, and returns that.
      args: {key: K, value: V}
      returns: Option<V>

  - id: 10
    name: replaceIfSame
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
        - {name: oldValue, type: Data}
        - {name: newValue, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Stores `value` only if `key` has the value `expected`, and tells whether it did.
      args: {key: K, oldValue as expected: V, newValue as value: V}
      returns: bool

  - id: 11
    name: remove
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Removes the entry for `key`, and returns its value.
      args: {key: K}
      returns: Option<V>

  - id: 12
    name: delete
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
    proxy:
      doc: Removes the entry for `key`.
      args: {key: K}

  - id: 13
    name: removeIfSame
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
      doc: Removes the entry for `key` only if its value is `expected`, and tells whether it did.
      args: {key: K, value as expected: V}
      returns: bool

  - id: 14
    name: keySet
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: keys
      doc: All keys, in no order.
      returns: Vec<K>
      invalidates: none

  - id: 15
    name: keySetWithPredicate
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: keys_where
      doc: The keys of the entries that match `predicate`, in no order.
      args: {predicate: Predicate}
      returns: Vec<K>
      invalidates: none

  - id: 16
    name: values
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      doc: All values, in no order.
      returns: Vec<V>
      invalidates: none

  - id: 17
    name: valuesWithPredicate
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: predicate, type: Data}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: values_where
      doc: The values of the entries that match `predicate`, in no order.
      args: {predicate: Predicate}
      returns: Vec<V>
      invalidates: none

  - id: 18
    name: containsValue
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}
