//! Edits the text of a YAML file, and leaves every other byte as it is.
//!
//! A path is a list of names: the key in a mapping, and the item's `name` in a list. The text is
//! parsed again after each edit, so no offset is ever stale.

mod layout;
mod lines;
mod tree;
mod value;

use anyhow::{Context, Result, ensure};

use self::layout::{Layout, Splice};
use self::lines::Lines;
use self::tree::Node;
pub(super) use self::value::Value;

/// Where a new key goes among the others.
#[rustfmt::skip]
const KEY_ORDER: &[&str] = &[
    "id", "code", "name", "type", "nullable", "since", "doc", "kind", "retry", "retryable",
    "partitionIdentifier", "request", "response", "params", "events",
];

pub(super) struct Document {
    /// It ends in a line break, and its line breaks are LF or CRLF.
    text: String,
    root: Node,
    /// That of most lines in the file.
    line_ending: &'static str,
    has_final_line_break: bool,
}

pub(super) fn child<'a>(path: &[&'a str], name: &'a str) -> Vec<&'a str> {
    [path, &[name]].concat()
}

impl Document {
    pub(super) fn new(original: &str) -> Result<Self> {
        let count = |pattern| original.matches(pattern).count();
        let (line_ending, mut text) = match count("\n") {
            0 if count("\r") > 0 => ("\r", original.replace('\r', "\n")),
            lines if 2 * count("\r\n") > lines => ("\r\n", original.to_owned()),
            _ => ("\n", original.to_owned()),
        };
        let has_final_line_break = text.ends_with('\n');
        if !has_final_line_break {
            text.push_str(line_break(line_ending));
        }
        Ok(Self { root: tree::parse(&text)?, text, line_ending, has_final_line_break })
    }

    pub(super) fn text(&self) -> String {
        let mut text = self.text.as_str();
        if !self.has_final_line_break {
            text = text.strip_suffix(line_break(self.line_ending)).unwrap_or(text);
        }
        if self.line_ending == "\r" { text.replace('\n', "\r") } else { text.to_owned() }
    }

    pub(super) fn line_ending(&self) -> &'static str {
        self.line_ending
    }

    pub(super) fn scalar(&self, path: &[&str]) -> Option<&str> {
        self.get(path)?.scalar.as_deref()
    }

    /// The names of the entries at `path`.
    pub(super) fn names(&self, path: &[&str]) -> Vec<&str> {
        let entries = self.get(path).into_iter().flat_map(|node| &node.entries);
        entries.map(|entry| entry.name.as_str()).collect()
    }

    /// Sets a key, and makes the mappings on the way to it.
    pub(super) fn set(&mut self, path: &[&str], value: Value) -> Result<()> {
        let (&key, parent_path) = path.split_last().context("the file is empty")?;
        if self.names(parent_path).is_empty() {
            return self.set(parent_path, Value::Map(vec![(key.to_owned(), value)]));
        }
        let parent = self.editable(parent_path)?;
        let splices = match parent.position(key) {
            Some(index) => {
                self.editable(path)?;
                self.layout(parent).replace(index, &value)
            }
            None => {
                let earlier = KEY_ORDER.split(|&other| other == key).next().unwrap_or_default();
                let last = parent.entries.iter().rposition(|entry| earlier.contains(&&*entry.name));
                self.layout(parent).insert_entry(last.map_or(0, |index| index + 1), key, &value)
            }
        };
        self.apply(splices)
    }

    /// Inserts an item into a list, and makes the list if there is none.
    pub(super) fn insert(&mut self, list: &[&str], index: usize, item: Value) -> Result<()> {
        if self.names(list).is_empty() {
            return self.set(list, Value::List(vec![item]));
        }
        let key = list.last().copied().unwrap_or_default();
        self.apply(self.layout(self.editable(list)?).insert_item(index, key, &item))
    }

    /// Removes a key or an item if it is there, and the optional parents that this leaves empty.
    pub(super) fn remove(&mut self, path: &[&str]) -> Result<()> {
        let Some((name, parent_path)) = path.split_last() else { return Ok(()) };
        let Some(index) = self.get(parent_path).and_then(|parent| parent.position(name)) else {
            return Ok(());
        };
        self.apply(self.layout(self.editable(parent_path)?).remove(index))?;
        if parent_path != ["methods"] && self.names(parent_path).is_empty() {
            self.remove(parent_path)?;
        }
        Ok(())
    }

    /// Puts the items of a list in the order of `names`, each with its comments.
    pub(super) fn reorder(&mut self, list: &[&str], names: &[&str]) -> Result<()> {
        for (wanted, name) in names.iter().enumerate() {
            let found = self.get(list).and_then(|list| list.position(name));
            if let Some(found) = found.filter(|&found| found > wanted) {
                self.apply(self.layout(self.editable(list)?).swap(wanted, found))?;
            }
        }
        Ok(())
    }

    fn get(&self, path: &[&str]) -> Option<&Node> {
        path.iter().try_fold(&self.root, |node, name| node.get(name))
    }

    fn editable(&self, path: &[&str]) -> Result<&Node> {
        path.iter().try_fold(&self.root, |node, name| {
            let node = node.get(name).with_context(|| format!("`{name}` is not in the text"))?;
            ensure!(
                !node.is_shared,
                "line {}: `{name}` is a YAML anchor or alias, which an update cannot edit; \
                 write it out in each place",
                self.text[..node.range.start].split('\n').count()
            );
            Ok(node)
        })
    }

    fn layout<'a>(&'a self, collection: &'a Node) -> Layout<'a> {
        let (text, line_break) = (&self.text, line_break(self.line_ending));
        Layout { text, lines: Lines(text), line_break, collection }
    }

    fn apply(&mut self, splices: Vec<Splice>) -> Result<()> {
        for (range, replacement) in splices.into_iter().rev() {
            let is_valid = self.text.get(range.clone()).is_some();
            ensure!(is_valid, "its layout is too unusual to edit; write it in block style");
            self.text.replace_range(range, &replacement);
        }
        self.root = tree::parse(&self.text).context("the edit would give invalid YAML")?;
        Ok(())
    }
}

/// What ends a line while the text is edited.
fn line_break(line_ending: &'static str) -> &'static str {
    if line_ending == "\r" { "\n" } else { line_ending }
}
