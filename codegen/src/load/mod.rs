//! Reads a folder of definitions into the model.

mod resolve;
mod schema;
mod text;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::model::{ERROR_HOLDER, Protocol};
use resolve::Resolver;
pub(crate) use text::{files_in, read_text};

impl Protocol {
    /// Reads and validates the YAML files in `folder` and in its `custom` folder. Given a checkout
    /// of the official protocol, it finds the definitions in it.
    ///
    /// # Errors
    /// If a file cannot be read or a definition is bad. Printed with `{:#}`, the error names the
    /// file, the method and the cause.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self> {
        let mut files = Vec::new();
        for path in definition_files(folder.as_ref())? {
            let name = path.display().to_string();
            files.push((schema::parse(&read_text(&path)?).context(name)?, path));
        }
        let custom_types = files.iter().flat_map(|(file, _)| &file.custom_types);
        let type_names: BTreeSet<_> = custom_types.map(|record| record.name.clone()).collect();

        let mut protocol = Self::default();
        let mut resolver = Resolver::new(type_names);
        for (file, path) in files {
            resolver
                .add_file(&path, file, &mut protocol)
                .with_context(|| path.display().to_string())?;
        }
        ensure!(
            protocol.errors.is_empty() || protocol.custom_type(ERROR_HOLDER).is_some(),
            "{} has error codes, but not the custom type {ERROR_HOLDER} that carries them",
            folder.as_ref().display()
        );
        protocol.services.sort_by_key(|service| service.id);
        protocol.types.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(protocol)
    }
}

fn definition_files(folder: &Path) -> Result<Vec<PathBuf>> {
    const YAML: &[&str] = &["yaml", "yml"];
    let mut nested = ["definitions", "protocol-definitions"].iter().map(|name| folder.join(name));
    let folder = nested.find(|path| path.is_dir()).unwrap_or_else(|| folder.to_owned());
    let mut paths = files_in(&folder, YAML)?;
    let custom = folder.join("custom");
    if custom.is_dir() {
        paths.extend(files_in(&custom, YAML)?);
    }
    ensure!(!paths.is_empty(), "{} holds no .yaml definitions", folder.display());
    Ok(paths)
}
