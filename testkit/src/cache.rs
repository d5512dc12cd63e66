//! Directories that are filled once and then shared by all threads and processes of a user.

use std::env;
use std::fs::{self, File};
use std::path::{self, Path, PathBuf};

use crate::error::{Context, Error, Result};

const CACHE_VARIABLE: &str = "HAZELCAST_TESTKIT_CACHE";

pub(crate) fn root() -> Result<PathBuf> {
    let root = env::var_os(CACHE_VARIABLE)
        .filter(|directory| !directory.is_empty())
        .map(PathBuf::from)
        .or_else(|| Some(dirs::cache_dir()?.join("hazelcast-testkit")))
        .ok_or_else(|| Error::new(format!("found no cache directory: set {CACHE_VARIABLE}")))?;
    path::absolute(root).context(format_args!("cannot resolve {CACHE_VARIABLE}"))
}

/// Opens the lock file of the cache entry `name`, without locking it.
pub(crate) fn lock_file(name: &str) -> Result<File> {
    let locks = root()?.join("locks");
    fs::create_dir_all(&locks).and_then(|()| File::create(locks.join(name))).context(format_args!(
        "cannot write to {} (set {CACHE_VARIABLE} to move the cache)",
        locks.display()
    ))
}

/// Returns the directory `name`, after `fill` has made its content if it is new.
///
/// The directory appears by a rename, so nobody ever sees it half filled.
pub(crate) fn directory(name: &str, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let root = root()?;
    let directory = root.join(name);
    if directory.is_dir() {
        return Ok(directory);
    }
    let writing = format!("cannot write {}", directory.display());
    let lock = lock_file(name)?;
    lock.lock().context(&writing)?;
    if !directory.is_dir() {
        let mut draft = tempfile::tempdir_in(&root).context(&writing)?;
        fill(draft.path())?;
        fs::rename(draft.path(), &directory).context(&writing)?;
        draft.disable_cleanup(true);
    }
    Ok(directory)
}
