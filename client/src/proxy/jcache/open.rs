//! Opens a cache under the name that Java's `CacheManager` gives it.

use std::marker::PhantomData;
use std::sync::Arc;

use percent_encoding::{CONTROLS, utf8_percent_encode};

use super::Cache;
use super::definition::{DEFAULT_URI, Definition, explain_missing_api};
use crate::cluster::{Call, Channel, Cluster};
use crate::error::{Error, ErrorKind, Result};
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::object::Object;

/// A [`Call`] that opens a [`Cache`], by default one of Java's default `CacheManager`.
#[must_use = "a call sends nothing until it is awaited"]
pub struct OpenCall<K, V> {
    call: Deferred<Cache<K, V>, Options>,
}

struct Options {
    cluster: Cluster,
    name: String,
    uri: String,
    class_loader: Option<String>,
    must_exist: bool,
}

call_with_options!(OpenCall<K, V> => Cache<K, V>);

impl<K: Send + 'static, V: Send + 'static> OpenCall<K, V> {
    pub(crate) fn new(cluster: &Cluster, name: &str) -> Self {
        let (cluster, name, uri) = (cluster.clone(), name.to_owned(), DEFAULT_URI.to_owned());
        let options = Options { cluster, name, uri, class_loader: None, must_exist: false };
        let start = |options| {
            Call::composite(async move {
                let (object, name) = open(options, Cache::<K, V>::SERVICE).await?;
                Ok(Cache { object, name, types: PhantomData })
            })
        };
        Self { call: Deferred::new(options, start) }
    }

    /// The URI that Java gives to `getCacheManager`. The default is Java's, `hazelcast`.
    pub fn uri(mut self, uri: impl Into<String>) -> Self {
        self.call.set(|options| options.uri = uri.into());
        self
    }

    /// What `toString()` gives for the class loader that Java gives to `getCacheManager`, unless
    /// that is the provider's default.
    pub fn class_loader(mut self, class_loader: impl Into<String>) -> Self {
        self.call.set(|options| options.class_loader = Some(class_loader.into()));
        self
    }

    /// Fails with [`ErrorKind::Destroyed`] if the cluster has neither the cache nor a config for
    /// it, in place of creating it with the defaults. This always asks the cluster.
    pub fn must_exist(mut self) -> Self {
        self.call.set(|options| options.must_exist = true);
        self
    }
}

async fn open(options: Options, service: &'static str) -> Result<(Object, Arc<str>)> {
    Object::check_name(&options.name)?;
    let prefix = options.prefix()?;
    let Options { cluster, name, uri, must_exist, .. } = options;
    let definition = Definition::new(prefix, &name, uri);
    let prefixed_name = definition.prefixed_name();
    if must_exist {
        let found = definition.find(Channel::Routed(&cluster)).await;
        found.map_err(explain_missing_api)?.ok_or_else(|| {
            Error::new(ErrorKind::Destroyed, format_args!("there is no cache `{prefixed_name}`"))
        })?;
    }
    let id = cluster.require(service, &prefixed_name, Arc::new(definition));
    Ok((Object::create(&cluster, service, &id.name).await?, name.into()))
}

impl Options {
    fn prefix(&self) -> Result<String> {
        if self.uri.contains(|c: char| c.is_whitespace() || c.is_control()) {
            let fault = "a cache manager's URI must have no space or control character";
            return Err(Error::invalid_argument(fault));
        }
        let mut prefix = "/hz/".to_owned();
        if self.uri != DEFAULT_URI {
            // As Java's `toASCIIString`.
            prefix.extend(utf8_percent_encode(&self.uri, CONTROLS).chain(["/"]));
        }
        prefix.extend(self.class_loader.iter().flat_map(|loader| [loader, "/"]));
        Ok(prefix)
    }
}
