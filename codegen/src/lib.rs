//! Generates Hazelcast protocol codecs and proxy methods from YAML definitions.
//!
//! [`Protocol::load`] reads and validates a folder of definitions, a [`Generator`] renders it
//! through a folder of templates, and [`diff()`] compares two versions of it.

#[cfg(feature = "cli")]
mod coverage;
mod diff;
mod features;
mod generate;
mod load;
mod model;
mod proxy;
mod rust;
#[cfg(feature = "cli")]
mod update;
mod usage;
mod view;

use std::path::Path;

use anyhow::Context;
pub use anyhow::Result;

pub use diff::{Change, Diff, diff};
pub use generate::{File, Generator};
pub use model::Protocol;
use usage::Usage;

/// What the command line and the conformance tests are built on. It may change in any release.
#[doc(hidden)]
pub mod internals {
    #[cfg(feature = "cli")]
    pub use crate::coverage::{Coverage, coverage};
    pub use crate::load::load_messages;
    pub use crate::model::*;
    pub use crate::rust::*;
    #[cfg(feature = "cli")]
    pub use crate::update::{Update, update};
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
    build_selected(definitions.as_ref(), templates.as_ref(), |protocol| protocol.select(services))
}

/// As [`build`], for the services that the crate uses: those with a `proxy:` block, and those whose
/// module a Rust file under `sources` names, as `codec::sql` does. A service whose block names a
/// `feature` is left out while that feature of the crate is off, and so is a builder that names one.
/// A service that has only builders keeps only the messages that they or those files use.
///
/// # Errors
/// As for [`build`], if `sources` cannot be read, or if the crate lacks such a feature.
pub fn build_used(
    definitions: impl AsRef<Path>,
    templates: impl AsRef<Path>,
    sources: impl AsRef<Path>,
) -> Result<()> {
    println!("cargo::rerun-if-changed={}", sources.as_ref().display());
    build_selected(definitions.as_ref(), templates.as_ref(), |mut protocol| {
        let usage = Usage::scan(sources.as_ref())?;
        // The compiler explains a syntax error best, so the build goes on with every service.
        let is_unknown = !usage.invalid_files.is_empty();
        let mut names = Vec::new();
        for service in &mut protocol.services {
            if features::is_enabled(service)? && (is_unknown || usage.needs(service)) {
                features::keep_enabled_builders(service)?;
                if !is_unknown {
                    proxy::keep_used_by_builders(service, usage.names_from(service))?;
                }
                names.push(service.name.clone());
            }
        }
        protocol.select(&names)
    })
}

fn build_selected(
    definitions: &Path,
    templates: &Path,
    select: impl FnOnce(Protocol) -> Result<Protocol>,
) -> Result<()> {
    println!("cargo::rerun-if-changed={}", definitions.display());
    println!("cargo::rerun-if-changed={}", templates.display());
    let out = std::env::var_os("OUT_DIR").context("OUT_DIR is not set")?;
    let protocol = select(Protocol::load(definitions)?)?;
    let files = Generator::new(templates)?.generate(&protocol)?;
    files.iter().try_for_each(|file| file.write(&out))
}
