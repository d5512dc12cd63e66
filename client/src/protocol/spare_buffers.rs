//! The buffers of large requests, kept for the next ones. An allocator gives such memory back to
//! the system, and touching it anew takes a third of the time of a 10 MB write.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bytes::Bytes;

const MIN_SIZE: usize = 256 * 1024;
/// For all clients of the process together.
const MAX_TOTAL_SIZE: usize = 64 * 1024 * 1024;
const KEEP_FOR: Duration = Duration::from_secs(2);

static POOL: Mutex<Pool> = Mutex::new(Pool { spare: Vec::new(), sweepers: 0 });

struct Pool {
    /// Each with the time when it came back.
    spare: Vec<(Vec<u8>, Instant)>,
    sweepers: usize,
}

impl Pool {
    fn keep(&mut self, buffer: Vec<u8>) {
        let total: usize = self.spare.iter().map(|(spare, _)| spare.capacity()).sum();
        if self.sweepers > 0 && total + buffer.capacity() <= MAX_TOTAL_SIZE {
            self.spare.push((buffer, Instant::now()));
        }
    }

    /// A stored value may keep the buffer, so it must not be much too large.
    fn take(&mut self, size: usize) -> Option<Vec<u8>> {
        let fits = |spare: &Vec<u8>| (size..=size.saturating_mul(2)).contains(&spare.capacity());
        let at = self.spare.iter().rposition(|(spare, _)| fits(spare))?;
        Some(self.spare.remove(at).0)
    }
}

fn pool() -> MutexGuard<'static, Pool> {
    POOL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Appends `bytes`, in a spare buffer if they are many.
#[inline]
pub(crate) fn append(buffer: &mut Vec<u8>, bytes: &[u8]) {
    if bytes.len() >= MIN_SIZE {
        make_room(buffer, buffer.len() + bytes.len());
    }
    buffer.extend_from_slice(bytes);
}

#[cold]
fn make_room(buffer: &mut Vec<u8>, size: usize) {
    // One that is large already grows by doubling, which keeps the copying linear.
    let is_needed = buffer.capacity() < size && buffer.len() < MIN_SIZE;
    if let Some(mut spare) = is_needed.then(|| pool().take(size)).flatten() {
        spare.clear();
        spare.extend_from_slice(buffer);
        *buffer = spare;
    }
}

/// A large buffer becomes spare once the last handle on it is dropped.
pub(super) fn share(buffer: Vec<u8>) -> Bytes {
    if buffer.len() >= MIN_SIZE { Bytes::from_owner(Lent(buffer)) } else { buffer.into() }
}

struct Lent(Vec<u8>);

impl AsRef<[u8]> for Lent {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        pool().keep(std::mem::take(&mut self.0));
    }
}

/// Buffers are kept only while there is one of these to free them.
pub(crate) struct Sweeper(());

impl Sweeper {
    pub(crate) fn new() -> Self {
        pool().sweepers += 1;
        Self(())
    }

    /// Frees those that no request has wanted lately.
    pub(crate) fn sweep(&self) {
        pool().spare.retain(|(_, since)| since.elapsed() < KEEP_FOR);
    }
}

impl Drop for Sweeper {
    fn drop(&mut self) {
        let mut pool = pool();
        pool.sweepers -= 1;
        if pool.sweepers == 0 {
            pool.spare = Vec::new();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn the_pool_is_bounded_and_gives_only_a_buffer_that_fits() {
        let mut pool = Pool { spare: Vec::new(), sweepers: 0 };
        pool.keep(Vec::with_capacity(1 << 24));
        assert!(pool.spare.is_empty());

        pool.sweepers = 1;
        (0..10).for_each(|_| pool.keep(Vec::with_capacity(1 << 24)));
        assert_eq!(pool.spare.len(), 4);
        let sizes = [(1 << 23) - 1, 1 << 23, 1 << 24, (1 << 24) + 1];
        assert_eq!(sizes.map(|size| pool.take(size).is_some()), [false, true, true, false]);
    }
}
