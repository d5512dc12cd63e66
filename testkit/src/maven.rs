use std::fs;
use std::path::PathBuf;

use crate::error::{Context, Error, Result};
use crate::{cache, tool};

const COPY_GOAL: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy";

/// Returns the file of a Maven artifact, given as `group:name:version[:packaging[:classifier]]`.
///
/// The first call fetches it, without its dependencies, into the user's cache directory, or into
/// `HAZELCAST_TESTKIT_CACHE` if that is set. Threads and processes may ask at the same time.
///
/// ```no_run
/// let jar = hazelcast_testkit::artifact("com.hazelcast:hazelcast:5.7.0:jar:tests")?;
/// # Ok::<(), hazelcast_testkit::Error>(())
/// ```
///
/// # Errors
///
/// The coordinates are malformed, Maven or the JDK is missing, or Maven cannot fetch the artifact.
pub fn artifact(coordinates: &str) -> Result<PathBuf> {
    let file = file_name(coordinates).ok_or_else(|| {
        Error::new(format!("`{coordinates}` is not group:name:version[:packaging[:classifier]]"))
    })?;
    let directory = cache::directory(&coordinates.replace(':', "+"), |draft| {
        let mut maven = tool::maven()?;
        // Two Mavens that fetch their plugins at once can corrupt the local repository.
        let turn = cache::lock_file("maven")?;
        turn.lock().context("cannot wait for another run of Maven")?;
        maven.current_dir(draft).args(["--batch-mode", "--quiet", COPY_GOAL]);
        maven.arg(format!("-Dartifact={coordinates}"));
        maven.arg(format!("-DoutputDirectory={}", draft.display()));
        tool::run(&mut maven).context(format_args!("cannot fetch {coordinates}"))?;
        fs::metadata(draft.join(&file)).map(drop).context(format_args!("Maven left no {file}"))
    })?;
    Ok(directory.join(file))
}

fn file_name(coordinates: &str) -> Option<String> {
    let plain = |c: char| c.is_ascii_alphanumeric() || ".-_".contains(c);
    let parts: Vec<_> = coordinates.split(':').collect();
    if parts.iter().any(|part| part.is_empty() || !part.chars().all(plain)) {
        return None;
    }
    match parts[1..] {
        [name, version] => Some(format!("{name}-{version}.jar")),
        [name, version, packaging] => Some(format!("{name}-{version}.{packaging}")),
        [name, version, packaging, classifier] => {
            Some(format!("{name}-{version}-{classifier}.{packaging}"))
        }
        _ => None,
    }
}
