id: 29
name: PNCounter
methods:
  - id: 1
    name: get
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: replicaTimestamps, type: EntryList_UUID_Long}
        - {name: targetReplicaUUID, type: UUID}
    response:
      params:
        - {name: value, type: long}
        - {name: replicaTimestamps, type: EntryList_UUID_Long}
        - {name: replicaCount, type: int}

  - id: 2
    name: add
    request:
      params:
        - {name: name, type: String}
        - {name: delta, type: long}
        - {name: getBeforeUpdate, type: boolean}
        - {name: replicaTimestamps, type: EntryList_UUID_Long}
        - {name: targetReplicaUUID, type: UUID}
    response:
      params:
        - {name: value, type: long}
        - {name: replicaTimestamps, type: EntryList_UUID_Long}
        - {name: replicaCount, type: int}

  - id: 3
    name: getConfiguredReplicaCount
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
