id: 22
name: ContinuousQuery
methods:
  - id: 1
    name: publisherCreateWithValue
    request:
      retryable: true
      params:
        - {name: mapName, type: String}
        - {name: cacheName, type: String}
        - {name: predicate, type: Data}
        - {name: batchSize, type: int}
        - {name: bufferSize, type: int}
        - {name: delaySeconds, type: long}
        - {name: populate, type: boolean}
        - {name: coalesce, type: boolean}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 2
    name: publisherCreate
    request:
      retryable: true
      params:
        - {name: mapName, type: String}
        - {name: cacheName, type: String}
        - {name: predicate, type: Data}
        - {name: batchSize, type: int}
        - {name: bufferSize, type: int}
        - {name: delaySeconds, type: long}
        - {name: populate, type: boolean}
        - {name: coalesce, type: boolean}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 3
    name: madePublishable
    request:
      retryable: true
      params:
        - {name: mapName, type: String}
        - {name: cacheName, type: String}
    response:
      params:
        - {name: response, type: boolean}

  - id: 4
    name: addListener
    request:
      params:
        - {name: listenerName, type: String}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: QueryCacheSingle
        params:
          - {name: data, type: QueryCacheEventData}
      - name: QueryCacheBatch
        params:
          - {name: events, type: List_QueryCacheEventData}
          - {name: source, type: String}
          - {name: partitionId, type: int}

  - id: 5
    name: setReadCursor
    request:
      partitionIdentifier: partitionId
      params:
        - {name: mapName, type: String}
        - {name: cacheName, type: String}
        - {name: sequence, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 6
    name: destroyCache
    request:
      params:
        - {name: mapName, type: String}
        - {name: cacheName, type: String}
    response:
      params:
        - {name: response, type: boolean}
