//! The settings of a client, from environment variables alone.

use std::env::{self, VarError};

use hazelcast_derive::blocking_api;

use super::ClientBuilder;
use crate::error::{Error, ErrorKind, Result};

const URL: &str = "HAZELCAST_URL";
pub(super) const OVERRIDE_PREFIX: &str = "HZCLIENT_";

#[blocking_api]
impl ClientBuilder {
    /// Starts from the [`url`](Self::url) in `HAZELCAST_URL`, and then Java's `HZCLIENT_` variables,
    /// such as `HZCLIENT_CLUSTERNAME`, which win. With none of them set, it has the defaults.
    ///
    /// ```no_run
    /// # async fn example() -> hazelcast::Result<()> {
    /// let client = hazelcast::ClientBuilder::from_env()?.client_name("billing").connect().await?;
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// [`Config`](ErrorKind::Config), naming the variable, if one is malformed. `HZCLIENT_` variables
    /// need the `config-file` feature, which is on by default.
    pub fn from_env() -> Result<Self> {
        let builder = match env::var(URL) {
            Ok(url) => Self::default().url(url),
            Err(VarError::NotPresent) => Self::default(),
            Err(VarError::NotUnicode(_)) => {
                return Err(Error::new(ErrorKind::Config, format_args!("{URL} is not UTF-8")));
            }
        };
        match builder.url_error {
            Some(error) => Err(error.context(URL)),
            None => builder.override_variables(),
        }
    }
}

#[cfg(not(feature = "config-file"))]
impl ClientBuilder {
    fn override_variables(self) -> Result<Self> {
        let mut names = env::vars_os().filter_map(|(name, _)| name.into_string().ok());
        names.find(|name| name.starts_with(OVERRIDE_PREFIX)).map_or(Ok(self), |name| {
            let fault = format_args!("{name} needs the config-file feature of the hazelcast crate");
            Err(Error::new(ErrorKind::Config, fault))
        })
    }
}
