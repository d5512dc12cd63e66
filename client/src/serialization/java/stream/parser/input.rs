//! Moving through the bytes of a stream.

use super::Parser;
use crate::serialization::java::stream::{Span, big_endian, corrupt};
use crate::{Error, Result};

impl Parser<'_> {
    pub(super) fn skip_if(&mut self, tag: u8) -> bool {
        let found = self.rest().first() == Some(&tag);
        self.position += usize::from(found);
        found
    }

    /// Bytes that follow their length, which is `width` bytes wide.
    pub(super) fn sized(&mut self, width: usize) -> Result<Span> {
        let length = self.number(width)?;
        self.span(length)
    }

    pub(super) fn number(&mut self, width: usize) -> Result<usize> {
        Ok(big_endian(self.bytes(width)?).try_into().unwrap_or(usize::MAX))
    }

    pub(super) fn bytes(&mut self, length: usize) -> Result<&[u8]> {
        let span = self.span(length)?;
        Ok(self.graph.slice(span))
    }

    pub(super) fn span(&mut self, length: usize) -> Result<Span> {
        let (start, left) = (self.position, self.rest().len());
        if length > left || u32::try_from(start + length).is_err() {
            return Err(corrupt(format_args!("it needs {length} more bytes, and {left} are left")));
        }
        self.position += length;
        Ok(self.since(start))
    }

    pub(super) fn since(&self, start: usize) -> Span {
        Span { start: start as u32, end: self.position as u32 }
    }

    pub(super) fn rest(&self) -> &[u8] {
        &self.graph.bytes[self.position..]
    }

    #[cold]
    pub(super) fn unexpected(&self, byte: u8, expected: &str) -> Error {
        corrupt(format_args!(
            "expected {expected} before byte {}, found {byte:#04x}",
            self.position
        ))
    }
}
