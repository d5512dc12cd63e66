id: 16
name: TransactionalSet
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
