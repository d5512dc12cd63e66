//! The handles to a client's shared state, and which of them keep it open.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::Shared;
use crate::error::Error;

/// How many copies there are of a count that every call writes, so that threads seldom share one.
pub(crate) const STRIPES: usize = 16;

/// The copy that this thread uses.
#[inline]
pub(crate) fn thread_stripe() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    thread_local! {
        static STRIPE: Cell<usize> = const { Cell::new(STRIPES) };
    }
    if STRIPE.get() >= STRIPES {
        STRIPE.set(NEXT.fetch_add(1, Ordering::Relaxed) % STRIPES);
    }
    STRIPE.get()
}

/// A handle to everything that one client shares. Dropping the last one shuts the client down.
#[derive(Clone)]
pub(crate) struct Cluster(Arc<HandleInner>);

/// Aligned, so that its reference count has a cache line to itself.
#[repr(align(64))]
struct HandleInner {
    shared: Arc<Shared>,
    /// Set for the users' handles, and not for those of the client's own background work.
    keeps_open: Option<Arc<CloseOnDrop>>,
    stripes: OnceLock<Box<[Cluster; STRIPES]>>,
}

struct CloseOnDrop(Arc<Shared>);

impl Drop for CloseOnDrop {
    fn drop(&mut self) {
        self.0.lifecycle.begin_closing(Error::closed());
    }
}

impl Cluster {
    fn new(shared: Arc<Shared>, keeps_open: Option<Arc<CloseOnDrop>>) -> Self {
        Self(Arc::new(HandleInner { shared, keeps_open, stripes: OnceLock::new() }))
    }

    pub(super) fn keeping_open(shared: Arc<Shared>) -> Self {
        Self::new(Arc::clone(&shared), Some(Arc::new(CloseOnDrop(shared))))
    }

    /// A handle for background work: it does not keep the client open, and its calls go on for a
    /// moment after shutdown begins, so that they can release what the client holds.
    pub(crate) fn detached(&self) -> Self {
        Self::detached_from(Arc::clone(self.shared()))
    }

    pub(super) fn detached_from(shared: Arc<Shared>) -> Self {
        Self::new(shared, None)
    }

    #[inline]
    pub(super) fn is_detached(&self) -> bool {
        self.0.keeps_open.is_none()
    }

    /// A clone whose reference count other threads seldom write.
    #[inline]
    pub(super) fn clone_for_thread(&self) -> Self {
        let HandleInner { shared, keeps_open, stripes } = &*self.0;
        if keeps_open.is_none() {
            // Such a handle is made for one task.
            return self.clone();
        }
        let stripe = |_| Self::new(Arc::clone(shared), keeps_open.clone());
        stripes.get_or_init(|| Box::new(std::array::from_fn(stripe)))[thread_stripe()].clone()
    }

    #[inline]
    pub(super) fn shared(&self) -> &Arc<Shared> {
        &self.0.shared
    }
}
