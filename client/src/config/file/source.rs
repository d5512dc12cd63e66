//! A file to read, and the variables that go with it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fmt};

/// A config file with variables of its own, for
/// [`ClientBuilder::config_file`](crate::ClientBuilder::config_file). `Debug` hides their values.
///
/// ```no_run
/// use hazelcast::{Client, ConfigFile};
///
/// let file = ConfigFile::new("hazelcast-client.xml").variable("cluster.name", "prod");
/// let builder = Client::builder().config_file(file)?;
/// # Ok::<(), hazelcast::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct ConfigFile {
    pub(super) path: PathBuf,
    variables: BTreeMap<String, String>,
    environment: bool,
}

impl ConfigFile {
    /// The file at `path`. Its content tells whether it is YAML or XML.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), variables: BTreeMap::new(), environment: true }
    }

    /// Acts as an environment variable would, and wins over a real one: it fills `${name}`, or
    /// overrides a key if `name` starts with `HZCLIENT_`.
    pub fn variable(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.variables.insert(name.into(), value.into());
        self
    }

    /// Whether to read the process's environment variables too. The default is to do so.
    pub fn environment(mut self, read: bool) -> Self {
        self.environment = read;
        self
    }

    pub(super) fn variables(&self) -> Variables {
        Variables::new(self.variables.clone(), self.environment)
    }
}

impl<P: AsRef<Path>> From<P> for ConfigFile {
    fn from(path: P) -> Self {
        Self::new(path.as_ref())
    }
}

impl fmt::Debug for ConfigFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConfigFile")
            .field("path", &self.path)
            .field("variables", &self.variables.keys())
            .field("environment", &self.environment)
            .finish()
    }
}

/// Those given in code, and then those of the process.
pub(super) struct Variables([BTreeMap<String, String>; 2]);

impl Variables {
    pub(super) fn new(given: BTreeMap<String, String>, with_environment: bool) -> Self {
        let process = with_environment.then(env::vars_os).into_iter().flatten();
        let process = process.filter_map(|(name, value)| {
            Some((name.into_string().ok()?, value.into_string().ok()?))
        });
        Self([given, process.collect()])
    }

    /// Shells cannot set a name like `cluster.name`, so `CLUSTER_NAME` stands in for it.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let for_shells = name.to_ascii_uppercase().replace(['.', '-'], "_");
        let found = self.0.iter().find_map(|set| set.get(name).or_else(|| set.get(&for_shells)));
        found.map(String::as_str)
    }

    /// The variable that wins comes last.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&String, &String)> {
        self.0.iter().rev().flatten()
    }
}
