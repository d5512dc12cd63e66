id: 18
name: TransactionalQueue
proxy:
  handles:
    - type: TransactionalQueue<T>
      structure:
        kind: transactional
        service: hz:impl:queueService
        doc: A queue within a [`Transaction`](crate::Transaction). A rollback puts back the items that it took.
        opener: queue
methods:
  - id: 1
    name: offer
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: item, type: Data}
        - {name: timeout, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 2
    name: take
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 3
    name: poll
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: timeout, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 4
    name: peek
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: timeout, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 5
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
