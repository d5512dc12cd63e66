//! The pieces of Rust that a block holds: names, types and expressions.

use anyhow::{Context, Result, ensure};
use quote::{ToTokens, quote};

/// The bounds that a call needs on the types that it holds.
pub(super) const SEND: &str = "Send + 'static";

/// Parses `text` as a `T`, so that a definition cannot inject other code into the output.
fn parse<T: syn::parse::Parse + ToTokens>(text: &str, what: &str) -> Result<String> {
    // The parser recurses, and this bounds it.
    ensure!(text.len() <= 120, "`{text}` is too long for {what}");
    let syntax =
        syn::parse_str::<T>(text).ok().with_context(|| format!("`{text}` is not {what}"))?;
    Ok(syntax.to_token_stream().to_string())
}

pub(super) fn identifier(text: &str) -> Result<String> {
    parse::<syn::Ident>(text, "a Rust name")
}

pub(super) fn expression(text: &str) -> Result<String> {
    parse::<syn::Expr>(text, "a Rust expression")
}

pub(super) fn rust_type(text: &str) -> Result<String> {
    parse::<syn::Type>(text, "a Rust type")
}

pub(super) fn use_path(text: &str) -> Result<String> {
    parse::<syn::UseTree>(text, "a path to import")
}

/// Markdown as doc attributes.
pub(super) fn doc_attributes(markdown: &str) -> String {
    let lines = markdown.trim().lines().map(|line| format!(" {line}").trim_end().to_owned());
    quote!(#(#[doc = #lines])*).to_string()
}

/// The attributes by which rustdoc's search finds an item under other names.
pub(super) fn alias_attributes(aliases: &[String]) -> Result<String> {
    for alias in aliases {
        let is_name = !alias.is_empty() && alias.chars().all(|c| c.is_alphanumeric() || c == '_');
        ensure!(is_name, "`aliases` must hold names such as `keySet`, not {alias:?}");
    }
    Ok(quote!(#(#[doc(alias = #aliases)])*).to_string())
}

/// `doc`, with a note on the cargo feature that its item needs.
pub(super) fn with_feature(doc: &str, feature: Option<&str>) -> String {
    match feature {
        Some(feature) => format!("{}\n\nNeeds the cargo feature `{feature}`.", doc.trim()),
        None => doc.to_owned(),
    }
}

/// The names and keywords in a piece of Rust.
pub(super) fn words(code: &str) -> impl Iterator<Item = &str> {
    let is_separator = |c: char| !(c.is_alphanumeric() || c == '_' || c == '#');
    code.split(is_separator).filter(|word| !word.is_empty())
}

pub(super) fn has_word(code: &str, wanted: &str) -> bool {
    words(code).any(|word| word == wanted)
}

/// The single capital letters in a type.
pub(super) fn type_parameters(ty: &str) -> impl Iterator<Item = &str> {
    words(ty).filter(|word| word.len() == 1 && word.starts_with(char::is_uppercase))
}

/// Splits `Map<K, V>` into its name and its type parameters.
pub(super) fn split_type(text: &str) -> Result<(String, Vec<String>)> {
    let (name, list) = text.trim_end_matches('>').split_once('<').unwrap_or((text, ""));
    let parameters = list.split(',').map(str::trim).filter(|parameter| !parameter.is_empty());
    Ok((identifier(name)?, parameters.map(identifier).collect::<Result<_>>()?))
}

/// `<K: A, V: B>`, where `bounds` gives those of each parameter.
pub(super) fn generics<'a>(parameters: &[String], bounds: impl Fn(&str) -> &'a str) -> String {
    if parameters.is_empty() {
        return String::new();
    }
    let list = parameters.iter().map(|parameter| match bounds(parameter) {
        "" => parameter.clone(),
        bounds => format!("{parameter}: {bounds}"),
    });
    format!("<{}>", list.collect::<Vec<_>>().join(", "))
}

/// `T` if `text` is `wrapper<T>`.
pub(super) fn type_argument<'a>(text: &'a str, wrapper: &str) -> Option<&'a str> {
    Some(text.trim().strip_prefix(wrapper)?.strip_prefix('<')?.strip_suffix('>')?.trim())
}

/// `K` and `V` if `text` is `(K, V)`.
pub(super) fn type_pair(text: &str) -> Option<[&str; 2]> {
    let (first, second) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    Some([first.trim(), second.trim()])
}
