id: 10
name: AtomicRef
proxy:
  # Which value a function call gives back.
  constants: {NEITHER: 0, OLD: 1, NEW: 2}
  handles:
    - type: AtomicReference<T>
      structure:
        kind: cp
        service: hz:raft:atomicRefService
        doc: |
          A linearizable value that starts as none. Cheap to clone.

          Values are compared in serialized form. A write whose reply is lost fails with
          [`OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown). A `function` is a value that members read
          as an instance of Java's `IFunction`.

          ```no_run
          async fn claim(client: &hazelcast::Client) -> hazelcast::Result<bool> {
              let owner = client.cp().atomic_reference::<i64>("owner").await?;
              owner.compare_and_set(None, Some(&7)).await
          }
          ```
        aliases: [IAtomicReference]
        openerDoc: The reference called `name`.
methods:
  - id: 1
    name: apply
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: function, type: Data}
        - {name: returnValueType, type: int}
        - {name: alter, type: boolean}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      - doc: What `function` makes of the value, which stays as it is.
        args: {function: any}
        given: {returnValueType: NEW, alter: false}
        returns: Option<R>
      - name: alter
        doc: Replaces the value with what `function` makes of it.
        args: {function: any}
        given: {returnValueType: NEITHER, alter: true}
      - name: alter_and_get
        doc: Replaces the value with what `function` makes of it, and returns the new value.
        args: {function: any}
        given: {returnValueType: NEW, alter: true}
        returns: Option<T>
      - name: get_and_alter
        doc: Replaces the value with what `function` makes of it, and returns the value before.
        args: {function: any}
        given: {returnValueType: OLD, alter: true}
        returns: Option<T>

  - id: 2
    name: compareAndSet
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: oldValue, type: Data, nullable: true}
        - {name: newValue, type: Data, nullable: true}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Stores `new` if the value is `expected`, and tells whether it did.
      args: {oldValue as expected: Option<T>, newValue as new: Option<T>}
      returns: bool

  - id: 3
    name: contains
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: value, type: Data, nullable: true}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      - doc: Whether the value is `value`.
        args: {value: T}
        returns: bool
      - name: is_none
        doc: Whether there is no value.
        aliases: [isNull]
        given: {value: None}
        returns: bool

  - id: 4
    name: get
    request:
      retryable: true
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: The value.
      returns: Option<T>

  - id: 5
    name: set
    request:
      params:
        - {name: groupId, type: RaftGroupId}
        - {name: name, type: String}
        - {name: newValue, type: Data, nullable: true}
        - {name: returnOldValue, type: boolean}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      - doc: Stores `value`.
        args: {newValue as value: T}
        given: {returnOldValue: false}
      - name: get_and_set
        doc: Stores `value`, and returns the value before.
        args: {newValue as value: T}
        given: {returnOldValue: true}
        returns: Option<T>
      - name: clear
        doc: Removes the value.
        given: {newValue: None, returnOldValue: false}
