//! Splits the byte stream of a connection into messages, and joins fragments.

use std::collections::HashMap;

use bytes::{Buf, BytesMut};

use super::{Message, frame};
use crate::error::{Error, Result};

/// The frame that opens each fragment holds the id of its message.
const FRAGMENT_FRAME_SIZE: usize = frame::HEADER_SIZE + 8;

/// The largest frame that Java can write.
const MAX_FRAME_SIZE: usize = i32::MAX as usize;

/// What the decoder found next.
#[derive(Debug)]
pub(crate) enum Decoded {
    Message(Message),
    /// A message past its limit, whose bytes are passed over.
    Oversized {
        id: i64,
        is_event: bool,
        cause: Error,
    },
}

/// Finds messages in a growing buffer. Each byte is looked at once, however it arrives.
#[derive(Debug)]
pub(crate) struct Decoder {
    limit: usize,
    /// The limit of the message being read, once that has passed the usual one.
    raised_limit: usize,
    /// Where the first incomplete frame starts.
    scanned: usize,
    skipping: Option<Skip>,
    unfinished: HashMap<i64, BytesMut>,
    unfinished_size: usize,
    oversized: Option<i64>,
}

/// The frame of an oversized message that is being passed over.
#[derive(Debug)]
struct Skip {
    left: usize,
    is_final: bool,
}

/// Gives the limit of the reply with a correlation id, or `None` if no request had that id.
pub(crate) type ReplyLimit<'a> = &'a dyn Fn(i64) -> Option<usize>;

impl Decoder {
    /// `limit` bounds one message, and all unfinished fragmented ones together.
    pub(crate) fn new(limit: usize) -> Self {
        Self {
            limit,
            raised_limit: 0,
            scanned: 0,
            skipping: None,
            unfinished: HashMap::new(),
            unfinished_size: 0,
            oversized: None,
        }
    }

    /// Takes the next message off the front of `buffer`. `reply_limit` is asked only about one that
    /// is past the usual limit.
    pub(crate) fn decode(
        &mut self,
        buffer: &mut BytesMut,
        reply_limit: ReplyLimit<'_>,
    ) -> Result<Option<Decoded>> {
        if !self.skip(buffer)? {
            return Ok(None);
        }
        while let Some((length, flags)) = frame::header(&buffer[self.scanned..]) {
            if length < frame::HEADER_SIZE {
                return Err(bad_length(length));
            }
            let end = self.scanned.saturating_add(length);
            if end > self.limit.max(self.raised_limit)
                && let Some(refused) = self.raise_limit(buffer, end, reply_limit)?
            {
                return Ok(Some(refused));
            }
            if end > buffer.len() {
                break;
            }
            let last_frame = std::mem::replace(&mut self.scanned, end);
            if flags & frame::FINAL != 0 {
                (self.scanned, self.raised_limit) = (0, 0);
                if let Some(whole) = self.assemble(buffer.split_to(end), last_frame, reply_limit)? {
                    return Message::new(whole.freeze()).map(Decoded::Message).map(Some);
                }
            }
        }
        Ok(None)
    }

    /// How many more bytes the frame being read needs, as far as is known.
    pub(crate) fn missing(&self, buffer: &[u8]) -> usize {
        let partial = &buffer[self.scanned..];
        let header = frame::header(partial).filter(|_| !self.is_skipping());
        header.map_or(0, |(length, _)| length.saturating_sub(partial.len()))
    }

    /// Whether the rest of an oversized message is still to come.
    pub(crate) fn is_skipping(&self) -> bool {
        self.skipping.is_some()
    }

    /// After an error, the correlation id of the message that was past the limit, if one was.
    pub(crate) fn oversized(&self) -> Option<i64> {
        self.oversized
    }

    /// Lets the message at the front of `buffer` have `size` bytes, or else begins to skip it.
    /// What answers no request is not the protocol, and an error.
    #[cold]
    fn raise_limit(
        &mut self,
        buffer: &mut BytesMut,
        size: usize,
        reply_limit: ReplyLimit<'_>,
    ) -> Result<Option<Decoded>> {
        // The first frame, which is short, says whose reply this is.
        let (first_length, flags) = frame::header(buffer).unwrap_or_default();
        let is_fragment = first_length == FRAGMENT_FRAME_SIZE;
        let start =
            if is_fragment { self.start_of_fragmented(buffer) } else { buffer.get(..self.scanned) };
        let (id, is_event) = (start.and_then(correlation_id), flags & frame::EVENT != 0);
        let limit = id.and_then(reply_limit).filter(|_| size - self.scanned <= MAX_FRAME_SIZE);
        let cause = self.too_large(size);
        match id.zip(limit) {
            Some((_, limit)) if size <= limit => {
                self.raised_limit = limit;
                Ok(None)
            }
            Some((id, _)) if !is_fragment => {
                buffer.advance(std::mem::take(&mut self.scanned));
                (self.raised_limit, self.skipping) = (0, Some(Skip { left: 0, is_final: false }));
                Ok(Some(Decoded::Oversized { id, is_event, cause }))
            }
            _ => {
                self.oversized = id;
                Err(cause)
            }
        }
    }

