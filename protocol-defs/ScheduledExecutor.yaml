id: 26
name: ScheduledExecutor
proxy:
  imports: [crate::executor::ScheduledTask]
  handles:
    - type: ScheduledExecutor
      given: {schedulerName: self.name()}
      structure:
        service: hz:impl:scheduledExecutorService
        doc: |
          Runs tasks after a delay or at a fixed rate. Cheap to clone.

          Tasks outlive their client, and those in a partition also their member. A task takes up room
          until it is [disposed of](Self::dispose); asking about it then gives
          [`StaleTask`](crate::ErrorKind::StaleTask).
        module: executor
methods:
  - id: 1
    name: shutdown
    request:
      params:
        - {name: schedulerName, type: String}
        - {name: memberUuid, type: UUID}

  - id: 2
    name: submitToPartition
    request:
      retryable: true
      partitionIdentifier: taskName
      params:
        - {name: schedulerName, type: String}
        - {name: type, type: byte}
        - {name: taskName, type: String}
        - {name: task, type: Data}
        - {name: initialDelayInMillis, type: long}
        - {name: periodInMillis, type: long}
        - {name: autoDisposable, type: boolean, since: "2.1"}

  - id: 3
    name: submitToMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: memberUuid, type: UUID}
        - {name: type, type: byte}
        - {name: taskName, type: String}
        - {name: task, type: Data}
        - {name: initialDelayInMillis, type: long}
        - {name: periodInMillis, type: long}
        - {name: autoDisposable, type: boolean, since: "2.1"}

  - id: 4
    name: getAllScheduledFutures
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
    response:
      params:
        - {name: handlers, type: List_ScheduledTaskHandler}
    proxy:
      name: tasks
      doc: All its tasks, done or not, whoever scheduled them.
      returns: Vec<ScheduledTask>
      read: Ok(response.handlers.into_iter().map(ScheduledTask::new).collect())

  - id: 5
    name: getStatsFromPartition
    request:
      retryable: true
      partitionIdentifier: taskName
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
    response:
      params:
        - {name: lastIdleTimeNanos, type: long}
        - {name: totalIdleTimeNanos, type: long}
        - {name: totalRuns, type: long}
        - {name: totalRunTimeNanos, type: long}
        - {name: lastRunDurationNanos, type: long}

  - id: 6
    name: getStatsFromMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: memberUuid, type: UUID}
    response:
      params:
        - {name: lastIdleTimeNanos, type: long}
        - {name: totalIdleTimeNanos, type: long}
        - {name: totalRuns, type: long}
        - {name: totalRunTimeNanos, type: long}
        - {name: lastRunDurationNanos, type: long}

  - id: 7
    name: getDelayFromPartition
    request:
      retryable: true
      partitionIdentifier: taskName
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
    response:
      params:
        - {name: response, type: long}

  - id: 8
    name: getDelayFromMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: memberUuid, type: UUID}
    response:
      params:
        - {name: response, type: long}

  - id: 9
    name: cancelFromPartition
    request:
      retryable: true
      partitionIdentifier: taskName
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: mayInterruptIfRunning, type: boolean}
    response:
      params:
        - {name: response, type: boolean}

  - id: 10
    name: cancelFromMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: memberUuid, type: UUID}
        - {name: mayInterruptIfRunning, type: boolean}
    response:
      params:
        - {name: response, type: boolean}

  - id: 11
    name: isCancelledFromPartition
    request:
      retryable: true
      partitionIdentifier: taskName
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
    response:
      params:
        - {name: response, type: boolean}

  - id: 12
    name: isCancelledFromMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: memberUuid, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 13
    name: isDoneFromPartition
    request:
      retryable: true
      partitionIdentifier: taskName
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
    response:
      params:
        - {name: response, type: boolean}

  - id: 14
    name: isDoneFromMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: memberUuid, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 15
    name: getResultFromPartition
    request:
      retryable: true
      partitionIdentifier: taskName
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 16
    name: getResultFromMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: memberUuid, type: UUID}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 17
    name: disposeFromPartition
    request:
      retryable: true
      partitionIdentifier: taskName
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}

  - id: 18
    name: disposeFromMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: memberUuid, type: UUID}
