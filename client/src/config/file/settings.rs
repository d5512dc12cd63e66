//! The settings of all sources together, each under a path like `network.ssl.enabled`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use super::tree::Origin;
use crate::error::{Error, Result};

/// Java's `int`, which most numbers are.
pub(super) const MAX_INT: u64 = i32::MAX as u64;

#[derive(Clone)]
pub(super) struct Setting {
    pub(super) path: String,
    pub(super) origin: Origin,
    /// Or why there is none, which matters only if the setting is used.
    pub(super) text: Result<String, String>,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Files must agree on it.
    Single,
    /// An item of a list, to which files add.
    Item,
    /// Tells that a section is there. For a named one, the text is its name.
    Section,
}

impl Setting {
    pub(super) fn error(&self, problem: impl Display) -> Error {
        self.origin.error(format_args!("{} {problem}", self.path))
    }

    pub(super) fn text(&self) -> Result<&str> {
        self.text.as_deref().map_err(|problem| self.error(problem))
    }

    pub(super) fn flag(&self) -> Result<bool> {
        self.text()?.to_ascii_lowercase().parse().map_err(|_| self.error("must be true or false"))
    }

    /// The word of a choice, in upper case.
    pub(super) fn word(&self) -> Result<String> {
        self.text().map(str::to_ascii_uppercase)
    }

    pub(super) fn number<T>(&self, range: RangeInclusive<T>) -> Result<T>
    where
        T: FromStr + PartialOrd + Display,
    {
        let number = self.text()?.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            self.error(format_args!("must be a number from {} to {}", range.start(), range.end()))
        })
    }

    pub(super) fn count(&self) -> Result<usize> {
        self.number(1..=MAX_INT as usize)
    }

    pub(super) fn millis(&self, least: u64) -> Result<Duration> {
        self.number(least..=MAX_INT).map(Duration::from_millis)
    }

    pub(super) fn seconds(&self, least: u64) -> Result<Duration> {
        self.number(least..=MAX_INT).map(Duration::from_secs)
    }
}

#[derive(Default)]
pub(super) struct Settings(BTreeMap<String, Vec<Setting>>);

impl Settings {
    /// Adds a file's setting.
    pub(super) fn add(&mut self, setting: Setting) -> Result<()> {
        let known = self.0.entry(key(&setting.path)).or_default();
        match known.first() {
            Some(first) if setting.kind == Kind::Single && first.text != setting.text => {
                return Err(setting.error(format_args!("has another value at {}", first.origin)));
            }
            Some(_) if setting.kind == Kind::Single => {}
            _ => known.push(setting),
        }
        Ok(())
    }

    /// Puts `overrides` in place of what is there for the same keys.
    pub(super) fn replace(&mut self, overrides: Self) {
        for (key, settings) in overrides.0 {
            let known = self.0.entry(key).or_default();
            known.retain(|setting| setting.kind == Kind::Section);
            known.extend(settings);
        }
    }

    pub(super) fn get(&self, path: &str) -> Option<&Setting> {
        self.0.get(&key(path))?.first()
    }

    /// The values at `path` or below it.
    pub(super) fn inside(&self, path: &str) -> impl Iterator<Item = &Setting> + use<'_> {
        let below = self.0.range(format!("{path}.")..format!("{path}/")).map(|(_, all)| all);
        self.0.get(path).into_iter().chain(below).flatten().filter(|it| it.kind != Kind::Section)
    }

    pub(super) fn take(&mut self, path: &str) -> Option<Setting> {
        self.take_list(path).pop()
    }

    pub(super) fn take_list(&mut self, path: &str) -> Vec<Setting> {
        self.0.remove(&key(path)).unwrap_or_default()
    }

    /// The names that the user gave to the sections at `path`.
    pub(super) fn take_names(&mut self, path: &str) -> Result<BTreeSet<String>> {
        self.take_list(path).iter().map(|section| section.text().map(str::to_owned)).collect()
    }

    /// The flag, if it is there and true.
    pub(super) fn take_if_on(&mut self, path: &str) -> Result<Option<Setting>> {
        match self.take(path) {
            Some(setting) if setting.flag()? => Ok(Some(setting)),
            _ => Ok(None),
        }
    }

    /// Takes the setting if it has the value that this client always works by.
    pub(super) fn take_if_is(&mut self, path: &str, word: &str) -> bool {
        let Some(setting) = self.get(path) else { return true };
        setting.word().is_ok_and(|found| found == word) && self.take(path).is_some()
    }

    /// A section with all that is in it.
    pub(super) fn take_section(&mut self, path: &str) -> Vec<Setting> {
        let inside = self.0.range(format!("{path}.")..format!("{path}/"));
        let keys: Vec<_> = inside.map(|(key, _)| key.clone()).chain([path.to_owned()]).collect();
        keys.iter().filter_map(|key| self.0.remove(key)).flatten().collect()
    }

    /// The paths that nothing took. Sections that are turned off lose nothing, and are left out.
    pub(super) fn ignored(mut self) -> Vec<String> {
        let is_off = |setting: &&Setting| setting.flag().is_ok_and(|on| !on);
        let off: Vec<_> = (self.0.values().flatten().filter(is_off))
            .filter(|setting| !is_property(&setting.path))
            .filter_map(|setting| setting.path.strip_suffix(".enabled").map(str::to_owned))
            .collect();
        for section in off {
            self.take_section(&section);
        }
        let mut paths: Vec<String> = Vec::new();
        for Setting { path, .. } in self.0.into_values().flatten() {
            let is_inside = |outer: &String| format!("{path}.").starts_with(&format!("{outer}."));
            if !paths.last().is_some_and(is_inside) {
                paths.push(path);
            }
        }
        paths
    }
}

fn is_property(path: &str) -> bool {
    path.starts_with("properties.") || path.starts_with("network.ssl.properties.")
}

/// An environment variable cannot tell the case of a property's name.
fn key(path: &str) -> String {
    if is_property(path) { path.to_ascii_lowercase() } else { path.to_owned() }
}
