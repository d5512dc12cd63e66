//! The files of a folder of definitions, as they are being edited.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::write::FileChange;
use super::yaml::{Document, Value};
use crate::load::{Encoding, definition_files, definitions_folder, read_exact, resolve_files};
use crate::model::Protocol;

pub(super) struct Folder {
    path: PathBuf,
    files: Vec<File>,
}

struct File {
    path: PathBuf,
    encoding: Encoding,
    /// `None` for a new file.
    original: Option<String>,
    document: Document,
}

impl Folder {
    pub(super) fn read(folder: &Path) -> Result<Self> {
        let mut files = Vec::new();
        for path in definition_files(folder)? {
            let (text, encoding) = read_exact(&path)?;
            let document = Document::new(&text)
                .with_context(|| format!("{}: an update needs strict YAML 1.2", path.display()))?;
            files.push(File { path, encoding, original: Some(text), document });
        }
        Ok(Self { path: definitions_folder(folder), files })
    }

    pub(super) fn edit(
        &mut self,
        path: &Path,
        edit: impl FnOnce(&mut Document) -> Result<()>,
    ) -> Result<()> {
        let file = self.files.iter_mut().find(|file| file.path == path);
        let edited = file.context("the file is gone").and_then(|file| edit(&mut file.document));
        edited.with_context(|| path.display().to_string())
    }

    /// Edits the file whose top-level `list` has the item `name`. A new item goes to the file with
    /// the longest such list, or else to a new file called `stem`.
    pub(super) fn edit_list_item(
        &mut self,
        [list, name]: [&str; 2],
        stem: &str,
        edit: impl FnOnce(&mut Document) -> Result<()>,
    ) -> Result<()> {
        let lists = self.files.iter().map(|file| (file, file.document.names(&[list])));
        let lists = lists.filter(|(_, names)| !names.is_empty());
        let path = match lists.max_by_key(|(_, names)| (names.contains(&name), names.len())) {
            Some((file, _)) => file.path.clone(),
            None => {
                self.create(stem, &Value::Map(vec![(list.to_owned(), Value::List(Vec::new()))]))?
            }
        };
        self.edit(&path, |document| edit(document).with_context(|| format!("`{name}`")))
    }

    /// Adds a file with the line ending of the others. Its name gets a number if it is taken.
    pub(super) fn create(&mut self, stem: &str, content: &Value) -> Result<PathBuf> {
        // Some file systems ignore case.
        let is_taken = |path: &Path| {
            self.files.iter().any(|file| file.path.as_os_str().eq_ignore_ascii_case(path))
        };
        let (mut path, mut number) = (self.path.join(format!("{stem}.yaml")), 1);
        while is_taken(&path) {
            number += 1;
            path.set_file_name(format!("{stem}{number}.yaml"));
        }
        let line_ending = self.files.first().map_or("\n", |file| file.document.line_ending());
        let document = Document::new(&(content.lines().join(line_ending) + line_ending))?;
        let encoding = Encoding::Utf8 { has_bom: false };
        self.files.push(File { path: path.clone(), encoding, original: None, document });
        Ok(path)
    }

    /// The definitions as they will be once the changes are written.
    pub(super) fn load(&self) -> Result<Protocol> {
        let texts = self.files.iter().filter_map(|file| Some((file.path.clone(), file.text()?)));
        resolve_files(&self.path, texts.collect())
    }

    pub(super) fn changes(&self) -> Vec<FileChange> {
        let changes = self.files.iter().map(|file| {
            let [before, after] = [file.original.clone(), file.text()]
                .map(|text| text.map(|text| file.encoding.encode(&text)));
            FileChange { path: file.path.clone(), before, after }
        });
        changes.filter(|change| change.before != change.after).collect()
    }
}

impl File {
    /// `None` once no definition is left in it.
    fn text(&self) -> Option<String> {
        let has_items = |list| !self.document.names(&[list]).is_empty();
        let has_service = self.document.scalar(&["id"]).is_some();
        (has_service || has_items("customTypes") || has_items("errors"))
            .then(|| self.document.text())
    }
}
