//! A whole message from a member.

use bytes::{Buf, Bytes};

use super::frame;
use crate::error::{Error, Result};

/// A response or an event: its frames, back to back as they came off the wire.
#[derive(Clone, Debug)]
pub(crate) struct Message(Bytes);

impl Message {
    /// Checks that the first frame holds a header, so that the accessors cannot fail.
    pub(crate) fn new(bytes: Bytes) -> Result<Self> {
        match frame::header(&bytes) {
            Some((length, _))
                if (frame::RESPONSE_FIELDS_OFFSET..=bytes.len()).contains(&length) =>
            {
                Ok(Self(bytes))
            }
            _ => Err(Error::protocol("a message is too short to hold its header")),
        }
    }

    pub(crate) fn message_type(&self) -> i32 {
        (&self.0[frame::TYPE_OFFSET..]).get_i32_le()
    }

    pub(crate) fn correlation_id(&self) -> i64 {
        (&self.0[frame::CORRELATION_OFFSET..]).get_i64_le()
    }

    /// How many backups acknowledge to the client, if this answers a request that asked for that.
    pub(crate) fn backup_acks(&self) -> u8 {
        self.0[frame::PARTITION_OFFSET]
    }

    pub(crate) fn is_event(&self) -> bool {
        frame::header(&self.0).is_some_and(|(_, flags)| flags & frame::EVENT != 0)
    }

    /// Whether the member answered with an exception.
    pub(crate) fn is_error(&self) -> bool {
        self.message_type() == 0
    }

    /// A copy that does not keep the connection's whole read buffer alive.
    pub(crate) fn copied(&self) -> Self {
        Self(Bytes::copy_from_slice(&self.0))
    }

    pub(crate) fn bytes(&self) -> &Bytes {
        &self.0
    }
}
