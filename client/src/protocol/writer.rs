//! Lays the frames of a request into one buffer.

use super::field::Encode;
use super::fixed::Fixed;
use super::request::Operation;
use super::{DataSource, RequestMessage, frame, partition_hash};
use crate::error::{Error, Result};

/// A request in the making. Its last frame is open: it grows until the next one starts.
pub(super) struct Writer {
    operation: &'static Operation,
    bytes: Vec<u8>,
    frame_start: usize,
    key_hash: Option<i32>,
}

impl Writer {
    /// Starts the first frame, with room for `fields_size` bytes after the header.
    pub(super) fn new(operation: &'static Operation, fields_size: usize) -> Self {
        let mut bytes = Vec::with_capacity(frame::REQUEST_FIELDS_OFFSET + fields_size);
        frame::push_header(&mut bytes, frame::UNFRAGMENTED);
        let (correlation_id, partition) = (0_i64, -1_i32);
        (operation.message_type, (correlation_id, partition)).write(&mut bytes);
        Self { operation, bytes, frame_start: 0, key_hash: None }
    }

    /// Adds a fixed-size field to the open frame.
    pub(super) fn fixed(&mut self, value: impl Fixed) {
        value.write(&mut self.bytes);
    }

    /// Adds the frames of a variable-size field.
    pub(super) fn field(&mut self, value: impl Encode) -> Result<()> {
        value.encode(self)
    }

    /// Adds the field that decides the partition.
    pub(super) fn key(&mut self, key: &dyn DataSource) -> Result<()> {
        self.field(key)?;
        self.key_hash = Some(partition_hash(self.content()));
        Ok(())
    }

    /// Starts a frame for a value, and gives the buffer to append it to.
    pub(super) fn frame(&mut self) -> &mut Vec<u8> {
        self.start_frame(0);
        &mut self.bytes
    }

    pub(super) fn begin(&mut self) {
        self.start_frame(frame::BEGIN_STRUCTURE);
    }

    pub(super) fn end(&mut self) {
        self.start_frame(frame::END_STRUCTURE);
    }

    pub(super) fn null(&mut self) {
        self.start_frame(frame::NULL);
    }

    /// What the open frame holds so far.
    pub(super) fn content(&self) -> &[u8] {
        &self.bytes[self.frame_start + frame::HEADER_SIZE..]
    }

    /// Replaces the open frame with a null.
    pub(super) fn nullify(&mut self) {
        self.bytes.truncate(self.frame_start);
        frame::push_header(&mut self.bytes, frame::NULL);
    }

    pub(super) fn finish(mut self) -> Result<RequestMessage> {
        if i32::try_from(self.bytes.len()).is_err() {
            return Err(Error::invalid_argument(format_args!(
                "{} would take {} bytes, but a message must be under 2 GiB",
                self.operation.name,
                self.bytes.len()
            )));
        }
        self.close_frame();
        frame::add_flags(&mut self.bytes[self.frame_start..], frame::FINAL);
        Ok(RequestMessage::new(self.operation, self.bytes, self.key_hash))
    }

    fn start_frame(&mut self, flags: u16) {
        self.close_frame();
        self.frame_start = self.bytes.len();
        frame::push_header(&mut self.bytes, flags);
    }

    fn close_frame(&mut self) {
        frame::set_length(&mut self.bytes[self.frame_start..]);
    }
}

/// A field that may be absent in what an older member sends, but not in what the client sends.
pub(super) fn required<T>(field: Option<T>, name: &str) -> Result<T> {
    field.ok_or_else(|| Error::invalid_argument(format_args!("{name} must be set")))
}
