id: 9
name: AtomicLong
methods:
  - id: 1
    name: apply
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: function, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 2
    name: alter
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: function, type: Data}
        - {name: returnValueType, type: int}
    response:
      params:
        - {name: response, type: long}

  - id: 3
    name: addAndGet
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: delta, type: long}
    response:
      params:
        - {name: response, type: long}

  - id: 4
    name: compareAndSet
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: expected, type: long}
        - {name: updated, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 5
    name: get
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}

  - id: 6
    name: getAndAdd
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: delta, type: long}
    response:
      params:
        - {name: response, type: long}

  - id: 7
    name: getAndSet
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: newValue, type: long}
    response:
      params:
        - {name: response, type: long}
