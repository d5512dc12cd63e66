# Run by `promtool test rules`. In each test, `bad` must alert, and `good` must not.
rule_files: [alerts.yml]
tests:
  - name: an outage alerts, and a short one or a shutdown does not
    interval: 1m
    input_series:
      - {series: 'hazelcast_connections{instance="bad"}', values: 3 3 0 0 0}
      - {series: 'hazelcast_connections{instance="good"}', values: 3 3 0 3 0}
      - {series: 'hazelcast_connections{instance="good", client="closed"}', values: 3 3 0 0 0}
      - {series: 'hazelcast_shut_down{instance="good", client="closed"}', values: 0 0 1 1 1}
      - {series: 'hazelcast_shut_down{instance="bad"}', values: 0 0 0 0 0}
    alert_rule_test:
      - {alertname: HazelcastDisconnected, eval_time: 2m}
      - alertname: HazelcastDisconnected
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, instance: bad}
            exp_annotations: {summary: bad has no connection to Hazelcast}

  - name: errors of the cluster alert, and those of the application or of a wait do not
    interval: 1m
    input_series:
      - {series: 'hazelcast_operation_duration_seconds_count{job="bad"}', values: 0+100x15}
      - {series: 'hazelcast_operation_errors{job="bad", operation="Map.get", kind="Timeout"}', values: 0+10x15}
      - {series: 'hazelcast_operation_duration_seconds_count{job="good"}', values: 0+100x15}
      - {series: 'hazelcast_operation_errors{job="good", operation="Map.get", kind="Timeout"}', values: 0+4x15}
      - {series: 'hazelcast_operation_errors{job="good", operation="Queue.take", kind="Timeout"}', values: 0+30x15}
      - {series: 'hazelcast_operation_errors{job="good", operation="Map.try_update", kind="Application"}', values: 0+30x15}
    alert_rule_test:
      - alertname: HazelcastCallsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, job: bad}
            exp_annotations: {summary: 10% of the Hazelcast calls of bad fail}

  - name: the first unknown outcome alerts, as does a later lost lock, and an old one does not
    interval: 1m
    input_series:
      - {series: 'hazelcast_operation_errors{job="bad", kind="OutcomeUnknown"}', values: _x14 1x15}
      - {series: 'hazelcast_operation_errors{job="bad", kind="LockLost"}', values: 1x14 2x15}
      - {series: 'hazelcast_operation_errors{job="good", kind="OutcomeUnknown"}', values: 1x30}
    alert_rule_test:
      - alertname: HazelcastOutcomeUnknownOrLockLost
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, job: bad, kind: OutcomeUnknown}
            exp_annotations: {summary: Hazelcast calls of bad ended in OutcomeUnknown}
          - exp_labels: {severity: warning, job: bad, kind: LockLost}
            exp_annotations: {summary: Hazelcast calls of bad ended in LockLost}
      - {alertname: HazelcastOutcomeUnknownOrLockLost, eval_time: 28m}

  - name: slow reads alert, and a long wait for a lock does not
    interval: 1m
    input_series:
      - {series: 'hazelcast_operation_duration_seconds_bucket{job="bad", operation="Map.get", le="0.25"}', values: 0+90x20}
      - {series: 'hazelcast_operation_duration_seconds_bucket{job="bad", operation="Map.get", le="1"}', values: 0+100x20}
      - {series: 'hazelcast_operation_duration_seconds_bucket{job="bad", operation="Map.get", le="+Inf"}', values: 0+100x20}
      - {series: 'hazelcast_operation_duration_seconds_bucket{job="good", operation="Map.lock", le="0.25"}', values: 0+0x20}
      - {series: 'hazelcast_operation_duration_seconds_bucket{job="good", operation="Map.lock", le="1"}', values: 0+100x20}
      - {series: 'hazelcast_operation_duration_seconds_bucket{job="good", operation="Map.lock", le="+Inf"}', values: 0+100x20}
    alert_rule_test:
      - alertname: HazelcastCallsSlow
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, job: bad}
            exp_annotations: {summary: One in 100 map calls of bad takes over 250 ms}

  - name: steady retries alert, and those of one failover do not
    interval: 1m
    input_series:
      - {series: 'hazelcast_calls{instance="bad"}', values: 0+100x20}
      - {series: 'hazelcast_retries{instance="bad"}', values: 0+20x20}
      - {series: 'hazelcast_calls{instance="good"}', values: 0+100x20}
      - {series: 'hazelcast_retries{instance="good"}', values: 0x17 90x2}
    alert_rule_test:
      - alertname: HazelcastRetrying
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: 20% of the Hazelcast requests of bad are retries}

  - name: two waiting requests on average alert, and half of one does not
    interval: 1m
    input_series:
      - {series: 'hazelcast_backpressure_wait_microseconds{instance="bad"}', values: 0+120000000x15}
      - {series: 'hazelcast_backpressure_wait_microseconds{instance="good"}', values: 0+30000000x15}
    alert_rule_test:
      - alertname: HazelcastBackpressure
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: Requests of bad wait for room on a Hazelcast connection}

  - name: a dropped event alerts, and a restart does not
    interval: 1m
    input_series:
      - {series: 'hazelcast_events_dropped{instance="bad"}', values: 0x10 1x5}
      - {series: 'hazelcast_events_dropped{instance="good"}', values: 7x10 0x5}
    alert_rule_test:
      - alertname: HazelcastEventsDropped
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: A subscriber in bad missed Hazelcast events}
