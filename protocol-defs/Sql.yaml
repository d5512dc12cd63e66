id: 33
name: Sql
methods:
  - id: 1
    name: execute_reserved
    since: "2.1"
    request:
      params:
        - {name: sql, type: String}
        - {name: parameters, type: List_Data}
        - {name: timeoutMillis, type: long}
        - {name: cursorBufferSize, type: int}
    response:
      params:
        - {name: queryId, type: SqlQueryId, nullable: true}
        - {name: rowMetadata, type: List_SqlColumnMetadata, nullable: true}
        - {name: rowPage, type: List_ListCN_Data, nullable: true}
        - {name: rowPageLast, type: boolean}
        - {name: updateCount, type: long}
        - {name: error, type: SqlError, nullable: true}

  - id: 2
    name: fetch_reserved
    since: "2.1"
    request:
      params:
        - {name: queryId, type: SqlQueryId}
        - {name: cursorBufferSize, type: int}
    response:
      params:
        - {name: rowPage, type: List_ListCN_Data, nullable: true}
        - {name: rowPageLast, type: boolean}
        - {name: error, type: SqlError, nullable: true}

  - id: 3
    name: close
    since: "2.1"
    request:
      params:
        - {name: queryId, type: SqlQueryId}

  - id: 4
    name: execute
    since: "2.2"
    request:
      params:
        - {name: sql, type: String}
        - {name: parameters, type: ListCN_Data}
        - {name: timeoutMillis, type: long}
        - {name: cursorBufferSize, type: int}
        - {name: schema, type: String, nullable: true}
        - {name: expectedResultType, type: byte}
        - {name: queryId, type: SqlQueryId}
        - {name: skipUpdateStatistics, type: boolean, since: "2.3"}
    response:
      params:
        - {name: rowMetadata, type: List_SqlColumnMetadata, nullable: true}
        - {name: rowPage, type: SqlPage, nullable: true}
        - {name: updateCount, type: long}
        - {name: error, type: SqlError, nullable: true}
        - {name: isInfiniteRows, type: boolean, since: "2.5"}
        - {name: partitionArgumentIndex, type: int, since: "2.6"}

  - id: 5
    name: fetch
    since: "2.2"
    request:
      params:
        - {name: queryId, type: SqlQueryId}
        - {name: cursorBufferSize, type: int}
    response:
      params:
        - {name: rowPage, type: SqlPage, nullable: true}
        - {name: error, type: SqlError, nullable: true}

  - id: 6
    name: mappingDdl
    since: "2.3"
    request:
      retryable: true
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: sql, type: String, nullable: true}
