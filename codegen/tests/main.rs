//! Tests of the generator, through its library and its command line.

mod cli;
mod diff;
mod load;
mod proxy;
mod snapshots;

use std::fs;

use hazelcast_codegen::{Protocol, Result};
use tempfile::TempDir;

const DEFINITIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../protocol-defs");
const TEMPLATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../templates");

/// A folder whose one file, `Demo.yaml`, holds `content`.
fn folder(content: impl AsRef<[u8]>) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("Demo.yaml"), content).unwrap();
    folder
}

fn load(content: impl AsRef<[u8]>) -> Result<Protocol> {
    Protocol::load(folder(content))
}

/// The service `Demo`, with `methods` as the items of its list.
fn service(methods: &str) -> String {
    format!("id: 1\nname: Demo\nmethods: [{methods}]\n")
}

/// The service `Demo`, whose one method `get` has `params` in its `message`.
fn with_params(message: &str, params: &str) -> String {
    service(&format!("{{id: 1, name: get, {message}: {{params: [{params}]}}}}"))
}
