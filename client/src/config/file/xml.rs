//! XML as a tree of elements, in which attributes are children too.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::tree::{Element, MAX_DEPTH, Origin};
use crate::error::Result;

const BAD_REFERENCE: &str = "an & must start a predefined entity; write &amp; for the sign itself";

/// A nameless top, whose children are the document's outermost elements.
pub(super) fn parse(text: &str, origin: &Origin) -> Result<Element> {
    let line_ends: Vec<_> = text.match_indices('\n').map(|(at, _)| at as u64).collect();
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut current, mut parents) = (Element::default(), Vec::new());
    loop {
        let start = reader.buffer_position();
        let here = origin.at(1 + line_ends.partition_point(|&end| end < start));
        let invalid = |problem| here.error(format_args!("not valid XML: {problem}"));
        let piece = match reader.read_event().map_err(|cause| invalid(describe(&cause)))? {
            Event::Start(_) if parents.len() >= MAX_DEPTH => return Err(here.too_deep()),
            Event::Start(tag) => {
                let opened = open(&tag, here.line).map_err(invalid)?;
                parents.push(std::mem::replace(&mut current, opened));
                continue;
            }
            Event::End(_) => {
                let closed = std::mem::replace(&mut current, parents.pop().unwrap_or_default());
                current.children.push(closed);
                continue;
            }
            Event::Text(piece) => piece.to_string(),
            Event::CData(piece) => piece.to_string(),
            Event::GeneralRef(name) => resolve(&format!("&{};", &*name)).map_err(invalid)?,
            Event::DocType(_) => return Err(here.error("a DOCTYPE is not allowed")),
            Event::Eof if parents.is_empty() => return Ok(current),
            Event::Eof => return Err(invalid("the file ends inside an element")),
            _ => continue,
        };
        current.text.get_or_insert_default().push_str(&piece);
    }
}

fn open(tag: &BytesStart<'_>, line: usize) -> Result<Element, &'static str> {
    let leaf = |name, text| Element { name, text: Some(text), children: Vec::new(), line };
    let mut element = leaf(tag.local_name().as_ref().to_owned(), String::new());
    // A repeated attribute is found later, like any repeated key, and in linear time.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|_| "an attribute must be name=\"value\"")?;
        let name = attribute.key.as_ref().to_owned();
        if name != "xmlns" && attribute.key.prefix().is_none() {
            let value = attribute.value.replace(['\n', '\t'], " ");
            element.children.push(leaf(name, resolve(&value)?));
        }
    }
    Ok(element)
}

fn resolve(text: &str) -> Result<String, &'static str> {
    unescape(text).map(Into::into).map_err(|_| BAD_REFERENCE)
}

/// The parser's own words would quote the file.
fn describe(cause: &quick_xml::Error) -> &'static str {
    use quick_xml::Error::IllFormed;
    use quick_xml::errors::IllFormedError::{MismatchedEndTag, UnclosedReference, UnmatchedEndTag};
    match cause {
        IllFormed(MismatchedEndTag { .. } | UnmatchedEndTag(_)) => {
            "an end tag does not match its start tag"
        }
        IllFormed(UnclosedReference) => BAD_REFERENCE,
        _ => "a tag or a comment is malformed or not closed",
    }
}
