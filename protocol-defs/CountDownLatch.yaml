id: 11
name: CountDownLatch
proxy:
  handles:
    - type: CountDownLatch
      structure:
        kind: cp
        service: hz:raft:countDownLatchService
        doc: |
          A count that clients lower, and can wait to reach zero. Cheap to clone.

          Once it is at zero it can be set again, which starts a new round.

          ```no_run
          use std::time::Duration;

          async fn arrive(client: &hazelcast::Client) -> hazelcast::Result<bool> {
              let ready = client.cp().count_down_latch("ready").await?;
              ready.count_down().await?;
              ready.wait(Duration::from_secs(60)).await
          }
          ```
        aliases: [ICountDownLatch]
        openerDoc: The latch called `name`. Its count starts at zero.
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
    proxy:
      doc: Starts a round from `count`, which must be above zero, unless one is under way. Tells whether it did; after a lost reply, the round under way may be this call's own.
      args: {count: usize}
      convert:
        count: arguments::in_range("a latch's count", count, 1)?
      returns: bool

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
      aliases: [await]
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
      aliases: [getCount]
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
