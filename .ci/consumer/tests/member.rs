//! Runs the program against a real member.

use std::process::Command;

#[test]
fn the_program_reads_back_what_it_stored() {
    let cluster = hazelcast_testkit::Cluster::start().unwrap();
    let program = env!("CARGO_BIN_EXE_hazelcast-consumer");
    let output = Command::new(program).arg(cluster.address()).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert_eq!(printed.trim(), r#"Some(Employee { name: "Ada", age: 36 })"#, "{output:?}");
}
