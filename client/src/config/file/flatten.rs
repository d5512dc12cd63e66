//! Checks a tree against the schema, and turns it into settings.

use std::collections::HashSet;

use super::discovery::PLUGIN_KEYS;
use super::query_caches;
use super::schema::{Shape, similar_key};
use super::settings::{Kind, Setting, Settings};
use super::source::Variables;
use super::tree::{Element, Format, ITEM, MAX_EXPANDED_SIZE, Origin};
use crate::error::{Error, Result};

/// Keeps paths, which every setting copies, short.
const MAX_NAME_SIZE: usize = 512;

/// What a file's `config-replacers` section asks for.
#[derive(Clone, Copy, Default)]
pub(super) struct Replacers {
    pub(super) keep_missing: bool,
    /// Java classes fill in the likes of `$ENC{..}`.
    pub(super) has_classes: bool,
}

pub(super) struct Flattener<'a> {
    pub(super) origin: Origin,
    pub(super) format: Format,
    pub(super) replacers: Replacers,
    pub(super) variables: &'a Variables,
    pub(super) settings: &'a mut Settings,
    /// Of all values so far, in every file.
    pub(super) size: &'a mut usize,
}

impl Flattener<'_> {
    pub(super) fn walk(&mut self, element: &Element, shape: &Shape, path: &str) -> Result<()> {
        let is_leaf = matches!(
            shape,
            Shape::Text | Shape::Flag | Shape::Integer | Shape::Number | Shape::Choice(_)
        );
        match shape {
            _ if is_leaf => self.value(element, shape, path, Kind::Single),
            Shape::List(tag) => self.list(element, tag, path),
            Shape::JavaOnly(_) => {
                self.add(element, path, Ok(String::new()), Kind::Section)?;
                self.java_only(element, shape, path)
            }
            // XML has a token as the text of its element.
            Shape::Section(fields) if element.has_text() && shape.keys().any(|k| k == "value") => {
                let text = Element { children: Vec::new(), ..element.clone() };
                self.value(&text, &Shape::Text, &join(path, "value"), Kind::Single)?;
                self.section(element, shape, fields, path)
            }
            _ if element.has_text() => Err(self.error(element, path, "must hold keys, not text")),
            Shape::Section(fields) => self.section(element, shape, fields, path),
            Shape::Named(inner) => self.named(element, inner, path),
            _ => self.properties(element, shape, path),
        }
    }

    fn section(
        &mut self,
        element: &Element,
        shape: &Shape,
        fields: &[(&str, Shape)],
        path: &str,
    ) -> Result<()> {
        let mut seen = HashSet::new();
        for child in &element.children {
            let field = fields.iter().find(|(key, _)| self.is_key(&child.name, key));
            let (key, inner) = field.ok_or_else(|| self.unknown(child, shape, path))?;
            let path = join(path, key);
            let repeats = matches!(inner, Shape::Named(_)) || *key == "import";
            if !(seen.insert(key) || repeats && self.format == Format::Xml) {
                return Err(self.error(child, &path, "is given twice"));
            }
            self.walk(child, inner, &path)?;
        }
        Ok(())
    }

    fn list(&mut self, element: &Element, tag: &str, path: &str) -> Result<()> {
        if self.format == Format::Environment && element.children.is_empty() {
            return element.text.iter().flat_map(|text| text.split(',')).try_for_each(|item| {
                self.add(element, path, Ok(item.trim().to_owned()), Kind::Item)
            });
        }
        let (tag, hint) = match self.format {
            Format::Xml => (tag, format!("must be a list of <{tag}> elements")),
            _ => (ITEM, "must be a list".to_owned()),
        };
        let unexpected = element.children.iter().find(|child| child.name != tag);
        if let Some(unexpected) = unexpected.or(element.has_text().then_some(element)) {
            return Err(self.error(unexpected, path, &hint));
        }
        element
            .children
            .iter()
            .try_for_each(|item| self.value(item, &Shape::Text, path, Kind::Item))
    }

    fn named(&mut self, element: &Element, shape: &Shape, path: &str) -> Result<()> {
        let is_query_cache = |child: &Element| {
            child.name == "query-cache" && self.name(&named_by_attribute(child, ""), path).is_ok()
        };
        let entries = match self.format {
            // Only this section has an element around its entries.
            Format::Xml
                if path == query_caches::SECTION && element.children.iter().all(is_query_cache) =>
            {
                element.children.iter().map(|child| named_by_attribute(child, "default")).collect()
            }
            Format::Xml => vec![named_by_attribute(element, "default")],
            _ => element.children.clone(),
        };
        for entry in &entries {
            let name = self.name(entry, path)?;
            self.add(entry, path, Ok(name.clone()), Kind::Section)?;
            self.walk(entry, shape, &join(path, &name))?;
        }
        Ok(())
    }

    fn properties(&mut self, element: &Element, shape: &Shape, path: &str) -> Result<()> {
        for child in &element.children {
            let mut property = match (self.format, shape) {
                (Format::Xml, Shape::Properties) => match &*child.name {
                    "property" if child.child("name").is_some() => named_by_attribute(child, ""),
                    _ => return Err(self.error(child, path, "must hold <property name=\"..\">")),
                },
                _ => child.clone(),
            };
            while self.format == Format::Environment
                && let Some(inner) = property.children.pop()
            {
                property = Element { name: join(&property.name, &inner.name), ..inner };
            }
            let mut name = self.name(&property, path)?;
            if matches!(shape, Shape::Plugin) {
                match (PLUGIN_KEYS.split_whitespace().find(|key| self.is_key(&name, key)), &*name) {
                    (Some(key), _) => name = key.to_owned(),
                    _ if similar_key(&name, ["enabled"].into_iter()).is_some() => {
                        return Err(self.unknown(child, &Shape::JavaOnly("enabled"), path));
                    }
                    _ => {}
                }
            }
            self.value(&property, &Shape::Text, &join(path, &name), Kind::Single)?;
        }
        Ok(())
    }

    /// Checks the keys, and keeps only those that turn something on or off, name a serializer, or
    /// define a query cache.
    fn java_only(&mut self, element: &Element, shape: &Shape, path: &str) -> Result<()> {
        let is_kept = (path.starts_with("serialization.")
            || path.starts_with(query_caches::SECTION))
            && element.has_text();
        if let Some(text) = element.text.as_ref().filter(|_| is_kept) {
            self.add(element, path, self.substitute(text), Kind::Item)?;
        }
        for child in &element.children {
            match shape.keys().find(|key| self.is_key(&child.name, key)) {
                Some("enabled") => {
                    self.value(child, &Shape::Flag, &join(path, "enabled"), Kind::Item)?;
                }
                Some(key) => self.java_only(child, shape, &join(path, key))?,
                None if child.name == ITEM => self.java_only(child, shape, path)?,
                None if child.name == "properties" => {}
                None => return Err(self.unknown(child, shape, path)),
            }
        }
        Ok(())
    }

    fn value(&mut self, element: &Element, shape: &Shape, path: &str, kind: Kind) -> Result<()> {
        let text = match &element.text {
            _ if !element.children.is_empty() => {
                return Err(self.error(element, path, "must be a single value"));
            }
            Some(text) => self.substitute(text),
            None => Err("has no value".to_owned()),
        };
        let expected = match (shape, text.as_deref()) {
            (Shape::Flag, Ok(text)) if !is_one_of(text, "true false") => "true or false".to_owned(),
            (Shape::Integer, Ok(text)) if text.parse::<i64>().is_err() => {
                "a whole number".to_owned()
            }
            (Shape::Number, Ok(text)) if text.parse::<f64>().is_err() => "a number".to_owned(),
            (Shape::Choice(words), Ok(text)) if !is_one_of(text, words) => {
                format!("one of {}", words.replace(' ', ", "))
            }
            _ => return self.add(element, path, text, kind),
        };
        Err(self.error(element, path, &format!("must be {expected}")))
    }

    fn add(
        &mut self,
        element: &Element,
        path: &str,
        text: Result<String, String>,
        kind: Kind,
    ) -> Result<()> {
        *self.size += path.len() + text.as_ref().map_or(0, String::len);
        if *self.size > MAX_EXPANDED_SIZE {
            return Err(self.error(element, path, "takes the settings past 4 MiB"));
        }
        let origin = self.origin.at(element.line);
        self.settings.add(Setting { path: path.to_owned(), origin, text, kind })
    }

    /// A name that the user chose.
    fn name(&self, element: &Element, path: &str) -> Result<String> {
        let problem = match self.substitute(&element.name) {
            Ok(name) if name == ITEM => "must hold keys, not a list".to_owned(),
            Ok(name) if name.len() <= MAX_NAME_SIZE => return Ok(name),
            Ok(_) => format!("has a name of more than {MAX_NAME_SIZE} bytes"),
            Err(problem) => problem,
        };
        Err(self.error(element, path, &problem))
    }

    /// Fills in each `${name}`. What a variable holds is not searched again, as it may be a
    /// password. As in Java, space around the result is dropped.
    fn substitute(&self, text: &str) -> Result<String, String> {
        if self.format == Format::Environment {
            return Ok(text.trim_ascii().to_owned());
        }
        let (mut result, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once("${")
            && let Some((name, after)) = after.split_once('}')
            && result.len() <= MAX_EXPANDED_SIZE
        {
            result.push_str(before);
            match self.variables.get(name) {
                Some(value) => result.push_str(value),
                None if self.replacers.keep_missing => {
                    tracing::warn!(file = %self.origin, "kept the name of a variable that is not set");
                    result.extend(["${", name, "}"]);
                }
                None if is_identifier(name) => return Err(format!("needs the variable {name}")),
                None => return Err("needs a variable that is not set".to_owned()),
            }
            rest = after;
        }
        let is_call =
            |after: &str| after.split_once('{').is_some_and(|(prefix, _)| is_identifier(prefix));
        if self.replacers.has_classes && text.split('$').skip(1).any(is_call) {
            return Err("needs a Java config replacer; use a ${variable} in its place".to_owned());
        }
        Ok((result + rest).trim_ascii().to_owned())
    }

    fn is_key(&self, name: &str, key: &str) -> bool {
        match self.format {
            Format::Environment => name.eq_ignore_ascii_case(&key.replace('-', "")),
            _ => name == key,
        }
    }

    fn unknown(&self, element: &Element, shape: &Shape, path: &str) -> Error {
        let name = &element.name;
        // Without quotes, a comma or a line break turns the rest of a password into a key.
        let near_secrets = ["security", "network.ssl", "network.hazelcast-cloud"]
            .iter()
            .any(|section| path.starts_with(section));
        let problem = match similar_key(name, shape.keys()) {
            _ if name == ITEM => return self.error(element, path, "must hold keys, not a list"),
            Some(key) if is_identifier(name) => format!("is not a known key; did you mean {key}?"),
            _ if near_secrets || !is_identifier(name) => {
                let keys: Vec<_> = shape.keys().collect();
                let problem = format!("has a key that is not one of {}", keys.join(", "));
                return self.error(element, path, &problem);
            }
            _ => "is not a known key".to_owned(),
        };
        self.error(element, &join(path, name), &problem)
    }

    fn error(&self, element: &Element, path: &str, problem: &str) -> Error {
        let subject = if path.is_empty() { "the top level" } else { path };
        self.origin.at(element.line).error(format_args!("{subject} {problem}"))
    }
}

/// An XML element as YAML would have it: under its name.
fn named_by_attribute(element: &Element, default: &str) -> Element {
    let mut named = element.clone();
    let attribute = named.children.iter().position(|child| child.name == "name");
    let name = attribute.and_then(|index| named.children.remove(index).text);
    Element { name: name.unwrap_or_else(|| default.to_owned()), ..named }
}

fn join(path: &str, key: &str) -> String {
    if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") }
}

fn is_one_of(text: &str, words: &str) -> bool {
    words.split_whitespace().any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether `name` looks like a name, and so is safe to quote.
pub(super) fn is_identifier(name: &str) -> bool {
    (1..=80).contains(&name.len()) && name.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
}
