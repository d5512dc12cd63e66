//! Calls with options, in the shapes that several structures share.

use std::time::Duration;

use super::arguments::millis;
use super::option_fields::{PutCallFields, TryCallFields};
use crate::cluster::telemetry::{Observation, Observed};
use crate::cluster::{Buffering, Call, Cluster, LateField, SingleCall, Subscription, deadline};

/// Makes a struct a future like [`Call`]. It needs a field `call: Deferred<Output, Options>`.
macro_rules! call_with_options {
    ($name:ident $(<$($parameter:ident $(: $bound:ident)?),+>)? => $output:ty) => {
        impl $(<$($parameter: Send + 'static),+>)? $name $(<$($parameter),+>)? {
            /// As [`Call::timeout`](crate::Call::timeout).
            pub fn timeout(mut self, timeout: std::time::Duration) -> Self {
                self.call.timeout = Some(timeout);
                self
            }
        }

        impl $(<$($parameter),+>)? $crate::cluster::telemetry::Observed for $name $(<$($parameter),+>)? {
            fn observation(&mut self) -> &mut $crate::cluster::telemetry::Observation {
                $crate::cluster::telemetry::Observed::observation(&mut self.call)
            }
        }

        impl $(<$($parameter),+>)? Unpin for $name $(<$($parameter),+>)? {}

        impl $(<$($parameter: Send $(+ $bound)? + 'static),+>)? Future for $name $(<$($parameter),+>)? {
            type Output = $crate::error::Result<$output>;

            fn poll(
                mut self: std::pin::Pin<&mut Self>,
                cx: &mut std::task::Context<'_>,
            ) -> std::task::Poll<Self::Output> {
                std::pin::Pin::new(self.call.started()).poll(cx)
            }
        }

        impl $(<$($parameter),+>)? std::fmt::Debug for $name $(<$($parameter),+>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use call_with_options;

/// A composite call that times out after `wait` plus the call timeout, unless the user sets a timeout.
pub(crate) fn with_call_timeout<T: Send + 'static>(
    cluster: &Cluster,
    wait: Duration,
    steps: impl Future<Output = crate::Result<T>> + Send + 'static,
) -> Call<T> {
    let limit = wait.checked_add(cluster.options().call_timeout);
    Call::composite(async move {
        match limit.filter(|_| deadline::enclosing().is_none()) {
            Some(limit) => deadline::within(limit, steps).await,
            None => steps.await,
        }
    })
}

/// A call that is made from its options when it is first polled. Later options have no effect.
pub(crate) struct Deferred<T, O> {
    stage: Stage<T, O>,
    pub(crate) timeout: Option<Duration>,
}

#[allow(clippy::large_enum_variant, reason = "the common case must not allocate")]
enum Stage<T, O> {
    Pending(O, fn(O) -> Call<T>, Observation),
    Started(Call<T>),
}

impl<T, O> Observed for Deferred<T, O> {
    fn observation(&mut self) -> &mut Observation {
        match &mut self.stage {
            Stage::Pending(.., observation) => observation,
            Stage::Started(call) => call.observation(),
        }
    }
}

impl<T: Send + 'static, O> Deferred<T, O> {
    pub(crate) fn new(options: O, start: fn(O) -> Call<T>) -> Self {
        Self { stage: Stage::Pending(options, start, Observation::default()), timeout: None }
    }

    pub(crate) fn failed(error: crate::Error) -> Self {
        Self { stage: Stage::Started(Call::failed(error)), timeout: None }
    }

    pub(crate) fn set(&mut self, change: impl FnOnce(&mut O)) {
        if let Stage::Pending(options, ..) = &mut self.stage {
            change(options);
        }
    }

    /// Adds a limit as [`Call::timeout`] does, also once the call has started.
    pub(crate) fn limit(&mut self, timeout: Duration) {
        match &mut self.stage {
            Stage::Pending(..) => {
                self.timeout = Some(self.timeout.map_or(timeout, |old| old.min(timeout)))
            }
            Stage::Started(call) => *call = std::mem::replace(call, Call::spent()).timeout(timeout),
        }
    }

    pub(crate) fn started(&mut self) -> &mut Call<T> {
        if matches!(self.stage, Stage::Pending(..))
            && let Stage::Pending(options, start, observation) =
                std::mem::replace(&mut self.stage, Stage::Started(Call::spent()))
        {
            let mut call = start(options);
            *call.observation() = observation;
            self.stage = Stage::Started(match self.timeout {
                Some(timeout) => call.timeout(timeout),
                None => call,
            });
        }
        match &mut self.stage {
            Stage::Started(call) => call,
            Stage::Pending(..) => unreachable!("it was just started"),
        }
    }
}

/// An encoded request whose options are `long` fields in it.
pub(crate) struct Encoded<T, F: 'static> {
    call: SingleCall<T>,
    fields: &'static F,
}

impl<T: Send + 'static, F> Deferred<T, Encoded<T, F>> {
    pub(crate) fn encoded(call: SingleCall<T>, fields: &'static F) -> Self {
        Self::new(Encoded { call, fields }, |encoded| encoded.call.into())
    }

    pub(crate) fn set_field(&mut self, field: fn(&F) -> &LateField, value: i64) {
        self.set(|encoded| encoded.call.set_field(field(encoded.fields), value));
    }

    /// Passes the result through `convert`, and keeps the options open.
    pub(crate) fn and_then<U: Send + 'static>(
        self,
        convert: impl FnOnce(T) -> crate::Result<U> + Send + 'static,
    ) -> Deferred<U, Encoded<U, F>> {
        match self.stage {
            Stage::Pending(Encoded { call, fields }, ..) => {
                Deferred::encoded(call.and_then(convert), fields)
            }
            Stage::Started(call) => {
                Deferred { stage: Stage::Started(call.and_then(convert)), timeout: None }
            }
        }
    }
}

