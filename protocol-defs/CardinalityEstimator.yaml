id: 25
name: CardinalityEstimator
proxy:
  handles:
    - type: CardinalityEstimator<T>
      given: {name: self.name()}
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
    proxy:
      doc: About how many distinct items were added.
      returns: usize
