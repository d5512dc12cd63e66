//! Events as a stream, behind a bounded buffer.

use std::collections::VecDeque;
use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use futures_core::{FusedStream, Stream};
use futures_util::stream::{self, BoxStream, Fuse, StreamExt};
use parking_lot::Mutex;

use super::call::Decode;
use super::listener::{EventHandler, Listener, ListenerHandle};
use super::{Call, Cluster};
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::Message;

/// Large events fill a buffer by their size before they do by their number.
const MAX_BUFFERED_BYTES: usize = 64 * 1024 * 1024;

/// The options that every kind of subscription has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Buffering {
    pub(crate) capacity: usize,
    /// Whether the end of an interruption shows in the stream.
    pub(crate) report_gaps: bool,
    /// Whether its start does.
    pub(crate) report_interruptions: bool,
}

impl Default for Buffering {
    fn default() -> Self {
        Self { capacity: 100_000, report_gaps: false, report_interruptions: false }
    }
}

/// A stream of events. Dropping it unsubscribes.
///
/// It lasts through lost connections and restarts, and an error does not end it:
///
/// - A subscriber that falls behind never holds up calls. Events that do not fit its buffer are
///   dropped, and an [`ErrorKind::EventsMissed`](crate::ErrorKind::EventsMissed) takes their place.
/// - An event that cannot be read as its type gives that error.
/// - If the structure is destroyed, an [`ErrorKind::Destroyed`](crate::ErrorKind::Destroyed) comes
///   about a second later. Every event of a new one with that name follows from then on.
///
/// After shutdown it gives [`ErrorKind::Closed`](crate::ErrorKind::Closed) once, and ends.
///
/// ```no_run
/// async fn watch(stock: &hazelcast::Map<String, i64>) -> hazelcast::Result<()> {
///     let mut events = stock.subscribe().await?;
///     while let Some(event) = events.next().await {
///         match event {
///             Ok(event) => println!("{:?} changed", event.key()),
///             Err(error) => println!("{error}, and the stream goes on"),
///         }
///     }
///     Ok(())
/// }
/// ```
///
/// # Cancel safety
/// Dropping a pending `next()` loses no event.
#[doc(alias = "Listener")]
#[must_use = "dropping a subscription unsubscribes"]
pub struct Subscription<T>(Fuse<BoxStream<'static, Result<T>>>);

impl<T> Subscription<T> {
    pub(crate) fn new(events: impl Stream<Item = Result<T>> + Send + 'static) -> Self {
        Self(events.boxed().fuse())
    }
}

#[cfg(feature = "jcache")]
impl<T: Send + 'static> Subscription<Vec<T>> {
    pub(crate) fn flattened(self) -> Subscription<T> {
        use futures_util::TryStreamExt;

        Subscription::new(self.map_ok(|batch| stream::iter(batch).map(Ok)).try_flatten())
    }
}

impl Cluster {
    /// `decode` gives `None` for an event that is not for the subscriber.
    pub(crate) fn subscribe<T: Send + 'static>(
        &self,
        listener: Result<Listener>,
        buffering: Buffering,
        decode: Decode<Option<T>>,
    ) -> Call<Subscription<T>> {
        let cluster = self.clone();
        Call::composite(async move {
            if buffering.capacity == 0 {
                return Err(Error::invalid_argument(
                    "a subscription's buffer must hold at least one event",
                ));
            }
            let buffer = Arc::new(EventBuffer {
                cluster: cluster.detached(),
                buffering,
                queue: Mutex::default(),
            });
            let _listener = cluster.listen(listener?, Arc::clone(&buffer) as _).await?;
            let reader = Reader { cluster, buffer, decode, _listener };
            Ok(Subscription::new(stream::unfold(Some(reader), async |reader| {
                Some(reader?.next().await)
            })))
        })
    }
}

struct Reader<T> {
    cluster: Cluster,
    buffer: Arc<EventBuffer>,
    decode: Decode<Option<T>>,
    _listener: ListenerHandle,
}

impl<T> Reader<T> {
    async fn next(self) -> (Result<T>, Option<Self>) {
        loop {
            let event = match poll_fn(|cx| self.buffer.poll_take(cx.waker())).await {
                Item::Event(message) => {
                    self.cluster.read(|values| (self.decode)(&message, values)).await
                }
                Item::Overflow(count) => Err(Error::events_missed(Some(count))),
                Item::Notice(notice) => Err(notice.to_error()),
                Item::Closed => return (Err(self.cluster.why_closed()), None),
            };
            if let Some(event) = event.transpose() {
                return (event, Some(self));
            }
        }
    }
}

impl<T> Stream for Subscription<T> {
    type Item = Result<T>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<T>>> {
        self.0.poll_next_unpin(cx)
    }
}

