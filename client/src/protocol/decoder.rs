//! Splits the byte stream of a connection into messages, and joins fragments.

use std::collections::HashMap;

use bytes::{Buf, BytesMut};

use super::{Message, frame};
use crate::error::{Error, Result};

/// The frame that opens each fragment holds the id of its message.
const FRAGMENT_FRAME_SIZE: usize = frame::HEADER_SIZE + 8;

/// Finds messages in a growing buffer. Each byte is looked at once, however it arrives.
#[derive(Debug)]
pub(crate) struct Decoder {
    limit: usize,
    /// Where the first incomplete frame starts.
    scanned: usize,
    unfinished: HashMap<i64, BytesMut>,
    unfinished_size: usize,
    oversized: Option<i64>,
}

impl Decoder {
    /// `limit` bounds one message, and all unfinished fragmented ones together.
    pub(crate) fn new(limit: usize) -> Self {
        Self { limit, scanned: 0, unfinished: HashMap::new(), unfinished_size: 0, oversized: None }
    }

    /// Takes the next whole message off the front of `buffer`.
    pub(crate) fn decode(&mut self, buffer: &mut BytesMut) -> Result<Option<Message>> {
        while let Some((length, flags)) = frame::header(&buffer[self.scanned..]) {
            if length < frame::HEADER_SIZE {
                return Err(Error::protocol(format_args!(
                    "a frame claims a length of {length} bytes"
                )));
            }
            let end = self.scanned.saturating_add(length);
            if end > self.limit {
                // The first frame, which is short, says whose reply this is.
                let start = match frame::header(buffer) {
                    Some((FRAGMENT_FRAME_SIZE, _)) => self.start_of_fragmented(buffer),
                    _ => Some(&buffer[..self.scanned]),
                };
                self.oversized = start.and_then(correlation_id);
                return Err(self.too_large(end));
            }
            if end > buffer.len() {
                break;
            }
            let last_frame = std::mem::replace(&mut self.scanned, end);
            if flags & frame::FINAL != 0 {
                self.scanned = 0;
                if let Some(whole) = self.assemble(buffer.split_to(end), last_frame)? {
                    return Message::new(whole.freeze()).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// How many more bytes the frame being read needs, as far as is known.
    pub(crate) fn missing(&self, buffer: &[u8]) -> usize {
        let partial = &buffer[self.scanned..];
        frame::header(partial).map_or(0, |(length, _)| length.saturating_sub(partial.len()))
    }

    /// After an error, the correlation id of the message that was past the limit, if one was.
    pub(crate) fn oversized(&self) -> Option<i64> {
        self.oversized
    }

    fn start_of_fragmented<'a>(&'a self, fragment: &'a [u8]) -> Option<&'a [u8]> {
        let id = fragment.get(frame::HEADER_SIZE..)?.try_get_i64_le().ok()?;
        self.unfinished
            .get(&id)
            .map_or(fragment.get(FRAGMENT_FRAME_SIZE..), |message| Some(message))
    }

    fn too_large(&self, size: usize) -> Error {
        Error::protocol(format_args!(
            "a message of at least {size} bytes is past max_message_size, which is {}",
            self.limit
        ))
    }

    fn assemble(&mut self, mut piece: BytesMut, last_frame: usize) -> Result<Option<BytesMut>> {
        let (first_length, flags) = frame::header(&piece).unwrap_or_default();
        if flags & frame::UNFRAGMENTED == frame::UNFRAGMENTED {
            return Ok(Some(piece));
        }
        if first_length < FRAGMENT_FRAME_SIZE || last_frame == 0 {
            return Err(Error::protocol("a fragment lacks its id or its frames"));
        }
        let id = (&piece[frame::HEADER_SIZE..]).get_i64_le();
        let ends = flags & frame::END_FRAGMENT != 0;
        if !ends {
            piece[last_frame + 5] &= !frame::FINAL.to_le_bytes()[1];
        }
        let frames = &piece[first_length..];

        let begins = flags & frame::BEGIN_FRAGMENT != 0;
        let mut message = match (self.unfinished.remove(&id), begins) {
            (None, true) => BytesMut::new(),
            (Some(message), false) => message,
            _ => {
                return Err(Error::protocol(format_args!(
                    "a fragment of message {id} is out of order"
                )));
            }
        };
        self.unfinished_size += frames.len();
        let held = self.unfinished_size + self.unfinished.len() * size_of::<(i64, BytesMut)>();
        if held > self.limit {
            self.oversized = correlation_id(&message);
            return Err(self.too_large(held));
        }
        message.extend_from_slice(frames);
        if ends {
            self.unfinished_size -= message.len();
            return Ok(Some(message));
        }
        self.unfinished.insert(id, message);
        Ok(None)
    }
}

fn correlation_id(message: &[u8]) -> Option<i64> {
    message.get(frame::CORRELATION_OFFSET..)?.try_get_i64_le().ok()
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    fn frame(flags: u16, content: &[u8]) -> Vec<u8> {
        let length = u32::try_from(frame::HEADER_SIZE + content.len()).unwrap();
        [&length.to_le_bytes()[..], &flags.to_le_bytes(), content].concat()
    }

    fn head(id: i64) -> Vec<u8> {
        frame(frame::UNFRAGMENTED, &[&1i32.to_le_bytes()[..], &id.to_le_bytes(), &[0]].concat())
    }

    /// A response with one variable-size field.
    pub(crate) fn response(id: i64, body: &[u8]) -> Vec<u8> {
        [head(id), frame(frame::FINAL, body)].concat()
    }

    fn fragment(id: i64, flags: u16, mut inner: Vec<u8>) -> Vec<u8> {
        inner[5] |= frame::FINAL.to_le_bytes()[1];
        [frame(flags, &id.to_le_bytes()), inner].concat()
    }

    fn decode_all(stream: &[u8], step: usize, limit: usize) -> Result<Vec<Vec<u8>>> {
        let (mut decoder, mut buffer, mut messages) =
            (Decoder::new(limit), BytesMut::new(), vec![]);
        for chunk in stream.chunks(step) {
            buffer.extend_from_slice(chunk);
            while let Some(message) = decoder.decode(&mut buffer)? {
                messages.push(message.bytes().to_vec());
            }
            assert!(decoder.missing(&buffer) <= limit);
        }
        Ok(messages)
    }

    fn interleaved() -> Vec<u8> {
        [
            fragment(7, frame::BEGIN_FRAGMENT, head(1)),
            fragment(8, frame::BEGIN_FRAGMENT, head(2)),
            response(3, b"whole"),
            fragment(7, 0, frame(0, b"middle")),
            fragment(8, frame::END_FRAGMENT, frame(0, b"two")),
            fragment(7, frame::END_FRAGMENT, frame(0, b"one")),
        ]
        .concat()
    }

    #[test]
    fn interleaved_fragments_join_however_the_bytes_arrive() {
        let first = [head(1), frame(0, b"middle"), frame(frame::FINAL, b"one")].concat();
        let expected = [response(3, b"whole"), response(2, b"two"), first];
        for step in 1..=interleaved().len() {
            assert_eq!(decode_all(&interleaved(), step, 1024).unwrap(), expected);
        }
    }

    #[test]
    fn bad_streams_name_their_fault() {
        let endless: Vec<u8> =
            (0..100).flat_map(|id| fragment(id, frame::BEGIN_FRAGMENT, head(id))).collect();
        for (stream, cause) in [
            (b"HTTP/1.1 400 Bad Request".to_vec(), "max_message_size"),
            (frame(0, &[0; 100]).repeat(20), "max_message_size"),
            (endless, "max_message_size"),
            (vec![0; 6], "length of 0"),
            (frame(frame::UNFRAGMENTED | frame::FINAL, b"short"), "too short"),
            (frame(frame::FINAL, &[0; 8]), "lacks its id or its frames"),
            (fragment(7, frame::END_FRAGMENT, head(1)), "out of order"),
            (fragment(7, frame::BEGIN_FRAGMENT, head(1)).repeat(2), "out of order"),
        ] {
            let error = decode_all(&stream, 64, 1024).unwrap_err();
            assert!(error.to_string().contains(cause), "{error} should mention {cause}");
        }
    }

    #[test]
    fn mutated_streams_give_messages_or_an_error() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut refused = 0;
        for _ in 0..20_000 {
            let mut stream = interleaved();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..stream.len());
                stream[at] = random.u8(..);
            }
            match decode_all(&stream, random.usize(1..64), 1024) {
                Ok(messages) => assert!(messages.concat().len() <= stream.len()),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 1000, "only {refused} were refused");
    }
}
