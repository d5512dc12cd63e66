//! Java's hazelcast-client.yaml and .xml.
//!
//! A file becomes a tree of elements (`yaml`, `xml`). The tree is checked against the `schema` and
//! flattened (`flatten`) into `settings`, as are its imports and the environment (`load`). `apply`
//! takes the settings that mean something here, and what remains is reported as ignored.
//!
//! No error or warning quotes a value, since a typing mistake can put a password anywhere.

mod apply;
mod discovery;
mod flatten;
#[cfg(feature = "kubernetes")]
mod kubernetes;
mod load;
mod query_caches;
mod schema;
mod security;
mod serialization;
mod settings;
mod source;
#[cfg(feature = "tls")]
mod ssl;
mod structures;
mod text;
mod tree;
mod xml;
mod yaml;

use std::collections::BTreeMap;
use std::path::Path;

use hazelcast_derive::blocking_api;

pub use source::ConfigFile;

use self::source::Variables;
use super::ClientBuilder;
use crate::error::Result;

#[blocking_api]
impl ClientBuilder {
    /// Takes the settings of a Java client's YAML or XML file. Needs the `config-file` feature,
    /// which is on by default.
    ///
    /// `file` is a path, or a [`ConfigFile`] that also holds variables. The file wins over earlier
    /// calls, `HZCLIENT_` variables win over the file, and later calls win over both. Keys that
    /// have no use here are named in one warning.
    ///
    /// ```no_run
    /// # async fn run() -> hazelcast::Result<()> {
    /// let builder = hazelcast::Client::builder().config_file("hazelcast-client.yaml")?;
    /// let client = builder.client_name("billing").connect().await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`Config`](crate::ErrorKind::Config), with the file, line and key, for an unreadable file, an
    /// unknown key or a bad value. Also for discovery, TLS settings or credentials that this client
    /// cannot honour, unless an earlier call gave the addresses, TLS or credentials to use instead.
    #[blocking_api(wrap)]
    pub fn config_file(self, file: impl Into<ConfigFile>) -> Result<Self> {
        let file = file.into();
        self.load(Some(&file.path), &file.variables())
    }
}

impl ClientBuilder {
    /// Takes what the environment would override in a file.
    pub(super) fn override_variables(self) -> Result<Self> {
        self.load(None, &Variables::new(BTreeMap::new(), true))
    }

    fn load(self, path: Option<&Path>, variables: &Variables) -> Result<Self> {
        let mut settings = load::load(path, variables)?;
        discovery::add_variables(&mut settings, variables)?;
        let builder = apply::apply(self, &mut settings)?;
        let ignored = settings.ignored();
        if !ignored.is_empty() {
            tracing::warn!(
                file = path.map(|path| tracing::field::display(path.display())),
                keys = ignored.join(", "),
                "ignored settings that this client has no use for"
            );
        }
        Ok(builder)
    }
}
