//! A session store for [tower-sessions](https://docs.rs/tower-sessions) and axum, on a Hazelcast map.
//!
//! ```no_run
//! # async fn example(client: hazelcast::Client) -> hazelcast::Result<axum::Router> {
//! use hazelcast_tower_sessions::HazelcastStore;
//! use tower_sessions::SessionManagerLayer;
//!
//! let store = HazelcastStore::new(&client, "sessions").await?;
//! let app = axum::Router::new().layer(SessionManagerLayer::new(store));
//! # Ok(app) }
//! ```

#[cfg(doctest)]
#[doc = include_str!("../../docs/web-sessions.md")]
mod guide {}

use std::collections::HashMap;
use std::time::Duration;

use async_trait::async_trait;
use hazelcast::{Client, ErrorKind, Json, Map};
use serde::{Deserialize, Serialize};
use time::OffsetDateTime;
use tower_sessions_core::SessionStore;
use tower_sessions_core::session::{Id, Record};
use tower_sessions_core::session_store::{Error, Result};

/// How often a write is made if its reply is lost, as when a member dies.
const ATTEMPTS: usize = 3;
/// Members round the time at which an entry expires down to a second.
const TTL_MARGIN: Duration = Duration::from_secs(1);

/// Keeps each session as one entry of a map, which expires with it. Cheap to clone.
///
/// A new session never takes the id of another. A session that was deleted or has expired stays so:
/// saving it, as a request that began before a logout does, succeeds and stores nothing. Of two
/// requests that save one session, the later one wins.
#[derive(Clone, Debug)]
pub struct HazelcastStore {
    map: Map<String, Json<StoredSession>>,
}

impl HazelcastStore {
    /// A store on the map called `name`.
    ///
    /// # Errors
    /// As for [`Client::map`].
    pub async fn new(client: &Client, name: &str) -> hazelcast::Result<Self> {
        Ok(Self { map: client.map(name).await? })
    }
}

#[async_trait]
impl SessionStore for HazelcastStore {
    async fn create(&self, record: &mut Record) -> Result<()> {
        let (stored, ttl) = (Json(StoredSession::from(&*record)), ttl_of(record));
        loop {
            let key = record.id.to_string();
            // After a lost reply this may find its own entry, which is then left to expire.
            let put = || self.map.put_if_absent(&key, &stored).ttl(ttl);
            if until_answered(put).await?.is_none() {
                return Ok(());
            }
            record.id = Id::default();
        }
    }

    async fn save(&self, record: &Record) -> Result<()> {
        let (key, stored) = (record.id.to_string(), StoredSession::from(record));
        let replace = |old: Option<Json<StoredSession>>| {
            old.filter(|old| old.is_live() && stored.is_live()).map(|_| Json(stored.clone()))
        };
        until_answered(|| self.map.update(&key, replace).ttl(ttl_of(record))).await.map(drop)
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        // Not `get`, as a Near Cache would serve a session that another instance has deleted.
        let view = self.map.entry_view(&id.to_string()).await.map_err(store_error)?;
        let live = view.map(|view| view.value.0).filter(StoredSession::is_live);
        Ok(live.and_then(|stored| {
            Some(Record { id: *id, expiry_date: stored.expiry_date()?, data: stored.data })
        }))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        let key = id.to_string();
        until_answered(|| self.map.delete(&key)).await
    }
}

/// The value of an entry, as JSON.
#[derive(Clone, Deserialize, Serialize)]
struct StoredSession {
    data: HashMap<String, serde_json::Value>,
    /// Since the Unix epoch.
    expiry_seconds: i64,
    expiry_nanos: u32,
}

impl From<&Record> for StoredSession {
    fn from(Record { data, expiry_date, .. }: &Record) -> Self {
        let (expiry_seconds, expiry_nanos) =
            (expiry_date.unix_timestamp(), expiry_date.nanosecond());
        Self { data: data.clone(), expiry_seconds, expiry_nanos }
    }
}

impl StoredSession {
    fn expiry_date(&self) -> Option<OffsetDateTime> {
        let seconds = OffsetDateTime::from_unix_timestamp(self.expiry_seconds).ok()?;
        seconds.replace_nanosecond(self.expiry_nanos).ok()
    }

    fn is_live(&self) -> bool {
        self.expiry_date().is_some_and(|expiry| OffsetDateTime::now_utc() < expiry)
    }
}

/// Never zero, which a member takes for "never expires".
fn ttl_of(record: &Record) -> Duration {
    let remaining = record.expiry_date - OffsetDateTime::now_utc();
    Duration::try_from(remaining).unwrap_or_default() + TTL_MARGIN
}

/// For a write that does no harm if it runs twice.
async fn until_answered<T, F>(write: impl Fn() -> F) -> Result<T>
where
    F: Future<Output = hazelcast::Result<T>>,
{
    for _ in 1..ATTEMPTS {
        match write().await {
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {}
            result => return result.map_err(store_error),
        }
    }
    write().await.map_err(store_error)
}

fn store_error(error: hazelcast::Error) -> Error {
    match error.kind() {
        // The cause may quote the session's data.
        ErrorKind::Serialization => Error::Decode("the map's entry is not a session".to_owned()),
        _ => Error::Backend(format!("{error:#}")),
    }
}
