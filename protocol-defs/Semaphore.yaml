id: 12
name: Semaphore
proxy:
  imports:
    - std::sync::Arc
    - crate::cp::{CpState, PERMITS}
  handles:
    - type: Semaphore
      structure:
        kind: cp
        service: hz:raft:semaphoreService
        doc: |
          A number of permits that clients take and give back. Cheap to clone.

          The members' config decides its kind. By default it is session-aware: permits belong to the
          client's CP session, and come back when that ends. With `jdk-compatible` it is sessionless:
          permits belong to nobody, and a call whose reply is lost fails with
          [`ErrorKind::OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown), as members could not tell a repeat from a new call.

          A number of permits beyond `i32::MAX`, or zero where some are taken or given back, is an
          [`ErrorKind::InvalidArgument`](crate::ErrorKind::InvalidArgument).

          ```no_run
          async fn export(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let slots = client.cp().semaphore("exports").await?;
              slots.init(8).await?;
              let permits = slots.acquire(2).await?;
              permits.release().await
          }
          ```
        aliases: [ISemaphore]
        fields: {state: Option<Arc<CpState>>} # None for the sessionless kind.
        handWritten: [constructor]
        openerDoc: The semaphore called `name`.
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
    proxy:
      doc: Sets the number of permits, unless it was ever set or changed. Tells whether it did; after a lost reply, it may have been this call that set it.
      args: {permits: usize}
      convert: {permits: "arguments::in_range(PERMITS, permits, 0)?"}
      returns: bool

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
