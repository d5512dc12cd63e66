id: 21
name: Transaction
methods:
  - id: 1
    name: commit
    request:
      params:
        - {name: transactionId, type: UUID}
        - {name: threadId, type: long}

  - id: 2
    name: create
    request:
      params:
        - {name: timeout, type: long}
        - {name: durability, type: int}
        - {name: transactionType, type: int}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: UUID}

  - id: 3
    name: rollback
    request:
      params:
        - {name: transactionId, type: UUID}
        - {name: threadId, type: long}
