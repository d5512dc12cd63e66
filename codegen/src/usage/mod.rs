//! Finds the codecs that hand-written Rust refers to.
//!
//! It reads tokens and resolves no names. A codec is used if a path leads to it from `codec::`, or
//! from a service's module that the file imports. Where a macro builds such a path, every word in
//! its arguments counts.

mod tokens;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use self::tokens::{UsePath, paths_after, tokenize, until_closed};
use crate::load::read_text;
use crate::model::Service;
use crate::rust;

const CODEC: &str = "codec";

/// The body of each macro by name. Macros of the same name share an entry.
type Macros<'a> = BTreeMap<&'a str, Vec<String>>;

#[derive(Default)]
pub(crate) struct Usage {
    /// For each module under `codec`, the names used from it.
    names: BTreeMap<String, BTreeSet<String>>,
    /// The files that are not Rust, so that their uses are unknown.
    pub(crate) invalid_files: Vec<PathBuf>,
}

impl Usage {
    /// Reads the `.rs` files under `folder`.
    pub(crate) fn scan(folder: &Path) -> Result<Self> {
        let (mut usage, mut files) = (Self::default(), Vec::new());
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_visible) {
            let entry = entry.with_context(|| format!("cannot read {}", folder.display()))?;
            if entry.file_type().is_file() && entry.path().extension() == Some("rs".as_ref()) {
                match tokenize(&read_text(entry.path())?) {
                    Some(tokens) => files.push(tokens),
                    None => usage.invalid_files.push(entry.into_path()),
                }
            }
        }
        let is_empty = files.is_empty() && usage.invalid_files.is_empty();
        ensure!(!is_empty, "{} holds no .rs files", folder.display());

        let mut macros = Macros::new();
        for tokens in &files {
            for at in 0..tokens.len() {
                if let Some((name, body)) = macro_definition(&tokens[at..]) {
                    macros.entry(name).or_default().extend_from_slice(body);
                }
            }
        }
        files.iter().for_each(|tokens| usage.add_file(tokens, &macros));
        Ok(usage)
    }

    /// Whether generated or hand-written methods need the service's codecs.
    pub(crate) fn needs(&self, service: &Service) -> bool {
        service.proxy.is_some() || self.names_from(service).is_some()
    }

    pub(crate) fn names_from(&self, service: &Service) -> Option<&BTreeSet<String>> {
        self.names.get(&rust::snake_name(&service.name))
    }

    fn add<'a>(&mut self, module: &str, names: impl IntoIterator<Item = &'a str>) {
        let known = self.names.entry(module.to_owned()).or_default();
        known.extend(names.into_iter().map(str::to_owned));
    }

    fn add_file(&mut self, tokens: &[String], macros: &Macros<'_>) {
        let mut imported_as_codec = Vec::new();
        for UsePath { segments, alias } in paths_after(tokens, |word| word == CODEC) {
            match segments[..] {
                [] => {}
                [module] => {
                    let local_name = alias.unwrap_or(module);
                    imported_as_codec.extend((local_name == CODEC).then_some(module));
                    self.add(module, first_segments(tokens, |word| word == local_name));
                }
                [module, "*"] => self.add(module, words(tokens)),
                [module, name, ..] => self.add(module, [name]),
            }
        }
        for (name, arguments) in macro_calls(tokens) {
            if let Some(mut names) = names_in_macro(name, macros, &mut Vec::new()) {
                names.extend(words(arguments));
                for module in words(arguments).chain(imported_as_codec.iter().copied()) {
                    self.add(module, names.iter().copied());
                }
            }
        }
    }
}

/// The names that a macro uses from the service that it is given. `None` if it builds no path to a
/// codec. `callers` stops the recursion of a macro that calls itself.
fn names_in_macro<'a>(
    name: &'a str,
    macros: &'a Macros<'_>,
    callers: &mut Vec<&'a str>,
) -> Option<Vec<&'a str>> {
    let body = macros.get(name).filter(|_| !callers.contains(&name))?;
    let is_variable = |word: &str| word.starts_with('$') && word != "$crate";
    let mut builds_path = first_segments(body, |word| word == CODEC).any(is_variable);
    let mut names: Vec<_> = first_segments(body, is_variable).collect();
    callers.push(name);
    for (inner, arguments) in macro_calls(body) {
        if let Some(inner_names) = names_in_macro(inner, macros, callers) {
            builds_path = true;
            names.extend(inner_names.into_iter().chain(words(arguments)));
        }
    }
    callers.pop();
    builds_path.then_some(names)
}

/// The name and the body, if `tokens` start with `macro_rules!`.
fn macro_definition(tokens: &[String]) -> Option<(&str, &[String])> {
    match tokens {
        [keyword, _, name, _, rest @ ..] if keyword == "macro_rules" => {
            Some((name, until_closed(rest)))
        }
        _ => None,
    }
}

/// The name and the arguments of each macro call, but for those in a macro's definition.
fn macro_calls(mut tokens: &[String]) -> Vec<(&str, &[String])> {
    let mut calls = Vec::new();
    while let [name, bang, bracket, rest @ ..] = tokens {
        if bang == "!" && bracket == "{" {
            calls.push((name.as_str(), until_closed(rest)));
        }
        tokens = &tokens[macro_definition(tokens).map_or(1, |(_, body)| 4 + body.len())..];
    }
    calls
}

fn first_segments(
    tokens: &[String],
    is_prefix: impl Fn(&str) -> bool,
) -> impl Iterator<Item = &str> {
    paths_after(tokens, is_prefix).into_iter().filter_map(|path| path.segments.first().copied())
}

fn words(tokens: &[String]) -> impl Iterator<Item = &str> {
    tokens.iter().map(String::as_str).filter(|token| token.starts_with(char::is_alphabetic))
}
