id: 14
name: TransactionalMap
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

  - id: 7
    name: set
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}
        - {name: value, type: Data}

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

  - id: 12
    name: delete
    request:
      params:
        - {name: name, type: String}
        - {name: txnId, type: UUID}
        - {name: threadId, type: long}
        - {name: key, type: Data}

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
