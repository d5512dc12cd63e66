//! Writes several files so that either all change or none does.

use std::fmt::{self, Display};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempPath;

/// The content of a file before and after, where `None` is no file.
#[derive(Debug)]
pub(super) struct FileChange {
    pub(super) path: PathBuf,
    pub(super) before: Option<Vec<u8>>,
    pub(super) after: Option<Vec<u8>>,
}

impl Display for FileChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = match (&self.before, &self.after) {
            (None, _) => "created",
            (_, None) => "deleted",
            _ => "updated",
        };
        write!(f, "{verb} {}", self.path.display())
    }
}

/// A change whose two versions are on disk beside the file. To apply it or to undo it then takes
/// only a rename or a removal, which needs no space.
struct Staged {
    target: PathBuf,
    before: Option<TempPath>,
    after: Option<TempPath>,
}

pub(super) fn all_or_none(changes: &[FileChange]) -> Result<()> {
    let cannot_write = |path: &Path| format!("cannot write {}", path.display());
    let staged = changes.iter().map(|change| stage(change).context(cannot_write(&change.path)));
    let mut applied: Vec<(PathBuf, Option<TempPath>)> = Vec::new();
    for Staged { target, before, after } in staged.collect::<Result<Vec<_>>>()? {
        if let Err(error) = replace(&target, after) {
            let mut error = error.context(cannot_write(&target));
            for (path, before) in applied {
                if let Err(cause) = replace(&path, before) {
                    error = error.context(format!("cannot restore {} ({cause})", path.display()));
                }
            }
            return Err(error);
        }
        applied.push((target, before));
    }
    Ok(())
}

fn stage(FileChange { path, before, after }: &FileChange) -> Result<Staged> {
    let permissions = before.as_ref().map(|_| fs::metadata(path)).transpose()?;
    let permissions = permissions.map(|metadata| metadata.permissions());
    // A rename would replace it all the same.
    ensure!(!permissions.as_ref().is_some_and(fs::Permissions::readonly), "it is read-only");
    // An edit goes through a symbolic link, and leaves the link.
    let is_edit = before.is_some() && after.is_some();
    let target = if is_edit { path.canonicalize()? } else { path.clone() };
    let write = |content: &Vec<u8>| -> Result<TempPath> {
        // The default of a temporary file, that only its owner may read it, would outlast the rename.
        let folder = target.parent().context("it is in no folder")?;
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        file.write_all(content)?;
        permissions.iter().try_for_each(|kept| file.as_file().set_permissions(kept.clone()))?;
        file.as_file().sync_all()?;
        Ok(file.into_temp_path())
    };
    let (before, after) =
        (before.as_ref().map(write).transpose()?, after.as_ref().map(write).transpose()?);
    Ok(Staged { target, before, after })
}

fn replace(target: &Path, content: Option<TempPath>) -> Result<()> {
    match content {
        Some(content) => Ok(content.persist(target).map_err(|failure| failure.error)?),
        None => Ok(fs::remove_file(target)?),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn a_failed_rename_undoes_the_earlier_changes() {
        let folder = tempfile::tempdir().unwrap();
        let change = |name: &str, before: Option<&str>, after: Option<&str>| {
            let path = folder.path().join(name);
            before.into_iter().for_each(|text| fs::write(&path, text).unwrap());
            FileChange { path, before: before.map(Vec::from), after: after.map(Vec::from) }
        };
        let changes = [
            change("updated", Some("old"), Some("new")),
            change("deleted", Some("old"), None),
            change("created", None, Some("new")),
            change("folder", None, Some("new")),
        ];
        fs::create_dir(&changes[3].path).unwrap();

        let error = all_or_none(&changes).unwrap_err().to_string();
        assert_eq!(error, format!("cannot write {}", changes[3].path.display()));
        for change in &changes[..3] {
            assert_eq!(fs::read(&change.path).ok(), change.before, "{change}");
        }
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    }
}
