//! Changes to maps, multimaps, queues, lists and sets that take effect together or not at all.

mod begin;
mod object;
mod queue;
mod session;

use std::fmt;
use std::sync::Arc;

use hazelcast_derive::blocking_api;
use uuid::Uuid;

pub use self::begin::BeginCall;
pub(crate) use self::object::TransactionalObject;
use self::session::RollbackOnDrop;
pub use super::exports::transaction::*;
use super::near_cache::NearCaches;
use crate::cluster::{Call, Cluster};

/// An open transaction. It may move between tasks and threads.
///
/// Its handles see its own changes; others see them after [`commit`](Self::commit). Dropping it
/// rolls it back in the background.
///
/// It lives on one member, which runs its calls one at a time. It can no longer commit once it has
/// lost that member, has passed its time limit, or one of its calls was dropped or timed out after
/// being sent. All calls then fail with
/// [`TransactionAborted`](crate::ErrorKind::TransactionAborted).
///
/// ```no_run
/// async fn order(client: &hazelcast::Client) -> hazelcast::Result<()> {
///     let transaction = client.transaction().await?;
///     transaction.map::<i64, String>("orders").set(&7, "apples").await?;
///     transaction.queue::<i64>("to-ship").offer(&7).await?;
///     transaction.commit().await
/// }
/// ```
#[doc(alias = "TransactionContext")]
#[must_use = "dropping a transaction rolls it back"]
pub struct Transaction {
    cluster: Cluster,
    near_caches: Arc<NearCaches>,
    session: RollbackOnDrop,
}

crate::cluster::telemetry::subject!(Transaction, |transaction| &transaction.cluster);

#[blocking_api]
impl Transaction {
    /// The id by which members' logs know it.
    pub fn id(&self) -> Uuid {
        self.session.0.id()
    }

    /// Applies all its changes, and releases its locks.
    ///
    /// # Errors
    /// [`TransactionAborted`](crate::ErrorKind::TransactionAborted) if nothing was applied, and
    /// [`OutcomeUnknown`](crate::ErrorKind::OutcomeUnknown) if the client cannot tell.
    ///
    /// # Cancel safety
    /// If the call is dropped before it is sent, the transaction rolls back. After, the commit
    /// goes on.
    pub fn commit(self) -> Call<()> {
        Call::composite(async move {
            let Self { cluster, session, .. } = &self;
            let result = session.0.commit(cluster).await;
            // A member that fails a commit keeps the locks until it is told to roll back.
            if result.as_ref().is_err_and(|error| error.class_name().is_some()) {
                let _ = Arc::clone(&session.0).roll_back().await;
            }
            result
        })
    }

    /// Discards all its changes, and waits until its locks are released.
    ///
    /// If its member is lost this succeeds at once, as nothing can commit any more. A member that
    /// has died leaves keys locked for the time limit, and may keep taken items from their
    /// collection for good. In a passive cluster this fails, and goes on in the background.
    pub fn rollback(self) -> Call<()> {
        Call::composite(async move {
            let transaction = self;
            Arc::clone(&transaction.session.0).roll_back().await
        })
    }
}

impl fmt::Debug for Transaction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Transaction").field(&self.id()).finish()
    }
}