/// Gives a stream a `next` of its own.
macro_rules! stream_next {
    ($name:ident $(<$($parameter:ident),+>)? => $item:ty) => {
        impl $(<$($parameter: Send + 'static),+>)? $name $(<$($parameter),+>)? {
            /// The next item, or `None` at the end. It is `StreamExt::next` without the import.
            ///
            /// # Cancel safety
            /// Dropping the future loses no item.
            #[expect(clippy::should_implement_trait, reason = "it does, for streams")]
            pub fn next(
                &mut self,
            ) -> impl futures_core::FusedFuture<Output = Option<$crate::Result<$item>>> + Send + Unpin {
                futures_util::StreamExt::next(self)
            }
        }
    };
}
pub(crate) use stream_next;

stream_next!(Subscription<T> => T);

impl<T> FusedStream for Subscription<T> {
    fn is_terminated(&self) -> bool {
        self.0.is_terminated()
    }
}

impl<T> fmt::Debug for Subscription<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subscription").finish_non_exhaustive()
    }
}

enum Item {
    Event(Message),
    Overflow(u64),
    Notice(Notice),
    Closed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Notice {
    Interrupted,
    Resumed,
    Destroyed,
    Oversized,
}

impl Notice {
    fn to_error(self) -> Error {
        match self {
            Self::Interrupted => Error::new(
                ErrorKind::Connection,
                "a member's events do not reach the subscription for now",
            ),
            Self::Resumed => Error::events_missed(None),
            Self::Destroyed => Error::new(
                ErrorKind::Destroyed,
                "the structure was destroyed; the subscription goes on with a new one of that name",
            ),
            Self::Oversized => {
                Error::new(ErrorKind::EventsMissed, "events past max_message_size were left out")
            }
        }
    }
}

struct EventBuffer {
    cluster: Cluster,
    buffering: Buffering,
    queue: Mutex<Queue>,
}

#[derive(Default)]
struct Queue {
    items: VecDeque<Item>,
    events: usize,
    bytes: usize,
    reader: Option<Waker>,
}

impl Queue {
    /// The notices after the last event. Each kind stands there once, which bounds them.
    fn last_notices(&mut self) -> impl Iterator<Item = &mut Item> {
        self.items.iter_mut().rev().take_while(|item| !matches!(item, Item::Event(_)))
    }
}

impl EventBuffer {
    fn poll_take(&self, reader: &Waker) -> Poll<Item> {
        let mut queue = self.queue.lock();
        let Some(item) = queue.items.pop_front() else {
            queue.reader = Some(reader.clone());
            return Poll::Pending;
        };
        if let Item::Event(message) = &item {
            queue.events -= 1;
            queue.bytes -= message.bytes().len();
        }
        Poll::Ready(item)
    }

    /// An earlier notice of this kind moves to the end, so that the last one tells the state.
    fn notify(&self, notice: Notice) {
        self.put(|queue| {
            let earlier = queue
                .last_notices()
                .position(|item| matches!(item, Item::Notice(known) if *known == notice));
            earlier.and_then(|from_end| queue.items.remove(queue.items.len() - 1 - from_end));
            Some(Item::Notice(notice))
        });
    }

    fn put(&self, item: impl FnOnce(&mut Queue) -> Option<Item>) {
        let mut queue = self.queue.lock();
        let item = item(&mut queue);
        queue.items.extend(item);
        let reader = queue.reader.take();
        drop(queue);
        if let Some(reader) = reader {
            reader.wake();
        }
    }
}

impl EventHandler for EventBuffer {
    fn event(&self, message: Result<Message>) {
        let Ok(message) = message else {
            self.cluster.count_dropped_events(1);
            return self.notify(Notice::Oversized);
        };
        self.put(|queue| {
            if queue.events < self.buffering.capacity && queue.bytes < MAX_BUFFERED_BYTES {
                queue.events += 1;
                queue.bytes += message.bytes().len();
                return Some(Item::Event(message.copied()));
            }
            self.cluster.count_dropped_events(1);
            for notice in queue.last_notices() {
                if let Item::Overflow(count) = notice {
                    *count += 1;
                    return None;
                }
            }
            Some(Item::Overflow(1))
        });
    }

    fn interrupted(&self) {
        if self.buffering.report_interruptions {
            self.notify(Notice::Interrupted);
        }
    }

    fn resumed(&self) {
        if self.buffering.report_gaps {
            self.notify(Notice::Resumed);
        }
    }

    fn destroyed(&self) {
        self.notify(Notice::Destroyed);
    }

    fn closed(&self) {
        self.put(|_| Some(Item::Closed));
    }
}
