id: 16
name: TransactionalSet
proxy:
  handles:
    - type: TransactionalSet<T>
      structure:
        kind: transactional
        service: hz:impl:setService
        doc: A set within a [`Transaction`](crate::Transaction).
        opener: set
methods:
  - id: 1
    name: add
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: item, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Adds `item`, and tells whether it is new.
      args: {item: T}
      returns: bool

  - id: 2
    name: remove
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: item, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Removes `item`, and tells whether it was there.
      args: {item: T}
      returns: bool

  - id: 3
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
      doc: The number of items.
      returns: usize
