id: 18
name: TransactionalQueue
proxy:
  handles:
    - type: TransactionalQueue<T>
      given: {name: self.name(), txnId: self.part.session.id(), threadId: self.part.session.owner()}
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
      hook: in_turn
