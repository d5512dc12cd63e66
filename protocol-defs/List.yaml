id: 5
name: List
methods:
  - id: 1
    name: size
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}

  - id: 2
    name: contains
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 3
    name: containsAll
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: values, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 4
    name: add
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 5
    name: remove
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 6
    name: addAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: valueList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 7
    name: compareAndRemoveAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: values, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 8
    name: compareAndRetainAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: values, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 9
    name: clear
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}

  - id: 10
    name: getAll
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 11
    name: addListener
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: includeValue, type: boolean}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Item
        params:
          - {name: item, type: Data, nullable: true}
          - {name: uuid, type: UUID}
          - {name: eventType, type: int}

  - id: 12
    name: removeListener
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 13
    name: isEmpty
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}

  - id: 14
    name: addAllWithIndex
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
        - {name: valueList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 15
    name: get
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 16
    name: set
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 17
    name: addWithIndex
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
        - {name: value, type: Data}

  - id: 18
    name: removeWithIndex
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 19
    name: lastIndexOf
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: int}

  - id: 20
    name: indexOf
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: int}

  - id: 21
    name: sub
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: from, type: int}
        - {name: to, type: int}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 22
    name: iterator
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 23
    name: listIterator
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
    response:
      params:
        - {name: response, type: List_Data}
