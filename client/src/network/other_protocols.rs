//! Recognizes a server of another protocol by the first bytes that it sends.

use crate::error::{Error, Result};

/// How many bytes [`check_opening`] needs.
pub(super) const OPENING_SIZE: usize = 5;

/// Fails unless `bytes` can begin a member's first reply, whose first frame is short.
pub(super) fn check_opening(bytes: &[u8]) -> Result<()> {
    let server = match bytes {
        // An error page has no headers if the request names no HTTP version.
        [b'H', b'T', b'T', b'P', b'/', ..] | [b'<', b'!' | b'h' | b'H', ..] => "an HTTP server",
        // A SETTINGS frame, after its length of 24 bits.
        [0, 0, _, 4, 0, ..] => "an HTTP/2 server",
        // An alert or a handshake record, and its version.
        [0x15 | 0x16, 3, 0..=4, ..] => {
            "a TLS server; use a hazelcasts:// URL or ClientBuilder::tls"
        }
        [b'S', b'S', b'H', b'-', ..] => "an SSH server",
        [_, _, 0, 0, ..] => return Ok(()),
        _ => "a server of another protocol",
    };
    Err(Error::protocol(format_args!("it is {server}")))
}
