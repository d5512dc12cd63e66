//! Gathers the settings of a file, of its imports and of the environment.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::flatten::{Flattener, Replacers, is_identifier};
use super::schema::{CLIENT, similar_key};
use super::serialization::BYTE_ORDER_PROPERTY;
use super::settings::{Kind, Setting, Settings};
use super::source::Variables;
use super::tree::{Element, Format, MAX_DEPTH, Origin, ROOT};
use super::{apply, text, xml, yaml};
use crate::config::environment::OVERRIDE_PREFIX;
use crate::error::{Error, Result};

const MAX_IMPORT_DEPTH: usize = 16;
const MAX_FILES: usize = 64;

pub(super) fn load(path: Option<&Path>, variables: &Variables) -> Result<Settings> {
    let mut loader = Loader {
        variables,
        settings: Settings::default(),
        size: 0,
        open: Vec::new(),
        seen: HashSet::new(),
    };
    if let Some(path) = path {
        loader.file(path, Replacers::default())?;
    }
    loader.system_properties()?;
    for (name, value) in variables.iter() {
        if let Some(keys) = name.strip_prefix(OVERRIDE_PREFIX) {
            loader.overriding(name, keys, value)?;
        }
    }
    Ok(loader.settings)
}

struct Loader<'a> {
    variables: &'a Variables,
    settings: Settings,
    size: usize,
    /// The files whose imports are being read, outermost first.
    open: Vec<PathBuf>,
    seen: HashSet<PathBuf>,
}

