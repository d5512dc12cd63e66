id: 20
name: XATransaction
methods:
  - id: 1
    name: clearRemote
    request:
      partitionIdentifier: xid
      params:
        - {name: xid, type: Xid}

  - id: 2
    name: collectTransactions
    response:
      params:
        - {name: response, type: List_Xid}

  - id: 3
    name: finalize
    request:
      partitionIdentifier: xid
      params:
        - {name: xid, type: Xid}
        - {name: isCommit, type: boolean}

  - id: 4
    name: commit
    request:
      params:
        - {name: transactionId, type: UUID}
        - {name: onePhase, type: boolean}

  - id: 5
    name: create
    request:
      params:
        - {name: xid, type: Xid}
        - {name: timeout, type: long}
    response:
      params:
        - {name: response, type: UUID}

  - id: 6
    name: prepare
    request:
      params:
        - {name: transactionId, type: UUID}

  - id: 7
    name: rollback
    request:
      params:
        - {name: transactionId, type: UUID}
