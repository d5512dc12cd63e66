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
use tracing::Instrument;

/// How often a write is made if its reply is lost, as when a member dies.
const ATTEMPTS: usize = 3;
/// Members round the time at which an entry expires down to a second.
const TTL_MARGIN: Duration = Duration::from_secs(1);

type Sessions = Map<String, Json<StoredSession>>;

/// Keeps each session as one entry of a map, which expires with it. Cheap to clone.
///
/// A new session never takes the id of another. A session that was deleted or has expired stays so:
/// saving it, as a request that began before a logout does, succeeds and stores nothing. Of two
/// requests that save one session, the later one wins.
#[derive(Clone, Debug)]
pub struct HazelcastStore {
    map: Sessions,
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
        let stored = Json(StoredSession::from(&*record));
        loop {
            let key = record.id.to_string();
            // After a lost reply this may find its own entry, which is then left to expire.
            let put = || self.map.put_if_absent(&key, &stored).ttl(stored.0.ttl());
            if until_answered(put).await?.is_none() {
                return Ok(());
            }
            record.id = Id::default();
        }
    }

    async fn save(&self, record: &Record) -> Result<()> {
        let save = replace(self.map.clone(), record.id.to_string(), StoredSession::from(record));
        // A task of its own, so that a dropped request leaves no entry without its TTL.
        let saved = tokio::spawn(save.in_current_span()).await;
        saved.map_err(|error| Error::Backend(error.to_string()))?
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

    /// Never zero, which a member takes for "never expires".
    fn ttl(&self) -> Duration {
        let remaining = self.expiry_date().map(|expiry| expiry - OffsetDateTime::now_utc());
        remaining.and_then(|remaining| Duration::try_from(remaining).ok()).unwrap_or_default()
            + TTL_MARGIN
    }
}

/// Replaces a live session. A write that carries a TTL would create the entry if a `delete` came
/// first, so the TTL follows in a request of its own, which creates nothing.
async fn replace(map: Sessions, key: String, mut session: StoredSession) -> Result<()> {
    let change = |old: Option<Json<StoredSession>>| {
        old.filter(|old| old.is_live() && session.is_live()).map(|_| Json(session.clone()))
    };
    if until_answered(|| map.update(&key, change)).await?.is_none() {
        return Ok(());
    }
    // Of two saves at once, the earlier one's TTL may come last.
    while until_answered(|| map.set_ttl(&key, session.ttl())).await? {
        match map.entry_view(&key).await.map_err(store_error)? {
            Some(view) if view.value.expiry_seconds != session.expiry_seconds => {
                session = view.value.0;
            }
            _ => break,
        }
    }
    Ok(())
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
