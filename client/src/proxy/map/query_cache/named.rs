//! The query caches that a config file defines.

use std::hash::Hash;

use hazelcast_derive::blocking_api;

use super::QueryCacheCall;
use crate::cluster::QueryCacheDefinition;
use crate::cluster::patterns::fits;
use crate::error::{Error, ErrorKind, Result};
use crate::map::Map;
use crate::predicate::sql;
use crate::serialization::FromData;

#[blocking_api]
impl<K, V> Map<K, V>
where
    K: FromData + Clone + Eq + Hash + Send + Sync + 'static,
    V: FromData + Send + Sync + 'static,
{
    /// As [`query_cache`](Self::query_cache), with the predicate and the sizes that the client's
    /// config file has for `name` under `query-caches`.
    ///
    /// # Errors
    /// [`Config`](crate::ErrorKind::Config) if the file has no such cache for this map, or if its
    /// predicate is not SQL.
    #[blocking_api(wrap, output = QueryCache<K, V>)]
    pub fn query_cache_named(&self, name: &str) -> QueryCacheCall<K, V> {
        let definition = match self.query_cache_definition(name) {
            Ok(definition) => definition,
            Err(error) => return QueryCacheCall::failed(error),
        };
        let mut call = self.query_cache(sql(&definition.sql));
        if let Some(entries) = definition.max_entries {
            call = call.max_entries(entries);
        }
        if let Some(events) = definition.replay_buffer {
            call = call.replay_buffer(events);
        }
        call
    }

    fn query_cache_definition(&self, name: &str) -> Result<&QueryCacheDefinition> {
        let map = &*self.object.name;
        match self.object.cluster.options().query_caches.get(name) {
            Some(Ok(definition)) if fits(&definition.map_name, map) => Ok(definition),
            Some(Err(error)) => Err(error.clone()),
            _ => Err(Error::new(
                ErrorKind::Config,
                format_args!("no config file defines a query cache {name:?} for the map {map:?}"),
            )),
        }
    }
}
