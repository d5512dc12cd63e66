//! Reading a serialized value.

use std::cell::Cell;
use std::fmt;

use super::encoding::Decode;
use super::{ByteOrder, FromData, Readable, Serializer, deeper, java, mismatch, type_id};
use crate::{Data, Error, Result};

/// Offsets let corrupt bytes name one part many times, and so describe a value far larger than
/// themselves. A read may pass over this many times the input, plus [`SPARE_BUDGET`].
const BUDGET_PER_BYTE: usize = 16;
const SPARE_BUDGET: usize = 64 * 1024;

/// What all the readers of one serialized value share.
pub(super) struct Source<'a> {
    pub(super) serializer: &'a Serializer,
    pub(super) data: &'a Data,
    /// Set on meeting a nested object whose end only its own class can find.
    pub(super) found_opaque: Cell<bool>,
    pub(super) java: java::Context<'a>,
    budget: Cell<usize>,
}

impl<'a> Source<'a> {
    #[inline]
    pub(super) fn new(serializer: &'a Serializer, data: &'a Data) -> Self {
        let length = data.as_bytes().len();
        let budget = length.saturating_mul(BUDGET_PER_BYTE).saturating_add(SPARE_BUDGET);
        let java = java::Context::new(length);
        Self { serializer, data, found_opaque: Cell::new(false), java, budget: Cell::new(budget) }
    }

    /// An input at the start of the payload.
    #[inline]
    pub(super) fn input(&self) -> ObjectDataInput<'_> {
        ObjectDataInput {
            source: self,
            bytes: self.data.as_bytes(),
            position: Data::HEADER_SIZE,
            depth: 0,
            order: self.serializer.config().byte_order,
        }
    }
}

/// The bytes of a serialized value, read in order, like Java's `ObjectDataInput`.
///
/// Every method that reads fails with [`ErrorKind::Serialization`](crate::ErrorKind) if the bytes
/// end early or do not hold what was asked for. A clone reads ahead without moving the original.
#[derive(Clone)]
pub struct ObjectDataInput<'a> {
    pub(super) source: &'a Source<'a>,
    bytes: &'a [u8],
    position: usize,
    depth: u8,
    order: ByteOrder,
}

impl<'a> ObjectDataInput<'a> {
    /// Reads a primitive, a string or an array: Java's `readInt`, `readString`, `readIntArray`...
    #[inline]
    pub fn read<T: Readable>(&mut self) -> Result<T> {
        T::decode(self)
    }

