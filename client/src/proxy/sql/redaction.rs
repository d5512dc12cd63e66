//! A statement's text for its span, without the values in it.

use super::lists::{Token, tokens};

/// Collectors refuse large spans, and a statement may hold any number of rows.
const MAX_LENGTH: usize = 4096;

/// Puts a `?` in place of each literal, and drops the comments.
pub(super) fn without_literals(text: &str) -> String {
    let (mut redacted, mut end) = (String::new(), 0);
    let mut literal: Option<&str> = None;
    for token in tokens(text) {
        let is_adjacent = token.start == end;
        end = token.start + token.text.len();
        // The parts of `1.5e-3` and of `'it''s'` are tokens of their own.
        let continues = |before: &str| {
            is_literal(&token)
                || token.is(".")
                || (before.ends_with(['e', 'E']) && matches!(token.text, "+" | "-"))
        };
        if is_adjacent && literal.is_some_and(continues) {
            literal = Some(token.text);
            continue;
        }
        literal = is_literal(&token).then_some(token.text);
        let shown = if literal.is_some() { "?" } else { token.text };
        if redacted.len() + shown.len() > MAX_LENGTH {
            return redacted + " ...";
        }
        redacted.extend([if is_adjacent || redacted.is_empty() { "" } else { " " }, shown]);
    }
    redacted
}

fn is_literal(token: &Token<'_>) -> bool {
    matches!(token.text.as_bytes(), [b'0'..=b'9' | b'\'', ..] | [b'E' | b'e', b'\'', ..])
        || token.is("TRUE")
        || token.is("FALSE")
}
