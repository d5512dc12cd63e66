//! What calls that run a user's closure have in common. Unlike a [`Call`](crate::Call), such a call
//! borrows what its closure does, and fails with the closure's error type.

use std::task::{Context, Poll, ready};

use futures_util::future::BoxFuture;

use crate::error::Error;

/// Makes a struct a future. It needs a field `call: BorrowingCall<'a, Options, T, E>`.
macro_rules! borrowing_call {
    ($name:ident) => {
        impl<T, E> Unpin for $name<'_, T, E> {}

        impl<T, E: From<$crate::error::Error>> Future for $name<'_, T, E> {
            type Output = Result<T, E>;

            fn poll(
                mut self: std::pin::Pin<&mut Self>,
                cx: &mut std::task::Context<'_>,
            ) -> std::task::Poll<Self::Output> {
                self.call.poll(cx)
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

/// A future that is made from its options when it is first polled. Later options have no effect.
pub(crate) struct BorrowingCall<'a, O, T, E> {
    pub(crate) options: O,
    start: Option<Start<'a, O, Result<T, E>>>,
    running: Option<BoxFuture<'a, Result<T, E>>>,
}

type Start<'a, O, R> = Box<dyn FnOnce(O) -> BoxFuture<'a, R> + Send + 'a>;

impl<'a, O: Copy + Default, T, E: From<Error>> BorrowingCall<'a, O, T, E> {
    pub(crate) fn new<F>(start: impl FnOnce(O) -> F + Send + 'a) -> Self
    where
        F: Future<Output = Result<T, E>> + Send + 'a,
    {
        let start: Start<'a, O, _> = Box::new(|options| Box::pin(start(options)));
        Self { options: O::default(), start: Some(start), running: None }
    }

    pub(crate) fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<T, E>> {
        if let Some(start) = self.start.take() {
            self.running = Some(start(self.options));
        }
        let Some(running) = &mut self.running else {
            return Poll::Ready(Err(crate::cluster::spent().into()));
        };
        let result = ready!(running.as_mut().poll(cx));
        self.running = None;
        Poll::Ready(result)
    }
}
