id: 36
name: VectorCollection
methods:
  - id: 1
    name: put
    since: "2.8"
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: VectorDocument}
    response:
      params:
        - {name: value, type: VectorDocument, nullable: true}

  - id: 2
    name: putIfAbsent
    since: "2.8"
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: VectorDocument}
    response:
      params:
        - {name: value, type: VectorDocument, nullable: true}

  - id: 3
    name: putAll
    since: "2.8"
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: entries, type: EntryList_Data_VectorDocument}

  - id: 4
    name: get
    since: "2.8"
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: value, type: VectorDocument, nullable: true}

  - id: 5
    name: remove
    since: "2.8"
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: value, type: VectorDocument, nullable: true}

  - id: 6
    name: set
    since: "2.8"
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: VectorDocument}

  - id: 7
    name: delete
    since: "2.8"
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}

  - id: 8
    name: searchNearVector
    since: "2.8"
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: vectors, type: List_VectorPair}
        - {name: options, type: VectorSearchOptions}
    response:
      params:
        - {name: result, type: List_VectorSearchResult}

  - id: 9
    name: optimize
    since: "2.8"
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: indexName, type: String, nullable: true}
        - {name: uuid, type: UUID, nullable: true, since: "2.9"}

  - id: 10
    name: clear
    since: "2.8"
    request:
      params:
        - {name: name, type: String}

  - id: 11
    name: size
    since: "2.8"
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}
