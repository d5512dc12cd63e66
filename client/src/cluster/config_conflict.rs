//! Rewrites a member's refusal of a config. That prints both configs whole, passwords included.

use crate::error::{Error, ErrorKind};
use crate::protocol::Retry;

/// What precedes the refused config and the member's own, if that is dynamic and if it is static.
const FORMS: [(&str, &str); 2] = [
    ("a dynamic configuration '", "' as there is already a conflicting configuration '"),
    ("a new dynamic configuration ", " as static configuration already contains "),
];

pub(super) fn reclassify(error: Error, retry: Retry) -> (Error, Retry) {
    let text = format!("{error:#}");
    let configs = |(first, second): (&str, &str)| text.split_once(first)?.1.split_once(second);
    let Some((new, old)) = FORMS.into_iter().find_map(configs) else { return (error, retry) };
    let detail = difference(old.trim_end_matches('\''), new);
    let message = format_args!("the cluster has a different config of that name, {detail}");
    (Error::new(ErrorKind::Config, message), Retry::Never)
}

fn difference(old: &str, new: &str) -> String {
    let (old, new) = (settings(old), settings(new));
    let only_in = |these: &[&str], others: &[&str]| {
        let same = these.iter().zip(others).take_while(|(this, other)| this == other).count();
        let own = these.iter().enumerate().skip(same).filter(|&(index, this)| {
            // Only a list that differs in length shifts what follows it.
            if these.len() == others.len() {
                others[index] != *this
            } else {
                !others[same..].contains(this)
            }
        });
        // Java prints an unset list in either way.
        let is_set = |this: &&str| !this.ends_with("=null") && !this.ends_with("=[]");
        own.map(|(_, this)| balanced(this)).filter(is_set).collect::<Vec<_>>().join(", ")
    };
    match (only_in(&old, &new), only_in(&new, &old)) {
        (old, new) if old.is_empty() && new.is_empty() => {
            "in a store's properties or another setting that is not shown".to_owned()
        }
        (old, new) => format!("with [{old}] where this one has [{new}]"),
    }
}

/// The parts of Java's text for a config, without a store's object and properties.
fn settings(config: &str) -> Vec<&str> {
    let hidden = [", implementation=", ", storeImplementation=", ", properties="];
    let start = hidden.into_iter().filter_map(|key| config.find(key)).min();
    let (before, rest) = config.split_at(start.unwrap_or(config.len()));
    // A property may hold any text, so only the last match is sure to lie past them all.
    let end = rest.rfind(", initialLoadMode=").filter(|_| config.starts_with("MapConfig{"));
    let after = end.map_or("", |end| &rest[end..]);
    before.split(", ").chain(after.split(", ")).filter(|part| !part.is_empty()).collect()
}

/// A part without the brackets that close what other parts have opened.
fn balanced(part: &str) -> &str {
    if part.contains(['[', '{']) { part } else { part.trim_end_matches([']', '}']) }
}
