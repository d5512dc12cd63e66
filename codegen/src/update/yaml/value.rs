//! New YAML, and its text in flow style or in block style.

use std::fmt::Display;

#[derive(Clone, PartialEq)]
pub(crate) enum Value {
    /// As it is written, with its quotes.
    Scalar(String),
    Map(Vec<(String, Value)>),
    /// A mapping that is always on one line.
    InlineMap(Vec<(String, Value)>),
    List(Vec<Value>),
}

impl Value {
    pub(crate) fn plain(value: impl Display) -> Self {
        Self::Scalar(value.to_string())
    }

    /// A string, quoted if a YAML reader could take it for something else.
    pub(crate) fn text(text: &str) -> Self {
        let keywords = ["null", "true", "false", "yes", "no", "on", "off"];
        let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(text));
        if is_plain { Self::plain(text) } else { Self::Scalar(format!("{text:?}")) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        match self {
            Self::Scalar(_) => false,
            Self::Map(entries) | Self::InlineMap(entries) => entries.is_empty(),
            Self::List(items) => items.is_empty(),
        }
    }

    pub(super) fn fits_one_line(&self) -> bool {
        matches!(self, Self::Scalar(_) | Self::InlineMap(_)) || self.is_empty()
    }

    pub(super) fn flow(&self) -> String {
        match self {
            Self::Scalar(text) => text.clone(),
            Self::Map(entries) | Self::InlineMap(entries) => {
                let entries = entries.iter().map(|(key, value)| format!("{key}: {}", value.flow()));
                format!("{{{}}}", entries.collect::<Vec<_>>().join(", "))
            }
            Self::List(items) => {
                format!("[{}]", items.iter().map(Self::flow).collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// In block style, as a document or as what follows the dash of an item.
    pub(crate) fn lines(&self) -> Vec<String> {
        match self {
            Self::Map(entries) => {
                entries.iter().flat_map(|(key, value)| value.as_entry(key)).collect()
            }
            _ => vec![self.flow()],
        }
    }

    /// In block style, as the value of `key`.
    pub(super) fn as_entry(&self, key: &str) -> Vec<String> {
        let children = match self {
            _ if self.fits_one_line() => return vec![format!("{key}: {}", self.flow())],
            Self::List(items) => {
                let gap = if has_blank_lines(key) { vec![String::new()] } else { Vec::new() };
                items.iter().map(Self::as_item).collect::<Vec<_>>().join(&gap[..])
            }
            _ => self.lines(),
        };
        [format!("{key}:")].into_iter().chain(children.iter().map(|line| indent(line, 2))).collect()
    }

    /// In block style, as an item of a list.
    pub(super) fn as_item(&self) -> Vec<String> {
        let lines = self.lines().into_iter().enumerate();
        lines
            .map(|(index, line)| if index == 0 { format!("- {line}") } else { indent(&line, 2) })
            .collect()
    }
}

/// Whether our files have a blank line between the items of this list.
pub(super) fn has_blank_lines(key: &str) -> bool {
    matches!(key, "methods" | "customTypes")
}

pub(super) fn indent(line: &str, columns: usize) -> String {
    if line.is_empty() { String::new() } else { " ".repeat(columns) + line }
}
