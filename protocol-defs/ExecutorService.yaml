id: 8
name: ExecutorService
proxy:
  handles:
    - type: Executor
      structure:
        service: hz:impl:executorService
        doc: |
          Runs tasks on the members, and gives their results. Cheap to clone.

          A task is lost with its member. A result is `None` if the task returned null, and a task that
          throws gives [`Server`](crate::ErrorKind::Server) or the kind that fits its exception.

          ```no_run
          async fn run(client: &hazelcast::Client, task: &impl hazelcast::ToData) -> hazelcast::Result<()> {
              let result: Option<i64> = client.executor("reports").await?.submit(task).await?;
              println!("{result:?}");
              Ok(())
          }
          ```
        aliases: [IExecutorService]
        module: executor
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
