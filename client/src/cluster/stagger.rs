//! Overlapping attempts, as in Happy Eyeballs: a silent address does not hold up the next.

use std::time::Duration;

use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::time::sleep;

use super::Options;

/// With few addresses, the earlier ones keep a real preference.
const MAX_DELAY: Duration = Duration::from_secs(1);
/// Each attempt holds a socket.
const MAX_RUNNING: usize = 256;

/// The result of the first attempt to succeed; the others are dropped. An attempt starts when an
/// earlier one has failed, or after a delay that is short enough for all to start in good time.
pub(super) async fn first_success<T, E>(
    options: &Options,
    mut attempts: impl ExactSizeIterator<Item: Future<Output = Result<T, E>>>,
    mut failed: impl FnMut(E),
) -> Option<T> {
    // Addresses and then each one's IPs are spread over this, so twice it must leave time to answer.
    let window = (options.connect_timeout / 3).min(options.attempt_timeout / 2);
    let delay = (window / u32::try_from(attempts.len()).unwrap_or(u32::MAX).max(1)).min(MAX_DELAY);
    let mut running = FuturesUnordered::new();
    loop {
        running.extend(attempts.next());
        tokio::select! {
            biased;
            result = running.next() => match result? {
                Ok(success) => return Some(success),
                Err(cause) => failed(cause),
            },
            () = sleep(delay), if attempts.len() > 0 && running.len() < MAX_RUNNING => {}
        }
    }
}
