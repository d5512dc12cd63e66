id: 8
name: ExecutorService
proxy:
  handles:
    - type: Executor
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
    name: cancelOnPartition
    request:
      partitionIdentifier: partitionId
      params:
        - {name: uuid, type: UUID}
        - {name: interrupt, type: boolean}
    response:
      params:
        - {name: response, type: boolean}

  - id: 4
    name: cancelOnMember
    request:
      params:
        - {name: uuid, type: UUID}
        - {name: memberUUID, type: UUID}
        - {name: interrupt, type: boolean}
    response:
      params:
        - {name: response, type: boolean}

  - id: 5
    name: submitToPartition
    request:
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: uuid, type: UUID}
        - {name: callable, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 6
    name: submitToMember
    request:
      params:
        - {name: name, type: String}
        - {name: uuid, type: UUID}
        - {name: callable, type: Data}
        - {name: memberUUID, type: UUID}
    response:
      params:
        - {name: response, type: Data, nullable: true}
