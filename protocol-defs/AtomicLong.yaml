id: 9
name: AtomicLong
proxy:
  # Which value a function call gives back.
  constants: {OLD: 0, NEW: 1}
  handles:
    - type: AtomicLong
      structure:
        kind: cp
        service: hz:raft:atomicLongService
        doc: |
          A linearizable `i64` that starts at zero and wraps on overflow. Cheap to clone.

          A write whose reply is lost fails with [`OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown).
          Members may apply a write twice when a leader fails, unless their config has
          `fail-on-indeterminate-operation-state`.

          A `function` is a value that members read as an instance of Java's `IFunction`.

          ```no_run
          async fn invoice_number(client: &hazelcast::Client) -> hazelcast::Result<i64> {
              client.cp().atomic_long("invoices").await?.increment_and_get().await
          }
          ```
        aliases: [IAtomicLong]
        openerDoc: The counter called `name`.
methods:
  - id: 1
    name: apply
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: function, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: What `function` makes of the value, which stays as it is.
      args: {function: any}
      returns: Option<R>

  - id: 2
    name: alter
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: function, type: Data}
        - {name: returnValueType, type: int}
    response:
      params:
        - {name: response, type: long}
    proxy:
      - doc: Replaces the value with what `function` makes of it.
        args: {function: any}
        given: {returnValueType: NEW}
      - name: alter_and_get
        doc: Replaces the value with what `function` makes of it, and returns the new value.
        args: {function: any}
        given: {returnValueType: NEW}
        returns: i64
      - name: get_and_alter
        doc: Replaces the value with what `function` makes of it, and returns the value before.
        args: {function: any}
        given: {returnValueType: OLD}
        returns: i64

  - id: 3
    name: addAndGet
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: delta, type: long}
    response:
      params:
        - {name: response, type: long}
    proxy:
      - doc: Adds `delta`, and returns the new value.
        args: {delta: i64}
        returns: i64
      - name: increment_and_get
        doc: Adds one, and returns the new value.
        given: {delta: 1}
        returns: i64
      - name: decrement_and_get
        doc: Subtracts one, and returns the new value.
        given: {delta: -1}
        returns: i64

  - id: 4
    name: compareAndSet
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: expected, type: long}
        - {name: updated, type: long}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Stores `new` if the value is `expected`, and tells whether it did.
      args: {expected: i64, updated as new: i64}
      returns: bool

  - id: 5
    name: get
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}
    proxy:
      doc: The value.
      returns: i64

  - id: 6
    name: getAndAdd
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: delta, type: long}
    response:
      params:
        - {name: response, type: long}
    proxy:
      - doc: Adds `delta`, and returns the value before.
        args: {delta: i64}
        returns: i64
      - name: get_and_increment
        doc: Adds one, and returns the value before.
        given: {delta: 1}
        returns: i64
      - name: get_and_decrement
        doc: Subtracts one, and returns the value before.
        given: {delta: -1}
        returns: i64

  - id: 7
    name: getAndSet
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: newValue, type: long}
    response:
      params:
        - {name: response, type: long}
    proxy:
      - doc: Stores `value`, and returns the value before.
        args: {newValue as value: i64}
        returns: i64
      - name: set
        doc: Stores `value`.
        args: {newValue as value: i64}
