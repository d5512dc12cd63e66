//! Loads through a view's conversions.

use std::future::poll_fn;

use hazelcast_derive::blocking_api;

use super::LoadCall;
use crate::error::{Error, Result};
use crate::proxy::borrowing_call::BorrowingCall;
use crate::proxy::map::ConvMap;
use crate::serialization::{FromData, ToData};

#[blocking_api]
impl<K, V: Send + 'static, SK, SV> ConvMap<K, V, SK, SV>
where
    SK: ToData + Send + 'static,
    SV: ToData + FromData + Send + 'static,
{
    /// As [`Map::get_or_load`](crate::Map::get_or_load), through the view's conversions.
    #[blocking_api(skip)]
    pub fn get_or_load<'a, E, F>(
        &self,
        key: &K,
        loader: impl FnOnce() -> F + Send + 'a,
    ) -> LoadCall<'a, V, E>
    where
        E: From<Error> + Send + 'a,
        F: Future<Output = Result<V, E>> + Send + 'a,
    {
        let (formats, parses) = (self.values.clone(), self.values.clone());
        let load = move || async move {
            let value = loader().await?;
            Ok(formats.format(&value)?)
        };
        let call = self.keys.format(key).map(|key| self.map.get_or_load(&key, load));
        parsed(call, move |stored| parses.parse(stored))
    }

    /// As [`Map::get_or_load_optional`](crate::Map::get_or_load_optional), through the view's conversions.
    #[blocking_api(skip)]
    pub fn get_or_load_optional<'a, E, F>(
        &self,
        key: &K,
        loader: impl FnOnce() -> F + Send + 'a,
    ) -> LoadCall<'a, Option<V>, E>
    where
        E: From<Error> + Send + 'a,
        F: Future<Output = Result<Option<V>, E>> + Send + 'a,
    {
        let (formats, parses) = (self.values.clone(), self.values.clone());
        let load = move || async move {
            let value = loader().await?;
            Ok(value.map(|value| formats.format(&value)).transpose()?)
        };
        let call = self.keys.format(key).map(|key| self.map.get_or_load_optional(&key, load));
        parsed(call, move |stored| stored.map(|stored| parses.parse(stored)).transpose())
    }
}

/// Passes the result of `call` through `parse`, and keeps its options open.
fn parsed<'a, S: Send + 'a, T, E: From<Error> + Send + 'a>(
    call: Result<LoadCall<'a, S, E>>,
    parse: impl FnOnce(S) -> Result<T> + Send + 'a,
) -> LoadCall<'a, T, E> {
    let start = move |options| async move {
        let mut stored = call?;
        stored.call.options = options;
        Ok(parse(poll_fn(|cx| stored.call.poll(cx)).await?)?)
    };
    LoadCall { call: BorrowingCall::new(start) }
}
