//! Finds and decodes text files, however an editor saved them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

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

/// Reads UTF-8, or UTF-16 after its byte-order mark. Lines end in LF afterwards.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let text = fs::read(path).map_err(Into::into).and_then(decode);
    let text = text.with_context(|| format!("cannot read {}", path.display()))?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n"))
}

fn decode(bytes: Vec<u8>) -> Result<String> {
    let text = match bytes[..] {
        [0xff, 0xfe, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = valid.split(|&byte| byte == b'\n').count();
            anyhow!("line {line} is not UTF-8; save the file as UTF-8")
        })?,
    };
    ensure!(!text.contains('\0'), "it holds NUL bytes; save the file as UTF-8");
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    let text = String::from_utf16(&units).ok().filter(|_| rest.is_empty());
    text.context("its UTF-16 is broken; save the file as UTF-8")
}
