id: 28
name: FlakeIdGenerator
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
