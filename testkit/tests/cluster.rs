use hazelcast_testkit::{Cluster, Result, Scalar, json};

use crate::{assert_fails, eventually, listens};

fn members(cluster: &Cluster, asked: usize) -> Vec<String> {
    serde_json::from_value(cluster.call(asked, "Probes.members", json!([])).unwrap()).unwrap()
}

#[time_limit::test]
fn members_come_and_go_without_losing_data() -> Result<()> {
    let cluster = Cluster::builder().members(2).start()?;
    let pairs: Vec<_> = (0..500).map(|key| [Scalar::from(key), Scalar::from(key)]).collect();
    cluster.call(0, "Maps.putAll", json!(["kept", pairs]))?;

    let (addresses, before) = (cluster.addresses(), members(&cluster, 1));
    cluster.restart(0)?;
    let after = members(&cluster, 0);
    assert_eq!(cluster.addresses(), addresses);
    assert_eq!((after.len(), &after[0]), (2, &before[1]));
    assert_ne!(after[1], before[0]);

    assert_eq!(cluster.add_member()?, 2);
    assert_eq!(members(&cluster, 2).len(), 3);
    cluster.kill(1)?;
    assert!(!listens(&addresses[1]));
    cluster.wait_until_safe()?;
    cluster.stop(0)?;
    eventually(|| cluster.log(0).unwrap().contains("is SHUTDOWN"));
    assert_eq!(cluster.call(2, "Maps.size", json!(["kept"]))?, 500);

    assert_fails(cluster.stop(0), "member 0 is down, not running");
    assert_fails(cluster.kill(3), "there is no member 3");
    cluster.restart(2)?;
    assert_eq!(cluster.call(2, "Maps.size", json!(["kept"]))?, 0);
    Ok(())
}

#[time_limit::test]
fn a_member_loads_its_classes_from_the_archive() -> Result<()> {
    let log = Cluster::builder().jvm_arg("-Xlog:class+load").start()?.log(0)?;
    let is_archived =
        |line: &str| line.contains(" com.hazelcast.") && line.ends_with("shared objects file");
    assert!(log.lines().any(is_archived), "{log}");
    Ok(())
}

#[time_limit::test]
fn config_version_and_customizers_reach_the_member() -> Result<()> {
    let cluster = Cluster::builder()
        .version("5.3.8")
        .cluster_name("1e3: \"odd\"")
        .config("hazelcast:\n  map:\n    a: {backup-count: 2}\n    b: {backup-count: 2}")
        .config("map: {b: {backup-count: 3}}")
        .property("hazelcast.partition.count", 7)
        .customize("Probes")
        .start()?;
    assert_eq!(cluster.call(0, "Probes.backupCount", json!(["a"]))?, 2);
    assert_eq!(cluster.call(0, "peer.Probes.backupCount", json!(["b"]))?, 3);
    assert_eq!(cluster.call(0, "Probes.name", json!([]))?, "customized");

    let peer = cluster.peer_with(&["Probes"])?;
    assert_eq!(peer.call("Probes.name", json!([]))?, "customized");
    assert_eq!(peer.call("Probes.partitionCount", json!([]))?, 7);
    let output = cluster.java_main("peer.Probes", &[]).arg("hello").output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "5.3.8 hello");
    Ok(())
}

#[cfg(unix)]
#[time_limit::test]
fn a_member_dropped_while_paused_comes_back() -> Result<()> {
    let cluster = Cluster::builder()
        .members(2)
        .property("hazelcast.heartbeat.interval.seconds", 1)
        .property("hazelcast.max.no.heartbeat.seconds", 5)
        .start()?;
    cluster.pause(0)?;
    cluster.wait_until_safe()?;
    assert_eq!(members(&cluster, 1).len(), 1);
    cluster.resume(0)?;
    cluster.wait_until_safe()?;
    assert_eq!(members(&cluster, 1).len(), 2);
    Ok(())
}

#[time_limit::test]
fn sql_runs() -> Result<()> {
    let cluster = Cluster::builder().sql().start()?;
    assert_eq!(cluster.call(0, "Probes.firstCell", json!(["SELECT 6 * 7"]))?, 42);
    Ok(())
}

#[time_limit::test]
fn cp_runs_on_raft_also_behind_the_proxy() -> Result<()> {
    let cluster = Cluster::builder().cp().proxied().start()?;
    assert_eq!(cluster.call(0, "Probes.cpMemberCount", json!([]))?, 3);
    assert_eq!(cluster.peer()?.call("Probes.increment", json!(["visits"]))?, 1);
    Ok(())
}

#[time_limit::test]
fn a_failed_start_names_its_cause() {
    let start = |yaml| Cluster::builder().members(2).config(yaml).start();
    assert_fails(start("map: ["), "not valid YAML");
    assert_fails(start("words"), "must be a mapping");
    assert_fails(start("map: {a: {backup-cuont: 1}}"), "backup-cuont");
    assert_fails(Cluster::builder().jvm_arg("-Xnonsense").start(), "option: -Xnonsense");
    assert_fails(Cluster::builder().members(0).start(), "too few");
    assert_fails(Cluster::builder().cp().members(2).start(), "needs 3");
    assert_fails(Cluster::builder().class_path("absent.jar").start(), "absent.jar does not exist");
}

#[time_limit::test]
fn a_member_joins_though_its_first_dial_is_slow() -> Result<()> {
    let cluster = Cluster::builder().members(2).customize("SlowDial").start()?;
    assert_eq!(members(&cluster, 1).len(), 2);
    eventually(|| cluster.log(1).unwrap().contains("Could not join cluster"));
    Ok(())
}
