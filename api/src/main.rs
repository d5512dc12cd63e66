//! Writes the public API of each published crate to `api/NAME.txt`, one item a line.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Each crate, and Cargo's flags for the features that its users may turn on.
const CRATES: &[(&str, &[&str])] = &[
    ("hazelcast", &["--all-features"]),
    ("hazelcast-bpf", &[]),
    ("hazelcast-codegen", &[]),
    ("hazelcast-testkit", &[]),
    ("hazelcast-tower-sessions", &[]),
];

/// Traits that the compiler implements, and that this project makes no promise about.
const UNPROMISED: &[&str] = &["Freeze", "StructuralPartialEq", "UnsafeUnpin", "UnwindSafe"];

fn main() -> Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let target = std::env::var_os("CARGO_TARGET_DIR").map_or(folder.join("../target"), Into::into);
    for (name, features) in CRATES {
        let status = Command::new(env!("CARGO"))
            .args(["rustdoc", "--lib", "--package", name, "--target-dir"])
            .arg(&target)
            .args(*features)
            .args(["--", "-Z", "unstable-options", "--output-format", "json"])
            // Lets a stable rustdoc write JSON for this crate, and rebuilds no other.
            .env("RUSTC_BOOTSTRAP", name.replace('-', "_"))
            .current_dir(folder)
            .status()?;
        ensure!(status.success(), "rustdoc failed on {name}");

        let json = target.join("doc").join(name.replace('-', "_")).with_extension("json");
        let items = public_api::Builder::from_rustdoc_json(json)
            .omit_blanket_impls(true)
            .build()
            .context("public-api cannot read what this Rust release writes; update it")?;
        let lines = items.items().map(|item| format!("{item}\n")).filter(|line| is_promised(line));
        std::fs::write(folder.join(name).with_extension("txt"), lines.collect::<String>())?;
    }
    Ok(())
}

fn is_promised(line: &str) -> bool {
    let implemented = line.strip_prefix("impl").and_then(|line| line.split_once(" for "));
    !line.contains("hazelcast::guide")
        && !implemented
            .is_some_and(|(name, _)| UNPROMISED.iter().any(|other| name.ends_with(other)))
}
