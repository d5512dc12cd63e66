//! A frame reader and writer for the tests, independent of the code under test.

use std::fs::File;
use std::io::Read;
use std::sync::{LazyLock, Mutex};

use bytes::{Buf, BufMut};

use crate::protocol::{Message, RequestMessage};

const FINAL: u16 = 1 << 13;
pub(crate) const BEGIN: u16 = 1 << 12;
pub(crate) const END: u16 = 1 << 11;
pub(crate) const NULL: u16 = 1 << 10;

/// The flags and the content.
pub(crate) type Frame = (u16, Vec<u8>);

pub(crate) fn frames(mut bytes: &[u8]) -> Vec<Frame> {
    let mut frames = Vec::new();
    while !bytes.is_empty() {
        let (length, flags) = (bytes.get_u32_le() as usize, bytes.get_u16_le());
        frames.push((flags, bytes.copy_to_bytes(length - 6).to_vec()));
    }
    frames
}

/// Joins frames into a message, in which only the last is final.
pub(crate) fn message(frames: &[Frame]) -> Message {
    let mut bytes = Vec::new();
    for (index, (flags, content)) in frames.iter().enumerate() {
        bytes.put_u32_le(6 + content.len() as u32);
        bytes.put_u16_le(if index + 1 == frames.len() { flags | FINAL } else { flags & !FINAL });
        bytes.put_slice(content);
    }
    Message::new(bytes.into()).unwrap()
}

pub(crate) fn messages(bytes: &[u8]) -> Vec<Message> {
    frames(bytes).split_inclusive(|(flags, _)| flags & FINAL != 0).map(message).collect()
}

/// The messages of a file in the official tests jar.
pub(crate) fn compatibility_messages(file_name: &str) -> Vec<Message> {
    static JAR: LazyLock<Mutex<zip::ZipArchive<File>>> = LazyLock::new(|| {
        let path = hazelcast_testkit::artifact("com.hazelcast:hazelcast:5.7.0:jar:tests").unwrap();
        Mutex::new(zip::ZipArchive::new(File::open(path).unwrap()).unwrap())
    });
    let mut bytes = Vec::new();
    JAR.lock().unwrap().by_name(file_name).unwrap().read_to_end(&mut bytes).unwrap();
    messages(&bytes)
}

/// The bytes that a request puts on the wire, with no correlation id and no partition.
pub(crate) fn request_bytes(request: &mut RequestMessage) -> Vec<u8> {
    let mut bytes = Vec::new();
    let rest = request.write_to(&mut bytes, 0, -1);
    bytes.extend(rest.unwrap_or_default());
    bytes
}
