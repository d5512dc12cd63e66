//! Many entries in one system call.

use std::iter::FusedIterator;
use std::ops::Range;
use std::{fmt, io};

use crate::bytes::RawBytes;
use crate::diagnosis::Operation;
use crate::error::{Error, Result};
use crate::flags::Flags;
use crate::map::{Codec, KernelMap};
use crate::raw::RawMap;
use crate::sys::Progress;

/// Well below the 4 GiB at which the kernel's offsets into a batch wrap around.
const MAX_WRITE_BYTES: usize = 1 << 30;
const MAX_READ_BYTES: usize = 64 << 20;

/// Keys and values, each laid end to end as the kernel wants them.
pub(crate) struct Packed<'a> {
    map: &'a RawMap,
    keys: Vec<u8>,
    values: Vec<u8>,
}

impl<'a> Packed<'a> {
    fn new(map: &'a RawMap) -> Self {
        Self { map, keys: Vec::new(), values: Vec::new() }
    }

    pub(crate) fn collect<T>(
        map: &'a RawMap,
        items: impl IntoIterator<Item = T>,
        mut push: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<Self> {
        let mut batch = Self::new(map);
        for (index, item) in items.into_iter().enumerate() {
            push(&mut batch, item).map_err(|error| at_entry(error, index).with_entries_done(0))?;
            if batch.keys.len() + batch.values.len() > MAX_WRITE_BYTES {
                return Err(
                    Error::invalid_argument("a batch holds at most 1 GiB").with_entries_done(0)
                );
            }
        }
        Ok(batch)
    }

    #[inline]
    pub(crate) fn push_key(&mut self, key: &[u8]) -> Result<()> {
        self.map.check_key(key).map(|()| self.keys.extend_from_slice(key))
    }

    #[inline]
    pub(crate) fn push_value(&mut self, value: &[u8]) -> Result<()> {
        self.map.check_value(value).map(|()| self.values.extend_from_slice(value))
    }

    /// Gives the number of entries that were stored.
    pub(crate) fn set(&self, flags: Flags) -> Result<usize> {
        flags.check_for_write().map_err(|error| error.with_entries_done(0))?;
        if !flags.is_conditional() {
            let progress = self.map.0.write_batch(&self.keys, Some(&self.values), flags.0);
            return self.finish(Operation::SetBatch(flags), progress);
        }
        // The kernel's batch takes no flag but the lock.
        let keys = self.keys.chunks_exact(self.map.0.key_len());
        let mut entries = keys.zip(self.values.chunks_exact(self.map.value_len())).enumerate();
        entries.try_fold(0, |stored, (index, (key, value))| {
            match self.map.write(key, value, flags) {
                Ok(is_stored) => Ok(stored + usize::from(is_stored)),
                Err(error) => Err(at_entry(error, index).with_entries_done(index)),
            }
        })
    }

    pub(crate) fn delete(&self) -> Result<()> {
        self.finish(Operation::DeleteBatch, self.map.0.write_batch(&self.keys, None, 0)).map(drop)
    }

    fn finish(&self, operation: Operation, (done, result): Progress) -> Result<usize> {
        result.map(|()| done).map_err(|cause| {
            at_entry(self.map.0.explain(operation, cause), done).with_entries_done(done)
        })
    }

    fn resize(&mut self, entries: usize) {
        self.keys.resize(entries * self.map.0.key_len(), 0);
        self.values.resize(entries * self.map.value_len(), 0);
    }

    #[inline]
    fn entry(&self, index: usize) -> (RawBytes, RawBytes) {
        let nth = |all: &[u8], size: usize| all[index * size..][..size].into();
        (nth(&self.keys, self.map.0.key_len()), nth(&self.values, self.map.value_len()))
    }
}

fn at_entry(error: Error, index: usize) -> Error {
    error.context(format_args!("entry {index} of the batch"))
}

/// An iterator over a kernel map's entries, a batch at a time. No batch is empty.
///
/// A hash map is read bucket by bucket, so an entry that is there throughout comes exactly once,
/// whatever is deleted meanwhile. A trie starts over if the last key of a batch is deleted.
///
/// # Errors
/// The entries before an error come first, as a shorter batch, and
/// [`entries_done`](Error::entries_done) counts all that were yielded. After an entry that cannot
/// be parsed the iterator goes on. Any other error ends it.
#[must_use = "an iterator does nothing until it is used"]
pub struct Batches<'a, M> {
    map: &'a M,
    size: usize,
    flags: Flags,
    buffer: Packed<'a>,
    /// The entries of `buffer` that are yet to be yielded.
    unread: Range<usize>,
    /// What follows them.
    rest: Rest,
    /// The error of the entry that cut the last batch short.
    unparsed: Option<Error>,
    yielded: usize,
}

