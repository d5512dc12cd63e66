id: 11
name: CountDownLatch
methods:
  - id: 1
    name: trySetCount
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: count, type: int}
    response:
      params:
        - {name: response, type: boolean}

  - id: 2
    name: await
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: invocationUid, type: UUID}
        - {name: timeoutMs, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 3
    name: countDown
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: invocationUid, type: UUID}
        - {name: expectedRound, type: int}

  - id: 4
    name: getCount
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}

  - id: 5
    name: getRound
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
