//! Raw messages of the client protocol, for rewriting traffic and for scripting a member.

use std::io::{self, Read};

/// What a client sends before its first message.
pub(crate) const PREAMBLE: [u8; 3] = *b"CP2";

const BEGIN_FRAGMENT: u16 = 1 << 15;
const END_FRAGMENT: u16 = 1 << 14;
const UNFRAGMENTED: u16 = BEGIN_FRAGMENT | END_FRAGMENT;
const FINAL: u16 = 1 << 13;
const BEGIN_STRUCTURE: u16 = 1 << 12;
const END_STRUCTURE: u16 = 1 << 11;
const NULL: u16 = 1 << 10;
const EVENT: u16 = 1 << 9;

const FRAME_HEADER_SIZE: usize = 6;
const ERROR_TYPE: i32 = 0;

/// A piece of a message: its fixed-size fields, one variable-size field, or a marker.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The flags, except the one that marks a message's last frame.
    pub flags: u16,
    /// The bytes after the length and the flags.
    pub content: Vec<u8>,
}

impl Frame {
    /// Opens a list or a custom type.
    pub const BEGIN: Self = Self { flags: BEGIN_STRUCTURE, content: Vec::new() };
    /// Closes a list or a custom type.
    pub const END: Self = Self { flags: END_STRUCTURE, content: Vec::new() };
    /// Stands for an absent field.
    pub const NULL: Self = Self { flags: NULL, content: Vec::new() };

    /// A frame without flags, such as a string or serialized data.
    pub fn new(content: impl Into<Vec<u8>>) -> Self {
        Self { flags: 0, content: content.into() }
    }
}

/// A request, a reply or an event. Header fields that a short message lacks read as zero.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct Message {
    /// The frames. The first holds the header and the fixed-size fields.
    pub frames: Vec<Frame>,
}

impl Message {
    /// The message type, such as `0x01_02_00` for a map's get request.
    pub fn message_type(&self) -> i32 {
        i32::from_le_bytes(self.header_field(0))
    }

    /// The id that ties replies and events to their request.
    pub fn correlation_id(&self) -> i64 {
        i64::from_le_bytes(self.header_field(4))
    }

    /// The reply to this request, with the given fixed-size fields and further frames.
    pub fn reply(&self, fixed: &[u8], frames: impl IntoIterator<Item = Frame>) -> Self {
        self.reply_of_type(self.message_type().wrapping_add(1), fixed, frames)
    }

    /// An event for the listener that this request registers.
    pub fn event(
        &self,
        event_type: i32,
        fixed: &[u8],
        frames: impl IntoIterator<Item = Frame>,
    ) -> Self {
        let no_partition = (-1_i32).to_le_bytes();
        self.answer(EVENT, event_type, &[&no_partition, fixed].concat(), frames)
    }

    /// A reply to this request that reports a Java exception, by its protocol error code and class.
    pub fn error(&self, code: i32, class: &str, message: &str) -> Self {
        let exception = [Frame::new(code.to_le_bytes()), Frame::new(class), Frame::new(message)];
        let stack_trace = structure([]);
        let causes = structure(structure(exception.into_iter().chain(stack_trace)));
        self.reply_of_type(ERROR_TYPE, &[], causes)
    }

    /// The message as it goes over the wire.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (index, Frame { flags, content }) in self.frames.iter().enumerate() {
            let last = if index + 1 == self.frames.len() { FINAL } else { 0 };
            bytes.extend(((FRAME_HEADER_SIZE + content.len()) as u32).to_le_bytes());
            bytes.extend((flags | last).to_le_bytes());
            bytes.extend(content);
        }
        bytes
    }

    /// Reads a whole message, or one fragment of a message.
    pub(crate) fn read(source: &mut impl Read) -> io::Result<Self> {
        let mut frames = Vec::new();
        loop {
            let mut header = [0; FRAME_HEADER_SIZE];
            source.read_exact(&mut header)?;
            let [length @ .., low, high] = header;
            let flags = u16::from_le_bytes([low, high]);
            let size = u64::from(u32::from_le_bytes(length)).checked_sub(FRAME_HEADER_SIZE as u64);
            let size = size.ok_or(io::ErrorKind::InvalidData)?;
            // The buffer grows with what arrives, so a false length allocates nothing.
            let mut content = Vec::new();
            if source.take(size).read_to_end(&mut content)? as u64 != size {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            frames.push(Frame { flags: flags & !FINAL, content });
            if flags & FINAL != 0 {
                return Ok(Self { frames });
            }
        }
    }

    pub(crate) fn is_event(&self) -> bool {
        self.has_flags(EVENT)
    }

    pub(crate) fn is_fragment(&self) -> bool {
        !self.has_flags(UNFRAGMENTED)
    }

    /// Splits into one fragment per frame. The protocol cannot split a single frame.
    pub(crate) fn into_fragments(self, id: i64) -> Vec<Self> {
        let count = self.frames.len();
        if count == 1 {
            return vec![self];
        }
        let fragment = |(index, frame)| {
            let begin = if index == 0 { BEGIN_FRAGMENT } else { 0 };
            let end = if index + 1 == count { END_FRAGMENT } else { 0 };
            let head = Frame { flags: begin | end, content: id.to_le_bytes().to_vec() };
            Self { frames: vec![head, frame] }
        };
        self.frames.into_iter().enumerate().map(fragment).collect()
    }

    fn reply_of_type(
        &self,
        reply_type: i32,
        fixed: &[u8],
        frames: impl IntoIterator<Item = Frame>,
    ) -> Self {
        let backup_acks = [0];
        self.answer(0, reply_type, &[&backup_acks, fixed].concat(), frames)
    }

    fn answer(
        &self,
        flags: u16,
        message_type: i32,
        fields: &[u8],
        frames: impl IntoIterator<Item = Frame>,
    ) -> Self {
        let id = self.correlation_id().to_le_bytes();
        let content = [&message_type.to_le_bytes()[..], &id, fields].concat();
        let first = Frame { flags: UNFRAGMENTED | flags, content };
        Self { frames: [first].into_iter().chain(frames).collect() }
    }

    fn has_flags(&self, flags: u16) -> bool {
        self.frames.first().is_some_and(|first| first.flags & flags == flags)
    }

    fn header_field<const N: usize>(&self, offset: usize) -> [u8; N] {
        let field =
            self.frames.first().and_then(|first| first.content.get(offset..)?.first_chunk());
        field.copied().unwrap_or([0; N])
    }
}

pub(crate) fn to_bytes(messages: &[Message]) -> Vec<u8> {
    messages.iter().map(Message::to_bytes).collect::<Vec<_>>().concat()
}

/// Encloses the frames of a list or a custom type.
pub(crate) fn structure(frames: impl IntoIterator<Item = Frame>) -> Vec<Frame> {
    [Frame::BEGIN].into_iter().chain(frames).chain([Frame::END]).collect()
}

/// Reads the start of a client's connection.
pub(crate) fn read_preamble(client: &mut impl Read) -> io::Result<()> {
    let mut preamble = [0; PREAMBLE.len()];
    client.read_exact(&mut preamble)?;
    if preamble == PREAMBLE { Ok(()) } else { Err(io::ErrorKind::InvalidData.into()) }
}
