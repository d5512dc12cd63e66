id: 24
name: DurableExecutor
proxy:
  imports: [crate::executor::DurableTask]
  handles:
    - type: DurableExecutor
      structure:
        service: hz:impl:durableExecutorService
        doc: |
          Runs tasks that outlive their client and their member, and keeps their results. Cheap to clone.

          If a task's member dies, a backup starts the task again, so it may run more than once.

          ```no_run
          async fn run(client: &hazelcast::Client, task: &impl hazelcast::ToData) -> hazelcast::Result<()> {
              let executor = client.durable_executor("reports").await?;
              let submitted = executor.submit(task).await?;
              println!("{:?}", executor.result::<i64>(submitted).await?);
              Ok(())
          }
          ```
        aliases: [DurableExecutorService]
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
    proxy:
      name: result
      doc: |
        Waits until `task` is done, and gives its result, which stays for later calls.

        # Errors
        What the task threw, or [`StaleTask`](crate::ErrorKind::StaleTask) if a newer task has
        taken its place.
      args: {sequence as task: DurableTask}
      convert: {sequence: task.sequence}
      returns: Option<R>
      read: values.optional(response.response.as_ref())
      longPoll: true
      then: self.fetch_result(task, call)

  - id: 5
    name: disposeResult
    request:
      retryable: true
      partitionIdentifier: partitionId
      params:
        - {name: name, type: String}
        - {name: sequence, type: int}
    proxy:
      name: dispose
      doc: Frees the result of `task`, which reads as `None` from then on. This does not stop a task that is not done, whose result is then stored after all.
      args: {sequence as task: DurableTask}
      convert: {sequence: task.sequence}
      then: self.send_to_task(task, call)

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
