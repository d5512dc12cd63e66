id: 31
name: CPSession
methods:
  - id: 1
    name: createSession
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: endpointName, type: String}
    response:
      params:
        - {name: sessionId, type: long}
        - {name: ttlMillis, type: long}
        - {name: heartbeatMillis, type: long}

  - id: 2
    name: closeSession
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: sessionId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 3
    name: heartbeatSession
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: sessionId, type: long}

  - id: 4
    name: generateThreadId
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
    response:
      params:
        - {name: response, type: long}
