id: 3
name: Queue
proxy:
  imports:
    - std::sync::{Arc, OnceLock}
    - crate::collection::AbandonedPolls
  handles:
    - type: Queue<T>
      structure:
        service: hz:impl:queueService
        doc: |
          A first-in, first-out queue in one partition, where each item goes to one taker. Cheap to clone.

          Items are compared in serialized form. The members' `max-size` bounds it.

          ```no_run
          async fn work(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let jobs = client.queue::<String>("jobs").await?;
              jobs.put("resize").await?;
              println!("next: {}", jobs.take().await?);
              Ok(())
          }
          ```
        aliases: [IQueue, BlockingQueue]
        fields: {abandoned: OnceLock<Arc<AbandonedPolls>>}
methods:
  - id: 1
    name: offer
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}
        - {name: timeoutMillis, type: long}
    response:
      params:
        - {name: response, type: boolean}

  - id: 2
    name: put
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: value, type: Data}

  - id: 3
    name: size
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many items the queue has.
      returns: usize

  - id: 4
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

  - id: 5
    name: poll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: timeoutMillis, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 6
    name: take
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: Data, nullable: true}

  - id: 7
    name: peek
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: The item at the head, which stays there.
      returns: Option<T>

  - id: 8
    name: iterator
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: get_all
      doc: A copy of all items, from head to tail.
      aliases: [iterator]
      returns: Vec<T>

  - id: 9
    name: drainTo
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: List_Data}

  - id: 10
    name: drainToMaxSize
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: maxSize, type: int}
    response:
      params:
        - {name: response, type: List_Data}
    proxy:
      name: poll_up_to
      doc: As [`poll_all`](Self::poll_all), for at most `count` items from the head.
      args: {maxSize as count: index}
      returns: Vec<T>
      read: Ok(response.response)
      then: self.deliver_or_put_back(call, count)

  - id: 11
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
      doc: Whether the queue has `item`.
      args: {value as item: T}
      returns: bool

  - id: 12
    name: containsAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: dataList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the queue has every one of `items`.
      args: {dataList as items: Vec<T>}
      returns: bool

  - id: 13
    name: compareAndRemoveAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: dataList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      name: remove_all
      doc: Removes every item that is among `items`, and tells whether there was any.
      args: {dataList as items: Vec<T>}
      returns: bool

  - id: 14
    name: compareAndRetainAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: dataList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      name: retain_all
      doc: Removes every item that is not among `items`, and tells whether there was any.
      args: {dataList as items: Vec<T>}
      returns: bool

  - id: 15
    name: clear
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    proxy:
      doc: Removes all items.

  - id: 16
    name: addAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: dataList, type: List_Data}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Appends all of `items`, or none if they do not fit, and tells whether they fitted.
      args: {dataList as items: Vec<T>}
      returns: bool
      hook: false_when_full

  - id: 17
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

  - id: 18
    name: removeListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 19
    name: remainingCapacity
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: int}
    proxy:
      doc: How many more items fit under the queue's `max-size`.
      returns: usize

  - id: 20
    name: isEmpty
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: boolean}
    proxy:
      doc: Whether the queue has no items.
      returns: bool
