//! Updates through a view's conversions.

use hazelcast_derive::blocking_api;

use super::{UpdateCall, update};
use crate::error::Error;
use crate::proxy::borrowing_call::{BorrowingCall, Failure};
use crate::proxy::map::{ConvMap, StoredEntry};
use crate::serialization::{FromData, ToData};

#[blocking_api]
impl<K, V: Send + 'static, SK: ToData, SV: ToData + FromData + Send + 'static>
    ConvMap<K, V, SK, SV>
{
    /// As [`Map::update`](crate::Map::update), through the view's conversions.
    #[blocking_api(output = Option<V>)]
    pub fn update<'a>(
        &self,
        key: &K,
        mut change: impl FnMut(Option<V>) -> Option<V> + Send + 'a,
    ) -> UpdateCall<'a, Option<V>> {
        self.try_update(key, move |old| Ok(change(old)))
    }

    /// As [`Map::try_update`](crate::Map::try_update), through the view's conversions.
    #[blocking_api(skip)]
    pub fn try_update<'a, E: From<Error> + Send + 'a>(
        &self,
        key: &K,
        mut change: impl FnMut(Option<V>) -> Result<Option<V>, E> + Send + 'a,
    ) -> UpdateCall<'a, Option<V>, E> {
        let entry = self.keys.format(key).and_then(|key| StoredEntry::new(&self.map, &key));
        let values = self.values.clone();
        let start = move |options| async move {
            let mut new = None;
            let change_stored = |old: Option<SV>| {
                new = change(old.map(|old| values.parse(old)).transpose()?)
                    .map_err(Failure::Closure)?;
                Ok(new.as_ref().map(|new| values.format(new)).transpose()?)
            };
            update(entry, options, change_stored).await?;
            Ok(new)
        };
        UpdateCall { call: BorrowingCall::new(start) }
    }
}
