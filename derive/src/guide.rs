//! Makes rustdoc of a page in docs/, for the `hazelcast` crate's own use.

use std::path::Path;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Ident, Result};

/// These pages are about the repository, and are not in the guide.
const FOR_CONTRIBUTORS: [&str; 4] = ["architecture", "chaos", "protocol-changes", "proxy-blocks"];

pub(crate) fn expand(name: Ident) -> Result<TokenStream> {
    let root = env::var("CARGO_MANIFEST_DIR").map_err(|cause| Error::new(name.span(), cause))?;
    let path = Path::new(&root).join("docs").join(name.to_string().replace('_', "-") + ".md");
    let page = fs::read_to_string(path).map_err(|cause| Error::new(name.span(), cause))?;
    // Code is between the fences.
    let parts = page.split("```").zip([false, true].into_iter().cycle());
    let parts = parts.map(|(text, is_code)| if is_code { text.to_owned() } else { relink(text) });
    let page = parts.collect::<Vec<_>>().join("```");
    Ok(quote!(#page))
}

/// Points links to other pages at their modules. A link to any other file becomes its text.
fn relink(mut prose: &str) -> String {
    let mut out = String::new();
    while let Some((before, after)) = prose.split_once("](")
        && let Some((before, text)) = before.rsplit_once('[')
        && let Some((target, after)) = after.split_once(')')
    {
        let page = target.split_once(".md").filter(|(page, _)| !page.contains('/'));
        out += &match page.filter(|(page, _)| !FOR_CONTRIBUTORS.contains(page)) {
            Some((page, anchor)) => {
                format!("{before}[{text}](crate::guide::{}{anchor})", page.replace('-', "_"))
            }
            None if target.starts_with('#') || target.contains("://") => {
                format!("{before}[{text}]({target})")
            }
            None if before.ends_with('!') => before[..before.len() - 1].to_owned(),
            None => format!("{before}{text}"),
        };
        prose = after;
    }
    out + prose
}

#[cfg(test)]
mod tests {
    #[time_limit::test]
    fn links_lead_to_modules_or_become_text() {
        let page = "[a](near-cache.md#x) [b](../examples) [c](chaos.md) ![d](d.svg)[e](#e) f";
        assert_eq!(super::relink(page), "[a](crate::guide::near_cache#x) b c [e](#e) f");
    }
}
