id: 4
name: Topic
proxy:
  imports:
    - crate::cluster::TopicOptions
    - crate::topic::Message
  handles:
    - type: Topic<T>
      structure:
        service: hz:impl:topicService
        doc: |
          Sends each message to all who are subscribed at that moment. Cheap to clone.

          Nothing is stored, so a subscriber misses what is published during an outage. A
          [`ReliableTopic`](crate::ReliableTopic) does not.

          ```no_run
          async fn listen(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let news = client.topic::<String>("news").await?;
              let mut messages = news.subscribe().await?;
              news.publish("hello").await?;
              while let Some(message) = messages.next().await {
                  println!("{}", message?.value());
              }
              Ok(())
          }
          ```
        aliases: [ITopic]
    # It has no messages of its own, and sends those of Ringbuffer.
    - type: ReliableTopic<T>
      structure:
        service: hz:impl:reliableTopicService
        doc: |
          A topic that keeps its newest messages, with backups. Cheap to clone.

          All subscribers see one order, each at its own pace, and are told if they miss any. The members'
          config for the ringbuffer of the same name says how many are kept.

          ```no_run
          async fn replay(client: &hazelcast::Client) -> hazelcast::Result<()> {
              let orders = client.reliable_topic::<String>("orders").await?;
              let mut messages = orders.subscribe().start_at(0).await?;
              while let Some(message) = messages.next().await {
                  println!("{}", message?.value());
              }
              Ok(())
          }
          ```
        fields: {ring: Object, options: TopicOptions}
        handWritten: [constructor, destroy]
methods:
  - id: 1
    name: publish
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: message, type: Data}
    proxy:
      doc: |
        Sends `message` to those who are subscribed now.

        ```no_run
        async fn announce(news: &hazelcast::Topic<String>) -> hazelcast::Result<()> {
            news.publish("the shop is open").await
        }
        ```
      args: {message: T}

  - id: 2
    name: addMessageListener
    request:
      params:
        - {name: name, type: String}
        - {name: localOnly, type: boolean}
    response:
      params:
        - {name: response, type: UUID}
    events:
      - name: Topic
        params:
          - {name: item, type: Data}
          - {name: publishTime, type: long}
          - {name: uuid, type: UUID}
    proxy:
      doc: Subscribes to the messages that are published from now on.
      aliases: [addMessageListener]
      listener:
        event: Message<T>
        remove: removeMessageListener
        read: Message::read(values, &item, publish_time, uuid)

  - id: 3
    name: removeMessageListener
    request:
      retryable: true
      params:
        - {name: name, type: String}
        - {name: registrationId, type: UUID}
    response:
      params:
        - {name: response, type: boolean}

  - id: 4
    name: publishAll
    since: "2.1"
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: messages, type: List_Data}
    proxy:
      doc: Sends `messages` in one request, and in order.
      args: {messages: Vec<T>}
