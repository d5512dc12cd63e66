//! What calls that run a user's closure have in common. Unlike a [`Call`](crate::Call), such a call
//! borrows what its closure does, and fails with the closure's error type.

use std::task::{Context, Poll, ready};

use futures_util::future::BoxFuture;

use crate::cluster::telemetry::{CallError, Observation};
use crate::error::Error;

/// Makes a struct a future. It needs a field `call: BorrowingCall<'a, Options, T, E>`.
macro_rules! borrowing_call {
    ($name:ident) => {
        impl<T, E> Unpin for $name<'_, T, E> {}

        impl<T, E> $crate::cluster::telemetry::Observed for $name<'_, T, E> {
            fn observation(&mut self) -> &mut $crate::cluster::telemetry::Observation {
                &mut self.call.observation
            }
        }

        impl<T, E: From<$crate::error::Error>> Future for $name<'_, T, E> {
            type Output = Result<T, E>;

            fn poll(
                mut self: std::pin::Pin<&mut Self>,
                cx: &mut std::task::Context<'_>,
            ) -> std::task::Poll<Self::Output> {
                self.call.poll(cx).map_err($crate::proxy::borrowing_call::Failure::into_users)
            }
        }

        impl<T, E> std::fmt::Debug for $name<'_, T, E> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use borrowing_call;

/// Keeps the client's errors apart from the closure's until the call ends, for its telemetry.
pub(crate) enum Failure<E> {
    Client(Error),
    Closure(E),
}

impl<E: From<Error>> Failure<E> {
    pub(crate) fn into_users(self) -> E {
        match self {
            Self::Client(error) => error.into(),
            Self::Closure(error) => error,
        }
    }
}

impl<E> From<Error> for Failure<E> {
    fn from(error: Error) -> Self {
        Self::Client(error)
    }
}

impl<E> CallError for Failure<E> {
    fn of_client(&self) -> Option<&Error> {
        match self {
            Self::Client(error) => Some(error),
            Self::Closure(_) => None,
        }
    }
}

/// A future that is made from its options when it is first polled. Later options have no effect.
pub(crate) struct BorrowingCall<'a, O, T, E> {
    pub(crate) options: O,
    pub(crate) observation: Observation,
    start: Option<Start<'a, O, Result<T, Failure<E>>>>,
    running: Option<BoxFuture<'a, Result<T, Failure<E>>>>,
}

type Start<'a, O, R> = Box<dyn FnOnce(O) -> BoxFuture<'a, R> + Send + 'a>;

impl<'a, O: Copy + Default, T, E: From<Error>> BorrowingCall<'a, O, T, E> {
    pub(crate) fn new<F>(start: impl FnOnce(O) -> F + Send + 'a) -> Self
    where
        F: Future<Output = Result<T, Failure<E>>> + Send + 'a,
    {
        let start: Start<'a, O, _> = Box::new(|options| Box::pin(start(options)));
        Self {
            options: O::default(),
            observation: Observation::default(),
            start: Some(start),
            running: None,
        }
    }

    pub(crate) fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<T, Failure<E>>> {
        if let Some(start) = self.start.take() {
            self.running = Some(start(self.options));
        }
        let Some(running) = &mut self.running else {
            return Poll::Ready(Err(crate::cluster::spent().into()));
        };
        let result = ready!(self.observation.poll(|| running.as_mut().poll(cx)));
        self.running = None;
        Poll::Ready(result)
    }
}
