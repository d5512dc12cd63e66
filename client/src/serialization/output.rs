//! Writing a serialized value.

use std::fmt;
use std::sync::Arc;

use super::partitioning::Placement;
use super::{ByteOrder, Schema, Serializer, ToData, Unsent, Writable, deeper, type_id};
use crate::protocol::partition_hash;
use crate::protocol::spare_buffers;
use crate::{Data, Error, Result};

/// Where a value writes itself, like Java's `ObjectDataOutput`.
///
/// A method fails with [`ErrorKind::Serialization`](crate::ErrorKind) if what it is given lies
/// outside the range of the Java type.
pub struct ObjectDataOutput<'a> {
    pub(super) serializer: &'a Serializer,
    /// May hold the start of a request before `base`, where this value's header is.
    pub(super) buffer: &'a mut Vec<u8>,
    /// Collects the schemas that the cluster lacks. `None` if the bytes will not be sent.
    unsent: Option<&'a mut Vec<Unsent>>,
    pub(super) placement: Placement,
    base: usize,
    depth: u8,
    /// The depth of the object whose partition key is the value's.
    key_depth: u8,
    order: ByteOrder,
}

impl<'a> ObjectDataOutput<'a> {
    /// Starts a serialized value at the end of `buffer`.
    #[inline]
    pub(super) fn new(
        serializer: &'a Serializer,
        buffer: &'a mut Vec<u8>,
        unsent: Option<&'a mut Vec<Unsent>>,
    ) -> Self {
        let base = buffer.len();
        buffer.extend_from_slice(&[0; Data::HEADER_SIZE]);
        Self {
            serializer,
            buffer,
            unsent,
            placement: Placement::Key(serializer.config().partitioning_strategy),
            base,
            depth: 0,
            key_depth: 0,
            order: serializer.config().byte_order,
        }
    }

    /// Writes `value` as the payload, and its type id into the header. On failure leaves the
    /// buffer as it was found.
    #[inline]
    pub(super) fn finish(mut self, value: &(impl ToData + ?Sized)) -> Result<()> {
        let written = value.write_payload(&mut self).and_then(|type_id| {
            self.buffer[self.base + 4..][..4].copy_from_slice(&type_id.to_be_bytes());
            if self.placement.splits_strings() && type_id == type_id::STRING {
                self.hash_after_at_sign()?;
            }
            // Positions within the value were cast unchecked; this check covers them all.
            java_size(self.position()).map(drop)
        });
        if written.is_err() {
            self.buffer.truncate(self.base);
        }
        written
    }

    /// Writes a primitive, a string or an array: Java's `writeInt`, `writeString`,
    /// `writeIntArray`...
    #[inline]
    pub fn write<T: Writable + ?Sized>(&mut self, value: &T) -> Result<()> {
        value.encode(self)
    }

    /// Writes a type id and then the object, as Java's `writeObject` does. `None` is null.
    pub fn write_object<T: ToData + ?Sized>(&mut self, object: &T) -> Result<()> {
        let header = self.reserve(size_of::<i32>());
        let type_id = object.write_payload(&mut self.nested()?)?;
        self.put_at(header, type_id.to_be_bytes());
        Ok(())
    }

    /// Writes bytes with no length before them, as Java's `write(byte[])` does.
    #[inline]
    pub fn write_bytes(&mut self, bytes: &[u8]) {
        spare_buffers::append(self.buffer, bytes);
    }

    /// Writes UTF-16 units with no length before them, as Java's `writeChars` does.
    pub fn write_chars(&mut self, text: &str) {
        text.encode_utf16().for_each(|unit| self.put(unit.to_be_bytes()));
    }

    /// Writes over bytes that were written before, such as a length that was not yet known.
    pub fn write_at<T: Writable + ?Sized>(&mut self, position: usize, value: &T) -> Result<()> {
        let end = self.position();
        value.encode(self)?;
        let fits = (Data::HEADER_SIZE..=end).contains(&position)
            && self.position() - end <= end - position;
        if fits {
            self.buffer.copy_within(self.base + end.., self.base + position);
        }
        self.buffer.truncate(self.base + end);
        fits.then_some(()).ok_or_else(|| {
            Error::serialization(format_args!("no payload was written at position {position}"))
        })
    }

    /// Where the next write goes. As in Java, the 8 bytes before the outermost payload count.
    #[inline]
    pub fn position(&self) -> usize {
        self.buffer.len() - self.base
    }

    /// A copy of all that has been written, as Java's `toByteArray` gives it.
    ///
    /// Its indexes are [positions](Self::position), so the outermost payload starts at 8. Unlike in
    /// Java, the type id of an object that is still being written is 0, since it comes last.
    pub fn to_byte_array(&self) -> Vec<u8> {
        self.buffer[self.base..].to_vec()
    }

    /// The order of the bytes of each number.
    #[inline]
    pub fn byte_order(&self) -> ByteOrder {
        self.order
    }

    /// Places the value in the partition of `key`, as Java's `PartitionAware` does. It has no
    /// effect inside another object, if `key` is `None`, or for a key under
    /// [`PartitioningStrategy::String`](super::PartitioningStrategy::String).
    pub fn set_partition_key<T: ToData + ?Sized>(&mut self, key: &T) -> Result<()> {
        if self.sets_partition_key() { self.hash_partition_key(key) } else { Ok(()) }
    }

