id: 25
name: CardinalityEstimator
methods:
  - id: 1
    name: add
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: hash, type: long}

  - id: 2
    name: estimate
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}
