//! Iteration, key by key.

use std::fmt;
use std::iter::FusedIterator;

use crate::bytes::RawBytes;
use crate::error::{Error, ErrorKind, Result};
use crate::flags::Flags;
use crate::map::{Codec, KernelMap};
use crate::raw::RawMap;

/// How many times a map's capacity an iteration may visit before it gives up.
const MAX_LAPS: usize = 4;

/// Makes a key's item, unless the key is gone by now.
type Read<M, T> = fn(&M, RawBytes) -> Result<Option<T>>;

/// An iterator over a kernel map's keys, values or entries.
///
/// The key that was just yielded, and those before it, may be deleted or set: the iterator is
/// already one key ahead. One that is added or removed meanwhile may or may not come. If the very
/// next key is removed, the kernel starts over and items repeat, so read a hash map that others
/// delete from with [`get_batch`](KernelMap::get_batch).
///
/// # Errors
/// An item that cannot be parsed is a [`Serialization`](ErrorKind::Serialization), and the iterator
/// goes on. Any other error ends it. One that keeps starting over ends with
/// [`Interrupted`](ErrorKind::Interrupted).
#[must_use = "an iterator does nothing until it is used"]
pub struct Iter<'a, M, T> {
    map: &'a M,
    read: Read<M, T>,
    position: Position,
    steps_left: usize,
}

enum Position {
    Start,
    After(Result<RawBytes>),
    At(RawBytes),
    End,
}

impl<'a, M: KernelMap, T> Iter<'a, M, T> {
    pub(crate) fn new(map: &'a M, read: Read<M, T>) -> Self {
        let steps_left = map.definition().max_entries.saturating_mul(MAX_LAPS);
        Self { map, read, position: Position::Start, steps_left }
    }

    /// Starts with the key that follows `key`.
    ///
    /// # Errors
    /// A key that is not in the map has no place in its order, and makes the only item a
    /// [`KeyNotFound`](ErrorKind::KeyNotFound).
    pub fn start_after(mut self, key: &M::BorrowedKey) -> Self {
        let key = self.map.key_codec().encode(key);
        self.position = Position::After(key.map(|key| key.as_ref().into()));
        self
    }

    fn next_key(&mut self) -> Result<Option<RawBytes>> {
        let map = self.map.stored();
        let key = match std::mem::replace(&mut self.position, Position::End) {
            Position::Start => map.key_after(None)?,
            Position::After(start) => {
                let start = start?;
                map.check_key(&start)?;
                let next = map.key_after(Some(&start))?;
                // Only an absent key is followed by the first one.
                if next == map.key_after(None)? {
                    let message = format!("the start key is not in {}", map.0);
                    return Err(Error::new(ErrorKind::KeyNotFound, message));
                }
                next
            }
            Position::At(key) => Some(key),
            Position::End => None,
        };
        let Some(key) = key else { return Ok(None) };
        self.steps_left = self.steps_left.checked_sub(1).ok_or_else(|| {
            let message = format!("{} changes too fast to be read key by key", map.0);
            Error::new(ErrorKind::Interrupted, message)
        })?;
        self.position = map.key_after(Some(&key))?.map_or(Position::End, Position::At);
        Ok(Some(key))
    }
}

impl<M: KernelMap, T> Iterator for Iter<'_, M, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        loop {
            let item = self.next_key().transpose()?.and_then(|key| (self.read)(self.map, key));
            if item.as_ref().is_err_and(|error| error.kind() != ErrorKind::Serialization) {
                self.position = Position::End;
            }
            if let Some(item) = item.transpose() {
                return Some(item);
            }
        }
    }
}

impl<M: KernelMap, T> FusedIterator for Iter<'_, M, T> {}

impl<M: KernelMap, T> fmt::Debug for Iter<'_, M, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("map", self.map.stored()).finish_non_exhaustive()
    }
}

/// The keys that follow `start`, end to end. An iteration that starts over yields earlier keys too,
/// but it then passes `start` again, provided that this is still in the map.
pub(crate) fn keys_after(map: &RawMap, start: &[u8]) -> Result<Vec<u8>> {
    let mut keys = Vec::new();
    for key in map.keys().start_after(start) {
        match key? {
            key if *key == *start => keys.clear(),
            key => keys.extend_from_slice(&key),
        }
    }
    map.keys().start_after(start).next().transpose()?;
    Ok(keys)
}

type Entry<M> = (<M as KernelMap>::Key, <M as KernelMap>::Value);

pub(crate) fn value<M: KernelMap>(map: &M, key: &[u8]) -> Result<Option<M::Value>> {
    map.stored().get(key)?.map(|value| map.value_codec().decode(value)).transpose()
}

pub(crate) fn entry<M: KernelMap>(map: &M, key: RawBytes) -> Result<Option<Entry<M>>> {
    value(map, &key)?.map(|value| Ok((map.key_codec().decode(key)?, value))).transpose()
}

pub(crate) fn taken_entry<M: KernelMap>(map: &M, key: RawBytes) -> Result<Option<Entry<M>>> {
    // Parsing first keeps a bad entry in the map throughout, where programs may depend on it.
    let Some((parsed_key, _)) = entry(map, key.clone())? else { return Ok(None) };
    let Some(taken) = map.stored().take(&key)? else { return Ok(None) };
    match map.value_codec().decode(taken.clone()) {
        Ok(value) => Ok(Some((parsed_key, value))),
        Err(error) => map.stored().write(&key, &taken, Flags::IF_ABSENT).and(Err(error)),
    }
}
