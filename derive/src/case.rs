//! The styles of `rename_all`. The names that they give are stored in clusters, so they must never change.

use syn::LitStr;

#[derive(Clone, Copy)]
pub(crate) struct Case(fn(&[String]) -> String);

const CASES: [(&str, Case); 7] = [
    (
        "camelCase",
        Case(|words| words.iter().take(1).cloned().chain(capitalized(words).skip(1)).collect()),
    ),
    ("PascalCase", Case(|words| capitalized(words).collect())),
    ("snake_case", Case(|words| words.join("_"))),
    ("SCREAMING_SNAKE_CASE", Case(|words| words.join("_").to_uppercase())),
    ("kebab-case", Case(|words| words.join("-"))),
    ("lowercase", Case(|words| words.concat())),
    ("UPPERCASE", Case(|words| words.concat().to_uppercase())),
];

impl Case {
    pub(crate) fn parse(name: &LitStr) -> syn::Result<Self> {
        CASES.iter().find(|case| case.0 == name.value()).map(|case| case.1).ok_or_else(|| {
            let known = CASES.map(|case| case.0).join(", ");
            syn::Error::new(name.span(), format!("unknown style; expected one of {known}"))
        })
    }

    pub(crate) fn apply(self, identifier: &str) -> String {
        self.0(&words(identifier))
    }
}

/// A word starts after an underscore, and at each capital that is not inside an acronym.
fn words(identifier: &str) -> Vec<String> {
    let mut words = Vec::new();
    for part in identifier.split('_').filter(|part| !part.is_empty()) {
        let letters: Vec<_> = part.chars().collect();
        let mut word = String::new();
        for (index, letter) in letters.iter().enumerate() {
            let before_lowercase = letters.get(index + 1).is_some_and(|next| next.is_lowercase());
            if index > 0
                && letter.is_uppercase()
                && (!letters[index - 1].is_uppercase() || before_lowercase)
            {
                words.push(std::mem::take(&mut word));
            }
            word.extend(letter.to_lowercase());
        }
        words.push(word);
    }
    words
}

fn capitalized(words: &[String]) -> impl Iterator<Item = String> {
    words.iter().map(|word| {
        word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[time_limit::test]
    fn each_style_renames_fields_and_variants() {
        for identifier in ["http_port2_id", "HttpPort2Id", "HTTPPort2ID"] {
            assert_eq!(
                CASES.map(|(_, case)| case.apply(identifier)).join(" "),
                "httpPort2Id HttpPort2Id http_port2_id HTTP_PORT2_ID http-port2-id httpport2id \
                 HTTPPORT2ID"
            );
        }
    }
}
