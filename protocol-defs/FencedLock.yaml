id: 7
name: FencedLock
proxy:
  imports:
    - std::sync::Arc
    - crate::cp::{CpState, NO_FENCE}
  handles:
    - type: FencedLock
      structure:
        kind: cp
        service: hz:raft:lockService
        doc: |
          A lock that has one owner at most, and gives each a higher [fence](crate::cp::FencedLockGuard::fence) than
          the one before. Cheap to clone.

          Each acquisition is an owner of its own, so two tasks of one client exclude each other. Waiters
          are served in order. If the client dies, the lock is freed when its CP session expires.

          ```no_run
          async fn write_ledger(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let guard = client.cp().lock("ledger").await?.lock().await?;
              println!("writing with the fencing token {}", guard.fence());
              guard.unlock().await
          }
          ```
        aliases: [ILock]
        fields: {state: Arc<CpState>}
        handWritten: [constructor]
        opener: lock
        openerDoc: The lock called `name`. This does not take it.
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
    proxy:
      - name: is_locked
        doc: Whether anyone holds the lock.
        returns: bool
        read: Ok(response.fence != NO_FENCE)
      - name: lock_count
        doc: How many times the lock's owner has entered it; zero if it is free.
        returns: usize
        read: arguments::size(response.lock_count)
