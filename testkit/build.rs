//! Lists the Java sources for embedding, so that a new file needs no edit anywhere else.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=java");
    let mut sources = Vec::new();
    collect(Path::new("java/testkit"), &mut sources)?;
    if env::var_os("CARGO_FEATURE_PEER").is_some() {
        collect(Path::new("java/peer"), &mut sources)?;
    }
    sources.sort();
    let entries: String = sources
        .iter()
        .map(|path| {
            format!(
                "({path:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), '/', {path:?}))),\n"
            )
        })
        .collect();
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(out.join("java_sources.rs"), format!("&[\n{entries}]\n"))
}

fn collect(directory: &Path, sources: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, sources)?;
        } else if path.extension().is_some_and(|extension| extension == "java") {
            sources.push(path);
        }
    }
    Ok(())
}
