id: 23
name: Ringbuffer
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
        - {name: response, type: long}

  - id: 2
    name: tailSequence
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}

  - id: 3
    name: headSequence
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}

  - id: 4
    name: capacity
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}

  - id: 5
    name: remainingCapacity
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}

  - id: 6
    name: add
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: overflowPolicy, type: int}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: long}

  - id: 7
    name: readOne
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: sequence, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 8
    name: addAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: valueList, type: List_Data}
        - {name: overflowPolicy, type: int}
    response:
      params:
        - {name: response, type: long}

  - id: 9
    name: readMany
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: startSequence, type: long}
        - {name: minCount, type: int}
        - {name: maxCount, type: int}
        - {name: filter, type: Data, nullable: true}
    response:
      params:
        - {name: readCount, type: int}
        - {name: items, type: List_Data}
        - {name: itemSeqs, type: longArray, nullable: true}
        - {name: nextSeq, type: long}
