//! The calls of every kernel map, written once over its conversions.

use std::borrow::Borrow;

use crate::batch::{Batches, Packed};
use crate::bytes::RawBytes;
use crate::definition::Definition;
use crate::diagnosis::Operation;
use crate::error::{ErrorKind, Result};
use crate::flags::Flags;
use crate::iter::{self, Iter};
use crate::raw::RawMap;

/// Has no public name, so that no other crate can implement the traits that need it.
pub trait Sealed: Sized {}

/// Between a map's bytes and the types of its calls.
pub trait Codec<Borrowed: ?Sized, Owned> {
    fn encode(&self, item: &Borrowed) -> Result<impl AsRef<[u8]>>;
    fn decode(&self, bytes: RawBytes) -> Result<Owned>;
}

/// The calls of [`RawMap`] and [`ConvMap`](crate::ConvMap). It is sealed.
///
/// # Errors
/// Besides those that it names, any call can fail with:
///
/// - [`Serialization`](ErrorKind::Serialization) if a conversion fails;
/// - [`WrongSize`](ErrorKind::WrongSize), before the system call;
/// - [`Frozen`](ErrorKind::Frozen), [`AccessMode`](ErrorKind::AccessMode) or
///   [`PermissionDenied`](ErrorKind::PermissionDenied) if the kernel does not allow it;
/// - [`Unsupported`](ErrorKind::Unsupported) if the kernel or the map's type lacks it.
pub trait KernelMap: Sealed {
    /// A key, as calls give it.
    type Key: Borrow<Self::BorrowedKey>;
    /// A value, as calls give it.
    type Value: Borrow<Self::BorrowedValue>;
    /// A key, as calls take it.
    type BorrowedKey: ?Sized;
    /// A value, as calls take it.
    type BorrowedValue: ?Sized;

    #[doc(hidden)]
    fn key_codec(&self) -> &impl Codec<Self::BorrowedKey, Self::Key>;

    #[doc(hidden)]
    fn value_codec(&self) -> &impl Codec<Self::BorrowedValue, Self::Value>;

    /// The map under the view.
    fn stored(&self) -> &RawMap;

    /// The definition, as the kernel reports it.
    fn definition(&self) -> &Definition {
        self.stored().0.definition()
    }

    /// The value under `key`; in a trie, under the longest prefix of it.
    #[inline]
    fn get(&self, key: &Self::BorrowedKey) -> Result<Option<Self::Value>> {
        self.get_with(key, Flags::NONE)
    }

    /// As [`get`](Self::get), with [`Flags::LOCK`] if wanted.
    ///
    /// # Errors
    /// [`InvalidArgument`](ErrorKind::InvalidArgument) for any other flag.
    #[inline]
    fn get_with(&self, key: &Self::BorrowedKey, flags: Flags) -> Result<Option<Self::Value>> {
        let (map, key) = (self.stored(), self.key_codec().encode(key)?);
        let mut value = RawBytes::zeroed(map.value_len());
        if !map.read(key.as_ref(), &mut value, flags)? {
            return Ok(None);
        }
        self.value_codec().decode(value).map(Some)
    }

    /// Whether [`get`](Self::get) would find a value. The value is not parsed.
    #[doc(alias = "contains")]
    #[inline]
    fn contains_key(&self, key: &Self::BorrowedKey) -> Result<bool> {
        let (map, key) = (self.stored(), self.key_codec().encode(key)?);
        map.read(key.as_ref(), &mut RawBytes::zeroed(map.value_len()), Flags::NONE)
    }

    /// Stores `value` under `key`.
    ///
    /// # Errors
    /// [`Full`](ErrorKind::Full), or [`IndexOutOfRange`](ErrorKind::IndexOutOfRange) in an array.
    #[inline]
    fn set(&self, key: &Self::BorrowedKey, value: &Self::BorrowedValue) -> Result<()> {
        self.set_with(key, value, Flags::NONE).map(drop)
    }

    /// As [`set`](Self::set), on the terms of `flags`. Tells whether the value was stored.
    ///
    /// # Errors
    /// Also [`InvalidArgument`](ErrorKind::InvalidArgument) for flags that exclude each other.
    #[inline]
    fn set_with(
        &self,
        key: &Self::BorrowedKey,
        value: &Self::BorrowedValue,
        flags: Flags,
    ) -> Result<bool> {
        let (key, value) = (self.key_codec().encode(key)?, self.value_codec().encode(value)?);
        self.stored().write(key.as_ref(), value.as_ref(), flags)
    }

    /// Removes the entry, and tells whether it was there. Arrays lack this.
    #[inline]
    fn delete(&self, key: &Self::BorrowedKey) -> Result<bool> {
        self.stored().remove(self.key_codec().encode(key)?.as_ref())
    }

    /// Removes the entry and gives its value, in one atomic step. Arrays and tries lack this.
    ///
    /// The entry is gone even if its value then fails to parse.
    #[inline]
    fn get_delete(&self, key: &Self::BorrowedKey) -> Result<Option<Self::Value>> {
        let value = self.stored().take(self.key_codec().encode(key)?.as_ref())?;
        value.map(|value| self.value_codec().decode(value)).transpose()
    }

    /// Makes the map read-only for all of user space, for good. Programs can still write to it.
    /// Freezing a frozen map does nothing.
    fn freeze(&self) -> Result<()> {
        let map = &self.stored().0;
        match map.freeze().map_err(|cause| map.explain(Operation::Freeze, cause)) {
            Err(error) if error.kind() == ErrorKind::Frozen => Ok(()),
            result => result,
        }
    }

