id: 7
name: FencedLock
methods:
  - id: 1
    name: lock
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: sessionId, type: long}
        - {name: threadId, type: long}
        - {name: invocationUid, type: UUID}
    response:
      params:
        - {name: response, type: long}

  - id: 2
    name: tryLock
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: sessionId, type: long}
        - {name: threadId, type: long}
        - {name: invocationUid, type: UUID}
        - {name: timeoutMs, type: long}
    response:
      params:
        - {name: response, type: long}

  - id: 3
    name: unlock
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: sessionId, type: long}
        - {name: threadId, type: long}
        - {name: invocationUid, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 4
    name: getLockOwnership
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
    response:
      params:
        - {name: fence, type: long}
        - {name: lockCount, type: int}
        - {name: sessionId, type: long}
        - {name: threadId, type: long}
