id: 34
name: CPSubsystem
methods:
  - id: 1
    name: addMembershipListener
    since: "2.1"
    request:
      params:
        - {name: local, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: MembershipEvent
        params:
          - {name: member, type: CPMember}
          - {name: type, type: byte}

  - id: 2
    name: removeMembershipListener
    since: "2.1"
    request:
      retryable: true
      params:
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 3
    name: addGroupAvailabilityListener
    since: "2.1"
    request:
      params:
        - {name: local, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: GroupAvailabilityEvent
        params:
          - {name: groupId, type: RaftGroupId}
          - {name: members, type: List_CPMember}
          - {name: unavailableMembers, type: List_CPMember}
          - {name: isShutdown, type: boolean, since: "2.7"}

  - id: 4
    name: removeGroupAvailabilityListener
    since: "2.1"
    request:
      retryable: true
      params:
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 5
    name: getCPGroupIds
    since: "2.7"
    request:
      retryable: true
    response:
      params:
        - {name: response, type: List_RaftGroupId}

  - id: 6
    name: getCPObjectInfos
    since: "2.7"
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: serviceName, type: String}
        - {name: tombstone, type: boolean}
    response:
      params:
        - {name: response, type: List_String}