enum Rest {
    /// More entries, from the start or from the kernel's token.
    From(Option<RawBytes>),
    Failure(Error),
    Nothing,
}

impl<'a, M: KernelMap> Batches<'a, M> {
    pub(crate) fn new(map: &'a M, size: usize, flags: Flags) -> Self {
        let (raw, definition) = (map.stored(), map.definition());
        let affordable = (MAX_READ_BYTES / (definition.key_size + raw.value_len())).max(1);
        let rest = match size {
            0 => Rest::Failure(Error::invalid_argument("a batch must hold at least one entry")),
            _ => flags.check_for_read().map_or_else(Rest::Failure, |()| Rest::From(None)),
        };
        let size = size.min(definition.max_entries).min(affordable);
        Self {
            map,
            size,
            flags,
            buffer: Packed::new(raw),
            unread: 0..0,
            rest,
            unparsed: None,
            yielded: 0,
        }
    }

    fn fetch(&mut self, from: Option<&[u8]>) {
        let map = &self.map.stored().0;
        let (mut to, mut room) = (RawBytes::zeroed(map.token_len()), self.size);
        loop {
            self.buffer.resize(room);
            let Packed { keys, values, .. } = &mut self.buffer;
            match map.lookup_batch((from, &mut to), keys, values, self.flags.0) {
                // A bucket comes whole or not at all.
                (0, Err(cause))
                    if cause.raw_os_error() == Some(libc::ENOSPC)
                        && room < map.definition().max_entries =>
                {
                    room *= 2;
                }
                (count, result) => return self.accept(count, result.map(|()| to)),
            }
        }
    }

    fn accept(&mut self, count: usize, token: io::Result<RawBytes>) {
        self.unread = 0..count;
        self.rest = match token {
            Ok(token) => Rest::From(Some(token)),
            Err(cause) if cause.raw_os_error() == Some(libc::ENOENT) => Rest::Nothing,
            Err(cause) => {
                Rest::Failure(self.map.stored().0.explain(Operation::GetBatch(self.flags), cause))
            }
        };
    }

    fn parse(&mut self) -> Vec<(M::Key, M::Value)> {
        let (keys, values) = (self.map.key_codec(), self.map.value_codec());
        let mut batch = Vec::with_capacity(self.unread.len().min(self.size));
        for index in self.unread.by_ref().take(self.size) {
            let (key, value) = self.buffer.entry(index);
            match keys.decode(key).and_then(|key| Ok((key, values.decode(value)?))) {
                Ok(entry) => batch.push(entry),
                Err(error) => {
                    self.unparsed = Some(error);
                    break;
                }
            }
        }
        self.yielded += batch.len();
        batch
    }
}

impl<M: KernelMap> Iterator for Batches<'_, M> {
    type Item = Result<Vec<(M::Key, M::Value)>>;

    fn next(&mut self) -> Option<Self::Item> {
        let error = loop {
            if let Some(error) = self.unparsed.take() {
                break error;
            }
            if self.unread.is_empty() {
                match std::mem::replace(&mut self.rest, Rest::Nothing) {
                    Rest::From(token) => self.fetch(token.as_deref()),
                    Rest::Failure(error) => break error,
                    Rest::Nothing => return None,
                }
            }
            let batch = self.parse();
            if !batch.is_empty() {
                return Some(Ok(batch));
            }
        };
        Some(Err(error.with_entries_done(self.yielded)))
    }
}

impl<M: KernelMap> FusedIterator for Batches<'_, M> {}

impl<M> fmt::Debug for Batches<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batches").field("map", self.buffer.map).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Definition, ErrorKind, MapType};

    /// The kernel fails half-way only in a race with a program, so its answer is amended here.
    #[time_limit::test]
    #[ignore = "needs the privilege to create eBPF maps"]
    fn what_the_kernel_read_before_it_failed_comes_first() {
        let map = RawMap::create(&Definition::new(MapType::Array, 4, 1, 10)).unwrap();
        let mut batches = map.get_batch(5);
        batches.fetch(None);
        batches.accept(3, Err(io::Error::from_raw_os_error(libc::EINTR)));

        assert_eq!(batches.next().unwrap().unwrap().len(), 3);
        let error = batches.next().unwrap().unwrap_err();
        assert_eq!((error.kind(), error.entries_done()), (ErrorKind::Other, Some(3)));
        assert!(batches.next().is_none());
    }
}
