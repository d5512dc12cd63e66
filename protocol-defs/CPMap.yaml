id: 35
name: CPMap
methods:
  - id: 1
    name: get
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 2
    name: put
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 3
    name: set
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 4
    name: remove
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 5
    name: delete
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 6
    name: compareAndSet
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: expectedValue, type: Data}
        - {name: newValue, type: Data}
    response:
      params:
        - {name: response, type: boolean}

  - id: 7
    name: putIfAbsent
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
