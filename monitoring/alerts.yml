# Prometheus alert rules for services that use the client. docs/deploying.md says what to do about each.
groups:
  - name: hazelcast-client
    rules:
      - alert: HazelcastDisconnected
        expr: hazelcast_connections == 0 unless hazelcast_shut_down == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has no connection to Hazelcast"

      # Only the kinds that the cluster or the network causes. A call that waits may time out by design.
      - alert: HazelcastCallsFailing
        expr: |
          sum by (job, client) (rate(hazelcast_operation_errors{
            kind=~"Authentication|Connection|OutcomeUnknown|Overloaded|PermissionDenied|Protocol|SplitBrain|Timeout",
            operation!~".+[.](acquire|lock|lost|result|take|wait)"
          }[5m]))
          / sum by (job, client) (rate(hazelcast_operation_duration_seconds_count[5m])) > 0.05
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the Hazelcast calls of {{ $labels.job }} fail"

      # A counter appears with its first error, which `increase` alone does not see.
      - alert: HazelcastOutcomeUnknownOrLockLost
        expr: |
          sum by (job, client, kind) (
            increase(hazelcast_operation_errors{kind=~"LockLost|OutcomeUnknown"}[10m]) > 0
            or (hazelcast_operation_errors{kind=~"LockLost|OutcomeUnknown"} unless hazelcast_operation_errors offset 10m)
          )
        labels: {severity: warning}
        annotations:
          summary: "Hazelcast calls of {{ $labels.job }} ended in {{ $labels.kind }}"

      # Only calls on one key, as others take long by design.
      - alert: HazelcastCallsSlow
        expr: |
          histogram_quantile(0.99, sum by (job, client, le) (rate(hazelcast_operation_duration_seconds_bucket{
            operation=~"(Conv)?Map[.](contains_key|delete|get|increment|put|put_if_absent|remove|set|update)"
          }[5m]))) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One in 100 map calls of {{ $labels.job }} takes over 250 ms"

      - alert: HazelcastRetrying
        expr: rate(hazelcast_retries[5m]) / rate(hazelcast_calls[5m]) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of the Hazelcast requests of {{ $labels.instance }} are retries"

      # Seconds of waiting in a second are the average number of requests that wait.
      - alert: HazelcastBackpressure
        expr: rate(hazelcast_backpressure_wait_microseconds[5m]) / 1e6 > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Requests of {{ $labels.instance }} wait for room on a Hazelcast connection"

      - alert: HazelcastEventsDropped
        expr: increase(hazelcast_events_dropped[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "A subscriber in {{ $labels.instance }} missed Hazelcast events"