    /// The same, for the output of a record's fields, which lie one level inside the record.
    pub(super) fn set_record_partition_key<T: ToData + ?Sized>(&mut self, key: &T) -> Result<()> {
        if self.depth == self.key_depth + 1 { self.hash_partition_key(key) } else { Ok(()) }
    }

    /// As [`Self::write_object`], for a wrapper that takes the partition key of the `object` in it.
    pub(crate) fn write_object_with_partition_key(&mut self, object: &impl ToData) -> Result<()> {
        let key_depth = self.key_depth + u8::from(self.sets_partition_key());
        ObjectDataOutput { key_depth, ..self.reborrow() }.write_object(object)
    }

    fn hash_partition_key<T: ToData + ?Sized>(&mut self, key: &T) -> Result<()> {
        if self.placement.uses_partition_key() { self.hash(key) } else { Ok(()) }
    }

    /// Places the string that has been written by what follows its first `@`, if it has one.
    fn hash_after_at_sign(&mut self) -> Result<()> {
        let text = self.buffer.get(self.base + Data::HEADER_SIZE + size_of::<i32>()..);
        let text = String::from_utf8_lossy(text.unwrap_or_default());
        match text.split_once('@').map(|(_, key)| key.to_owned()) {
            Some(key) => self.hash(&key),
            None => Ok(()),
        }
    }

    fn hash<T: ToData + ?Sized>(&mut self, key: &T) -> Result<()> {
        let end = self.buffer.len();
        let mut scratch = ObjectDataOutput::new(self.serializer, self.buffer, None);
        if self.placement != Placement::Task {
            (scratch.placement, scratch.depth) = (Placement::Fixed, 1);
        }
        scratch.finish(key)?;
        let written = &self.buffer[end..];
        let hash = if written == [0; Data::HEADER_SIZE] { 0 } else { partition_hash(written) };
        self.buffer.truncate(end);
        self.set_partition_hash(hash.to_be_bytes());
        Ok(())
    }

    pub(super) fn set_partition_hash(&mut self, hash: [u8; 4]) {
        self.bytes_at(0, hash.len()).copy_from_slice(&hash);
    }

    /// Writes a number from its big-endian bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        self.buffer.extend_from_slice(&self.order.arrange(bytes));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_at<const N: usize>(&mut self, position: usize, bytes: [u8; N]) {
        let bytes = self.order.arrange(bytes);
        self.bytes_at(position, N).copy_from_slice(&bytes);
    }

    /// Writes a length or a count.
    #[inline]
    pub(super) fn put_size(&mut self, size: usize) -> Result<()> {
        self.put(java_size(size)?.to_be_bytes());
        Ok(())
    }

    /// Fills in a length or a position of what has been written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn put_size_at(&mut self, position: usize, size: usize) {
        self.put_at(position, (size as u32).to_be_bytes());
    }

    /// Writes zeros to be filled in later, and returns their position.
    #[inline]
    pub(super) fn reserve(&mut self, length: usize) -> usize {
        let position = self.position();
        self.buffer.resize(self.buffer.len() + length, 0);
        position
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bytes_at(&mut self, position: usize, length: usize) -> &mut [u8] {
        let start = self.base + position;
        &mut self.buffer[start..start + length]
    }

    /// Makes `schema` available to the readers of these bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn use_schema(&mut self, schema: &Arc<Schema>) {
        match &mut self.unsent {
            None => schema.publish(),
            Some(_) if self.serializer.cluster_has(schema) => {}
            Some(unsent) => list_once(unsent, schema),
        }
    }

    /// Queues `data` for a schema look-up before the bytes are sent.
    pub(super) fn resolve_later(&mut self, data: &Data) {
        if let Some(unsent) = &mut self.unsent {
            unsent.push(Unsent::Unresolved(data.clone()));
        }
    }

    /// The same output, with a shorter lifetime.
    #[inline]
    pub(super) fn reborrow(&mut self) -> ObjectDataOutput<'_> {
        ObjectDataOutput { buffer: self.buffer, unsent: self.unsent.as_deref_mut(), ..*self }
    }

    /// The same output, one level of nesting further in.
    #[inline]
    pub(super) fn nested(&mut self) -> Result<ObjectDataOutput<'_>> {
        let depth = deeper(self.depth)?;
        Ok(ObjectDataOutput { depth, ..self.reborrow() })
    }

    /// Whether the partition key of the object being written is that of the whole value.
    pub(super) fn sets_partition_key(&self) -> bool {
        self.depth == self.key_depth
    }
}

impl fmt::Debug for ObjectDataOutput<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ObjectDataOutput(at {})", self.position())
    }
}

/// Schemas stay ahead of the unresolved values, of which a batch may have millions.
#[cold]
fn list_once(unsent: &mut Vec<Unsent>, schema: &Arc<Schema>) {
    let mut listed = unsent.iter().map_while(|unsent| match unsent {
        Unsent::Schema(listed) => Some(listed.id()),
        Unsent::Unresolved(_) => None,
    });
    if !listed.any(|id| id == schema.id()) {
        unsent.insert(0, Unsent::Schema(Arc::clone(schema)));
    }
}

#[inline]
fn java_size(size: usize) -> Result<i32> {
    i32::try_from(size).map_err(|_| {
        Error::serialization(format_args!("a size of {size} is more than Java can hold"))
    })
}
