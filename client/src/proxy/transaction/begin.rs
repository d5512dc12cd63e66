//! Starting a transaction.

use std::time::Duration;

use hazelcast_derive::twin;

use super::Transaction;
use super::session::Session;
use crate::client::Client;
use crate::cluster::{Call, Target};
use crate::error::{Error, Result};
use crate::protocol::codec::transaction::Create;
use crate::proxy::arguments::millis;
use crate::proxy::calls::{Deferred, call_with_options};

const ONE_PHASE: i32 = 1;
const TWO_PHASE: i32 = 2;

struct Options {
    client: Client,
    time_limit: Duration,
    durability: u8,
    phases: i32,
}

/// A [`Call`] that starts a transaction.
#[must_use = "a call sends nothing until it is awaited"]
pub struct BeginCall<T> {
    call: Deferred<T, Options>,
}

call_with_options!(BeginCall<T> => T);

#[twin]
impl Client {
    /// Starts a transaction, by default a two-phase one that has two minutes.
    #[twin(wrap)]
    pub fn transaction(&self) -> BeginCall<Transaction> {
        let time_limit = Duration::from_secs(120);
        let options =
            Options { client: self.clone(), time_limit, durability: 1, phases: TWO_PHASE };
        BeginCall { call: Deferred::new(options, |options| Call::composite(begin(options))) }
    }
}

impl BeginCall<Transaction> {
    /// How long the transaction has to commit, which also bounds each wait for a key's lock.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.call.set(|options| options.time_limit = limit);
        self
    }

    /// How many other members keep the log of a two-phase transaction. If its member dies, they
    /// can finish or undo it, but not before this client has ended. The default is 1.
    pub fn durability(mut self, backups: u8) -> Self {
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

async fn begin(Options { client, time_limit, durability, phases }: Options) -> Result<Transaction> {
    if time_limit.is_zero() {
        return Err(Error::invalid_argument("a transaction's time_limit must not be zero"));
    }
    let cluster = &client.cluster;
    let (_, connection) = cluster.coordinator(Target::Any).await?;
    let session = Session::start(cluster, connection, time_limit);
    let create = cluster.invoke(&Create {
        timeout: millis(time_limit),
        durability: durability.into(),
        transaction_type: phases,
        thread_id: session.0.owner(),
    });
    // A member rolls back what a lost connection began, so that leaves nothing in doubt.
    let create = create.to(session.0.target()).repeatable(true);
    let created = create.settling(cluster, session, |session, created| {
        if let Ok(created) = created {
            session.0.set_id(created.response);
        }
    });
    let (session, created) = created.await;
    created.map(|_| Transaction { client, session })
}
