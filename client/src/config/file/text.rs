//! A file's text, in whatever encoding it was saved.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::tree::Origin;
use crate::error::Result;

const MAX_FILE_SIZE: u64 = 1024 * 1024;

/// The text, with `\n` at the end of each line.
pub(super) fn read(path: &Path, origin: &Origin) -> Result<String> {
    let bytes = read_bytes(path)
        .map_err(|cause| origin.error(format_args!("cannot read the file: {cause}")))?;
    let (text, encoding, malformed) = guess_encoding(&bytes).decode(&bytes);
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    let is_bad = |c: char| (malformed && c == '\u{fffd}') || (c.is_control() && !c.is_whitespace());
    match text.lines().position(|line| line.contains(is_bad)) {
        None => Ok(text.to_owned()),
        Some(index) => Err(origin.at(index + 1).error(format_args!(
            "this is not {} text, or has a control character; save the file as UTF-8",
            encoding.name()
        ))),
    }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe could wait forever.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    match File::open(path)?.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)? as u64 {
        0..=MAX_FILE_SIZE => Ok(bytes),
        _ => Err(io::Error::other("it is larger than 1 MiB")),
    }
}

/// For a file without a byte order mark. Either format starts with an ASCII character.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ => declared_encoding(bytes).map_or(UTF_8, Encoding::output_encoding),
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    Encoding::for_label_no_replacement(rest.split(['"', '\'']).nth(1)?.as_bytes())
}
