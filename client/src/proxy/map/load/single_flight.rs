//! Lets the callers that miss one key take turns to load it, until one of them has a result.
//!
//! The tables belong to the process, so that its clients share their loaders. A hit never uses them.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Weak};
use std::time::Duration;

use parking_lot::Mutex;
use quick_cache::sync::Cache;
use tokio::sync::{OwnedMutexGuard, SetOnce};
use tokio::time::Instant;
use uuid::Uuid;

use crate::protocol::Data;
use crate::proxy::map::stored_entry::StoredEntry;

const MAX_ABSENCES: usize = 10_000;

static FLIGHTS: LazyLock<Mutex<HashMap<FlightKey, Weak<Flight>>>> = LazyLock::new(Mutex::default);
/// When a loader last found nothing.
static ABSENCES: LazyLock<Cache<FlightKey, Instant>> = LazyLock::new(|| Cache::new(MAX_ABSENCES));

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct FlightKey {
    cluster: Uuid,
    map: Arc<str>,
    key: Data,
}

impl FlightKey {
    pub(super) fn new(entry: &StoredEntry) -> Self {
        let (map, key) = (Arc::clone(&entry.map().object.name), entry.key().clone());
        Self { cluster: entry.cluster().identity(), map, key }
    }
}

/// The callers that wait for one key.
pub(super) struct Flight {
    key: FlightKey,
    turn: Arc<tokio::sync::Mutex<()>>,
    result: SetOnce<Option<Data>>,
}

pub(super) enum Turn {
    Load(LoadTurn),
    /// Another caller has loaded this, or found nothing.
    Done(Option<Data>),
}

/// The right to load. Dropping it unfinished passes it to the next caller.
pub(super) struct LoadTurn {
    flight: Arc<Flight>,
    _turn: OwnedMutexGuard<()>,
}

impl Flight {
    pub(super) async fn join(key: &FlightKey, absent_ttl: Option<Duration>) -> Turn {
        let flight = Self::for_key(key);
        // After joining, as a flight notes its absence before it leaves the table.
        if absent_ttl.is_some_and(|ttl| ABSENCES.get(key).is_some_and(|at| at.elapsed() < ttl)) {
            return Turn::Done(None);
        }
        let turn = tokio::select! {
            result = flight.result.wait() => return Turn::Done(result.clone()),
            turn = Arc::clone(&flight.turn).lock_owned() => turn,
        };
        match flight.result.get() {
            Some(result) => Turn::Done(result.clone()),
            None => Turn::Load(LoadTurn { flight, _turn: turn }),
        }
    }

    fn for_key(key: &FlightKey) -> Arc<Self> {
        let mut flights = FLIGHTS.lock();
        flights.get(key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let flight =
                Arc::new(Self { key: key.clone(), turn: Arc::default(), result: SetOnce::new() });
            flights.insert(key.clone(), Arc::downgrade(&flight));
            flight
        })
    }

    fn leave_table(&self) {
        let mut flights = FLIGHTS.lock();
        if flights.get(&self.key).is_some_and(|flight| std::ptr::eq(flight.as_ptr(), self)) {
            flights.remove(&self.key);
        }
    }
}

impl Drop for Flight {
    fn drop(&mut self) {
        self.leave_table();
    }
}

impl LoadTurn {
    /// Gives `result` to the callers that wait. Later ones start a flight of their own.
    pub(super) fn finish(self, result: Option<Data>, remember_absence: bool) {
        if result.is_some() {
            ABSENCES.remove(&self.flight.key);
        } else if remember_absence {
            ABSENCES.insert(self.flight.key.clone(), Instant::now());
        }
        self.flight.leave_table();
        let _ = self.flight.result.set(result);
    }
}
