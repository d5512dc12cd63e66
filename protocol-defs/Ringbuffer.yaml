id: 23
name: Ringbuffer
proxy:
  imports:
    - crate::ringbuffer::{FAIL, OVERWRITE}
  handles:
    - type: Ringbuffer<T>
      structure:
        service: hz:impl:ringbufferService
        doc: |
          The newest items of a sequence, in one partition. Cheap to clone.

          Items are numbered from 0. Reading does not remove them, so each reader has its own pace.

          ```no_run
          async fn record(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let readings = client.ringbuffer::<f64>("readings").await?;
              let sequence = readings.add(&21.5).await?;
              assert_eq!(readings.read_one(sequence).await?, 21.5);
              Ok(())
          }
          ```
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
        - {name: response, type: long}
    proxy:
      doc: How many items the ringbuffer has.
      returns: usize

  - id: 2
    name: tailSequence
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}
    proxy:
      doc: The sequence of the newest item; -1 before the first.
      returns: i64

  - id: 3
    name: headSequence
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}
    proxy:
      doc: The sequence of the oldest item; one past the tail's if there is none.
      returns: i64

  - id: 4
    name: capacity
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}
    proxy:
      doc: How many items the ringbuffer can hold.
      returns: usize

  - id: 5
    name: remainingCapacity
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
    response:
      params:
        - {name: response, type: long}
    proxy:
      doc: How many items [`try_add`](Self::try_add) would take now. Without a time to live, that is always the capacity.
      returns: usize

  - id: 6
    name: add
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: overflowPolicy, type: int}
        - {name: value, type: Data}
    response:
      params:
        - {name: response, type: long}
    proxy:
      - doc: Appends `item`, over the oldest one if need be, and returns its sequence.
        args: {value as item: T}
        returns: i64
        given: {overflowPolicy: OVERWRITE}
      - name: try_add
        doc: Appends `item` and returns its sequence, or `None` if it would overwrite one whose time to live has not run out.
        args: {value as item: T}
        returns: Option<i64>
        given: {overflowPolicy: FAIL}

  - id: 7
    name: readOne
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: sequence, type: long}
    response:
      params:
        - {name: response, type: Data, nullable: true}
    proxy:
      doc: The item at `sequence`. One past the tail, it waits for that item. Fails with [`StaleSequence`](crate::ErrorKind::StaleSequence) if the item is gone.
      args: {sequence: i64}
      returns: T
      waits: forever

  - id: 8
    name: addAll
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: valueList, type: List_Data}
        - {name: overflowPolicy, type: int}
    response:
      params:
        - {name: response, type: long}
    proxy:
      - doc: Appends `items` with none between them, over the oldest if need be, and returns the sequence of the last. Fails with [`InvalidArgument`](crate::ErrorKind::InvalidArgument) if there are none.
        args: {valueList as items: NonEmpty<T>}
        returns: i64
        given: {overflowPolicy: OVERWRITE}
      - name: try_add_all
        doc: As [`try_add`](Self::try_add), for all of `items` or none. Returns the sequence of the last, so there must be one.
        args: {valueList as items: NonEmpty<T>}
        returns: Option<i64>
        given: {overflowPolicy: FAIL}

  - id: 9
    name: readMany
    request:
      retryable: true
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: startSequence, type: long}
        - {name: minCount, type: int}
        - {name: maxCount, type: int}
        - {name: filter, type: Data, nullable: true}
    response:
      params:
        - {name: readCount, type: int}
        - {name: items, type: List_Data}
        - {name: itemSeqs, type: longArray, nullable: true}
        - {name: nextSeq, type: long}