    /// Drops what `buffer` has of an oversized message, and tells whether that has ended.
    fn skip(&mut self, buffer: &mut BytesMut) -> Result<bool> {
        while let Some(skip) = &mut self.skipping {
            let passed = skip.left.min(buffer.len());
            buffer.advance(passed);
            skip.left -= passed;
            if skip.left == 0 && skip.is_final {
                self.skipping = None;
                break;
            }
            let Some((length, flags)) = frame::header(buffer) else { return Ok(false) };
            if !(frame::HEADER_SIZE..=MAX_FRAME_SIZE).contains(&length) {
                return Err(bad_length(length));
            }
            *skip = Skip { left: length, is_final: flags & frame::FINAL != 0 };
        }
        Ok(true)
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

    fn assemble(
        &mut self,
        mut piece: BytesMut,
        last_frame: usize,
        reply_limit: ReplyLimit<'_>,
    ) -> Result<Option<BytesMut>> {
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
        let reply = || correlation_id(if begins { frames } else { &message });
        if held > self.limit && reply().and_then(reply_limit).is_none_or(|limit| held > limit) {
            self.oversized = reply();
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

fn bad_length(length: usize) -> Error {
    Error::protocol(format_args!("a frame claims a length of {length} bytes"))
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
            // The request with the id 1,000 is a batch of four, and 1,001 is a plain one.
            let reply_limit = |id| {
                [(1000, 4 * limit), (1001, limit)]
                    .into_iter()
                    .find(|known| known.0 == id)
                    .map(|known| known.1)
            };
            while let Some(decoded) = decoder.decode(&mut buffer, &reply_limit)? {
                messages.push(match decoded {
                    Decoded::Message(message) => message.bytes().to_vec(),
                    Decoded::Oversized { id, .. } => id.to_le_bytes().to_vec(),
                });
            }
            assert!(decoder.missing(&buffer) <= 4 * limit && buffer.len() <= 4 * limit + step);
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

    #[time_limit::test]
    fn interleaved_fragments_join_however_the_bytes_arrive() {
        let first = [head(1), frame(0, b"middle"), frame(frame::FINAL, b"one")].concat();
        let expected = [response(3, b"whole"), response(2, b"two"), first];
        for step in 1..=interleaved().len() {
            assert_eq!(decode_all(&interleaved(), step, 1024).unwrap(), expected);
        }
    }

    #[time_limit::test]
    fn a_reply_past_its_own_limit_is_skipped_however_the_bytes_arrive() {
        let items = |id, count| {
            [head(id), frame(0, &[9; 90]).repeat(count), frame(frame::FINAL, &[])].concat()
        };
        let replies = [
            items(1000, 3),
            items(1001, 3),
            response(1001, &[9; 500]),
            items(1000, 9),
            response(2, b"next"),
        ];
        let refused = |id: i64| id.to_le_bytes().to_vec();
        let expected =
            [replies[0].clone(), refused(1001), refused(1001), refused(1000), replies[4].clone()];
        for step in 1..=replies.concat().len() {
            assert_eq!(decode_all(&replies.concat(), step, 100).unwrap(), expected);
        }
    }

    #[time_limit::test]
    fn bad_streams_name_their_fault() {
        let endless: Vec<u8> =
            (0..100).flat_map(|id| fragment(id, frame::BEGIN_FRAGMENT, head(id))).collect();
        for (stream, cause) in [
            (b"HTTP/1.1 400 Bad Request".to_vec(), "max_message_size"),
            (frame(0, &[0; 100]).repeat(20), "max_message_size"),
            (endless, "max_message_size"),
            (response(7, &[0; 2000]), "max_message_size"),
            ([head(1001), frame(0, &[0; 2000]), vec![0; 6]].concat(), "length of 0"),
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

    #[time_limit::test]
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
