//! Java's config files: what they set, and how they fail.

mod errors;
mod java;
mod reading;
mod structures;

use std::path::PathBuf;

use hazelcast::{Client, ClientBuilder, ConfigFile, Error, ErrorKind, Result};
use tempfile::TempDir;

const YAML: &str = include_str!("service.yaml");
const XML: &str = include_str!("service.xml");

/// A directory for a test's files.
pub(crate) struct Files(TempDir);

impl Files {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }

    pub(crate) fn config(&self, name: &str, content: impl AsRef<[u8]>) -> ConfigFile {
        ConfigFile::new(self.write(name, content)).environment(false)
    }
}

fn read_with(content: impl AsRef<[u8]>, variables: &[(&str, &str)]) -> Result<ClientBuilder> {
    let files = Files::new();
    let file = files.config("client.conf", content).variable("cluster.name", "prod");
    let file = variables.iter().fold(file, |file, (name, value)| file.variable(*name, *value));
    Client::builder().config_file(file)
}

fn read(content: impl AsRef<[u8]>) -> ClientBuilder {
    read_with(content, &[]).unwrap()
}

#[track_caller]
fn refused(outcome: Result<ClientBuilder>) -> Error {
    let error = outcome.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Config, "{error}");
    error
}

/// Compares all settings but the secrets, wherever they came from.
#[track_caller]
pub(crate) fn assert_same(found: &ClientBuilder, expected: &ClientBuilder) {
    let settings = |builder| format!("{builder:?}").replace("from_file: true", "from_file: false");
    assert_eq!(settings(found), settings(expected));
}

pub(crate) fn xml(body: &str) -> String {
    let namespace = "http://www.hazelcast.com/schema/client-config";
    format!("<hazelcast-client xmlns=\"{namespace}\">{body}</hazelcast-client>")
}
