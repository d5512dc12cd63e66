//! Atomic read-modify-write of one entry: `update`, `try_update` and `increment`.

mod converted;
mod kept_ttl;
mod undo;
mod updater;

use std::borrow::Borrow;
use std::time::Duration;

use hazelcast_derive::blocking_api;
use tokio::time::Instant;

use self::updater::Updater;
use super::Map;
use super::stored_entry::{Expiry, StoredEntry};
use crate::cluster::{deadline, telemetry};
use crate::error::{Error, Result};
use crate::proxy::borrowing_call::{BorrowingCall, Failure, borrowing_call};
use crate::serialization::{FromData, ToData};

#[blocking_api]
impl<K, V: ToData + FromData + Send + 'static> Map<K, V> {
    /// Replaces the value under `key` with what `change` makes of it, atomically, and returns the
    /// new value. `None` stands for no entry, so returning it removes the entry.
    ///
    /// `change` runs again if another writer came first, so it should have no side effects. Its
    /// result is applied at most once. [`UpdateCall`] states the guarantee.
    ///
    /// ```no_run
    /// # async fn example(stock: hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
    /// let left = stock.update("apples", |old| old.map(|count| count - 1)).await?;
    /// # Ok(()) }
    /// ```
    #[doc(alias = "compute", alias = "computeIfPresent")]
    #[blocking_api(output = Option<V>)]
    pub fn update<'a, Q>(
        &self,
        key: &Q,
        mut change: impl FnMut(Option<V>) -> Option<V> + Send + 'a,
    ) -> UpdateCall<'a, Option<V>>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        self.try_update(key, move |old| Ok(change(old)))
    }

    /// As [`update`](Self::update), but an error from `change` ends the call and changes nothing.
    ///
    /// ```no_run
    /// # async fn example(stock: hazelcast::Map<String, i64>) -> anyhow::Result<()> {
    /// let take_one = |old| match old {
    ///     Some(count @ 1..) => Ok(Some(count - 1)),
    ///     _ => Err(anyhow::anyhow!("sold out")),
    /// };
    /// stock.try_update("apples", take_one).await?;
    /// # Ok(()) }
    /// ```
    #[blocking_api(skip)]
    pub fn try_update<'a, Q, E>(
        &self,
        key: &Q,
        mut change: impl FnMut(Option<V>) -> Result<Option<V>, E> + Send + 'a,
    ) -> UpdateCall<'a, Option<V>, E>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
        E: From<Error> + Send + 'a,
    {
        let entry = StoredEntry::new(self, key);
        let change = move |old| change(old).map_err(Failure::Closure);
        UpdateCall { call: BorrowingCall::new(|options| update(entry, options, change)) }
    }
}

#[blocking_api]
impl<K> Map<K, i64> {
    /// Adds `amount` to the count under `key`, which starts at zero, and returns the new count.
    ///
    /// It is an [`update`](Self::update) that [keeps the entry's TTL](UpdateCall::keep_ttl), so a
    /// [`ttl`](UpdateCall::ttl) runs from the first increment.
    ///
    /// ```no_run
    /// async fn sell_one(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<i64> {
    ///     stock.increment("apples", -1).await
    /// }
    /// ```
    ///
    /// # Errors
    /// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) if the count would overflow.
    #[doc(alias = "merge")]
    #[blocking_api(output = i64)]
    pub fn increment<Q>(&self, key: &Q, amount: i64) -> UpdateCall<'static, i64>
    where
        K: Borrow<Q>,
        Q: ToData + ?Sized,
    {
        let add = move |old: Option<i64>| {
            let old = old.unwrap_or(0);
            old.checked_add(amount).map(Some).ok_or_else(|| {
                Error::invalid_argument(format_args!("adding {amount} to {old} overflows an i64"))
                    .into()
            })
        };
        let entry = StoredEntry::new(self, key);
        let start =
            move |options| async move { Ok(update(entry, options, add).await?.unwrap_or(0)) };
        UpdateCall { call: BorrowingCall::new(start) }.keep_ttl()
    }
}

