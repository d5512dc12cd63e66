//! Starting a transaction.

use std::sync::Arc;
use std::time::Duration;

use super::Transaction;
use super::session::Session;
use crate::cluster::{Call, Cluster, Target};
use crate::error::{Error, Result};
use crate::protocol::codec::transaction::Create;
use crate::proxy::arguments::{index, millis};
use crate::proxy::calls::{Deferred, call_with_options};
use crate::proxy::near_cache::NearCaches;

const ONE_PHASE: i32 = 1;
const TWO_PHASE: i32 = 2;

struct Options {
    cluster: Cluster,
    near_caches: Arc<NearCaches>,
    time_limit: Duration,
    durability: usize,
    phases: i32,
}

/// A [`Call`] that starts a transaction.
#[must_use = "a call sends nothing until it is awaited"]
pub struct BeginCall {
    call: Deferred<Transaction, Options>,
}

call_with_options!(BeginCall => Transaction);

impl BeginCall {
    pub(crate) fn new(cluster: Cluster, near_caches: Arc<NearCaches>) -> Self {
        let time_limit = Duration::from_secs(120);
        let options =
            Options { cluster, near_caches, time_limit, durability: 1, phases: TWO_PHASE };
        Self { call: Deferred::new(options, |options| Call::composite(begin(options))) }
    }

    /// How long the transaction has to commit, which also bounds each wait for a key's lock.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.call.set(|options| options.time_limit = limit);
        self
    }

    /// How many other members keep the log of a two-phase transaction. If its member dies, they
    /// can finish or undo it, but not before this client has ended. The default is 1.
    pub fn durability(mut self, backups: usize) -> Self {
        self.call.set(|options| options.durability = backups);
        self
    }

    /// Commits without preparing first. That is faster, but a failure can leave a part applied,
    /// and the keys that it locks cannot be read by others until it ends.
    pub fn one_phase(mut self) -> Self {
        self.call.set(|options| options.phases = ONE_PHASE);
        self
    }
}

async fn begin(options: Options) -> Result<Transaction> {
    let Options { cluster, near_caches, time_limit, durability, phases } = options;
    if time_limit.is_zero() {
        return Err(Error::invalid_argument("a transaction's time_limit must not be zero"));
    }
    let coordinator = cluster.coordinator(Target::Any).await?;
    let session = Session::start(&cluster, coordinator, time_limit);
    let create = cluster.invoke(&Create {
        timeout: millis(time_limit),
        durability: index(durability),
        transaction_type: phases,
        thread_id: session.0.owner(),
    });
    // A member rolls back what a lost connection began, so the request is idempotent.
    let create = create.to(session.0.target()).repeatable(true);
    let created = create.record_outcome(&cluster, session, |session, created| {
        if let Ok(created) = created {
            session.0.set_id(created.response);
        }
    });
    let (session, created) = created.await;
    created.map(|_| Transaction { cluster, near_caches, session })
}
