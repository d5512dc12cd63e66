//! The tree that YAML, XML and environment variables all become.

use std::fmt;
use std::sync::Arc;

use crate::error::{Error, ErrorKind};

/// The real keys go half as deep.
pub(super) const MAX_DEPTH: usize = 32;
/// The most that a file, or all values together, may come to once aliases or variables are expanded.
pub(super) const MAX_EXPANDED_SIZE: usize = 4 * 1024 * 1024;
/// The name of an item in a YAML list.
pub(super) const ITEM: &str = "-";
pub(super) const ROOT: &str = "hazelcast-client";

/// A YAML key with its value, or an XML element or attribute.
#[derive(Clone, Default)]
pub(super) struct Element {
    pub(super) name: String,
    pub(super) text: Option<String>,
    pub(super) children: Vec<Element>,
    pub(super) line: usize,
}

impl Element {
    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    pub(super) fn has_text(&self) -> bool {
        self.text.as_ref().is_some_and(|text| !text.trim().is_empty())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Yaml,
    Xml,
    Environment,
}

/// A file or an environment variable, and a line of it unless that is 0.
#[derive(Clone)]
pub(super) struct Origin {
    pub(super) source: Arc<str>,
    pub(super) line: usize,
}

impl Origin {
    pub(super) fn new(source: impl fmt::Display) -> Self {
        Self { source: source.to_string().into(), line: 0 }
    }

    pub(super) fn at(&self, line: usize) -> Self {
        Self { line, ..self.clone() }
    }

    pub(super) fn error(&self, problem: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Config, format_args!("{self}: {problem}"))
    }

    pub(super) fn too_deep(&self) -> Error {
        self.error(format_args!("the keys are nested more than {MAX_DEPTH} deep"))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => f.write_str(&self.source),
            line => write!(f, "{}:{line}", self.source),
        }
    }
}
