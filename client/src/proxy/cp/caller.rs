//! Calls that run to their end in the client's background task, which makes them cancel-safe.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use tokio::sync::{SetOnce, oneshot};

use crate::cluster::{Call, Cluster, SingleCall, telemetry};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::errors;
use crate::proxy::calls::with_call_timeout;

/// The caller that waits for a [`background_call`].
#[derive(Clone)]
pub(super) struct Caller(Arc<SetOnce<Error>>);

impl Caller {
    /// Ends once nobody waits for the result.
    pub(super) async fn gone(&self) -> Error {
        self.0.wait().await.clone()
    }

    /// Awaits a single request, but withdraws it if the caller leaves before a member sees it.
    pub(super) async fn unless_gone<T: 'static>(&self, mut call: SingleCall<T>) -> Result<T> {
        tokio::select! {
            biased;
            error = self.gone() => if call.withdraw() { Err(error) } else { call.await },
            result = &mut call => result,
        }
    }

    /// Fails the call, while the work goes on to clean up.
    pub(super) fn fail(&self, error: Error) {
        let _ = self.0.set(error);
    }
}

/// A call that hands `work` to the client's task when first polled, and may take `wait` on top of
/// the call timeout. A result that nobody takes is dropped, which must release what it holds.
pub(super) fn background_call<T, F>(
    cluster: &Cluster,
    wait: Duration,
    work: impl FnOnce(Caller) -> F + Send + 'static,
) -> Call<T>
where
    T: Send + 'static,
    F: Future<Output = Result<T>> + Send + 'static,
{
    let keep_open = cluster.clone();
    with_call_timeout(cluster, wait, async move {
        if keep_open.is_closing() {
            return Err(Error::closed());
        }
        let caller =
            scopeguard::guard(Caller(Arc::default()), |caller| caller.fail(CALLER_GONE.clone()));
        let (work, (reply, result)) = (work(Caller(Arc::clone(&caller.0))), oneshot::channel());
        let work = telemetry::on_behalf_of_caller(work);
        keep_open.in_background(async move { drop(reply.send(work.await)) });
        tokio::select! {
            biased;
            result = result => result.unwrap_or_else(|_| Err(Error::closed())),
            error = caller.gone() => Err(error),
            () = keep_open.closing() => Err(Error::closed()),
        }
    })
}

/// Built once, as every background call ends with it. No user sees it.
static CALLER_GONE: LazyLock<Error> =
    LazyLock::new(|| Error::new(ErrorKind::Closed, "the caller left"));

/// Makes an `attempt` to give something back until it has run, or its error `is_final`. A refusal
/// fails the `caller`'s call, while the attempts go on.
pub(super) async fn retry_release<T, F: Future<Output = Result<T>>>(
    cluster: &Cluster,
    caller: Option<&Caller>,
    attempt: impl FnMut() -> F,
    is_final: fn(&Error) -> bool,
) -> Result<T> {
    use errors::{
        ILLEGAL_ARGUMENT, ILLEGAL_MONITOR_STATE, SESSION_EXPIRED_EXCEPTION,
        WAIT_KEY_CANCELLED_EXCEPTION,
    };
    let has_ended = |error: &Error| {
        // The answers of a lock or a semaphore that has nothing to take back.
        let has_run = matches!(
            error.code(),
            Some(
                ILLEGAL_ARGUMENT
                    | ILLEGAL_MONITOR_STATE
                    | SESSION_EXPIRED_EXCEPTION
                    | WAIT_KEY_CANCELLED_EXCEPTION
            )
        );
        let has_ended = has_run || is_final(error) || error.kind() == ErrorKind::Destroyed;
        if let Some(caller) = caller.filter(|_| !has_ended && error.class_name().is_some()) {
            caller.fail(error.clone().context("the release goes on in the background"));
        }
        has_ended
    };
    cluster.retry_until_run("release a CP lock or permits", attempt, has_ended).await
}

/// Counts a failure, and sleeps twice as long as after the one before, up to a second.
pub(super) async fn back_off(failures: &mut u32) {
    tokio::time::sleep(Duration::from_millis(1 << *failures)).await;
    *failures = (*failures + 1).min(10);
}

/// As [`back_off`], before a request that failed with `cause` is sent again.
pub(super) async fn back_off_to_retry(cause: &Error, failures: &mut u32) {
    telemetry::note_retry(Some(cause));
    back_off(failures).await;
}

/// The result of a wait that has no timeout.
pub(super) fn granted<T>(grant: Option<T>) -> Result<T> {
    grant.ok_or_else(|| Error::protocol("a member ended a wait that had no time limit"))
}
