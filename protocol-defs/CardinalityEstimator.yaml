id: 25
name: CardinalityEstimator
proxy:
  handles:
    - type: CardinalityEstimator<T>
      structure:
        service: hz:impl:cardinalityEstimatorService
        doc: |
          Estimates how many distinct items it was given, in fixed memory, by HyperLogLog. Cheap to clone.

          ```no_run
          async fn visit(client: &hazelcast::Client) -> hazelcast::Result<usize> {
              let visitors = client.cardinality_estimator::<String>("visitors").await?;
              visitors.add("ada").await?;
              visitors.estimate().await
          }
          ```
        aliases: [HyperLogLog]
methods:
  - id: 1
    name: add
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: hash, type: long}
    proxy:
      doc: Counts `item`, unless it has been counted. Only its hash is sent.
      args: {hash as item: T as Q}
      convert: {hash: "self.hash_of(item)?"}
      unbounded: true

  - id: 2
    name: estimate
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}
    proxy:
      doc: About how many distinct items were added.
      returns: usize
