//! Parses YAML into a tree that knows where each node is in the text.

use std::ops::Range;

use anyhow::{Context, Result, anyhow, ensure};
use saphyr_parser::{Event, Parser, ScalarStyle, StrInput};

/// Bounds the recursion.
const MAX_DEPTH: usize = 128;

#[derive(Clone, Default)]
pub(super) struct Node {
    /// Its bytes, without the comment that may follow.
    pub(super) range: Range<usize>,
    /// `None` for a null or a collection.
    pub(super) scalar: Option<String>,
    pub(super) entries: Vec<Entry>,
    /// Whether it is a collection in brackets.
    pub(super) is_flow: bool,
    /// Whether it is an alias or has an anchor, so that an edit would change other places too.
    pub(super) is_shared: bool,
}

/// An entry of a mapping or an item of a list.
#[derive(Clone)]
pub(super) struct Entry {
    /// The key, or the `name` of the item.
    pub(super) name: String,
    /// The key, or the dash. Empty for an item in brackets.
    pub(super) head: Range<usize>,
    pub(super) value: Node,
}

impl Entry {
    pub(super) fn range(&self) -> Range<usize> {
        self.head.start..self.value.range.end
    }
}

impl Node {
    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.entries.iter().position(|entry| entry.name == name)
    }

    pub(super) fn get(&self, name: &str) -> Option<&Self> {
        Some(&self.entries[self.position(name)?].value)
    }
}

pub(super) fn parse(text: &str) -> Result<Node> {
    let offsets = text.char_indices().map(|(offset, _)| offset).collect();
    let mut reader =
        Reader { text, offsets, parser: Parser::new_from_str(text), anchors: Vec::new() };
    loop {
        match reader.next()?.0 {
            Event::DocumentStart(_) => return Ok(reader.node(0, 0)?.unwrap_or_default()),
            Event::StreamEnd => return Ok(Node::default()),
            _ => {}
        }
    }
}

/// The offset of the next character from `at` that is neither white space nor in a comment.
pub(super) fn next_token(text: &str, mut at: usize) -> usize {
    loop {
        let rest = text[at..].trim_start();
        at = text.len() - rest.len();
        if !rest.starts_with('#') {
            return at;
        }
        at += rest.find('\n').unwrap_or(rest.len());
    }
}

struct Reader<'a> {
    text: &'a str,
    /// The byte offset of each character, as the parser counts characters.
    offsets: Vec<usize>,
    parser: Parser<'a, StrInput<'a>>,
    anchors: Vec<(usize, Node)>,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<(Event<'a>, Range<usize>)> {
        let next = self.parser.next().context("the YAML ends too early")?;
        let (event, span) =
            next.map_err(|error| anyhow!("line {}: {}", error.marker().line(), error.info()))?;
        let offset = |index| self.offsets.get(index).copied().unwrap_or(self.text.len());
        Ok((event, offset(span.start.index())..offset(span.end.index())))
    }

    /// The node that follows the offset `after`, or `None` at the end of a collection.
    fn node(&mut self, after: usize, depth: usize) -> Result<Option<Node>> {
        ensure!(depth <= MAX_DEPTH, "the YAML nests too deeply");
        let (event, range) = self.next()?;
        let (mut node, anchor) = match event {
            Event::Scalar(value, style, anchor, _) => {
                (self.scalar(&value, style, range, after), anchor)
            }
            Event::MappingStart(anchor, _) => {
                (self.collection(range.start, after, true, depth)?, anchor)
            }
            Event::SequenceStart(anchor, _) => {
                (self.collection(range.start, after, false, depth)?, anchor)
            }
            Event::Alias(anchor) => {
                let target = self.anchors.iter().find(|(id, _)| *id == anchor);
                let (_, target) = target.context("an alias is inside its own anchor")?;
                return Ok(Some(Node { range, ..target.clone() }));
            }
            _ => return Ok(None),
        };
        if anchor != 0 {
            node.is_shared = true;
            self.anchors.push((anchor, node.clone()));
        }
        Ok(Some(node))
    }

    fn scalar(&self, value: &str, style: ScalarStyle, span: Range<usize>, after: usize) -> Node {
        let source = &self.text[span.start..span.end.max(span.start)];
        let is_plain = style == ScalarStyle::Plain;
        let range = match style {
            // A value that is left out has no place of its own.
            _ if is_plain && (value.is_empty() || (value == "~" && source != "~")) => after..after,
            ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted => {
                span.start..span.start + quoted_length(source)
            }
            _ => span.start..span.start + source.trim_end().len(),
        };
        let is_null = is_plain && matches!(value, "" | "~");
        Node { range, scalar: (!is_null).then(|| value.to_owned()), ..Node::default() }
    }

    fn collection(
        &mut self,
        start: usize,
        after: usize,
        is_map: bool,
        depth: usize,
    ) -> Result<Node> {
        let text = self.text;
        let is_flow = text[start..].starts_with(if is_map { '{' } else { '[' });
        let mut entries = Vec::new();
        let mut end = if is_flow { start + 1 } else { after };
        while let Some(first) = self.node(end, depth + 1)? {
            let entry = if is_map {
                let colon = next_token(text, first.range.end);
                let after =
                    if text[colon..].starts_with(':') { colon + 1 } else { first.range.end };
                let value = self.node(after, depth + 1)?.context("a key has no value")?;
                Entry { name: first.scalar.unwrap_or_default(), head: first.range, value }
            } else {
                let name =
                    first.get("name").and_then(|name| name.scalar.clone()).unwrap_or_default();
                let start = first.range.start;
                let head = if is_flow { start..start } else { dash(text, end) };
                Entry { name, head, value: first }
            };
            end = entry.value.range.end.max(entry.head.end);
            entries.push(entry);
        }
        let range = if is_flow {
            let next = next_token(text, end);
            let bracket =
                if text[next..].starts_with(',') { next_token(text, next + 1) } else { next };
            start..text[bracket..].chars().next().map_or(bracket, |c| bracket + c.len_utf8())
        } else {
            entries.first().map_or(start, |first| first.head.start)..end
        };
        Ok(Node { range, entries, is_flow, ..Node::default() })
    }
}

/// The next dash from `at`. Only the list's anchor or tag can come before it.
fn dash(text: &str, mut at: usize) -> Range<usize> {
    loop {
        at = next_token(text, at);
        let word = text[at..].split(char::is_whitespace).next().unwrap_or_default();
        if word == "-" || word.is_empty() {
            return at..at + word.len();
        }
        at += word.len();
    }
}

/// The parser's span of a quoted scalar may take in the comment after it.
fn quoted_length(source: &str) -> usize {
    let bytes = source.as_bytes();
    let mut at = 1;
    while at < bytes.len() {
        match (bytes[0], &bytes[at..]) {
            (b'"', [b'\\', ..]) | (b'\'', [b'\'', b'\'', ..]) => at += 2,
            (quote, rest) if rest[0] == quote => return at + 1,
            _ => at += 1,
        }
    }
    source.len()
}
