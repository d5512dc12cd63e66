//! The command line: what it prints, and its exit status.

use std::fs;

use tempfile::TempDir;

use crate::{DEFINITIONS, folder, run, service, with_params};

#[time_limit::test]
fn help_lists_the_commands() {
    let (status, text) = run(&[&"--help"]);
    assert_eq!(status, 0);
    let commands = ["check", "generate", "diff", "update", "coverage"];
    assert!(commands.iter().all(|command| text.contains(command)), "{text}");
}

#[time_limit::test]
fn check_counts_the_whole_protocol() {
    let counts = "valid: 39 services, 474 methods, 37 events, 75 custom types, 101 error codes\n";
    assert_eq!(run(&[&"check", &DEFINITIONS]), (0, counts.to_owned()));
}

#[time_limit::test]
fn check_fails_with_the_cause() {
    let bad = folder(with_params("request", "{name: a, type: Nope}"));
    let (status, text) = run(&[&"check", &bad.path()]);
    assert_eq!(status, 2);
    let cause = "Demo.yaml: method `get`: request: parameter `a`: unknown type `Nope`\n";
    assert!(text.ends_with(cause), "{text}");

    let (status, text) = run(&[&"check", &TempDir::new().unwrap().path()]);
    assert!(status == 2 && text.contains("holds no .yaml definitions"), "{text}");
}

#[time_limit::test]
fn generate_finds_the_templates_and_writes_files() {
    let (definitions, out) = (folder(service("{id: 1, name: ping}")), TempDir::new().unwrap());
    let generate =
        |name: &str| run(&[&"generate", &definitions.path(), &"--out", &out.path(), &name]);
    assert_eq!(generate("--service=Demo").0, 0);
    let code = fs::read_to_string(out.path().join("codec/demo.rs")).unwrap();
    assert!(code.contains("pub(crate) struct Ping;"), "{code}");

    let unknown = "error: there is no service `Nope`; there are Demo\n";
    assert_eq!(generate("--service=Nope"), (2, unknown.to_owned()));
}

#[time_limit::test]
fn diff_fails_only_on_a_wire_break() {
    let (without, with) = (folder(service("")), folder(service("{id: 1, name: ping}")));
    let diff = |old: &TempDir, new: &TempDir| run(&[&"diff", &old.path(), &new.path()]);
    assert_eq!(diff(&with, &with), (0, "no differences\n".to_owned()));
    let added = "Demo\n  added ping\ndifferences: 1, wire breaks: 0\n";
    assert_eq!(diff(&without, &with), (0, added.to_owned()));
    let removed = "Demo\n  removed ping [wire break]\ndifferences: 1, wire breaks: 1\n";
    assert_eq!(diff(&with, &without), (1, removed.to_owned()));
}
