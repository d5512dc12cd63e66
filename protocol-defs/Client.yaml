id: 0
name: Client
methods:
  - id: 1
    name: authentication
    request:
      retryable: true
      params:
        - {name: clusterName, type: String}
        - {name: username, type: String, nullable: true}
        - {name: password, type: String, nullable: true}
        - {name: uuid, type: UUID, nullable: true}
        - {name: clientType, type: String}
        - {name: serializationVersion, type: byte}
        - {name: clientHazelcastVersion, type: String}
        - {name: clientName, type: String}
        - {name: labels, type: List_String}
        - {name: routingMode, type: byte, since: "2.8"}
        - {name: cpDirectToLeaderRouting, type: boolean, since: "2.8"}
    response:
      params:
        - {name: status, type: byte}
        - {name: address, type: Address, nullable: true}
        - {name: memberUuid, type: UUID, nullable: true}
        - {name: serializationVersion, type: byte}
        - {name: serverHazelcastVersion, type: String}
        - {name: partitionCount, type: int}
        - {name: clusterId, type: UUID}
        - {name: failoverSupported, type: boolean}
        - {name: tpcPorts, type: List_Integer, nullable: true, since: "2.7"}
        - {name: tpcToken, type: byteArray, nullable: true, since: "2.7"}
        - {name: memberListVersion, type: int, since: "2.7"}
        - {name: memberInfos, type: List_MemberInfo, since: "2.7"}
        - {name: partitionListVersion, type: int, since: "2.7"}
        - {name: partitions, type: EntryList_UUID_List_Integer, since: "2.7"}
        - {name: keyValuePairs, type: Map_String_String, since: "2.8"}

  - id: 2
    name: authenticationCustom
    request:
      retryable: true
      params:
        - {name: clusterName, type: String}
        - {name: credentials, type: byteArray}
        - {name: uuid, type: UUID, nullable: true}
        - {name: clientType, type: String}
        - {name: serializationVersion, type: byte}
        - {name: clientHazelcastVersion, type: String}
        - {name: clientName, type: String}
        - {name: labels, type: List_String}
        - {name: routingMode, type: byte, since: "2.8"}
        - {name: cpDirectToLeaderRouting, type: boolean, since: "2.8"}
    response:
      params:
        - {name: status, type: byte}
        - {name: address, type: Address, nullable: true}
        - {name: memberUuid, type: UUID, nullable: true}
        - {name: serializationVersion, type: byte}
        - {name: serverHazelcastVersion, type: String}
        - {name: partitionCount, type: int}
        - {name: clusterId, type: UUID}
        - {name: failoverSupported, type: boolean}
        - {name: tpcPorts, type: List_Integer, nullable: true, since: "2.7"}
        - {name: tpcToken, type: byteArray, nullable: true, since: "2.7"}
        - {name: memberListVersion, type: int, since: "2.7"}
        - {name: memberInfos, type: List_MemberInfo, nullable: true, since: "2.7"}
        - {name: partitionListVersion, type: int, since: "2.7"}
        - {name: partitions, type: EntryList_UUID_List_Integer, nullable: true, since: "2.7"}
        - {name: keyValuePairs, type: Map_String_String, since: "2.8"}

  - id: 3
    name: addClusterViewListener
    events:
      - name: MembersView
        params:
          - {name: version, type: int}
          - {name: memberInfos, type: List_MemberInfo}
      - name: PartitionsView
        params:
          - {name: version, type: int}
          - {name: partitions, type: EntryList_UUID_List_Integer}
      - name: MemberGroupsView
        since: "2.8"
        params:
          - {name: version, type: int}
          - {name: memberGroups, type: List_List_UUID}
      - name: ClusterVersion
        since: "2.8"
        params:
          - {name: version, type: Version}

  - id: 4
    name: createProxy
    request:
      params:
        - {name: name, type: String}
        - {name: serviceName, type: String}

  - id: 5
    name: destroyProxy
    request:
      params:
        - {name: name, type: String}
        - {name: serviceName, type: String}

  - id: 6
    name: addPartitionLostListener
    request:
      params:
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: PartitionLost
        params:
          - {name: partitionId, type: int}
          - {name: lostBackupCount, type: int}
          - {name: source, type: UUID, nullable: true}

  - id: 7
    name: removePartitionLostListener
    request:
      retryable: true
      params:
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 8
    name: getDistributedObjects
    response:
      params:
        - {name: response, type: List_DistributedObjectInfo}

  - id: 9
    name: addDistributedObjectListener
    request:
      params:
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: DistributedObject
        params:
          - {name: name, type: String}
          - {name: serviceName, type: String}
          - {name: eventType, type: String}
          - {name: source, type: UUID}

  - id: 10
    name: removeDistributedObjectListener
    request:
      retryable: true
      params:
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 11
    name: ping
    request:
      retryable: true

  - id: 12
    name: statistics
    request:
      params:
        - {name: timestamp, type: long}
        - {name: clientAttributes, type: String}
        - {name: metricsBlob, type: byteArray}

  - id: 13
    name: deployClasses
    request:
      params:
        - {name: classDefinitions, type: EntryList_String_byteArray}

  - id: 14
    name: createProxies
    request:
      params:
        - {name: proxies, type: EntryList_String_String}

  - id: 15
    name: localBackupListener
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: backup
        params:
          - {name: sourceInvocationCorrelationId, type: long}

  - id: 16
    name: triggerPartitionAssignment
    request:
      retryable: true

  - id: 17
    name: addMigrationListener
    since: "2.2"
    request:
      params:
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Migration
        params:
          - {name: migrationState, type: MigrationState}
          - {name: type, type: int}
      - name: ReplicaMigration
        params:
          - {name: migrationState, type: MigrationState}
          - {name: partitionId, type: int}
          - {name: replicaIndex, type: int}
          - {name: sourceUuid, type: UUID, nullable: true}
          - {name: destUuid, type: UUID, nullable: true}
          - {name: success, type: boolean}
          - {name: elapsedTime, type: long}

  - id: 18
    name: removeMigrationListener
    since: "2.2"
    request:
      retryable: true
      params:
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 19
    name: sendSchema
    since: "2.5"
    request:
      retryable: true
      params:
        - {name: schema, type: Schema}
    response:
      params:
        - {name: replicatedMembers, type: Set_UUID}

  - id: 20
    name: fetchSchema
    since: "2.5"
    request:
      retryable: true
      params:
        - {name: schemaId, type: long}
    response:
      params:
        - {name: schema, type: Schema, nullable: true}

  - id: 21
    name: sendAllSchemas
    since: "2.5"
    request:
      retryable: true
      params:
        - {name: schemas, type: List_Schema}

  - id: 22
    name: tpcAuthentication
    since: "2.7"
    request:
      retryable: true
      params:
        - {name: uuid, type: UUID}
        - {name: token, type: byteArray}

  - id: 23
    name: addCPGroupViewListener
    since: "2.8"
    events:
      - name: GroupsView
        params:
          - {name: version, type: long}
          - {name: groupsInfo, type: List_RaftGroupInfo}
          - {name: cpToApUuids, type: EntryList_UUID_UUID}
