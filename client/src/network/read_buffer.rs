//! The memory that a connection reads into, and how much of it there is.

use std::io;
use std::time::Duration;

use bytes::BytesMut;
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::time::{Instant, timeout_at};

const USUAL_SIZE: usize = 64 * 1024;
const MIN_READ_SIZE: usize = 8 * 1024;
/// The room that a frame can claim by its length alone. More takes bytes that have arrived.
const TRUSTED_SIZE: usize = 1024 * 1024;
/// Fresh memory is slow to touch, so room for large messages is kept while they keep coming.
const KEEP_LARGE_FOR: Duration = Duration::from_secs(2);

pub(super) struct ReadBuffer {
    pub(super) bytes: BytesMut,
    /// The most that it held lately, and when that room is given back.
    large: Option<(usize, Instant)>,
}

impl ReadBuffer {
    pub(super) fn new() -> Self {
        Self { bytes: BytesMut::with_capacity(USUAL_SIZE), large: None }
    }

    /// Reads once, for a frame that lacks `missing` bytes. Tells whether the socket is still open.
    pub(super) async fn read(
        &mut self,
        socket: &mut (impl AsyncRead + Unpin),
        missing: usize,
    ) -> io::Result<bool> {
        let read = loop {
            if self.large.is_some_and(|(_, until)| until <= Instant::now()) {
                let rest = std::mem::replace(self, Self::new()).bytes;
                self.bytes.extend_from_slice(&rest);
            }
            let proven = self.large.map_or(0, |(size, _)| size).max(self.bytes.len());
            self.bytes.reserve(missing.clamp(MIN_READ_SIZE, TRUSTED_SIZE.max(proven)));
            let read = socket.read_buf(&mut self.bytes);
            match self.large {
                None => break read.await?,
                Some((_, until)) => {
                    if let Ok(read) = timeout_at(until, read).await {
                        break read?;
                    }
                }
            }
        };
        if self.bytes.len() > TRUSTED_SIZE {
            let size = self.large.map_or(0, |(size, _)| size).max(self.bytes.len());
            self.large = Some((size, Instant::now() + KEEP_LARGE_FOR));
        }
        Ok(read > 0)
    }
}

#[cfg(test)]
mod tests {
    use tokio::io::AsyncWriteExt;

    use super::*;

    #[time_limit::test(start_paused = true)]
    async fn room_follows_the_bytes_that_came_and_not_the_length_claimed() {
        let (mut buffer, (mut near, mut far)) = (ReadBuffer::new(), tokio::io::duplex(1 << 24));
        far.write_all(&[1]).await.unwrap();
        buffer.read(&mut near, 1 << 30).await.unwrap();
        assert!(buffer.bytes.capacity() <= 2 * TRUSTED_SIZE);

        far.write_all(&vec![2; 1 << 23]).await.unwrap();
        let mut reads = 0;
        while buffer.bytes.len() <= 1 << 23 {
            buffer.read(&mut near, 1 << 30).await.unwrap();
            reads += 1;
        }
        assert!(reads <= 5, "room doubles, so copying stays linear, but it took {reads} reads");

        buffer.bytes.truncate(1);
        assert!(tokio::time::timeout(2 * KEEP_LARGE_FOR, buffer.read(&mut near, 0)).await.is_err());
        assert_eq!((&buffer.bytes[..], buffer.bytes.capacity()), (&[1][..], USUAL_SIZE));
    }
}
