//! What the generated codecs implement.

use super::{Message, Operation, RequestMessage};
use crate::error::Result;

/// The arguments of one operation.
pub(crate) trait Request {
    const OPERATION: &'static Operation;
    type Response: Response;

    fn encode(&self) -> Result<RequestMessage>;
}

/// The answer to a [`Request`].
pub(crate) trait Response: Sized + Send + 'static {
    /// Ignores the message type, as members answer some requests with the codec of a sibling.
    fn decode(message: &Message) -> Result<Self>;
}

impl Response for () {
    fn decode(_: &Message) -> Result<Self> {
        Ok(())
    }
}

/// A request after which the member sends events.
pub(crate) trait Listen: Request {
    type Event: Event;
}

/// The events that follow one kind of request.
pub(crate) trait Event: Sized {
    /// Gives `None` for an event of a newer protocol.
    fn decode(message: &Message) -> Result<Option<Self>>;
}

/// Whether a call may be sent again after an exception.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Retry {
    Never,
    /// The operation may have run, so only if running it twice does no harm.
    IfRetryable,
    /// The operation has not run.
    Always,
}