/// A [`Call`] that gives up at once if it would have to wait, unless told how long it may.
#[must_use = "a call sends nothing until it is awaited"]
pub struct TryCall<T> {
    call: Deferred<T, (TryRequest<T>, Option<Duration>)>,
}

#[allow(clippy::large_enum_variant, reason = "the common case must not allocate")]
enum TryRequest<T> {
    /// One request, with the field that says how long the member may hold it.
    Single(SingleCall<T>, &'static LateField),
    Composite(Box<dyn FnOnce(Duration) -> Call<T> + Send>),
}

call_with_options!(TryCall<T> => T);

impl<T: Send + 'static> TryCall<T> {
    pub(crate) fn new(call: SingleCall<T>, fields: &'static TryCallFields) -> Self {
        Self::from_request(TryRequest::Single(call, &fields.timeout))
    }

    /// A call with logic of its own, which is told how long it may wait.
    pub(crate) fn composite<F>(steps: impl FnOnce(Duration) -> F + Send + 'static) -> Self
    where
        F: Future<Output = crate::Result<T>> + Send + 'static,
    {
        Self::with_wait(|wait| Call::composite(steps(wait)))
    }

    /// The call that `start` makes once it is known how long it may wait.
    pub(crate) fn with_wait(start: impl FnOnce(Duration) -> Call<T> + Send + 'static) -> Self {
        Self::from_request(TryRequest::Composite(Box::new(start)))
    }

    fn from_request(request: TryRequest<T>) -> Self {
        let start = |options: (TryRequest<T>, Option<Duration>)| match options {
            (TryRequest::Single(call, _), None) => call.into(),
            (TryRequest::Single(mut call, field), Some(wait)) => {
                call.set_field(field, millis(wait));
                call.waiting(wait).into()
            }
            (TryRequest::Composite(steps), wait) => steps(wait.unwrap_or_default()),
        };
        Self { call: Deferred::new((request, None), start) }
    }

    pub(crate) fn unless_failed(prepare: impl FnOnce() -> crate::Result<Self>) -> Self {
        prepare().unwrap_or_else(|error| Self { call: Deferred::failed(error) })
    }

    /// Waits up to `time` before giving up.
    pub fn wait(mut self, time: Duration) -> Self {
        self.call.set(|(_, wait)| *wait = Some(time));
        self
    }
}

/// A [`Call`] that stores an entry, which can be given a time to live.
#[must_use = "a call sends nothing until it is awaited"]
pub struct PutCall<T> {
    call: Deferred<T, Put<T>>,
}

struct Put<T> {
    request: SingleCall<T>,
    ttl: &'static LateField,
    wrap: Wrap<T>,
}

type Wrap<T> = Box<dyn FnOnce(SingleCall<T>) -> Call<T> + Send>;

call_with_options!(PutCall<T> => T);

impl<T: Send + 'static> PutCall<T> {
    pub(crate) fn new(
        request: SingleCall<T>,
        PutCallFields { ttl }: &'static PutCallFields,
    ) -> Self {
        let put = Put { request, ttl, wrap: Box::new(Call::from) };
        Self { call: Deferred::new(put, |put| (put.wrap)(put.request)) }
    }

    /// Passes the request through `wrap` once its options are set.
    pub(crate) fn around(
        mut self,
        wrap: impl FnOnce(SingleCall<T>) -> Call<T> + Send + 'static,
    ) -> Self {
        self.call.set(|put| put.wrap = Box::new(wrap));
        self
    }

    /// Removes the entry this long after the write takes effect. Zero is never.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        self.call.set(|put| put.request.set_field(put.ttl, millis(ttl)));
        self
    }
}

type Subscribe<T> = Box<dyn FnOnce(Buffering) -> Call<Subscription<T>> + Send>;

/// A [`Call`] that subscribes. Once it is done, every later event reaches the stream.
#[must_use = "a call sends nothing until it is awaited"]
pub struct SubscribeCall<T> {
    call: Deferred<Subscription<T>, (Buffering, Subscribe<T>)>,
}

call_with_options!(SubscribeCall<T> => Subscription<T>);

impl<T: Send + 'static> SubscribeCall<T> {
    pub(crate) fn new(
        subscribe: impl FnOnce(Buffering) -> Call<Subscription<T>> + Send + 'static,
    ) -> Self {
        let options = (Buffering::default(), Box::new(subscribe) as Subscribe<T>);
        Self { call: Deferred::new(options, |(buffering, subscribe)| subscribe(buffering)) }
    }

    buffering_options!(0);
}

/// The options of every subscribing call, given the field of its options that is its [`Buffering`].
macro_rules! buffering_options {
    ($field:tt) => {
        /// How many events may wait for the subscriber; the default is 100,000. Whatever this
        /// says, they stop at 64 MiB.
        pub fn buffer(mut self, events: usize) -> Self {
            self.call.set(|options| options.$field.capacity = events);
            self
        }

        /// Also puts [`ErrorKind::EventsMissed`](crate::ErrorKind::EventsMissed) in the stream
        /// after a connection or a member came or went, as events in between may be lost.
        pub fn report_gaps(mut self) -> Self {
            self.call.set(|options| options.$field.report_gaps = true);
            self
        }

        /// As [`report_gaps`](Self::report_gaps), and also puts
        /// [`ErrorKind::Connection`](crate::ErrorKind::Connection) in the stream when a gap begins.
        /// Between the two, a copy that follows the events may be stale.
        pub fn report_interruptions(mut self) -> Self {
            self.call.set(|options| options.$field.report_interruptions = true);
            self.report_gaps()
        }
    };
}
pub(crate) use buffering_options;
