//! Finds and decodes text files, however an editor saved them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

const BOM: char = '\u{feff}';

/// The files of a folder that have one of the extensions and are not hidden, by name.
pub(crate) fn files_in(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .with_context(|| format!("cannot read the folder {}", folder.display()))?;
    paths.retain(|path| {
        let is_hidden = path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b".");
        let extension = path.extension().unwrap_or_default();
        !is_hidden && extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted))
    });
    paths.sort();
    Ok(paths)
}

/// How a file's text is stored. UTF-16 always has a byte-order mark.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only an update writes text back"))]
pub(crate) enum Encoding {
    Utf8 { has_bom: bool },
    Utf16 { to_bytes: fn(u16) -> [u8; 2] },
}

#[cfg(feature = "cli")]
impl Encoding {
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        let with_bom = format!("{BOM}{text}");
        match self {
            Self::Utf8 { has_bom: false } => text.into(),
            Self::Utf8 { has_bom: true } => with_bom.into(),
            Self::Utf16 { to_bytes } => with_bom.encode_utf16().flat_map(to_bytes).collect(),
        }
    }
}

/// Reads UTF-8, or UTF-16 after its byte-order mark. Lines end in LF afterwards.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    Ok(read_exact(path)?.0.replace("\r\n", "\n"))
}

/// As [`read_text`], but keeps the line endings and tells the encoding.
pub(crate) fn read_exact(path: &Path) -> Result<(String, Encoding)> {
    let decoded = fs::read(path).map_err(Into::into).and_then(decode);
    let (text, encoding) = decoded.with_context(|| format!("cannot read {}", path.display()))?;
    Ok((text.trim_start_matches(BOM).to_owned(), encoding))
}

fn decode(bytes: Vec<u8>) -> Result<(String, Encoding)> {
    let (text, encoding) = match bytes[..] {
        [0xff, 0xfe, ..] => {
            (utf16(&bytes, u16::from_le_bytes)?, Encoding::Utf16 { to_bytes: u16::to_le_bytes })
        }
        [0xfe, 0xff, ..] => {
            (utf16(&bytes, u16::from_be_bytes)?, Encoding::Utf16 { to_bytes: u16::to_be_bytes })
        }
        _ => {
            let text = String::from_utf8(bytes).map_err(|error| {
                let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
                let line = valid.split(|&byte| byte == b'\n').count();
                anyhow!("line {line} is not UTF-8; save the file as UTF-8")
            })?;
            let has_bom = text.starts_with(BOM);
            (text, Encoding::Utf8 { has_bom })
        }
    };
    ensure!(!text.contains('\0'), "it holds NUL bytes; save the file as UTF-8");
    Ok((text, encoding))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    let text = String::from_utf16(&units).ok().filter(|_| rest.is_empty());
    text.context("its UTF-16 is broken; save the file as UTF-8")
}
