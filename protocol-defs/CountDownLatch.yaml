id: 11
name: CountDownLatch
proxy:
  handles:
    - type: CountDownLatch
      given: {groupId: "&self.cp.site.group", name: "&self.cp.site.name"}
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
    proxy:
      name: wait
      doc: Waits up to `timeout` for the count to be zero, and tells whether it got there.
      args: {timeoutMs as timeout: Duration}
      given: {invocationUid: "Uuid::new_v4()"}
      returns: bool
      waits: timeout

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
    proxy:
      name: count
      doc: How many count-downs the round still needs.
      returns: usize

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
