id: 28
name: FlakeIdGenerator
proxy:
  imports:
    - std::sync::Arc
    - crate::proxy::counting::IdBatcher
  handles:
    - type: FlakeIdGenerator
      structure:
        service: hz:impl:flakeIdGeneratorService
        doc: |
          Gives ids that are unique in the cluster, even during a split, and roughly ordered by time.
          Cheap to clone; clones share their prefetched ids.

          ```no_run
          async fn order_id(client: &hazelcast::Client) -> hazelcast::Result<i64> {
              client.flake_id_generator("orders").await?.new_id().await
          }
          ```
        fields: {batcher: Arc<IdBatcher>}
        handWritten: [constructor]
methods:
  - id: 1
    name: newIdBatch
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: batchSize, type: int}
    response:
      params:
        - {name: base, type: long}
        - {name: increment, type: long}
        - {name: batchSize, type: int}
