//! YAML as a tree of elements.

use std::collections::HashMap;

use saphyr_parser::{Event, Parser, ScalarStyle, StrInput};

use super::tree::{Element, ITEM, MAX_DEPTH, MAX_EXPANDED_SIZE, Origin};
use crate::error::{Error, Result};

/// What an element counts for beside its text, so that empty ones are bounded too.
const ELEMENT_SIZE: usize = 16;

/// The top of the one document.
pub(super) fn parse(text: &str, origin: &Origin) -> Result<Element> {
    let parser = Parser::new_from_str(text);
    let mut reader = Reader { parser, origin, line: 0, anchors: HashMap::new(), size: 0 };
    let mut top = None;
    loop {
        match reader.next()? {
            Event::StreamEnd => return top.ok_or_else(|| origin.error("the file is empty")),
            Event::DocumentStart(_) => match reader.element(0)? {
                Some(blank) if blank.children.is_empty() && blank.text.is_none() => {}
                Some(_) if top.is_some() => {
                    return Err(reader.error("the file has more than one YAML document"));
                }
                document => top = document,
            },
            _ => {}
        }
    }
}

struct Reader<'a> {
    parser: Parser<'a, StrInput<'a>>,
    origin: &'a Origin,
    line: usize,
    anchors: HashMap<usize, Element>,
    /// Of all elements so far, copies included.
    size: usize,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<Event<'a>> {
        match self.parser.next() {
            None => Ok(Event::StreamEnd),
            Some(Ok((event, span))) => {
                self.line = span.start.line();
                Ok(event)
            }
            Some(Err(cause)) => {
                self.line = cause.marker().line();
                Err(self.error(&format!("not valid YAML: {}", cause.info())))
            }
        }
    }

    /// `None` at the end of a list or mapping.
    fn element(&mut self, depth: usize) -> Result<Option<Element>> {
        let event = self.next()?;
        let mut element = Element { line: self.line, ..Element::default() };
        if depth > MAX_DEPTH {
            return Err(self.origin.at(self.line).too_deep());
        }
        let anchor = match event {
            Event::Scalar(_, _, _, Some(tag)) if !tag.is_yaml_core_schema() => {
                return Err(self.error("a value that starts with ! needs quotes"));
            }
            Event::Scalar(text, style, anchor, _) => {
                let is_null = style == ScalarStyle::Plain && matches!(&*text, "" | "~" | "null");
                element.text = (!is_null).then(|| text.into_owned());
                self.count(&element, depth)?;
                anchor
            }
            Event::SequenceStart(anchor, _) => {
                while let Some(item) = self.element(depth + 1)? {
                    element.children.push(Element { name: ITEM.to_owned(), ..item });
                }
                anchor
            }
            Event::MappingStart(anchor, _) => {
                while let Some(Element { text, line, .. }) = self.element(depth + 1)? {
                    let name = text.ok_or_else(|| self.error("a key must be text"))?;
                    let value = self.element(depth + 1)?.unwrap_or_default();
                    element.children.push(Element { name, line, ..value });
                }
                anchor
            }
            Event::Alias(anchor) => {
                let original = self.anchors.get(&anchor).cloned();
                element = original.ok_or_else(|| self.error("an alias is inside its anchor"))?;
                self.count(&element, depth)?;
                0
            }
            _ => return Ok(None),
        };
        if anchor != 0 {
            self.count(&element, depth)?;
            self.anchors.insert(anchor, element.clone());
        }
        Ok(Some(element))
    }

    fn count(&mut self, element: &Element, depth: usize) -> Result<()> {
        self.size +=
            ELEMENT_SIZE + element.name.len() + element.text.as_ref().map_or(0, String::len);
        if self.size > MAX_EXPANDED_SIZE {
            return Err(self.error("with its aliases expanded, the file is larger than 4 MiB"));
        }
        if depth > MAX_DEPTH {
            return Err(self.origin.at(self.line).too_deep());
        }
        element.children.iter().try_for_each(|child| self.count(child, depth + 1))
    }

    fn error(&self, problem: &str) -> Error {
        self.origin.at(self.line).error(problem)
    }
}
