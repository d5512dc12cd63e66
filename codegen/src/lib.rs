//! Generates Hazelcast protocol codecs and proxy methods from YAML definitions.
//!
//! [`Protocol::load`] reads and validates a folder of definitions, a [`Generator`] renders it
//! through a folder of templates, and [`diff()`] compares two versions of it.

mod diff;
mod generate;
mod load;
mod model;
mod proxy;
mod rust;
mod view;

use std::path::Path;

use anyhow::Context;
pub use anyhow::Result;

pub use diff::{Change, Diff, diff};
pub use generate::{File, Generator};
pub use model::Protocol;

/// What the conformance tests generate their cases with. It may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::model::*;
    pub use crate::rust::*;
}

/// The whole of a build script: generates the named services into `OUT_DIR`.
///
/// # Errors
/// If a definition or a template is bad, or Cargo is not the caller.
pub fn build(
    definitions: impl AsRef<Path>,
    templates: impl AsRef<Path>,
    services: &[impl AsRef<str>],
) -> Result<()> {
    let (definitions, templates) = (definitions.as_ref(), templates.as_ref());
    println!("cargo::rerun-if-changed={}", definitions.display());
    println!("cargo::rerun-if-changed={}", templates.display());
    let out = std::env::var_os("OUT_DIR").context("OUT_DIR is not set")?;
    let protocol = Protocol::load(definitions)?.select(services)?;
    let files = Generator::new(templates)?.generate(&protocol)?;
    files.iter().try_for_each(|file| file.write(&out))
}
