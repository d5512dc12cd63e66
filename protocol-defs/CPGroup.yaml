id: 30
name: CPGroup
methods:
  - id: 1
    name: createCPGroup
    request:
      retryable: true
      params:
        - {name: proxyName, type: String}
    response:
      params:
        - {name: groupId, type: RaftGroupId}

  - id: 2
    name: destroyCPObject
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: serviceName, type: String}
        - {name: objectName, type: String}
