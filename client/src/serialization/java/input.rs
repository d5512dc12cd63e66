//! The custom data of a Java object, for its users.

use std::fmt;
use std::sync::Arc;

use super::cursor::Cursor;
use super::{Document, convert};
use crate::Result;
use crate::serialization::FromData;

/// What a Java class's `writeObject` or `writeExternal` wrote, like Java's `ObjectInput`. Made by
/// [`JavaObject::custom_data`](super::JavaObject::custom_data).
///
/// Read it in the order of that method. Every read fails with
/// [`ErrorKind::Serialization`](crate::ErrorKind) at the end of the data, or if it asks for a
/// primitive where an object is, or the reverse.
#[derive(Clone)]
pub struct JavaInput<'a> {
    document: &'a Arc<Document>,
    cursor: Cursor<'a>,
}

macro_rules! numbers {
    ($($method:ident: $type:ty = $java:literal,)*) => {$(
        #[doc = concat!("Java's `", $java, "`.")]
        pub fn $method(&mut self) -> Result<$type> {
            self.cursor.array().map(<$type>::from_be_bytes)
        }
    )*};
}

impl<'a> JavaInput<'a> {
    pub(super) fn new(document: &'a Arc<Document>, cursor: Cursor<'a>) -> Self {
        Self { document, cursor }
    }

    numbers! {
        read_i8: i8 = "readByte",
        read_i16: i16 = "readShort",
        read_u16: u16 = "readChar",
        read_i32: i32 = "readInt",
        read_i64: i64 = "readLong",
        read_f32: f32 = "readFloat",
        read_f64: f64 = "readDouble",
    }

    /// Java's `readBoolean`.
    pub fn read_bool(&mut self) -> Result<bool> {
        Ok(self.read_i8()? != 0)
    }

    /// Java's `readFully`.
    pub fn read_bytes(&mut self, length: usize) -> Result<Vec<u8>> {
        self.cursor.bytes(length)
    }

    /// Java's `readUTF`.
    pub fn read_utf(&mut self) -> Result<String> {
        self.cursor.utf()
    }

    /// Java's `readObject`, as any type that [`JavaObject::get`](super::JavaObject::get) reads.
    pub fn read_object<T: FromData>(&mut self) -> Result<T> {
        convert::read_item(self.document, self.cursor.object()?)
    }

    /// Whether all has been read.
    pub fn is_empty(&self) -> bool {
        self.cursor.is_at_end()
    }
}

impl fmt::Debug for JavaInput<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("JavaInput").field("is_empty", &self.is_empty()).finish_non_exhaustive()
    }
}
