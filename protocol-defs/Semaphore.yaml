id: 12
name: Semaphore
proxy:
  handles:
    - type: Semaphore
      given: {groupId: "&self.cp.site.group", name: "&self.cp.site.name"}
methods:
  - id: 1
    name: init
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: permits, type: int}
    response:
      params:
        - {name: response, type: boolean}

  - id: 2
    name: acquire
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: sessionId, type: long}
        - {name: threadId, type: long}
        - {name: invocationUid, type: UUID}
        - {name: permits, type: int}
        - {name: timeoutMs, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 3
    name: release
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: sessionId, type: long}
        - {name: threadId, type: long}
        - {name: invocationUid, type: UUID}
        - {name: permits, type: int}
    response:
      params:
        - {name: response, type: boolean}

  - id: 4
    name: drain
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
        - {name: response, type: int}

  - id: 5
    name: change
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: sessionId, type: long}
        - {name: threadId, type: long}
        - {name: invocationUid, type: UUID}
        - {name: permits, type: int}
    response:
      params:
        - {name: response, type: boolean}

  - id: 6
    name: availablePermits
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many permits are free. It is below zero if more were [removed](Self::reduce_permits) than were free.
      returns: i32

  - id: 7
    name: getSemaphoreType
    request:
      retryable: true
      params:
        - {name: proxyName, type: String}
    response:
      params:
        - {name: response, type: boolean}
