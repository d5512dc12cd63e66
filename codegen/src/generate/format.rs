//! Lays out generated code.

/// How a template's `#[origin = "text"]` is printed, around the text.
const ORIGIN: (&str, &str) = ("#[origin = \"", "\"]");

pub(super) fn format(syntax: &syn::File) -> String {
    append_origins(&insert_blank_lines(&prettyplease::unparse(syntax)))
}

/// Puts back the blank lines between items, which a syntax tree does not keep.
fn insert_blank_lines(source: &str) -> String {
    let mut text = String::new();
    let mut previous = "";
    for line in source.lines() {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|p| line.trim_start().starts_with(p));
        let is_comment = previous.trim_start().starts_with("//");
        let ends_item = !is_comment && previous.ends_with(['}', ';']);
        let starts_item =
            starts(&["///", "#[", "impl", "fn ", "pub fn ", "pub(crate) fn ", "static "]);
        let ends_docs = previous.starts_with("//!") && !starts(&["//!"]);
        let ends_imports = previous.starts_with("use ") && ends_item && !starts(&["use "]);
        if (ends_item && starts_item) || ends_docs || ends_imports {
            text.push('\n');
        }
        text.push_str(line);
        text.push('\n');
        previous = line;
    }
    text
}

/// Turns each `origin` attribute into a comment on every line of code up to the next one. The
/// compiler quotes only the line of an error, so that line must name its definition.
fn append_origins(source: &str) -> String {
    let mut text = String::new();
    let mut origin = "";
    for line in source.lines() {
        let code = line.trim_start();
        if let Some(next) = code.strip_prefix(ORIGIN.0).and_then(|rest| rest.strip_suffix(ORIGIN.1))
        {
            origin = next;
            continue;
        }
        text.push_str(line);
        if !origin.is_empty() && !code.starts_with("//") && code.contains(char::is_alphanumeric) {
            text.extend([" // ", origin]);
        }
        text.push('\n');
    }
    text
}