/// A future that changes one entry atomically. It borrows only what its closure does, and sends
/// nothing until it is polled.
///
/// No write of another client is lost, whatever its language. The call compares the stored bytes,
/// so a value need not serialize the same way twice, and it never reads the Near Cache.
///
/// Members cannot compare a value and set its expiry in one step. So a call with an expiry to set
/// or keep [locks](Map::lock) the key for a moment, as does one that has lost several races. Value
/// and expiry are then written together. A batch such as [`put_all`](Map::put_all) ignores locks: if
/// one comes in between, the call puts its value back and starts again, and a reader may see the
/// value that was withdrawn.
///
/// # Errors
/// [`OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown) if the reply to the write was lost and the
/// call could not find out whether it ran. The write is not repeated, even with
/// [`redo`](crate::ClientBuilder::redo).
///
/// # Cancel safety
/// If it is dropped, the change is applied once or not at all, another writer's value is still put
/// back, and the key is unlocked.
#[must_use = "a call sends nothing until it is awaited"]
pub struct UpdateCall<'a, T, E = Error> {
    call: BorrowingCall<'a, Options, T, E>,
}

borrowing_call!(UpdateCall);

#[derive(Clone, Copy, Default)]
struct Options {
    expiry: Expiry,
    keep_ttl: bool,
    timeout: Option<Duration>,
}

impl<T, E> UpdateCall<'_, T, E> {
    /// As [`WriteCall::ttl`](super::WriteCall::ttl). With [`keep_ttl`](Self::keep_ttl), it is
    /// only for an entry that has none yet.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        self.call.options.expiry.set_ttl(ttl);
        self
    }

    /// As [`WriteCall::max_idle`](super::WriteCall::max_idle).
    pub fn max_idle(mut self, max_idle: Duration) -> Self {
        self.call.options.expiry.set_max_idle(max_idle);
        self
    }

    /// Leaves the entry to expire when it would have, and keeps its `max_idle`. Without this, the
    /// entry gets the expiry of the map's configuration, as after any write.
    ///
    /// The client's clock need not agree with the members'.
    pub fn keep_ttl(mut self) -> Self {
        self.call.options.keep_ttl = true;
        self
    }

    /// As [`Call::timeout`](crate::Call::timeout), for all attempts together.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.call.options.timeout = Some(timeout);
        self
    }
}

async fn update<V: ToData + FromData + Send, E: Send>(
    entry: Result<StoredEntry>,
    options: Options,
    mut change: impl FnMut(Option<V>) -> Result<Option<V>, Failure<E>> + Send,
) -> Result<Option<V>, Failure<E>> {
    let (entry, started) = (entry?, Instant::now());
    let cluster = entry.cluster();
    let timeout = options.timeout.unwrap_or(cluster.options().call_timeout);
    let mut updater = Updater::new(&entry, options);
    let attempts = async {
        loop {
            let view = updater.read().await?;
            let stored = view.as_ref().map(|view| &view.value);
            let old = cluster.read(|values| values.optional(stored)).await?;
            let changed = telemetry::as_user(|| change(old));
            let new = match &changed {
                Ok(Some(new)) => Some(cluster.serialize(new)?),
                Err(_) if view.is_some() => return Ok(changed),
                // An absence is confirmed first, also for an error, as a MapStore may have the entry.
                Ok(None) | Err(_) => None,
            };
            if updater.write(view, new).await? {
                return Ok(changed);
            }
            telemetry::note_retry(None);
        }
    };
    let result = deadline::within(timeout, attempts).await?;
    // The outcome is known, so nothing that fails from here on may change it.
    let _ = tokio::time::timeout(timeout.saturating_sub(started.elapsed()), updater.finish()).await;
    result
}
