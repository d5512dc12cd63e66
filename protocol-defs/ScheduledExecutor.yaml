id: 26
name: ScheduledExecutor
proxy:
  imports:
    - crate::executor::{ScheduledTask, TaskStatistics}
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

          ```no_run
          use std::time::Duration;

          async fn hourly(client: &hazelcast::Client, task: &impl hazelcast::ToData) -> hazelcast::Result<()> {
              let scheduler = client.scheduled_executor("reports").await?;
              scheduler.schedule(task).named("orders").every(Duration::from_secs(3600)).await?;
              Ok(())
          }
          ```
        aliases: [IScheduledExecutorService]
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
    proxy:
      name: statistics
      doc: How often and how long `task` has run.
      args: {taskName as task: "&ScheduledTask"}
      convert: {taskName: task.name()}
      returns: TaskStatistics
      read: Ok(TaskStatistics::new(&response))
      onMember: {message: getStatsFromMember, id: task.member_id()}
      then: self.send_to_task(task, call)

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
    proxy:
      name: delay
      doc: The time until the next run of `task`; zero if that is due or there is none.
      args: {taskName as task: "&ScheduledTask"}
      convert: {taskName: task.name()}
      returns: Duration
      read: Ok(arguments::nanos(response.response))
      onMember: {message: getDelayFromMember, id: task.member_id()}
      then: self.send_to_task(task, call)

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
    proxy:
      name: cancel
      doc: Prevents further runs of `task`, and tells whether any were to come.
      args: {taskName as task: "&ScheduledTask"}
      convert: {taskName: task.name()}
      given: {mayInterruptIfRunning: false}
      returns: bool
      onMember: {message: cancelFromMember, id: task.member_id()}
      then: self.send_to_task(task, call)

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
    proxy:
      name: is_cancelled
      doc: Whether `task` was cancelled.
      args: {taskName as task: "&ScheduledTask"}
      convert: {taskName: task.name()}
      returns: bool
      onMember: {message: isCancelledFromMember, id: task.member_id()}
      then: self.false_unless_done(task, call)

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
    proxy:
      name: is_done
      doc: Whether `task` has returned for the last time, thrown or been cancelled.
      args: {taskName as task: "&ScheduledTask"}
      convert: {taskName: task.name()}
      returns: bool
      onMember: {message: isDoneFromMember, id: task.member_id()}
      then: self.send_to_task(task, call)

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
    proxy:
      name: result
      doc: |
        Waits until `task` is done, and gives its result.

        # Errors
        What the task threw, or [`Cancelled`](crate::ErrorKind::Cancelled).
      args: {taskName as task: "&ScheduledTask"}
      convert: {taskName: task.name()}
      returns: Option<R>
      read: values.optional(response.response.as_ref())
      longPoll: true
      onMember: {message: getResultFromMember, id: task.member_id()}
      then: self.fetch_result(task, call)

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
    proxy:
      name: dispose
      doc: Cancels `task`, and has the cluster forget it and its name.
      args: {taskName as task: "&ScheduledTask"}
      convert: {taskName: task.name()}
      onMember: {message: disposeFromMember, id: task.member_id()}
      then: self.send_to_task(task, call)

  - id: 18
    name: disposeFromMember
    request:
      retryable: true
      params:
        - {name: schedulerName, type: String}
        - {name: taskName, type: String}
        - {name: memberUuid, type: UUID}
