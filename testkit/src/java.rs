//! The class path of a Hazelcast version, with the embedded Java sources compiled against it.

use std::ffi::{OsStr, OsString};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs};

use crate::error::{Context, Result};
use crate::{artifact, cache, class_archive, tool};

/// Pairs of a relative path and its text.
const SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/java_sources.rs"));

/// Options that give up peak speed for a quick start and a small heap.
const LEAN_OPTIONS: &[&str] = &["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xms64m"];

pub(crate) const COMMON_OPTIONS: &[&str] = &[
    // A killed JVM would leave its counters file behind.
    "-XX:-UsePerfData",
    "-Djava.util.logging.SimpleFormatter.format=%1$tT.%1$tL %4$s %5$s%6$s%n",
    // Without these, Hazelcast falls back to slower paths.
    "--add-modules=java.se",
    "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
    "--add-opens=java.base/java.lang=ALL-UNNAMED",
    "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
    "--add-opens=java.management/sun.management=ALL-UNNAMED",
    "--add-opens=jdk.management/com.sun.management.internal=ALL-UNNAMED",
];

#[derive(Debug)]
pub(crate) struct Java {
    jdk_banner: String,
    version: String,
    jar: PathBuf,
    class_path: OsString,
    archive_option: OnceLock<Option<OsString>>,
}

impl Java {
    pub(crate) fn prepare(version: &str, extra_class_path: &[PathBuf]) -> Result<Self> {
        let jdk_banner = tool::jdk_banner("java")?;
        let jar = artifact(&format!("com.hazelcast:hazelcast:{version}"))?;
        let mut hasher = DefaultHasher::new();
        SOURCES.hash(&mut hasher);
        let name = format!("classes-{version}-{:016x}", hasher.finish());
        let classes = cache::directory(&name, |draft| compile(&jar, draft))?;
        let class_path = env::join_paths([&jar, &classes].into_iter().chain(extra_class_path));
        let class_path = class_path.context("cannot form the class path")?;
        Ok(Self {
            jdk_banner,
            version: version.to_owned(),
            jar,
            class_path,
            archive_option: OnceLock::new(),
        })
    }

    /// The options for a quick start. The first call for a release makes its class archive.
    pub(crate) fn lean_options(&self) -> Vec<OsString> {
        let archive = self
            .archive_option
            .get_or_init(|| class_archive::option(&self.jdk_banner, &self.version, &self.jar));
        LEAN_OPTIONS.iter().map(OsString::from).chain(archive.clone()).collect()
    }

    pub(crate) fn command(&self, options: &[impl AsRef<OsStr>], main_class: &str) -> Command {
        let mut java = Command::new("java");
        java.args(COMMON_OPTIONS).args(options);
        java.arg("-cp").arg(&self.class_path).arg(main_class);
        java
    }
}

fn compile(jar: &Path, directory: &Path) -> Result<()> {
    let mut javac = tool::jdk("javac")?;
    javac.current_dir(directory).args(["--release", "17", "-encoding", "UTF-8", "-proc:none"]);
    javac.args(["-d", ".", "-cp"]).arg(jar);
    for (name, text) in SOURCES {
        let path = directory.join(name);
        path.parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fs::write(&path, text))
            .context(format_args!("cannot write {}", path.display()))?;
        javac.arg(name);
    }
    tool::run(&mut javac).map(drop).context(format_args!("cannot compile for {}", jar.display()))
}
