id: 17
name: TransactionalList
proxy:
  handles:
    - type: TransactionalList<T>
      structure:
        kind: transactional
        service: hz:impl:listService
        doc: A list within a [`Transaction`](crate::Transaction).
        opener: list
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
      doc: Adds `item` at the end, and tells whether it did.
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
      doc: Removes the first item that equals `item`, and tells whether there was one.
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
