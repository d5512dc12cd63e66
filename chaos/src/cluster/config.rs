//! The members' settings. The checks' excuses rest on them.

use hazelcast_testkit::{Cluster, ClusterBuilder};

use crate::schedule::{MEMBERS, Schedule};

/// Every member has every partition, so each side of a split starts with all data. The side that
/// merges discards its own, so what survives is the history of one side.
const STRUCTURES: &str = "
split-brain-protection:
  all-members: {enabled: true, minimum-cluster-size: 3}
map:
  default:
    backup-count: 2
    merge-policy: {class-name: DiscardMergePolicy}
  protected-locks:
    backup-count: 2
    merge-policy: {class-name: DiscardMergePolicy}
    split-brain-protection-ref: all-members
queue:
  default:
    backup-count: 2
    merge-policy: {class-name: DiscardMergePolicy}
";

/// A client closes an idle session after a third of its time to live, which frees a leaked lock. That
/// must come after the check for it.
const CP: &str = "
cp-subsystem:
  fail-on-indeterminate-operation-state: true
  session-heartbeat-interval-seconds: 1
  session-time-to-live-seconds: 900
  raft-algorithm: {leader-heartbeat-period-in-millis: 500, leader-election-timeout-in-millis: 1500}
";

pub(super) fn builder(schedule: &Schedule, partitions: bool) -> ClusterBuilder {
    let fail = schedule.fail_on_indeterminate_state;
    let mut builder = Cluster::builder()
        .version(schedule.version())
        .members(MEMBERS)
        .proxied()
        .config(STRUCTURES)
        .property("hazelcast.operation.fail.on.indeterminate.state", fail)
        // Few partitions keep migrations short.
        .property("hazelcast.partition.count", 23)
        .property("hazelcast.heartbeat.interval.seconds", 1)
        .property("hazelcast.max.no.heartbeat.seconds", 8)
        .property("hazelcast.merge.next.run.delay.seconds", 2)
        .property("hazelcast.map.invalidation.batch.enabled", false)
        // Members that free the locks of a client without a connection would hide a leak.
        .property("hazelcast.client.cleanup.timeout.millis", i32::MAX);
    if schedule.has_cp() {
        builder = builder.cp().config(CP);
    }
    if partitions {
        builder = builder.customize("DistinctAddresses");
    }
    builder
}
