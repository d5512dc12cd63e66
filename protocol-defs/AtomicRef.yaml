id: 10
name: AtomicRef
methods:
  - id: 1
    name: apply
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: function, type: Data}
        - {name: returnValueType, type: int}
        - {name: alter, type: boolean}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 2
    name: compareAndSet
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: oldValue, type: Data, nullable: true}
        - {name: newValue, type: Data, nullable: true}
    response:
      params:
        - {name: response, type: boolean}

  - id: 3
    name: contains
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: value, type: Data, nullable: true}
    response:
      params:
        - {name: response, type: boolean}

  - id: 4
    name: get
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 5
    name: set
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: newValue, type: Data, nullable: true}
        - {name: returnOldValue, type: boolean}
    response:
      params:
        - {name: response, type: Data, nullable: true}
