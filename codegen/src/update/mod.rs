//! Applies the differences to a folder of definitions, in place.
//!
//! The edits are made to the text in memory. That text is loaded and compared again, and only if no
//! difference is left are the files written.

mod blocks;
mod dense;
mod folder;
mod merge;
mod write;
mod yaml;

use std::fmt::{self, Display};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use self::folder::Folder;
use self::write::FileChange;
use crate::diff::{Diff, diff};
use crate::load::load_messages;

/// What an update did. Prints as a report.
#[derive(Debug)]
pub struct Update {
    diff: Diff,
    files: Vec<FileChange>,
    broken_blocks: Vec<String>,
}

/// Edits the definitions in `ours` until they do not differ from those in `official`.
///
/// # Errors
/// If a folder cannot be read, or a file cannot be edited or written. No file has changed then.
pub fn update(ours: &Path, official: &Path) -> Result<Update> {
    let (old, new) = (load_messages(ours)?, load_messages(official)?);
    let mut folder = Folder::read(ours)?;
    merge::protocol(&mut folder, &old, &new)?;
    let updated = folder.load().context("the updated definitions would be invalid")?;
    let left = diff(&updated, &new);
    ensure!(left.changes.is_empty(), "these differences need an edit by hand:\n{left}");

    let files = folder.changes();
    write::all_or_none(&files)?;
    Ok(Update { diff: diff(&old, &new), files, broken_blocks: blocks::broken(&old, &updated) })
}

impl Display for Update {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.diff)?;
        self.files.iter().try_for_each(|file| write!(f, "\n{file}"))?;
        if !self.broken_blocks.is_empty() {
            write!(f, "\nbroken proxy blocks: {}", self.broken_blocks.len())?;
        }
        self.broken_blocks.iter().try_for_each(|block| write!(f, "\n  {block}"))
    }
}
