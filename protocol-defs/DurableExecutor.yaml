id: 24
name: DurableExecutor
proxy:
  handles:
    - type: DurableExecutor
      given: {name: self.name()}
methods:
  - id: 1
    name: shutdown
    request:
      params:
        - {name: name, type: String}

  - id: 2
    name: isShutdown
    request:
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the executor was shut down, on the member that answers.
      returns: bool

  - id: 3
    name: submitToPartition
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: callable, type: Data}
    response:
      params:
        - {name: response, type: int}

  - id: 4
    name: retrieveResult
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: sequence, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 5
    name: disposeResult
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: sequence, type: int}

  - id: 6
    name: retrieveAndDisposeResult
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: sequence, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}
