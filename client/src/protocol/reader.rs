//! Walks the frames of a message.

use bytes::Bytes;

use super::field::Decode;
use super::fixed::Fixed;
use super::{Message, frame};
use crate::error::{Error, Result};

/// The frames that are still to be read. Each variable-size field takes one or more.
pub(super) struct Reader<'a> {
    message: &'a Bytes,
    rest: &'a [u8],
}

/// The fixed-size fields of one frame that are still to be read.
pub(super) struct FixedFields<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    pub(super) fn response(message: &'a Message) -> Result<(FixedFields<'a>, Self)> {
        Self::open(message, frame::RESPONSE_FIELDS_OFFSET)
    }

    pub(super) fn event(message: &'a Message) -> Result<(FixedFields<'a>, Self)> {
        Self::open(message, frame::REQUEST_FIELDS_OFFSET)
    }

    fn open(message: &'a Message, fields_offset: usize) -> Result<(FixedFields<'a>, Self)> {
        let mut reader = Self { message: message.bytes(), rest: message.bytes() };
        let mut fixed = reader.fixed()?;
        fixed.take(fields_offset - frame::HEADER_SIZE)?;
        Ok((fixed, reader))
    }

    pub(super) fn read<T: Decode>(&mut self) -> Result<T> {
        T::decode(self)
    }

    /// Reads a field that older members do not send.
    pub(super) fn read_newer<T: Decode>(&mut self) -> Result<Option<T>> {
        if self.rest.is_empty() || self.next_is(frame::END_STRUCTURE) {
            return Ok(None);
        }
        self.read()
    }

    /// Reads a frame of fixed-size fields.
    pub(super) fn fixed(&mut self) -> Result<FixedFields<'a>> {
        self.content().map(FixedFields)
    }

    /// Reads a frame that holds a value.
    pub(super) fn content(&mut self) -> Result<&'a [u8]> {
        match self.next_frame()? {
            (flags, _) if flags & frame::NULL != 0 => Err(malformed("a required field is null")),
            (flags, _) if flags & (frame::BEGIN_STRUCTURE | frame::END_STRUCTURE) != 0 => {
                Err(malformed("a structure begins or ends in place of a value"))
            }
            (_, content) => Ok(content),
        }
    }

    /// Turns a part of the message into a handle on the same memory.
    pub(super) fn share(&self, part: &[u8]) -> Bytes {
        self.message.slice_ref(part)
    }

    /// Passes the next frame if it is null, and says whether it was.
    pub(super) fn skip_null(&mut self) -> Result<bool> {
        self.skip_if(frame::NULL)
    }

    /// Passes the next frame if it ends a structure, and says whether it did.
    pub(super) fn skip_end(&mut self) -> Result<bool> {
        self.skip_if(frame::END_STRUCTURE)
    }

    /// Enters a structure.
    pub(super) fn begin(&mut self) -> Result<()> {
        match self.next_frame()? {
            (flags, _) if flags & frame::BEGIN_STRUCTURE != 0 => Ok(()),
            _ => Err(malformed("a value stands in place of a structure")),
        }
    }

    /// Leaves a structure, passing whatever a newer member added to it.
    pub(super) fn end(&mut self) -> Result<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            let (flags, _) = self.next_frame()?;
            if flags & frame::END_STRUCTURE != 0 {
                depth -= 1;
            } else if flags & frame::BEGIN_STRUCTURE != 0 {
                depth += 1;
            }
        }
        Ok(())
    }

    fn next_is(&self, flag: u16) -> bool {
        frame::header(self.rest).is_some_and(|(_, flags)| flags & flag != 0)
    }

    fn skip_if(&mut self, flag: u16) -> Result<bool> {
        let found = self.next_is(flag);
        if found {
            self.next_frame()?;
        }
        Ok(found)
    }

    fn next_frame(&mut self) -> Result<(u16, &'a [u8])> {
        let (length, flags) =
            frame::header(self.rest).ok_or_else(|| malformed("it ends before its last field"))?;
        let content = (self.rest.get(frame::HEADER_SIZE..length))
            .ok_or_else(|| malformed("the length of a frame does not fit it"))?;
        self.rest = &self.rest[length..];
        Ok((flags, content))
    }
}

impl<'a> FixedFields<'a> {
    pub(super) fn read<T: Fixed>(&mut self) -> Result<T> {
        self.read_newer().ok_or_else(short_frame)
    }

    /// Reads a field that older members do not send.
    pub(super) fn read_newer<T: Fixed>(&mut self) -> Option<T> {
        let value = T::read(self.0);
        self.0 = self.0.get(T::SIZE..).unwrap_or_default();
        value
    }

    pub(super) fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).ok_or_else(short_frame)
    }
}

fn short_frame() -> Error {
    malformed("a frame ends before its last field")
}

#[cold]
pub(super) fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::protocol(format_args!("a message is malformed: {cause}"))
}
