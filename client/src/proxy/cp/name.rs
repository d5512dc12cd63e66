//! Java's rules for `name@group`.

use crate::error::{Error, Result};

#[derive(Debug, PartialEq)]
pub(super) struct Name<'a> {
    /// What members find the group and the settings by. It leaves out the default group.
    pub(super) qualified: &'a str,
    /// The name within the group.
    pub(super) local: &'a str,
}

impl<'a> Name<'a> {
    pub(super) fn parse(given: &'a str) -> Result<Self> {
        let refuse =
            |why| Err(Error::invalid_argument(format_args!("the CP name {given:?} {why}")));
        let whole = trim(given);
        let (local, group) = whole.split_once('@').unwrap_or((whole, "default"));
        match trim(group) {
            _ if group.contains('@') => refuse("has more than one `@`"),
            _ if trim(local).is_empty() => refuse("has an empty structure name"),
            "" => refuse("has an empty group name"),
            group if group.eq_ignore_ascii_case("metadata") => {
                refuse("names the METADATA group, which holds no structures")
            }
            // Java keeps the spaces before `@default`, and so must we to mean the same structure.
            group if group.eq_ignore_ascii_case("default") => Ok(Self { qualified: local, local }),
            _ => Ok(Self { qualified: whole, local: trim(local) }),
        }
    }
}

/// As `String.trim`.
fn trim(text: &str) -> &str {
    text.trim_matches(|letter| letter <= ' ')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn names_split_as_in_java() {
        for (given, qualified, local) in [
            (" a\t", "a", "a"),
            ("a@DEFAULT", "a", "a"),
            ("a @ default", "a ", "a "),
            (" a @ g ", "a @ g", "a"),
            ("\u{a0}a", "\u{a0}a", "\u{a0}a"),
        ] {
            assert_eq!(Name::parse(given).unwrap(), Name { qualified, local });
        }
    }
}
