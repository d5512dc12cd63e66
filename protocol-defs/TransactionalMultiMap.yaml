id: 15
name: TransactionalMultiMap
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
