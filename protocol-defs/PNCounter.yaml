id: 29
name: PNCounter
proxy:
  imports:
    - std::sync::Arc
    - crate::proxy::counting::CounterSession
  handles:
    - type: PnCounter
      structure:
        service: hz:impl:PNCounterService
        doc: |
          A counter that stays writable during a split, and whose replicas add up afterwards. Cheap to clone.

          A handle and its clones read their own writes, and never an older state than before. When no
          replica can give that, calls fail with [`ErrorKind::ConsistencyLost`](crate::ErrorKind::ConsistencyLost) until one has caught up
          or the handle is [`reset`](Self::reset). The writes of others show after about a second.

          ```no_run
          async fn like(client: &hazelcast::Client) -> hazelcast::Result<i64> {
              client.pn_counter("likes").await?.add_and_get(1).await
          }
          ```
        fields: {session: Arc<CounterSession>}
methods:
  - id: 1
    name: get
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: replicaTimestamps, type: EntryList_UUID_Long}
        - {name: targetReplicaUUID, type: UUID}
    response:
      params:
        - {name: value, type: long}
        - {name: replicaTimestamps, type: EntryList_UUID_Long}
        - {name: replicaCount, type: int}

  - id: 2
    name: add
    request:
      params:
        - {name: name, type: String}
        - {name: delta, type: long}
        - {name: getBeforeUpdate, type: boolean}
        - {name: replicaTimestamps, type: EntryList_UUID_Long}
        - {name: targetReplicaUUID, type: UUID}
    response:
      params:
        - {name: value, type: long}
        - {name: replicaTimestamps, type: EntryList_UUID_Long}
        - {name: replicaCount, type: int}

  - id: 3
    name: getConfiguredReplicaCount
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