impl Loader<'_> {
    fn file(&mut self, path: &Path, inherited: Replacers) -> Result<()> {
        let origin = Origin::new(path.display());
        let text = text::read(path, &origin)?;
        let replacers = self.content(&text, origin, inherited).map_err(|error| {
            // Text from a web page has them, and they look like the spaces that YAML needs.
            match text.lines().position(|line| line.contains('\u{a0}')) {
                Some(index) => Error::new(
                    error.kind(),
                    format_args!("{error} (line {} has a no-break space)", index + 1),
                ),
                None => error,
            }
        })?;

        self.open.push(canonical_path(path));
        for import in self.settings.take_list("import") {
            let imported = locate(&import, path)?;
            if self.open.contains(&canonical_path(&imported)) {
                return Err(import.error(format_args!("of {} is a cycle", imported.display())));
            }
            if self.open.len() > MAX_IMPORT_DEPTH || self.seen.len() >= MAX_FILES {
                return Err(import.error(format_args!(
                    "goes past {MAX_IMPORT_DEPTH} levels or {MAX_FILES} files"
                )));
            }
            if self.seen.insert(canonical_path(&imported)) {
                self.file(&imported, replacers)?;
            }
        }
        self.open.pop();
        Ok(())
    }

    fn content(&mut self, text: &str, origin: Origin, inherited: Replacers) -> Result<Replacers> {
        let (format, top) = match text.trim_start().starts_with('<') {
            true => (Format::Xml, xml::parse(text, &origin)?),
            false => (Format::Yaml, yaml::parse(text, &origin)?),
        };
        let root = self.root(top, format, &origin)?;
        let replacers = root.child("config-replacers").map_or(inherited, replacers);
        self.flatten(&root, origin, format, replacers)?;
        self.settings.take_section("id");
        Ok(replacers)
    }

    /// YAML may leave out the root key, or have other programs' keys beside it.
    fn root(&mut self, mut top: Element, format: Format, origin: &Origin) -> Result<Element> {
        let Some(index) = top.children.iter().position(|child| child.name == ROOT) else {
            let is_ours = |child: &Element| CLIENT.keys().any(|key| key == child.name);
            return match format == Format::Yaml && top.children.iter().any(is_ours) {
                true => Ok(top),
                false => Err(origin.error(format_args!("the top level must be {ROOT}"))),
            };
        };
        let root = top.children.remove(index);
        for other in top.children {
            let (name, origin) = (other.name, origin.at(other.line));
            let path = if is_identifier(&name) { name } else { "a key".to_owned() };
            if format == Format::Xml || similar_key(&path, CLIENT.keys().chain([ROOT])).is_some() {
                return Err(origin.error(format_args!("{path} is outside the first {ROOT}")));
            }
            self.unused(path, origin)?;
        }
        Ok(root)
    }

    /// Java falls back on a system property where the file has no property of that name.
    fn system_properties(&mut self) -> Result<()> {
        let in_file_too = apply::PROPERTIES.map(|name| (name, format!("properties.{name}")));
        let byte_order = (BYTE_ORDER_PROPERTY, BYTE_ORDER_PROPERTY.to_owned());
        for (name, path) in in_file_too.into_iter().chain([byte_order]) {
            if let (None, Some(value)) = (self.settings.get(&path), self.variables.get(name)) {
                let (origin, text) = (Origin::new("the environment"), Ok(value.trim().to_owned()));
                self.settings.add(Setting { path, origin, text, kind: Kind::Single })?;
            }
        }
        Ok(())
    }

    fn overriding(&mut self, variable: &str, keys: &str, value: &str) -> Result<()> {
        let origin = Origin::new(variable);
        let keys: Vec<_> = keys.split('_').map(|key| key.to_lowercase().replace(' ', "")).collect();
        // Kubernetes makes such variables for a service named hzclient.
        if !CLIENT.keys().any(|key| key != "import" && key.replace('-', "") == keys[0]) {
            return self.unused(variable.to_owned(), origin);
        }
        if keys.len() > MAX_DEPTH {
            return Err(origin.too_deep());
        }
        let leaf = Element { text: Some(value.to_owned()), ..Element::default() };
        let root = keys.into_iter().rfold(leaf, |inner, name| Element {
            children: vec![Element { name, ..inner }],
            ..Element::default()
        });
        let earlier = std::mem::take(&mut self.settings);
        self.flatten(&root, origin, Format::Environment, Replacers::default())?;
        let overrides = std::mem::replace(&mut self.settings, earlier);
        self.settings.replace(overrides);
        Ok(())
    }

    fn flatten(
        &mut self,
        root: &Element,
        origin: Origin,
        format: Format,
        replacers: Replacers,
    ) -> Result<()> {
        let Self { variables, settings, size, .. } = self;
        Flattener { origin, format, replacers, variables, settings, size }.walk(root, &CLIENT, "")
    }

    /// For the warning. The brackets keep it apart from the real paths.
    fn unused(&mut self, name: String, origin: Origin) -> Result<()> {
        let (path, text) = (format!("({name})"), Ok(String::new()));
        self.settings.add(Setting { path, origin, text, kind: Kind::Section })
    }
}

fn replacers(section: &Element) -> Replacers {
    let strict = section.child("fail-if-value-missing").and_then(|flag| flag.text.as_deref());
    Replacers {
        keep_missing: strict.is_some_and(|text| text.trim().eq_ignore_ascii_case("false")),
        has_classes: section.children.iter().any(|child| !child.children.is_empty()),
    }
}

/// Java looks in the working directory and then on the class path, for which the importing file's
/// directory stands in.
fn locate(import: &Setting, importer: &Path) -> Result<PathBuf> {
    let resource = import.text()?;
    let beside = |name: &str| importer.parent().unwrap_or(importer).join(name);
    let path = match resource.split_once(':') {
        Some(("classpath", name)) => beside(name.trim_start_matches('/')),
        Some(("file", url)) if url.starts_with("///") => url[2..].into(),
        Some(("file", url)) if !url.starts_with("//") => url.into(),
        _ if resource.contains("://") || resource.starts_with("jar:") => {
            return Err(import.error("must name a local file, not a URL"));
        }
        _ if Path::new(resource).exists() => resource.into(),
        _ => beside(resource),
    };
    match path.exists() {
        true => Ok(path),
        false => Err(import.error(format_args!("names {}, which does not exist", path.display()))),
    }
}

fn canonical_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
