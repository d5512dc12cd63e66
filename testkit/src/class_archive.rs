//! The JVM's archive of the classes that a member loads, which more than halves its time to start.

use std::ffi::OsString;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use crate::error::Result;
use crate::java::COMMON_OPTIONS;
use crate::{Cluster, cache, tool};

const ARCHIVE: &str = "member.jsa";
const CLASS_LIST: &str = "classes.txt";

/// The option that makes a JVM use the archive of `jar`, which must be first on its class path.
///
/// There is none if the JVM cannot make archives. It then only starts more slowly.
pub(crate) fn option(jdk_banner: &str, version: &str, jar: &Path) -> Option<OsString> {
    // A JVM ignores an archive that another JDK made, or that is of another copy of the jar.
    let mut hasher = DefaultHasher::new();
    (jdk_banner, jar, jar.metadata().ok()?.modified().ok()?).hash(&mut hasher);
    let name = format!("archive-{version}-{:016x}", hasher.finish());
    let directory = cache::directory(&name, |draft| {
        // The failure is kept in place of the archive, so that each start does not try again.
        if let Err(failure) = make(version, jar, draft) {
            let _ = fs::remove_file(draft.join(ARCHIVE));
            let _ = fs::write(draft.join("failure.txt"), failure.to_string());
        }
        Ok(())
    });
    let archive = directory.ok()?.join(ARCHIVE);
    archive
        .exists()
        .then(|| OsString::from_iter(["-XX:SharedArchiveFile=".as_ref(), archive.as_os_str()]))
}

fn make(version: &str, jar: &Path, directory: &Path) -> Result<()> {
    // With `full_jit`, this member does not ask for the archive itself.
    let recording = Cluster::builder().version(version).full_jit();
    let record = format!("-XX:DumpLoadedClassList={}", directory.join(CLASS_LIST).display());
    recording.jvm_arg(record).start()?.stop(0)?;

    let mut dump = tool::jdk("java")?;
    dump.current_dir(directory).args(COMMON_OPTIONS).arg("-Xshare:dump").arg("-cp").arg(jar);
    dump.arg(format!("-XX:SharedClassListFile={CLASS_LIST}"));
    tool::run(dump.arg(format!("-XX:SharedArchiveFile={ARCHIVE}"))).map(drop)
}
