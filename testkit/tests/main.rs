//! Tests the testkit against real members and the real Java client.

mod cluster;
mod lifetime;
mod peer;
mod proxy;
mod scripted;
mod setup;

use std::net::TcpStream;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, thread};

use hazelcast_testkit::{Peer, Result, Scalar, json};
use serde_json::Value;

#[track_caller]
fn eventually(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "the condition never held");
        thread::sleep(Duration::from_millis(20));
    }
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "`{expected}` is not in: {message}");
}

fn listens(address: &str) -> bool {
    TcpStream::connect(address).is_ok()
}

/// A command that runs one ignored test of this binary in a process of its own.
fn child_test(name: &str) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--ignored", "--exact", "--nocapture", name]);
    command
}

fn put(peer: &Peer, map: &str, key: i32) -> Result<Value> {
    peer.call("Maps.put", json!([map, Scalar::from(key), Scalar::from(key)]))
}
