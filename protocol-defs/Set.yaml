id: 6
name: Set
methods:
  - id: 1
    name: size
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}

  - id: 2
    name: contains
    request:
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
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: items, type: List_Data}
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
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 11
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

  - id: 12
    name: removeListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 13
    name: isEmpty
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}
