id: 6
name: Set
proxy:
  handles:
    - type: Set<T>
      structure:
        service: hz:impl:setService
        doc: |
          A set in one partition. Cheap to clone.

          Items are compared in serialized form.

          ```no_run
          async fn is_new(client: &hazelcast::Client) -> hazelcast::Result<bool> {
              client.set::<String>("visitors").await?.add("ada").await
          }
          ```
        aliases: [ISet]
methods:
  - id: 1
    name: size
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many items the set has.
      returns: usize

  - id: 2
    name: contains
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the set has `item`.
      args: {value as item: T}
      returns: bool

  - id: 3
    name: containsAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: items, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the set has every one of `items`.
      args: {items as items: Vec<T>}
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
      doc: Adds `item`, and tells whether it was new and the set had room for it.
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
      doc: Removes `item`, and tells whether it was there.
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
      doc: Adds `items`, or none if they might not fit, and tells whether any was new.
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
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      doc: A copy of all items, in no order.
      aliases: [iterator]
      returns: Vec<T>

  - id: 11
    name: addListener
    request:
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
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 13
    name: isEmpty
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the set has no items.
      returns: bool
