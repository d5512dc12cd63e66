# A service's file, with every key that has an effect.
hazelcast-client:
  cluster-name: ${cluster.name}-eu
  instance-name: "caisse-é & co"
  client-labels: [billing, blue]
  properties:
    hazelcast.client.heartbeat.interval: 2000
    hazelcast.client.heartbeat.timeout: 9000
    hazelcast.client.invocation.timeout.seconds: 30
  network:
    cluster-members:
      - 127.0.0.1:5801
      - "[::1]:5802"
    cluster-routing:
      mode: SINGLE_MEMBER
    redo-operation: true
    connection-timeout: 1500
  connection-strategy:
    async-start: true
    reconnect-mode: ASYNC
    connection-retry:
      initial-backoff-millis: 250
      max-backoff-millis: 8000
      multiplier: 2.5
      jitter: 0.25
      cluster-connect-timeout-millis: 45000
  security:
    username-password:
      username: ada
      password: hunter2
  serialization:
    portable-version: 3
    byte-order: LITTLE_ENDIAN
  metrics:
    enabled: true
    collection-frequency-seconds: 7
  near-cache:
    prices.*:
      time-to-live-seconds: 90
      max-idle-seconds: 20
      invalidate-on-change: false
      eviction:
        max-size-policy: ENTRY_COUNT
        size: 500
    default: {}
