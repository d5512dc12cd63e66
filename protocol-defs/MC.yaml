id: 32
name: MC
methods:
  - id: 1
    name: readMetrics
    request:
      retryable: true
      params:
        - {name: uuid, type: UUID}
        - {name: fromSequence, type: long}
    response:
      params:
        - {name: elements, type: EntryList_Long_byteArray}
        - {name: nextSequence, type: long}

  - id: 2
    name: changeClusterState
    request:
      params:
        - {name: newState, type: int}

  - id: 3
    name: getMapConfig
    request:
      retryable: true
      params:
        - {name: mapName, type: String}
    response:
      params:
        - {name: inMemoryFormat, type: int}
        - {name: backupCount, type: int}
        - {name: asyncBackupCount, type: int}
        - {name: timeToLiveSeconds, type: int}
        - {name: maxIdleSeconds, type: int}
        - {name: maxSize, type: int}
        - {name: maxSizePolicy, type: int}
        - {name: readBackupData, type: boolean}
        - {name: evictionPolicy, type: int}
        - {name: mergePolicy, type: String}
        - {name: globalIndexes, type: List_IndexConfig, since: "2.4"}
        - {name: wanReplicationRef, type: WanReplicationRef, nullable: true, since: "2.7"}

  - id: 4
    name: updateMapConfig
    request:
      params:
        - {name: mapName, type: String}
        - {name: timeToLiveSeconds, type: int}
        - {name: maxIdleSeconds, type: int}
        - {name: evictionPolicy, type: int}
        - {name: readBackupData, type: boolean}
        - {name: maxSize, type: int}
        - {name: maxSizePolicy, type: int}
        - {name: wanReplicationRef, type: WanReplicationRef, nullable: true, since: "2.7"}

  - id: 5
    name: getMemberConfig
    request:
      retryable: true
    response:
      params:
        - {name: configXml, type: String}

  - id: 6
    name: runGc

  - id: 7
    name: getThreadDump
    request:
      params:
        - {name: dumpDeadLocks, type: boolean}
    response:
      params:
        - {name: threadDump, type: String}

  - id: 8
    name: shutdownMember

  - id: 9
    name: promoteLiteMember

  - id: 10
    name: getSystemProperties
    request:
      retryable: true
    response:
      params:
        - {name: systemProperties, type: EntryList_String_String}

  - id: 11
    name: getTimedMemberState
    request:
      retryable: true
    response:
      params:
        - {name: timedMemberStateJson, type: String, nullable: true}

  - id: 12
    name: matchMCConfig
    request:
      params:
        - {name: eTag, type: String}
    response:
      params:
        - {name: result, type: boolean}

  - id: 13
    name: applyMCConfig
    request:
      params:
        - {name: eTag, type: String}
        - {name: clientBwListMode, type: int}
        - {name: clientBwListEntries, type: List_ClientBwListEntry}

  - id: 14
    name: getClusterMetadata
    request:
      retryable: true
    response:
      params:
        - {name: currentState, type: byte}
        - {name: memberVersion, type: String}
        - {name: jetVersion, type: String, nullable: true}
        - {name: clusterTime, type: long}
        - {name: clusterId, type: UUID, since: "2.5"}

  - id: 15
    name: shutdownCluster

  - id: 16
    name: changeClusterVersion
    request:
      params:
        - {name: majorVersion, type: byte}
        - {name: minorVersion, type: byte}

  - id: 17
    name: runScript
    request:
      params:
        - {name: engine, type: String}
        - {name: script, type: String}
    response:
      params:
        - {name: result, type: String, nullable: true}

  - id: 18
    name: runConsoleCommand
    request:
      params:
        - {name: namespace, type: String, nullable: true}
        - {name: command, type: String}
    response:
      params:
        - {name: result, type: String}

  - id: 19
    name: changeWanReplicationState
    request:
      params:
        - {name: wanReplicationName, type: String}
        - {name: wanPublisherId, type: String}
        - {name: newState, type: byte}

  - id: 20
    name: clearWanQueues
    request:
      params:
        - {name: wanReplicationName, type: String}
        - {name: wanPublisherId, type: String}

  - id: 21
    name: addWanBatchPublisherConfig
    request:
      params:
        - {name: name, type: String}
        - {name: targetCluster, type: String}
        - {name: publisherId, type: String, nullable: true}
        - {name: endpoints, type: String}
        - {name: queueCapacity, type: int}
        - {name: batchSize, type: int}
        - {name: batchMaxDelayMillis, type: int}
        - {name: responseTimeoutMillis, type: int}
        - {name: ackType, type: int}
        - {name: queueFullBehavior, type: int}
        - {name: consistencyCheckStrategy, type: byte, since: "2.7"}
    response:
      params:
        - {name: addedPublisherIds, type: List_String}
        - {name: ignoredPublisherIds, type: List_String}

  - id: 22
    name: wanSyncMap
    request:
      params:
        - {name: wanReplicationName, type: String}
        - {name: wanPublisherId, type: String}
        - {name: wanSyncType, type: int}
        - {name: mapName, type: String, nullable: true}
    response:
      params:
        - {name: uuid, type: UUID}

  - id: 23
    name: checkWanConsistency
    request:
      params:
        - {name: wanReplicationName, type: String}
        - {name: wanPublisherId, type: String}
        - {name: mapName, type: String, nullable: true}
    response:
      params:
        - {name: uuid, type: UUID, nullable: true}

  - id: 24
    name: pollMCEvents
    response:
      params:
        - {name: events, type: List_MCEvent}

  - id: 25
    name: getCPMembers
    request:
      retryable: true
    response:
      params:
        - {name: cpMembers, type: EntryList_UUID_UUID}

  - id: 26
    name: promoteToCPMember

  - id: 27
    name: removeCPMember
    request:
      params:
        - {name: cpMemberUuid, type: UUID}

  - id: 28
    name: resetCPSubsystem

  - id: 29
    name: triggerPartialStart
    response:
      params:
        - {name: result, type: boolean}

  - id: 30
    name: triggerForceStart
    response:
      params:
        - {name: result, type: boolean}

  - id: 31
    name: triggerHotRestartBackup

  - id: 32
    name: interruptHotRestartBackup

  - id: 33
    name: resetQueueAgeStatistics
    since: "2.4"
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}

  - id: 34
    name: reloadConfig
    since: "2.4"
    response:
      params:
        - {name: configReloadProcessId, type: UUID}

  - id: 35
    name: updateConfig
    since: "2.4"
    request:
      params:
        - {name: configuration, type: String}
    response:
      params:
        - {name: configUpdateProcessId, type: UUID}

  - id: 36
    name: forceCloseCPSession
    since: "2.7"
    request:
      params:
        - {name: groupName, type: String}
        - {name: sessionId, type: long}
    response:
      params:
        - {name: result, type: boolean}

  - id: 37
    name: demoteDataMember
    since: "2.8"

  - id: 38
    name: getConfigFileContent
    since: "2.8"
    request:
      retryable: true
    response:
      params:
        - {name: configFileContent, type: String, nullable: true}

  - id: 39
    name: setDiagnosticsConfig
    since: "2.9"
    request:
      params:
        - {name: enabled, type: boolean}
        - {name: outputType, type: String}
        - {name: includeEpochTime, type: boolean}
        - {name: maxRolledFileSizeInMB, type: float}
        - {name: maxRolledFileCount, type: int}
        - {name: logDirectory, type: String}
        - {name: fileNamePrefix, type: String, nullable: true}
        - {name: properties, type: Map_String_String, nullable: true}
        - {name: autoOffDurationInMinutes, type: int}

  - id: 40
    name: getDiagnosticsConfig
    since: "2.9"
    request:
      retryable: true
    response:
      params:
        - {name: enabled, type: boolean}
        - {name: outputType, type: String}
        - {name: includeEpochTime, type: boolean}
        - {name: maxRolledFileSizeInMB, type: float}
        - {name: maxRolledFileCount, type: int}
        - {name: logDirectory, type: String}
        - {name: fileNamePrefix, type: String, nullable: true}
        - {name: properties, type: Map_String_String, nullable: true}
        - {name: autoOffDurationInMinutes, type: int}
        - {name: canBeConfiguredDynamically, type: boolean}
