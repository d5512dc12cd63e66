//! Reads a folder of definitions into the model.

mod resolve;
mod schema;
mod text;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::model::{ERROR_HOLDER, Protocol};
use crate::proxy::{BuildersView, IndexView};
use resolve::Resolver;
#[cfg(feature = "cli")]
pub(crate) use text::{Encoding, read_exact};
pub(crate) use text::{files_in, read_text};

impl Protocol {
    /// Reads and validates the YAML files in `folder` and in its `custom` folder. Given a checkout
    /// of the official protocol, it finds the definitions in it.
    ///
    /// # Errors
    /// If a file cannot be read or a definition is bad. Printed with `{:#}`, the error names the
    /// file, the method and the cause.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self> {
        let protocol = load_messages(folder.as_ref())?;
        IndexView::new(&protocol.services)?;
        for service in &protocol.services {
            BuildersView::new(&protocol, service)
                .with_context(|| service.file.display().to_string())?;
        }
        Ok(protocol)
    }
}

/// As [`Protocol::load`], but does not validate the `proxy:` blocks.
///
/// # Errors
/// If a file cannot be read or a definition is bad.
pub fn load_messages(folder: &Path) -> Result<Protocol> {
    let texts =
        definition_files(folder)?.into_iter().map(|path| Ok((path.clone(), read_text(&path)?)));
    resolve_files(folder, texts.collect::<Result<_>>()?)
}

pub(crate) fn resolve_files(folder: &Path, texts: Vec<(PathBuf, String)>) -> Result<Protocol> {
    let mut files = Vec::new();
    for (path, text) in texts {
        files.push((schema::parse(&text).with_context(|| path.display().to_string())?, path));
    }
    let custom_types = files.iter().flat_map(|(file, _)| &file.custom_types);
    let type_names: BTreeSet<_> = custom_types.map(|record| record.name.clone()).collect();

    let mut protocol = Protocol::default();
    let mut resolver = Resolver::new(type_names);
    for (file, path) in files {
        let added = resolver.add_file(&path, file, &mut protocol);
        added.with_context(|| path.display().to_string())?;
    }
    ensure!(
        protocol.errors.is_empty() || protocol.custom_type(ERROR_HOLDER).is_some(),
        "{} has error codes, but not the custom type {ERROR_HOLDER} that carries them",
        folder.display()
    );
    protocol.services.sort_by_key(|service| service.id);
    protocol.types.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(protocol)
}

/// `folder`, or the one in it that has the definitions if it is an official checkout.
pub(crate) fn definitions_folder(folder: &Path) -> PathBuf {
    let mut nested = ["definitions", "protocol-definitions"].iter().map(|name| folder.join(name));
    nested.find(|path| path.is_dir()).unwrap_or_else(|| folder.to_owned())
}

pub(crate) fn definition_files(folder: &Path) -> Result<Vec<PathBuf>> {
    const YAML: &[&str] = &["yaml", "yml"];
    let folder = definitions_folder(folder);
    let mut paths = files_in(&folder, YAML)?;
    let custom = folder.join("custom");
    if custom.is_dir() {
        paths.extend(files_in(&custom, YAML)?);
    }
    ensure!(!paths.is_empty(), "{} holds no .yaml definitions", folder.display());
    Ok(paths)
}
