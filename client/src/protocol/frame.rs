//! The layout of a frame: its length, its flags, then its content. All little-endian.

/// The length field and the flags. The length counts them too.
pub(super) const HEADER_SIZE: usize = 6;

pub(super) const BEGIN_FRAGMENT: u16 = 1 << 15;
pub(super) const END_FRAGMENT: u16 = 1 << 14;
pub(super) const UNFRAGMENTED: u16 = BEGIN_FRAGMENT | END_FRAGMENT;
pub(super) const FINAL: u16 = 1 << 13;
pub(super) const BEGIN_STRUCTURE: u16 = 1 << 12;
pub(super) const END_STRUCTURE: u16 = 1 << 11;
pub(super) const NULL: u16 = 1 << 10;
pub(super) const EVENT: u16 = 1 << 9;
/// Has the backups of a request acknowledge to the client.
pub(super) const BACKUP_AWARE: u16 = 1 << 8;

// Offsets from the start of a message.
pub(super) const TYPE_OFFSET: usize = HEADER_SIZE;
pub(super) const CORRELATION_OFFSET: usize = TYPE_OFFSET + 4;
pub(super) const PARTITION_OFFSET: usize = CORRELATION_OFFSET + 8;
/// Where the fixed-size fields of a request or an event start.
pub(super) const REQUEST_FIELDS_OFFSET: usize = PARTITION_OFFSET + 4;
/// A response has a one-byte count of backup acknowledgements in place of the partition.
pub(super) const RESPONSE_FIELDS_OFFSET: usize = PARTITION_OFFSET + 1;

/// The length and the flags at the start of `bytes`, if both have arrived.
pub(super) fn header(bytes: &[u8]) -> Option<(usize, u16)> {
    let &[a, b, c, d, low, high] = bytes.first_chunk()?;
    let length = u32::from_le_bytes([a, b, c, d]);
    Some((length as usize, u16::from_le_bytes([low, high])))
}

/// Starts a frame whose length is yet to be set.
pub(super) fn push_header(out: &mut Vec<u8>, flags: u16) {
    let [low, high] = flags.to_le_bytes();
    out.extend_from_slice(&[0, 0, 0, 0, low, high]);
}

/// Makes the header of `frame` say its length.
pub(super) fn set_length(frame: &mut [u8]) {
    let length = frame.len() as u32;
    frame[..4].copy_from_slice(&length.to_le_bytes());
}

pub(super) fn add_flags(frame: &mut [u8], flags: u16) {
    let [low, high] = flags.to_le_bytes();
    frame[4] |= low;
    frame[5] |= high;
}
