//! Tests of the generator, through its library and its command line.

mod build_script;
mod builders;
mod cli;
mod coverage;
mod diff;
mod failures;
mod first_release;
mod load;
mod near_cache;
mod proxy;
mod snapshots;
mod structures;
mod update;

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;

use hazelcast_codegen::{Generator, Protocol, Result};
use tempfile::TempDir;

const DEFINITIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../protocol-defs");
const TEMPLATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../templates");

/// Runs the command line. Gives the exit status, and all that was printed.
fn run(arguments: &[&dyn AsRef<OsStr>]) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hazelcast-codegen"));
    let output = command.args(arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

/// A folder whose one file, `Demo.yaml`, holds `content`.
fn folder(content: impl AsRef<[u8]>) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("Demo.yaml"), content).unwrap();
    folder
}

fn load(content: impl AsRef<[u8]>) -> Result<Protocol> {
    Protocol::load(folder(content))
}

/// The generated file for `module`, such as `codec/demo`, without the comments at the ends of lines.
fn generate(protocol: &Protocol, module: &str) -> String {
    let text = generate_with_origins(protocol, module);
    text.lines()
        .flat_map(|line| [line.split_once(" // ").map_or(line, |(code, _)| code), "\n"])
        .collect()
}

fn generate_with_origins(protocol: &Protocol, module: &str) -> String {
    let files = Generator::new(TEMPLATES).unwrap().generate(protocol).unwrap();
    let path = Path::new(module).with_extension("rs");
    files.into_iter().find(|file| file.path == path).unwrap().text
}

/// A copy of the project's definitions.
fn copy_of_definitions() -> TempDir {
    let copy = TempDir::new().unwrap();
    copy_files(DEFINITIONS, &copy);
    copy
}

fn copy_files(from: &str, to: &TempDir) {
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), to.path().join(entry.file_name())).unwrap();
    }
}

/// The service `Demo`, with `methods` as the items of its list.
fn service(methods: &str) -> String {
    format!("id: 1\nname: Demo\nmethods: [{methods}]\n")
}

/// The service `Demo`, whose one method `get` has `params` in its `message`.
fn with_params(message: &str, params: &str) -> String {
    service(&format!("{{id: 1, name: get, {message}: {{params: [{params}]}}}}"))
}
