//! Whose code is being polled, and what its requests tell the call that they belong to.

use std::sync::Arc;

use futures_util::future::Either;
use parking_lot::{Mutex, MutexGuard};
use tracing::Span;

use super::subject::ClientNames;
use super::{IS_BUILT, span};
use crate::cluster::Cluster;
use crate::error::Error;
use crate::network::Connection;

tokio::task_local! {
    /// Not set in the user's own code.
    static SCOPE: Scope;
}

#[derive(Clone)]
enum Scope {
    Call(Arc<Notes>),
    /// The client's own tasks.
    Background,
    /// A closure of the user's that a call runs.
    User,
}

/// What a call learns while it runs.
pub(super) struct Notes(Mutex<Noted>);

pub(super) struct Noted {
    pub(super) span: Span,
    pub(super) client: Option<Arc<ClientNames>>,
    /// Where its last request went.
    pub(super) connection: Option<Arc<Connection>>,
    retries: u32,
}

impl Default for Noted {
    fn default() -> Self {
        Self { span: Span::none(), client: None, connection: None, retries: 0 }
    }
}

impl Notes {
    pub(super) fn new(cluster: Option<&Cluster>) -> Arc<Self> {
        let client = cluster.map(Cluster::names);
        Arc::new(Self(Mutex::new(Noted { client, ..Noted::default() })))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Noted> {
        self.0.lock()
    }
}

/// Whether a call that is made or first polled now is one of the user's.
pub(super) fn is_users() -> bool {
    SCOPE.try_with(|scope| matches!(scope, Scope::User)).unwrap_or(true)
}

pub(super) fn within<R>(notes: &Arc<Notes>, poll: impl FnOnce() -> R) -> R {
    SCOPE.sync_scope(Scope::Call(Arc::clone(notes)), poll)
}

/// For a task of the client's own, whose calls get no spans and are not measured.
pub(crate) fn unobserved<F: Future>(task: F) -> impl Future<Output = F::Output> {
    SCOPE.scope(Scope::Background, task)
}

/// For `work` that the current call hands to the client's task and waits for.
pub(crate) fn on_behalf_of_caller<F: Future>(work: F) -> impl Future<Output = F::Output> {
    match SCOPE.try_with(Scope::clone) {
        Ok(scope @ Scope::Call(_)) => Either::Left(SCOPE.scope(scope, work)),
        _ => Either::Right(work),
    }
}

/// Runs a closure of the user's, whose calls get spans of their own.
pub(crate) fn as_user<R>(closure: impl FnOnce() -> R) -> R {
    SCOPE.sync_scope(Scope::User, closure)
}

/// As [`as_user`], for one that gives a future.
pub(crate) fn as_user_async<F: Future>(
    closure: impl FnOnce() -> F,
) -> impl Future<Output = F::Output> {
    SCOPE.scope(Scope::User, as_user(closure))
}

#[inline]
fn note(change: impl FnOnce(&mut Noted)) {
    if IS_BUILT {
        let _ = SCOPE.try_with(|scope| {
            if let Scope::Call(notes) = scope {
                change(&mut notes.lock());
            }
        });
    }
}

/// The current call sends a request.
#[inline]
pub(crate) fn note_request(cluster: &Cluster, connection: &Arc<Connection>) {
    note(|noted| {
        noted.client.get_or_insert_with(|| cluster.names());
        if !noted.span.is_disabled() {
            noted.connection = Some(Arc::clone(connection));
        }
    });
}

/// The current call tries again, after an error or else after a conflict with another writer.
pub(crate) fn note_retry(cause: Option<&Error>) {
    note(|noted| {
        noted.retries = noted.retries.saturating_add(1);
        span::retry(noted, noted.retries, cause);
    });
}

/// The current call runs an SQL statement. Its `text` is made only if there is a span.
pub(crate) fn note_query(text: impl FnOnce() -> String) {
    note(|noted| {
        if !noted.span.is_disabled() {
            noted.span.record("db.query.text", text());
        }
    });
}