    /// Reads a string without copying it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_str(&mut self) -> Result<&'a str> {
        let length = self.read_count(1)?;
        let bytes = self.read_bytes(length)?;
        // On short text this check takes a fraction of the time of the full one.
        if let Ok(text) = ascii::AsciiStr::from_ascii(bytes) {
            return Ok(text.as_str());
        }
        str::from_utf8(bytes)
            .map_err(|error| Error::serialization(format_args!("a string is corrupt: {error}")))
    }

    /// Reads a type id and then an object of that type, as Java's `readObject` does.
    pub fn read_object<T: FromData>(&mut self) -> Result<T> {
        let type_id = self.read()?;
        self.spend(size_of::<i32>())?;
        let depth = self.depth;
        self.depth = deeper(depth)?;
        let object = self.read_payload(type_id);
        self.depth = depth;
        object
    }

    /// Reads an object whose type id has been read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_payload<T: FromData>(&mut self, type_id: i32) -> Result<T> {
        if !java::is_java(type_id) {
            return T::read_payload(type_id, self);
        }
        // No reference to the input leaves the caller, which lets it stay in registers.
        let mut input = self.clone();
        let object = java::read(type_id, &mut input);
        self.position = input.position;
        object
    }

    /// Reads `length` bytes that have no length before them, as Java's `readFully` does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_bytes(&mut self, length: usize) -> Result<&'a [u8]> {
        let Some(bytes) = self.rest().get(..length) else {
            return Err(truncated(length, self.remaining()));
        };
        self.position += length;
        Ok(bytes)
    }

    /// Passes over `length` bytes.
    #[inline]
    pub fn skip(&mut self, length: usize) -> Result<()> {
        self.read_bytes(length).map(drop)
    }

    /// Where the next read starts. As in Java, the 8 bytes before the outermost payload count.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// Moves to `position`, forward or back.
    #[inline]
    pub fn set_position(&mut self, position: usize) -> Result<()> {
        if position > self.bytes.len() {
            return Err(out_of_bounds(position, self.bytes.len()));
        }
        self.position = position;
        Ok(())
    }

    /// How many bytes are left, those of enclosing objects included.
    #[inline]
    pub fn remaining(&self) -> usize {
        self.rest().len()
    }

    /// The order of the bytes of each number.
    #[inline]
    pub fn byte_order(&self) -> ByteOrder {
        self.order
    }

    /// Checks the type id given to [`FromData::read_payload`]. The error names both types.
    #[inline]
    pub fn expect_type(&self, expected: i32, found: i32) -> Result<()> {
        if expected == found {
            Ok(())
        } else {
            Err(self.wrong_type(type_id::name(expected), found))
        }
    }

    /// The error for a payload of type `found` that starts here.
    #[inline]
    pub(super) fn wrong_type(&self, expected: impl fmt::Display, found: i32) -> Error {
        // No reference to the input leaves the caller, which lets it stay in registers.
        self.clone().into_wrong_type(&expected, found)
    }

    #[cold]
    fn into_wrong_type(mut self, expected: &dyn fmt::Display, found: i32) -> Error {
        let class = match found {
            type_id::COMPACT => self.read_schema().map(|schema| schema.to_string()),
            type_id::PORTABLE => self.read_portable_class().map(|class| class.to_string()),
            type_id::IDENTIFIED => self.read_identified_class().map(|class| class.to_string()),
            _ => Ok(type_id::name(found).into()),
        };
        mismatch(expected, class.unwrap_or_else(|_| type_id::name(found).into()))
    }

    /// Reads a number, which `from` makes of its big-endian bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take<T, const N: usize>(&mut self, from: fn([u8; N]) -> T) -> Result<T> {
        let Some(&bytes) = self.rest().first_chunk() else {
            return Err(truncated(N, self.remaining()));
        };
        self.position += N;
        Ok(from(self.order.arrange(bytes)))
    }

    /// Reads a length, a count or a position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_size(&mut self) -> Result<usize> {
        let size = i32::decode(self)?;
        usize::try_from(size).map_err(|_| negative(size))
    }

    /// Reads the count of some items, and checks that the input can hold so many.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read_count(&mut self, least_item_size: usize) -> Result<usize> {
        let count = self.read_size()?;
        self.claim(count.saturating_mul(least_item_size))?;
        Ok(count)
    }

    /// Checks that `length` more bytes are there, before they are turned into anything.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn claim(&self, length: usize) -> Result<()> {
        if length > self.remaining() {
            return Err(truncated(length, self.remaining()));
        }
        self.spend(length)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn spend(&self, length: usize) -> Result<()> {
        let left = self.source.budget.get().checked_sub(length).ok_or_else(|| {
            Error::serialization("the value is corrupt: its offsets name the same bytes many times")
        })?;
        self.source.budget.set(left);
        Ok(())
    }

    /// Passes the length that stands for null, if it comes next.
    pub(super) fn skip_null(&mut self) -> bool {
        self.rest().starts_with(&[0xff; 4]) && self.skip(4).is_ok()
    }

    /// A second input at `position`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn at(&self, position: usize) -> Result<Self> {
        let mut input = self.clone();
        input.set_position(position)?;
        Ok(input)
    }

    /// Passes over `length` bytes, and returns an input that holds no more than those.
    #[inline]
    pub(super) fn split_off(&mut self, length: usize) -> Result<Self> {
        let mut part = self.clone();
        self.skip(length)?;
        part.bytes = &self.bytes[..self.position];
        Ok(part)
    }

    /// Counts one more level of nesting for all that this input goes on to read.
    #[inline]
    pub(super) fn descend(&mut self) -> Result<()> {
        self.depth = deeper(self.depth)?;
        Ok(())
    }

    pub(super) fn depth(&self) -> u8 {
        self.depth
    }

    pub(super) fn at_depth(self, depth: u8) -> Self {
        Self { depth, ..self }
    }

    /// Whether the object being read is the whole serialized value.
    pub(super) fn is_outermost(&self) -> bool {
        self.depth == 0
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.position..).unwrap_or_default()
    }
}

impl fmt::Debug for ObjectDataInput<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ObjectDataInput(at {} of {})", self.position, self.bytes.len())
    }
}

#[cold]
fn truncated(needed: usize, left: usize) -> Error {
    Error::serialization(format_args!(
        "the value is truncated or corrupt: it needs {needed} more bytes, and {left} are left"
    ))
}

#[cold]
fn out_of_bounds(position: usize, end: usize) -> Error {
    Error::serialization(format_args!("position {position} is past the value's end at {end}"))
}

#[cold]
fn negative(size: i32) -> Error {
    match size {
        -1 => super::unexpected_null(),
        _ => Error::serialization(format_args!("the value is corrupt: it has a size of {size}")),
    }
}

/// Checks that the items of an array follow each other, as every writer has them. Items that
/// overlap would let a few bytes stand for many values.
#[derive(Default)]
pub(super) struct Ascending(std::cell::Cell<Option<usize>>);

impl Ascending {
    pub(super) fn check(&self, offset: usize) -> Result<usize> {
        if self.0.replace(Some(offset)) >= Some(offset) {
            return Err(Error::serialization("the items of an array overlap"));
        }
        Ok(offset)
    }
}
