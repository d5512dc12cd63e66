id: 3
name: Queue
methods:
  - id: 1
    name: offer
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
        - {name: timeoutMillis, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 2
    name: put
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}

  - id: 3
    name: size
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}

  - id: 4
    name: remove
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 5
    name: poll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: timeoutMillis, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 6
    name: take
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 7
    name: peek
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 8
    name: iterator
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 9
    name: drainTo
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 10
    name: drainToMaxSize
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: maxSize, type: int}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 11
    name: contains
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 12
    name: containsAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: dataList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 13
    name: compareAndRemoveAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: dataList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 14
    name: compareAndRetainAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: dataList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 15
    name: clear
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}

  - id: 16
    name: addAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: dataList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 17
    name: addListener
    request:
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

  - id: 18
    name: removeListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 19
    name: remainingCapacity
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}

  - id: 20
    name: isEmpty
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}
