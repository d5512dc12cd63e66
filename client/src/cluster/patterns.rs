//! Settings that apply to the structures whose names fit a pattern.

use crate::error::{Error, ErrorKind, Result};

/// Settings by a structure's name, or by a name with one `*` that stands for any text.
#[derive(Clone, Debug)]
pub(crate) struct ByPattern<T>(Vec<(String, T)>);

impl<T> Default for ByPattern<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> ByPattern<T> {
    pub(crate) fn insert(&mut self, pattern: String, settings: T) {
        self.0.retain(|(known, _)| *known != pattern);
        self.0.push((pattern, settings));
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&String, &T)> {
        self.0.iter().map(|(pattern, settings)| (pattern, settings))
    }

    fn get(&self, pattern: &str) -> Option<&T> {
        self.iter().find(|(known, _)| *known == pattern).map(|(_, settings)| settings)
    }

    /// Java's rule: the name itself, then the longest pattern, then `default`. An error calls the
    /// settings `what`.
    pub(crate) fn find(&self, what: &str, name: &str) -> Result<Option<&T>> {
        if let Some(exact) = self.get(name) {
            return Ok(Some(exact));
        }
        let fitting = || self.iter().filter(|(pattern, _)| fits(pattern, name));
        let length = |pattern: &str| pattern.encode_utf16().count();
        let most = fitting().map(|(pattern, _)| length(pattern)).max();
        let mut longest = fitting().filter(|(pattern, _)| Some(length(pattern)) == most);
        match (longest.next(), longest.next()) {
            (Some((one, _)), Some((other, _))) => Err(Error::new(
                ErrorKind::Config,
                format_args!("the {what} {one:?} and {other:?} fit the name {name:?} equally"),
            )),
            (Some((_, settings)), None) => Ok(Some(settings)),
            (None, _) => Ok(self.get("default")),
        }
    }
}

/// As in Java, the text before the `*` and the text after it may overlap in the name.
pub(crate) fn fits(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        Some((head, tail)) => name.starts_with(head) && name.ends_with(tail),
        None => pattern == name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn winner(patterns: &[&'static str], name: &str) -> Result<Option<&'static str>> {
        let mut all = ByPattern::default();
        patterns.iter().for_each(|&pattern| all.insert(pattern.to_owned(), pattern));
        Ok(all.find("patterns", name)?.copied())
    }

    #[time_limit::test]
    fn the_most_specific_pattern_wins() {
        let patterns = ["default", "a*", "ab*", "ab*ba", "*z", "abz", "abz*", "x*y*"];
        let names = ["abz", "ac", "abc", "aba", "yz", "xy", "xy*"];
        let expected = ["abz", "a*", "ab*", "ab*ba", "*z", "default", "x*y*"];
        assert_eq!(names.map(|name| winner(&patterns, name).unwrap().unwrap()), expected);
        assert_eq!(winner(&["a*"], "A").unwrap(), None);
    }

    #[time_limit::test]
    fn only_a_tie_for_the_first_place_is_an_error() {
        assert_eq!(winner(&["a*", "*z"], "az").unwrap_err().kind(), ErrorKind::Config);
        assert_eq!(winner(&["a*", "*z", "a*z"], "az").unwrap(), Some("a*z"));
    }
}
