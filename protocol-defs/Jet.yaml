id: 254
name: Jet
proxy:
  feature: jet
  imports:
    - std::time::SystemTime
    - crate::proxy::jet::{Job, JobStatus, Measurement, epoch_millis}
  constants: {RESTART_GRACEFUL: 0, SUSPEND_GRACEFUL: 2, CANCEL_FORCEFUL: 5}
  handles:
    - type: Job
      given: {jobId: self.id().into(), lightJobCoordinator: self.light_coordinator}
methods:
  - id: 1
    name: submitJob
    request:
      params:
        - {name: jobId, type: long}
        - {name: dag, type: Data}
        - {name: jobConfig, type: Data, nullable: true}
        - {name: lightJobCoordinator, type: UUID, nullable: true, since: "2.3"}

  - id: 2
    name: terminateJob
    request:
      params:
        - {name: jobId, type: long}
        - {name: terminateMode, type: int}
        - {name: lightJobCoordinator, type: UUID, nullable: true, since: "2.3"}
    proxy:
      - name: cancel
        doc: |
          Asks the job to stop for good. It then becomes [`Failed`](JobStatus::Failed), which
          [`wait`](Self::wait) tells. Cancelling a job that has ended does nothing.
        given: {terminateMode: CANCEL_FORCEFUL}
        hook: cancelling
      - name: suspend
        doc: |
          Asks the job to stop until it is [resumed](Self::resume). One with a processing guarantee saves a
          snapshot first.

          # Errors
          [`Server`](crate::ErrorKind::Server) unless it is running, and
          [`Unsupported`](crate::ErrorKind::Unsupported) for a light job.
        given: {terminateMode: SUSPEND_GRACEFUL}
        hook: unless_light
      - name: restart
        doc: |
          Asks the job to stop and start again, on all of today's members. One with a processing guarantee
          goes on from a snapshot.

          # Errors
          As for [`suspend`](Self::suspend).
        given: {terminateMode: RESTART_GRACEFUL}
        hook: unless_light

  - id: 3
    name: getJobStatus
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
    response:
      params:
        - {name: response, type: int}
    proxy:
      name: status
      doc: |
        The job's status now.

        # Errors
        [`JobNotFound`](crate::ErrorKind::JobNotFound) for a light job that has ended.
      returns: JobStatus
      read: JobStatus::from_id(response.response)
      hook: or_light_status

  - id: 4
    name: getJobIds
    request:
      retryable: true
      params:
        - {name: onlyName, type: String, nullable: true, since: "2.3"}
        - {name: onlyJobId, type: long, since: "2.3"}
    response:
      params:
        - {name: response, type: Data, since: "2.3"}

  - id: 5
    name: joinSubmittedJob
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
        - {name: lightJobCoordinator, type: UUID, nullable: true, since: "2.3"}

  - id: 7
    name: getJobSubmissionTime
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
        - {name: lightJobCoordinator, type: UUID, nullable: true, since: "2.3"}
    response:
      params:
        - {name: response, type: long}
    proxy:
      name: submission_time
      doc: When the job was submitted, by its coordinator's clock.
      returns: SystemTime
      read: Ok(epoch_millis(response.response))
      hook: on_coordinator

  - id: 8
    name: getJobConfig
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
        - {name: lightJobCoordinator, type: UUID, nullable: true, since: "2.4"}
    response:
      params:
        - {name: response, type: Data}

  - id: 9
    name: resumeJob
    request:
      params:
        - {name: jobId, type: long}
    proxy:
      name: resume
      doc: |
        Asks a suspended job to start again. It does nothing to one that is running, or has yet to suspend.

        # Errors
        [`Server`](crate::ErrorKind::Server) if the job has ended, and
        [`Unsupported`](crate::ErrorKind::Unsupported) for a light job.
      then: self.unless_light(call.repeatable(true)).into()

  - id: 10
    name: exportSnapshot
    request:
      params:
        - {name: jobId, type: long}
        - {name: name, type: String}
        - {name: cancelJob, type: boolean}

  - id: 11
    name: getJobSummaryList
    request:
      retryable: true
    response:
      params:
        - {name: response, type: Data}

  - id: 12
    name: existsDistributedObject
    request:
      retryable: true
      params:
        - {name: serviceName, type: String}
        - {name: objectName, type: String}
    response:
      params:
        - {name: response, type: boolean}

  - id: 13
    name: getJobMetrics
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
    response:
      params:
        - {name: response, type: Data}
    proxy:
      name: metrics
      doc: |
        The latest measurements of the job and its processors. Members collect them every five seconds by
        default, and keep those of an ended job only if its config says `storeMetricsAfterJobCompletion`.

        # Errors
        [`Unsupported`](crate::ErrorKind::Unsupported) for a light job.
      returns: Vec<Measurement>
      read: Measurement::read_all(values, &response.response)
      hook: unless_light

  - id: 14
    name: getJobSuspensionCause
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
    response:
      params:
        - {name: response, type: Data}

  - id: 15
    name: getJobAndSqlSummaryList
    since: "2.5"
    request:
      retryable: true
    response:
      params:
        - {name: response, type: List_JobAndSqlSummary}

  - id: 16
    name: isJobUserCancelled
    since: "2.6"
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 17
    name: uploadJobMetaData
    since: "2.6"
    request:
      retryable: true
      params:
        - {name: sessionId, type: UUID}
        - {name: jarOnMember, type: boolean}
        - {name: fileName, type: String}
        - {name: sha256Hex, type: String}
        - {name: snapshotName, type: String, nullable: true}
        - {name: jobName, type: String, nullable: true}
        - {name: mainClass, type: String, nullable: true}
        - {name: jobParameters, type: List_String}

  - id: 18
    name: uploadJobMultipart
    since: "2.6"
    request:
      retryable: true
      params:
        - {name: sessionId, type: UUID}
        - {name: currentPartNumber, type: int}
        - {name: totalPartNumber, type: int}
        - {name: partData, type: byteArray}
        - {name: partSize, type: int}
        - {name: sha256Hex, type: String}

  - id: 19
    name: addJobStatusListener
    since: "2.6"
    request:
      params:
        - {name: jobId, type: long}
        - {name: lightJobCoordinator, type: UUID, nullable: true}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID, nullable: true}
    events:
      - name: JobStatus
        params:
          - {name: jobId, type: long}
          - {name: previousStatus, type: int}
          - {name: newStatus, type: int}
          - {name: description, type: String, nullable: true}
          - {name: userRequested, type: boolean}

  - id: 20
    name: removeJobStatusListener
    since: "2.6"
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 21
    name: updateJobConfig
    since: "2.6"
    request:
      retryable: true
      params:
        - {name: jobId, type: long}
        - {name: deltaConfig, type: Data}
    response:
      params:
        - {name: updatedConfig, type: Data}
