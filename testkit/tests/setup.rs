use std::net::TcpListener;
use std::process::Command;
use std::{fs, thread};

use hazelcast_testkit::{ExampleCluster, Result, artifact};

use crate::{assert_fails, child_test};

#[time_limit::test]
#[ignore = "the child process of the other tests here"]
fn child_starts_an_example() -> Result<()> {
    println!("address {}", ExampleCluster::start()?.address());
    Ok(())
}

fn example_output(set_up: impl FnOnce(&mut Command) -> &mut Command) -> String {
    let mut command = child_test("setup::child_starts_an_example");
    let output = set_up(command.env_remove("HAZELCAST_ADDRESS")).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[time_limit::test]
fn an_example_uses_the_given_address() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    let output = example_output(|child| child.env("HAZELCAST_ADDRESS", &address).env("PATH", ""));
    assert!(output.contains(&format!("address {address}")), "{output}");
}

#[cfg(unix)]
#[time_limit::test]
fn a_missing_or_old_tool_is_named_with_what_to_install() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path();
    let check = |expected: &str| {
        let output =
            example_output(|child| child.env("PATH", path).env("HAZELCAST_TESTKIT_CACHE", path));
        assert!(output.contains(expected), "{output}");
    };
    check("`java` was not found: install a JDK 17");

    // A shell writes the script: a file that this process had open could be busy when run.
    let pretend_java = |version: &str| {
        let script = format!("#!/bin/sh\necho 'openjdk version \"{version}\"'");
        let write = r#"printf '%s\n' "$1" > java && chmod +x java"#;
        let status =
            Command::new("sh").current_dir(path).args(["-c", write, "sh", &script]).status();
        assert!(status.unwrap().success());
    };
    pretend_java("11.0.2");
    check("`java` is from JDK 11: install a JDK 17");
    pretend_java("17.0.2");
    check("`mvn` was not found: install Maven");
}

#[time_limit::test]
fn threads_get_the_same_whole_artifact() {
    let fetch = || artifact("com.hazelcast:hazelcast:5.7.0:jar:tests").unwrap();
    let [first, second] = [thread::spawn(fetch), thread::spawn(fetch)].map(|t| t.join().unwrap());
    assert_eq!(first, second);
    assert!(fs::read(first).unwrap().starts_with(b"PK"));
}

#[time_limit::test]
fn malformed_coordinates_are_refused() {
    for coordinates in ["", "a:b", "a::1", "a:../b:1", "a:b:1:jar:tests:more"] {
        assert_fails(artifact(coordinates), "is not group:name:version");
    }
}
