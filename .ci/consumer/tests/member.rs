//! Runs the program against a real member.

use std::process::Command;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

#[test]
fn the_program_reads_back_what_it_stored() {
    let cluster = hazelcast_testkit::Cluster::start().unwrap();
    let program = env!("CARGO_BIN_EXE_hazelcast-consumer");
    let mut command = Command::new(program);
    command.arg(cluster.address());
    let (sender, ended) = mpsc::channel();
    thread::spawn(move || sender.send(command.output().unwrap()));
    let output = ended.recv_timeout(Duration::from_secs(120)).expect("the program did not end");
    let printed = String::from_utf8_lossy(&output.stdout);
    assert_eq!(printed.trim(), r#"Some(Employee { name: "Ada", age: 36 })"#, "{output:?}");
}
