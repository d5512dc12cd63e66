id: 5
name: List
proxy:
  handles:
    - type: List<T>
      structure:
        service: hz:impl:listService
        doc: |
          An ordered list in one partition. Cheap to clone.

          Items are compared in serialized form.

          ```no_run
          async fn plan(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let steps = client.list::<String>("steps").await?;
              steps.add_all(["mix", "bake"]).await?;
              steps.add_at(1, "rest").await?;
              Ok(())
          }
          ```
        aliases: [IList]
methods:
  - id: 1
    name: size
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many items the list has.
      returns: usize

  - id: 2
    name: contains
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the list has `item`.
      args: {value as item: T}
      returns: bool

  - id: 3
    name: containsAll
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: values, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the list has every one of `items`.
      args: {values as items: Vec<T>}
      returns: bool

  - id: 4
    name: add
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Appends `item`, and tells whether the list had room for it.
      args: {value as item: T}
      returns: bool

  - id: 5
    name: remove
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Removes the first item that equals `item`, and tells whether it was there.
      args: {value as item: T}
      returns: bool

  - id: 6
    name: addAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: valueList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Appends all of `items`, or none if they do not fit, and tells whether it added any.
      args: {valueList as items: Vec<T>}
      returns: bool

  - id: 7
    name: compareAndRemoveAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: values, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      name: remove_all
      doc: Removes every item that is among `items`, and tells whether there was any.
      args: {values as items: Vec<T>}
      returns: bool

  - id: 8
    name: compareAndRetainAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: values, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      name: retain_all
      doc: Removes every item that is not among `items`, and tells whether there was any.
      args: {values as items: Vec<T>}
      returns: bool

  - id: 9
    name: clear
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    proxy:
      doc: Removes all items.

  - id: 10
    name: getAll
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      doc: A copy of all items, in order.
      aliases: [iterator]
      returns: Vec<T>

  - id: 11
    name: addListener
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: includeValue, type: boolean}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Item
        params:
          - {name: item, type: Data, nullable: true}
          - {name: uuid, type: UUID}
          - {name: eventType, type: int}
    proxy:
      doc: Subscribes to the coming and going of items.
      aliases: [addItemListener]
      listener: {event: ItemEvent<T>, remove: removeListener}

  - id: 12
    name: removeListener
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 13
    name: isEmpty
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the list has no items.
      returns: bool

  - id: 14
    name: addAllWithIndex
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
        - {name: valueList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      - name: add_all_at
        doc: Inserts all of `items` before `index`, or none if they do not fit, and tells whether it added any. Fails with [`IndexOutOfRange`](crate::ErrorKind::IndexOutOfRange) past the end.
        args: {index: index, valueList as items: Vec<T>}
        returns: bool
      # Not on addWithIndex, which does not tell when a full list drops the item.
      - name: add_at
        doc: |
          Inserts `item` before `index`, and tells whether the list had room for it.

          # Errors
          [`IndexOutOfRange`](crate::ErrorKind::IndexOutOfRange) if `index` is greater than the size.
        args: {index: index, valueList as item: T as Q}
        convert: {valueList: "&out.list([item])?"}
        returns: bool

  - id: 15
    name: get
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: The item at `index`, or `None` past the end.
      args: {index: index}
      returns: Option<T>
      hook: none_past_the_end

  - id: 16
    name: set
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      name: set_at
      doc: Replaces the item at `index`, and returns the one before. Fails with [`IndexOutOfRange`](crate::ErrorKind::IndexOutOfRange) past the end.
      args: {index: index, value as item: T}
      returns: T

  - id: 17
    name: addWithIndex
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
        - {name: value, type: Data}

  - id: 18
    name: removeWithIndex
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      name: remove_at
      doc: Removes the item at `index`, and returns it. Fails with [`IndexOutOfRange`](crate::ErrorKind::IndexOutOfRange) past the end.
      args: {index: index}
      returns: T

  - id: 19
    name: lastIndexOf
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: The index of the last item that equals `item`.
      args: {value as item: T}
      returns: Option<usize>

  - id: 20
    name: indexOf
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: The index of the first item that equals `item`.
      args: {value as item: T}
      returns: Option<usize>

  - id: 21
    name: sub
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: from, type: int}
        - {name: to, type: int}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: sub_list
      doc: A copy of the items from `start` up to, but without, `end`. Fails with [`IndexOutOfRange`](crate::ErrorKind::IndexOutOfRange) past the end.
      args: {from as start: index, to as end: index}
      returns: Vec<T>

  - id: 22
    name: iterator
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 23
    name: listIterator
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: index, type: int}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: get_from
      doc: A copy of the items from `start` on. Fails with [`IndexOutOfRange`](crate::ErrorKind::IndexOutOfRange) if that is greater than the size.
      args: {index as start: index}
      returns: Vec<T>
      hook: start_out_of_range
