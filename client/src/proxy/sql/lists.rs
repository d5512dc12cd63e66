//! Lists for `IN`. Members take no list as a parameter, so the text gets a `?` for each item.

use std::ops::Range;

use crate::error::{Error, Result};

/// The words before which the left side of an `IN` cannot have begun.
const CLAUSE_WORDS: &[&str] =
    &["AND", "OR", "NOT", "WHERE", "HAVING", "ON", "SELECT", "WHEN", "THEN", "ELSE"];

/// A list that is bound to one `?`.
pub(super) struct List {
    /// Which `?` of the text, from 0.
    pub(super) place: usize,
    pub(super) length: usize,
}

/// A word, a literal, a quoted name or one other character.
pub(super) struct Token<'a> {
    pub(super) text: &'a str,
    pub(super) start: usize,
}

impl Token<'_> {
    pub(super) fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }
}

/// Rewrites the `IN (?)` of each list. `lists` is in the order of the text.
pub(super) fn expand(text: &str, lists: &[List]) -> Result<String> {
    let tokens = tokens(text);
    let places = Vec::from_iter((0..tokens.len()).filter(|&index| tokens[index].is("?")));
    let (mut expanded, mut copied) = (String::new(), 0);
    for list in lists {
        let refuse = |reason| {
            Error::invalid_argument(format_args!(
                "parameter {} is a list, {reason}",
                list.place + 1
            ))
        };
        let &index =
            places.get(list.place).ok_or_else(|| refuse("and the text has no `?` for it"))?;
        let (range, replacement) = rewrite(&tokens, index, list.length).map_err(refuse)?;
        expanded.extend([&text[copied..range.start], &replacement]);
        copied = range.end;
    }
    Ok(expanded + &text[copied..])
}

/// What to replace for a list at the token `index`, and with what.
fn rewrite(
    tokens: &[Token<'_>],
    index: usize,
    length: usize,
) -> Result<(Range<usize>, String), &'static str> {
    let (left, operator, close) = match (&tokens[..index], tokens.get(index + 1)) {
        ([left @ .., word, open], Some(close))
            if word.is("IN") && open.is("(") && close.is(")") =>
        {
            (left, word, close)
        }
        _ => return Err("so its `?` must stand alone in `IN (?)`"),
    };
    // SQL has no empty list, and `NOT IN (NULL)` would match no row. The tests in its place are
    // false, or true, for every value and for NULL.
    let (left, start, constant) = match left {
        [left @ .., not] if not.is("NOT") => (left, not.start, " IS NULL IS NOT NULL "),
        _ => (left, operator.start, " IS NULL IS NULL "),
    };
    // `IS` binds more loosely than `=`, and `IN` more tightly. This is refused at any length, so
    // that the first empty list is not what reveals it.
    if follows_comparison(left) {
        return Err("and its `IN` follows a comparison, so put parentheses around `.. IN (?)`");
    }
    let placeholder = tokens[index].start;
    Ok(match length {
        0 => (start..close.start + 1, constant.to_owned()),
        _ => (placeholder..placeholder, "?, ".repeat(length - 1)),
    })
}

fn follows_comparison(left: &[Token<'_>]) -> bool {
    let mut depth = 0_usize;
    for token in left.iter().rev() {
        match token.text {
            _ if token.is(")") || token.is("END") => depth += 1,
            _ if depth > 0 => depth -= usize::from(token.is("(") || token.is("CASE")),
            "=" | "<" | ">" => return true,
            "(" | "," => break,
            _ if CLAUSE_WORDS.iter().any(|word| token.is(word)) => break,
            _ => {}
        }
    }
    false
}

/// Splits the text as the members' parser does, and drops spaces and comments.
pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let is_in_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '$');
    let (mut tokens, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let (length, is_token) = match rest.as_bytes() {
            [b'-', b'-', ..] | [b'/', b'/', ..] => (rest.find(['\n', '\r']), false),
            [b'/', b'*', ..] => (rest[2..].find("*/").map(|end| end + 4), false),
            // A doubled quote reads as two literals in a row, which cover the same text.
            [b'\'' | b'"', ..] => (rest[1..].find(first).map(|end| end + 2), true),
            [b'E' | b'e', b'\'', ..] => (escaped_literal_length(rest.as_bytes()), true),
            _ if is_in_word(first) => (rest.find(|letter| !is_in_word(letter)), true),
            _ => (Some(first.len_utf8()), !first.is_whitespace()),
        };
        let length = length.unwrap_or(rest.len());
        tokens.extend(is_token.then(|| Token { text: &rest[..length], start }));
        start += length;
    }
    tokens
}

/// The length of an `E'..'` literal, in which a backslash escapes a quote.
fn escaped_literal_length(text: &[u8]) -> Option<usize> {
    let mut end = 2;
    loop {
        match text.get(end..)? {
            [b'\\', ..] | [b'\'', b'\'', ..] => end += 2,
            [b'\'', ..] => return Some(end + 1),
            _ => end += 1,
        }
    }
}
