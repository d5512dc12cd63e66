id: 2
name: MultiMap
methods:
  - id: 1
    name: put
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 2
    name: get
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 3
    name: remove
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 4
    name: keySet
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 5
    name: values
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 6
    name: entrySet
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: EntryList_Data_Data}

  - id: 7
    name: containsKey
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 8
    name: containsValue
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 9
    name: containsEntry
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 10
    name: size
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}

  - id: 11
    name: clear
    request:
      params:
        - {name: name, type: String}

  - id: 12
    name: valueCount
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: int}

  - id: 13
    name: addEntryListenerToKey
    request:
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: includeValue, type: boolean}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Entry
        params:
          - {name: key, type: Data, nullable: true}
          - {name: value, type: Data, nullable: true}
          - {name: oldValue, type: Data, nullable: true}
          - {name: mergingValue, type: Data, nullable: true}
          - {name: eventType, type: int}
          - {name: uuid, type: UUID}
          - {name: numberOfAffectedEntries, type: int}

  - id: 14
    name: addEntryListener
    request:
      params:
        - {name: name, type: String}
        - {name: includeValue, type: boolean}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Entry
        params:
          - {name: key, type: Data, nullable: true}
          - {name: value, type: Data, nullable: true}
          - {name: oldValue, type: Data, nullable: true}
          - {name: mergingValue, type: Data, nullable: true}
          - {name: eventType, type: int}
          - {name: uuid, type: UUID}
          - {name: numberOfAffectedEntries, type: int}

  - id: 15
    name: removeEntryListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 16
    name: lock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
        - {name: ttl, type: long}
        - {name: referenceId, type: long}

  - id: 17
    name: tryLock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
        - {name: lease, type: long}
        - {name: timeout, type: long}
        - {name: referenceId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 18
    name: isLocked
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 19
    name: unlock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}
        - {name: referenceId, type: long}

  - id: 20
    name: forceUnlock
    request:
      retryable: true
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: referenceId, type: long}

  - id: 21
    name: removeEntry
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
        - {name: threadId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 22
    name: delete
    request:
      partitionIdentifier: key
      params:
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: threadId, type: long}

  - id: 23
    name: putAll
    since: "2.1"
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: entries, type: EntryList_Data_List_Data}
