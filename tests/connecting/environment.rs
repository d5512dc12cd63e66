//! `ClientBuilder::from_env`. Each case runs in a child process, which has variables of its own.

use std::env;
use std::process::Command;
use std::time::Duration;

use hazelcast::{Client, ClientBuilder};

const CHILD: &str = "PRINT_BUILDER";

/// The `Debug` text of what `from_env` gives with just these variables.
fn from_env(variables: &[(&str, &str)]) -> String {
    let output = Command::new(env::current_exe().unwrap())
        .args(["connecting::environment::variables_set_the_client_up", "--exact", "--nocapture"])
        .env_clear()
        .env(CHILD, "1")
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    let text = String::from_utf8(output.stderr).unwrap();
    text.trim().replace("from_file: true", "from_file: false")
}

#[time_limit::test]
fn variables_set_the_client_up() {
    if env::var_os(CHILD).is_some() {
        return eprintln!("{:?}", ClientBuilder::from_env());
    }
    let url = ("HAZELCAST_URL", "hazelcast://a:1/prod?call_timeout=5s");
    let base = || Client::builder().call_timeout(Duration::from_secs(5));
    for (variables, expected) in [
        (&[][..], Client::builder()),
        (&[url], base().address("a:1").cluster_name("prod")),
        (&[("HZCLIENT_CLUSTERNAME", "x")], Client::builder().cluster_name("x")),
        (
            &[url, ("HZCLIENT_NETWORK_CLUSTERMEMBERS", "b,c:2"), ("HZCLIENT_PORT", "tcp://x")],
            base().addresses(["b", "c:2"]).cluster_name("prod"),
        ),
    ] {
        assert_eq!(from_env(variables), format!("Ok({expected:?})"));
    }
    for variable in [
        ("HAZELCAST_URL", "hazelcast://ann:s3cret"),
        ("HAZELCAST_URL", ""),
        ("HZCLIENT_NETWORK_REDOOPERATION", "s3cret"),
    ] {
        let shown = from_env(&[variable]);
        assert!(shown.starts_with("Err(Config") && shown.contains(variable.0), "{shown}");
        assert!(!shown.contains("s3cret"), "{shown}");
    }
}