    /// Removes the entries one by one. An array's values become zeros.
    ///
    /// # Errors
    /// After any error some may be gone, as when others' deletions
    /// [interrupt](ErrorKind::Interrupted) it.
    fn clear(&self) -> Result<()> {
        let map = self.stored();
        map.keys().try_for_each(|key| map.erase(&key?).map(drop))
    }

    /// As [`clear`](Self::clear), for the entries that follow `key` in the order of
    /// [`keys`](Self::keys). That key and those before it stay, whatever others delete meanwhile.
    ///
    /// # Errors
    /// [`KeyNotFound`](ErrorKind::KeyNotFound) if `key` is not in the map, and
    /// [`Interrupted`](ErrorKind::Interrupted) if others delete too fast. Nothing is removed then.
    fn clear_after(&self, key: &Self::BorrowedKey) -> Result<()> {
        let (map, start) = (self.stored(), self.key_codec().encode(key)?);
        let keys = iter::keys_after(map, start.as_ref())?;
        keys.chunks_exact(map.0.key_len()).try_for_each(|key| map.erase(key).map(drop))
    }

    /// The keys, in the kernel's order.
    fn keys(&self) -> Iter<'_, Self, Self::Key> {
        Iter::new(self, |map, key| map.key_codec().decode(key).map(Some))
    }

    /// The values, in the order of [`keys`](Self::keys).
    fn values(&self) -> Iter<'_, Self, Self::Value> {
        Iter::new(self, |map, key| iter::value(map, &key))
    }

    /// The entries, in the order of [`keys`](Self::keys).
    fn entries(&self) -> Iter<'_, Self, (Self::Key, Self::Value)> {
        Iter::new(self, iter::entry)
    }

    /// The entries, each removed by [`get_delete`](Self::get_delete) just before it is yielded.
    /// One that cannot be parsed stays in the map.
    fn drain(&self) -> Iter<'_, Self, (Self::Key, Self::Value)> {
        Iter::new(self, iter::taken_entry)
    }

    /// All entries, in batches of up to `size` that take one system call each.
    ///
    /// # Errors
    /// A size of 0 makes the only item an [`InvalidArgument`](ErrorKind::InvalidArgument).
    fn get_batch(&self, size: usize) -> Batches<'_, Self> {
        self.get_batch_with(size, Flags::NONE)
    }

    /// As [`get_batch`](Self::get_batch), with [`Flags::LOCK`] for each value if wanted.
    ///
    /// # Errors
    /// Any other flag makes the only item an [`InvalidArgument`](ErrorKind::InvalidArgument).
    fn get_batch_with(&self, size: usize, flags: Flags) -> Batches<'_, Self> {
        Batches::new(self, size, flags)
    }

    /// Stores the entries in their order, in one system call.
    ///
    /// # Errors
    /// As for [`set`](Self::set). The first [`entries_done`](crate::Error::entries_done) are
    /// stored, and no others. An entry that fails to format or has the wrong size fails the batch
    /// before the call, and so does a batch of more than 1 GiB.
    fn set_batch<K, V>(&self, entries: impl IntoIterator<Item = (K, V)>) -> Result<()>
    where
        K: Borrow<Self::BorrowedKey>,
        V: Borrow<Self::BorrowedValue>,
    {
        self.set_batch_with(entries, Flags::NONE).map(drop)
    }

    /// As [`set_batch`](Self::set_batch), on the terms of `flags`. Tells how many entries were stored.
    ///
    /// [`Flags::IF_ABSENT`] and [`Flags::IF_PRESENT`] skip the entries that do not meet them. The kernel
    /// has no such batch, so they take a system call for each entry.
    ///
    /// # Errors
    /// As for [`set_with`](Self::set_with). [`entries_done`](crate::Error::entries_done) also counts
    /// the entries that were skipped.
    fn set_batch_with<K, V>(
        &self,
        entries: impl IntoIterator<Item = (K, V)>,
        flags: Flags,
    ) -> Result<usize>
    where
        K: Borrow<Self::BorrowedKey>,
        V: Borrow<Self::BorrowedValue>,
    {
        let batch = Packed::collect(self.stored(), entries, |batch, (key, value)| {
            batch.push_key(self.key_codec().encode(key.borrow())?.as_ref())?;
            batch.push_value(self.value_codec().encode(value.borrow())?.as_ref())
        });
        batch?.set(flags)
    }

    /// Removes the keys in their order, in one system call. Arrays lack this.
    ///
    /// # Errors
    /// It stops at a missing key with [`KeyNotFound`](ErrorKind::KeyNotFound). Otherwise as for
    /// [`set_batch`](Self::set_batch).
    fn delete_batch<K>(&self, keys: impl IntoIterator<Item = K>) -> Result<()>
    where
        K: Borrow<Self::BorrowedKey>,
    {
        let batch = Packed::collect(self.stored(), keys, |batch, key| {
            batch.push_key(self.key_codec().encode(key.borrow())?.as_ref())
        });
        batch?.delete()
    }
}

pub(crate) struct Unconverted;

impl Codec<[u8], RawBytes> for Unconverted {
    #[inline]
    fn encode(&self, item: &[u8]) -> Result<impl AsRef<[u8]>> {
        Ok(item)
    }

    #[inline]
    fn decode(&self, bytes: RawBytes) -> Result<RawBytes> {
        Ok(bytes)
    }
}

impl Sealed for RawMap {}

impl KernelMap for RawMap {
    type Key = RawBytes;
    type Value = RawBytes;
    type BorrowedKey = [u8];
    type BorrowedValue = [u8];

    #[inline]
    fn key_codec(&self) -> &impl Codec<[u8], RawBytes> {
        &Unconverted
    }

    #[inline]
    fn value_codec(&self) -> &impl Codec<[u8], RawBytes> {
        &Unconverted
    }

    #[inline]
    fn stored(&self) -> &RawMap {
        self
    }
}
