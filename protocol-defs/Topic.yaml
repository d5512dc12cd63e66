id: 4
name: Topic
proxy:
  handles:
    - type: Topic<T>
      given: {name: self.name()}
methods:
  - id: 1
    name: publish
    request:
      partitionIdentifier: name
      params:
        - {name: name, type: String}
        - {name: message, type: Data}
    proxy:
      doc: Sends `message` to those who are subscribed now.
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
