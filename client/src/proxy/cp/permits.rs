//! [`Permits`], and those that were forgotten.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;
use std::{fmt, mem};

use hazelcast_derive::blocking_api;
use parking_lot::Mutex;

use super::caller::{Caller, delegate, retry_release};
use super::object::{GroupKey, Site};
use super::seat::Seat;
use super::semaphore::Semaphore;
use super::sessionless;
use crate::cluster::{Call, deadline};
use crate::error::{Error, ErrorKind, Result};

/// Permits of a [`Semaphore`]. They may move between tasks and threads.
///
/// Dropping them gives them back in the background; [`release`](Self::release) waits for that.
#[must_use = "dropping permits gives them back"]
pub struct Permits {
    pub(super) share: Share,
    pub(super) semaphore: Semaphore,
}

#[blocking_api]
impl Permits {
    /// How many permits these are.
    pub fn count(&self) -> usize {
        self.share.count.unsigned_abs() as usize
    }

    /// Gives the permits back. If the call fails or is dropped, that goes on in the background.
    ///
    /// # Errors
    /// [`LockLost`](crate::ErrorKind::LockLost) if the CP session was lost, so that others may
    /// have had the permits meanwhile.
    pub fn release(self) -> Call<()> {
        let Self { mut share, semaphore } = self;
        delegate(semaphore.cluster(), Duration::ZERO, move |caller| {
            if share.seat.is_none() {
                deadline::note_write();
            }
            share.release(Some(caller))
        })
    }

    /// Keeps the permits taken without a guard, until [`Semaphore::release`] gives them back.
    ///
    /// Those of a session-aware semaphore also come back when the client ends. To be rid of
    /// permits for good, use [`Semaphore::reduce_permits`].
    pub fn forget(self) {
        let Self { mut share, semaphore } = self;
        match &semaphore.state {
            Some(state) if share.count > 0 => state.forgotten.put(share),
            _ => share.count = 0,
        }
    }
}

impl fmt::Debug for Permits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Permits")
            .field("semaphore", &self.semaphore.name())
            .field("count", &self.count())
            .finish_non_exhaustive()
    }
}

/// Permits that dropping gives back.
pub(super) struct Share {
    site: Arc<Site>,
    /// None if no session holds them.
    seat: Option<Seat>,
    count: i32,
}

impl Share {
    pub(super) fn new(site: &Arc<Site>, seat: Option<Seat>, count: i32) -> Self {
        Self { site: Arc::clone(site), seat, count: count.max(0) }
    }

    /// Leaves this share empty.
    pub(super) fn release(
        &mut self,
        caller: Option<Caller>,
    ) -> impl Future<Output = Result<()>> + use<> {
        let (site, count) = (Arc::clone(&self.site), mem::take(&mut self.count));
        // Members remember just an owner's last request. If a copy of that may yet come, the
        // release must not take its place.
        let seat =
            self.seat.take().map(|seat| if seat.is_in_doubt() { seat.neighbour() } else { seat });
        async move {
            match seat {
                _ if count == 0 => Ok(()),
                Some(seat) => {
                    let released =
                        seat.release(caller.as_ref(), |ids| site.release(ids, count)).await;
                    released.inspect_err(|_| seat.doubt())
                }
                None => {
                    let release =
                        || site.release(sessionless::new_ids(), count).urgent().repeatable(false);
                    // Members would apply a repeat twice.
                    let may_have_run = |error: &Error| error.kind() == ErrorKind::OutcomeUnknown;
                    retry_release(&site.cluster, caller.as_ref(), release, may_have_run).await
                }
            }
        }
    }

    fn shares_session_with(&self, other: &Self) -> bool {
        let seats = self.seat.as_ref().zip(other.seat.as_ref());
        seats.is_some_and(|(ours, theirs)| Arc::ptr_eq(&ours.session, &theirs.session))
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        if self.count > 0 {
            let release = self.release(None);
            self.site.cluster.in_background(async move {
                if let Err(error) = release.await {
                    tracing::debug!(%error, "could not give back dropped permits");
                }
            });
        }
    }
}

/// For each session-aware semaphore, the permits without a guard: one share for each session,
/// oldest first. They keep their sessions alive.
#[derive(Default)]
pub(super) struct Forgotten(Mutex<HashMap<(GroupKey, String), Vec<Share>>>);

impl Forgotten {
    fn put(&self, mut share: Share) {
        let mut all = self.0.lock();
        let shares = all.entry((share.site.group_key(), share.site.name.clone())).or_default();
        match shares.iter_mut().find(|kept| kept.shares_session_with(&share)) {
            Some(kept) => kept.count = kept.count.saturating_add(mem::take(&mut share.count)),
            None => shares.push(share),
        }
    }

    pub(super) fn take(&self, site: &Site, wanted: i32) -> Result<Vec<Share>> {
        let (mut all, key) = (self.0.lock(), (site.group_key(), site.name.clone()));
        let shares = all.get_mut(&key).map_or(&mut [][..], Vec::as_mut_slice);
        let have = shares.iter().fold(0, |sum, share| share.count.saturating_add(sum));
        if have < wanted {
            return Err(Error::invalid_argument(format_args!(
                "cannot release {wanted} permits of the session-aware semaphore {:?}, as this client has forgotten {have}",
                site.name
            )));
        }
        let (mut taken, mut left) = (Vec::new(), wanted);
        for share in shares {
            let count = share.count.min(left);
            (share.count, left) = (share.count - count, left - count);
            taken.push(Share::new(&share.site, share.seat.as_ref().map(Seat::neighbour), count));
        }
        all.retain(|_, shares| {
            shares.retain(|share| share.count > 0);
            !shares.is_empty()
        });
        Ok(taken)
    }
}
