//! The events of a query cache's publishers, in the order in which they arrive.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use tokio::sync::{SetOnce, mpsc};

use super::publisher::Side;
use crate::cluster::EventHandler;
use crate::error::{Error, ErrorKind, Result};
use crate::protocol::codec::continuous_query::AddListenerEvent;
use crate::protocol::codec::types::QueryCacheEventData;
use crate::protocol::{Event, Message};

const MAX_BUFFERED_BYTES: usize = 64 * 1024 * 1024;

pub(super) struct Feed {
    shared: Arc<Shared>,
    messages: mpsc::UnboundedReceiver<(Side, Message)>,
}

struct Shared {
    messages: mpsc::UnboundedSender<(Side, Message)>,
    bytes: AtomicUsize,
    /// Why events may be lost, which ends the feed.
    loss: SetOnce<Error>,
}

impl Feed {
    pub(super) fn new() -> Self {
        let (sender, messages) = mpsc::unbounded_channel();
        let shared = Shared { messages: sender, bytes: AtomicUsize::new(0), loss: SetOnce::new() };
        Self { shared: Arc::new(shared), messages }
    }

    pub(super) fn handler(&self, side: Side) -> Arc<dyn EventHandler> {
        Arc::new(Handler(side, Arc::clone(&self.shared)))
    }

    /// An error means that events may be lost. Dropping the future loses none.
    pub(super) async fn next(&mut self) -> Result<(Side, Vec<QueryCacheEventData>)> {
        let (side, message) = tokio::select! {
            biased;
            loss = self.shared.loss.wait() => return Err(loss.clone()),
            Some(next) = self.messages.recv() => next,
        };
        self.shared.bytes.fetch_sub(message.bytes().len(), Ordering::Relaxed);
        let events = match AddListenerEvent::decode(&message)? {
            Some(AddListenerEvent::QueryCacheSingle { data }) => vec![data],
            Some(AddListenerEvent::QueryCacheBatch { events, .. }) => events,
            None => Vec::new(),
        };
        Ok((side, events))
    }
}

struct Handler(Side, Arc<Shared>);

impl EventHandler for Handler {
    fn event(&self, message: Result<Message>) {
        let Self(side, shared) = self;
        match message {
            Ok(message) if shared.bytes.load(Ordering::Relaxed) < MAX_BUFFERED_BYTES => {
                shared.bytes.fetch_add(message.bytes().len(), Ordering::Relaxed);
                let _ = shared.messages.send((*side, message.copied()));
            }
            Ok(_) => {
                let behind = "events came faster than the query cache could apply them";
                let _ = shared.loss.set(Error::new(ErrorKind::EventsMissed, behind));
            }
            Err(oversized) => drop(shared.loss.set(oversized)),
        }
    }

    fn interrupted(&self) {
        let cut_off = "a member's events do not reach the query cache";
        let _ = self.1.loss.set(Error::new(ErrorKind::Connection, cut_off));
    }

    fn resumed(&self) {
        self.interrupted();
    }
}
