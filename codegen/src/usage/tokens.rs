//! Rust source as a flat list of tokens, which covers the inside of macros as a syntax tree cannot.

use proc_macro2::{TokenStream, TokenTree};

/// Words and punctuation, without comments and literals. `::` and `$name` are one token each, and
/// every bracket is `{` or `}`. Gives `None` if the text is not Rust.
pub(super) fn tokenize(source: &str) -> Option<Vec<String>> {
    let mut tokens: Vec<String> = Vec::new();
    let mut open = vec![source.parse::<TokenStream>().ok()?.into_iter()];
    while let Some(group) = open.last_mut() {
        let token = match group.next() {
            Some(TokenTree::Literal(_)) => continue,
            Some(TokenTree::Group(group)) => {
                open.push(group.stream().into_iter());
                "{".to_owned()
            }
            Some(token) => token.to_string(),
            None => {
                open.pop();
                "}".to_owned()
            }
        };
        match tokens.last_mut() {
            Some(last) if (last == ":" && token == ":") || (last == "$" && token != "{") => {
                last.push_str(&token);
            }
            _ => tokens.push(token),
        }
    }
    Some(tokens)
}

/// The tokens up to the bracket that closes the one before them.
pub(super) fn until_closed(tokens: &[String]) -> &[String] {
    let mut depth = 1;
    let end = tokens.iter().position(|token| {
        depth += i32::from(token == "{") - i32::from(token == "}");
        depth == 0
    });
    &tokens[..end.unwrap_or(tokens.len())]
}

/// A path, and the name that `as` gives it.
#[derive(Clone, Default)]
pub(super) struct UsePath<'a> {
    pub(super) segments: Vec<&'a str>,
    pub(super) alias: Option<&'a str>,
}

/// What follows each `prefix::`, with `a::{b, c}` expanded to `a::b` and `a::c`.
pub(super) fn paths_after(tokens: &[String], is_prefix: impl Fn(&str) -> bool) -> Vec<UsePath<'_>> {
    let starts =
        (2..tokens.len()).filter(|&at| tokens[at - 1] == "::" && is_prefix(&tokens[at - 2]));
    starts.flat_map(|at| expand(&tokens[at..])).collect()
}

fn expand(tokens: &[String]) -> Vec<UsePath<'_>> {
    let (mut paths, mut prefixes) = (Vec::new(), Vec::new());
    let mut path = UsePath::default();
    let mut previous = "::";
    for token in tokens.iter().map(String::as_str) {
        match (previous, token, prefixes.last()) {
            ("::", "{", _) => prefixes.push(path.clone()),
            (_, "::", _) | (_, "as", _) => {}
            (_, "," | "}", Some(prefix)) => {
                let finished = std::mem::replace(&mut path, prefix.clone());
                paths.extend((!matches!(previous, "," | "}")).then_some(finished));
                if token == "}" {
                    prefixes.pop();
                    if prefixes.is_empty() {
                        return paths;
                    }
                }
            }
            ("as", alias, _) => path.alias = Some(alias),
            (_, "self", _) => {}
            ("::" | "{" | ",", segment, _) => path.segments.push(segment),
            _ => break,
        }
        previous = token;
    }
    paths.push(path);
    paths
}
