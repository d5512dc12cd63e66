//! The cargo features of the package whose build script is running.

use std::env;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::load::read_text;
use crate::model::Service;
use crate::proxy;

/// Whether the service names no feature, or one that is on.
pub(crate) fn is_enabled(service: &Service) -> Result<bool> {
    proxy::feature(service)?.map_or(Ok(true), |feature| is_on(&feature, &service.file))
}

pub(crate) fn keep_enabled_builders(service: &mut Service) -> Result<()> {
    let file = service.file.clone();
    proxy::keep_enabled_builders(service, |feature| is_on(feature, &file))
}

fn is_on(feature: &str, definition: &Path) -> Result<bool> {
    // Otherwise a misspelled feature would leave its service out in silence.
    let manifest = env::var_os("CARGO_MANIFEST_PATH").context("CARGO_MANIFEST_PATH is not set")?;
    ensure!(
        is_declared(&read_text(manifest.as_ref())?, feature),
        "{}: proxy: the feature `{feature}` is not under [features] in {}",
        definition.display(),
        manifest.display()
    );
    let variable = format!("CARGO_FEATURE_{}", feature.to_uppercase().replace('-', "_"));
    Ok(env::var_os(variable).is_some())
}

/// Reads just the keys of the table, which saves every user the build of a TOML parser.
fn is_declared(manifest: &str, feature: &str) -> bool {
    let table = manifest.lines().map(str::trim).skip_while(|line| !line.starts_with("[features]"));
    let mut entries = table.skip(1).take_while(|line| !line.starts_with('['));
    entries.any(|line| line.split_once('=').is_some_and(|(key, _)| key.trim() == feature))
}
