use std::io::{self, BufRead, BufReader, Read};
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use hazelcast_testkit::{Cluster, Result, json};

use crate::{assert_fails, child_test, eventually, listens};

#[time_limit::test]
#[ignore = "the child process of members_die_with_a_killed_process"]
fn child_keeps_members() -> Result<()> {
    let cluster = Cluster::builder().members(2).start()?;
    if cfg!(unix) {
        cluster.pause(1)?;
    }
    println!("\nmembers {}", cluster.addresses().join(" "));
    io::stdin().read_to_end(&mut Vec::new()).unwrap();
    Ok(())
}

#[time_limit::test]
fn members_die_with_a_killed_process() {
    let mut command = child_test("lifetime::child_keeps_members");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(io::Result::unwrap);
    let line = lines.find(|line| line.starts_with("members ")).expect("no members started");
    let addresses: Vec<_> = line.split(' ').skip(1).collect();
    assert!(listens(addresses[0]) && listens(addresses[1]));

    child.kill().unwrap();
    child.wait().unwrap();
    // Binding, unlike connecting, cannot fill a paused member's backlog and so mistake it for dead.
    eventually(|| addresses.iter().all(|address| std::net::TcpListener::bind(address).is_ok()));
}

#[time_limit::test]
fn members_outlive_their_thread_and_end_with_their_cluster() -> Result<()> {
    let starting = [thread::spawn(Cluster::start), thread::spawn(Cluster::start)];
    let [cluster, namesake] = starting.map(|thread| thread.join().unwrap().unwrap());
    let peer = cluster.peer()?;
    for cluster in [&cluster, &namesake] {
        assert_eq!(cluster.call(0, "Probes.members", json!([]))?.as_array().unwrap().len(), 1);
    }

    if cfg!(unix) {
        cluster.pause(0)?;
        let impatient = peer.with_timeout(Duration::from_millis(300));
        assert_fails(impatient.call("Maps.size", json!(["any"])), "no answer within 300ms");
        cluster.resume(0)?;
        assert_eq!(peer.call("Maps.size", json!(["any"]))?, 0);
        cluster.pause(0)?;
    }
    let address = cluster.address().to_owned();
    drop(cluster);
    assert!(!listens(&address));
    Ok(())
}
