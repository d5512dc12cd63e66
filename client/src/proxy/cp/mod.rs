//! The CP subsystem: structures that stay consistent through crashes and network splits, for as
//! long as most members of their group are up.
//!
//! It needs Hazelcast Enterprise, or free members up to 5.4.
//!
//! ```no_run
//! # async fn run(client: hazelcast::Client) -> hazelcast::Result<()> {
//! let visits = client.cp().atomic_long("visits@stats").await?;
//! println!("visitor {}", visits.increment_and_get().await?);
//!
//! let guard = client.cp().lock("leader").await?.lock().await?;
//! println!("leading with fence {}", guard.fence());
//! guard.unlock().await?;
//! # Ok(()) }
//! ```

mod caller;
mod guard;
mod latch;
mod lock;
mod name;
mod object;
mod permits;
mod semaphore;
mod session;
mod session_owner;
mod sessionless;

use std::fmt;
use std::sync::Arc;

pub use self::guard::FencedLockGuard;
pub(crate) use self::guard::NO_FENCE;
pub(crate) use self::object::CpObject;
pub use self::permits::Permits;
pub(crate) use self::semaphore::PERMITS;
use self::{permits::ForgottenPermits, session::Sessions};
pub use super::exports::cp::*;
use crate::cluster::Cluster;

/// The way to a client's CP structures. Cheap to clone.
///
/// A structure is called `name`, in the default CP group, or `name@group`. Getting a handle asks
/// the cluster, so keep it. That fails with
/// [`InvalidArgument`](crate::ErrorKind::InvalidArgument) for a malformed name, and with
/// [`Unsupported`](crate::ErrorKind::Unsupported) on free members from 5.5 on.
///
/// ```no_run
/// async fn invoice_number(client: &hazelcast::Client) -> hazelcast::Result<i64> {
///     client.cp().atomic_long("invoices@billing").await?.increment_and_get().await
/// }
/// ```
#[doc(alias = "CPSubsystem")]
#[derive(Clone)]
pub struct Cp {
    pub(crate) cluster: Cluster,
    state: Arc<CpState>,
}

crate::cluster::telemetry::subject!(Cp, |cp| &cp.cluster);

/// What all CP handles of one client share.
#[derive(Default)]
pub(crate) struct CpState {
    sessions: Sessions,
    forgotten: ForgottenPermits,
}

impl Cp {
    pub(crate) fn new(cluster: Cluster, state: Arc<CpState>) -> Self {
        Self { cluster, state }
    }
}

impl fmt::Debug for Cp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cp").finish_non_exhaustive()
    }
}
