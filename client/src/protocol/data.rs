//! A serialized value as the protocol carries it.

use std::fmt;
use std::hash::{Hash, Hasher};

use bytes::{Buf, Bytes};

use crate::error::{Error, Result};

/// The partition hash and the type id, both big-endian.
const HEADER_SIZE: usize = 8;
const MURMUR_SEED: u32 = 0x0100_0193;

/// A key or a value in serialized form. Cheap to clone.
///
/// Two are equal when their type ids and payloads are, which is how members compare keys.
#[derive(Clone)]
pub struct Data(Bytes);

impl Data {
    pub(crate) const HEADER_SIZE: usize = HEADER_SIZE;

    /// Takes the bytes of a whole serialized value: partition hash, type id, then payload.
    ///
    /// # Errors
    /// If they are too few to hold the first two.
    #[inline]
    pub fn from_bytes(bytes: impl Into<Bytes>) -> Result<Self> {
        let bytes = bytes.into();
        match bytes.len() {
            0 => Ok(Self(Bytes::from_static(&[0; HEADER_SIZE]))),
            length @ ..HEADER_SIZE => Err(Error::serialization(format_args!(
                "a serialized value has at least {HEADER_SIZE} bytes, but this one has {length}"
            ))),
            _ => Ok(Self(bytes)),
        }
    }

    /// The whole serialized value, as Java's `Data.toByteArray` gives it.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The id of the serializer that wrote the value; 0 for null.
    #[inline]
    pub fn type_id(&self) -> i32 {
        (&self.0[4..]).get_i32()
    }

    /// What that serializer wrote.
    #[inline]
    pub fn payload(&self) -> &[u8] {
        &self.0[HEADER_SIZE..]
    }

    /// A handle on `part`, which lies within this value.
    pub(crate) fn share(&self, part: &[u8]) -> Bytes {
        self.0.slice_ref(part)
    }

    /// The part of a whole serialized value by which it is compared and hashed.
    #[inline]
    pub(crate) fn identity(whole: &[u8]) -> &[u8] {
        &whole[4..]
    }

    pub(crate) fn partition_hash(&self) -> i32 {
        partition_hash(&self.0)
    }
}

/// The hash that places a serialized value: that of its partition key, or else of its payload.
pub(crate) fn partition_hash(data: &[u8]) -> i32 {
    let (mut header, payload) = data.split_at(HEADER_SIZE);
    match header.get_i32() {
        0 => mur3::murmurhash3_x86_32(payload, MURMUR_SEED).cast_signed(),
        explicit => explicit,
    }
}

/// Something that can serialize itself straight into a request.
pub(crate) trait DataSource {
    /// Appends a whole serialized value, header included.
    fn write_to(&self, out: &mut Vec<u8>) -> Result<()>;
}

impl DataSource for Data {
    fn write_to(&self, out: &mut Vec<u8>) -> Result<()> {
        super::spare_buffers::append(out, &self.0);
        Ok(())
    }
}

impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        Self::identity(&self.0) == Self::identity(&other.0)
    }
}

impl Eq for Data {}

impl Hash for Data {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Self::identity(&self.0).hash(state);
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Data(type {}, {} bytes)", self.type_id(), self.payload().len())
    }
}
