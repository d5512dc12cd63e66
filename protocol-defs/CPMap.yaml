id: 35
name: CPMap
proxy:
  handles:
    - type: CpMap<K, V>
      structure:
        kind: cp
        service: hz:raft:mapService
        doc: |
          A linearizable map, which every member of its group holds whole. Cheap to clone.

          Only Hazelcast Enterprise has it: on any free member its calls fail with
          [`Unsupported`](crate::ErrorKind::Unsupported).

          ```no_run
          async fn assign(client: &hazelcast::Client) -> hazelcast::Result<bool> {
              let shards = client.cp().map::<i32, String>("shards").await?;
              shards.compare_and_set(&1, "old-host", "new-host").await
          }
          ```
        opener: map
        openerDoc: The CP map called `name`.
methods:
  - id: 1
    name: get
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: The value under `key`.
      args: {key: K}
      returns: Option<V>

  - id: 2
    name: put
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Stores `value` under `key`, and returns the value before.
      args: {key: K, value: V}
      returns: Option<V>

  - id: 3
    name: set
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Stores `value` under `key`.
      args: {key: K, value: V}

  - id: 4
    name: remove
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Removes the entry for `key`, and returns its value.
      args: {key: K}
      returns: Option<V>

  - id: 5
    name: delete
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Removes the entry for `key`.
      args: {key: K}

  - id: 6
    name: compareAndSet
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: expectedValue, type: Data}
        - {name: newValue, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Stores `new` if the value under `key` is `expected`, and tells whether it did.
      args: {key: K, expectedValue as expected: V, newValue as new: V}
      returns: bool

  - id: 7
    name: putIfAbsent
    since: "2.7"
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: key, type: Data}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: Stores `value` unless `key` has an entry, and returns the value that was there.
      args: {key: K, value: V}
      returns: Option<V>
