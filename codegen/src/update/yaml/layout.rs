//! Works out which bytes an edit of one collection replaces, and with what.
//!
//! The comment lines directly above an entry, the comment at the end of its line and those indented
//! below it move with it. Removing an item leaves those above it, as they may head a whole group.

use std::ops::Range;

use super::lines::Lines;
use super::tree::{Entry, Node, next_token};
use super::value::{Value, has_blank_lines, indent};

/// Bytes of the text and their replacement. An edit gives its splices in the order of the text.
pub(super) type Splice = (Range<usize>, String);

pub(super) struct Layout<'a> {
    pub(super) text: &'a str,
    pub(super) lines: Lines<'a>,
    pub(super) line_break: &'a str,
    /// It has at least one entry.
    pub(super) collection: &'a Node,
}

fn insertion(at: usize, text: String) -> Splice {
    (at..at, text)
}

fn removal(range: Range<usize>) -> Splice {
    (range, String::new())
}

impl Layout<'_> {
    /// Replaces a scalar or an empty value.
    pub(super) fn replace(&self, index: usize, value: &Value) -> Vec<Splice> {
        let Entry { name, head, value: old } = self.entry(index);
        if old.scalar.is_some() && value.fits_one_line() {
            return vec![(old.range.clone(), value.flow())];
        }
        let after_key = head.end..old.range.end;
        if self.collection.is_flow || value.fits_one_line() {
            return vec![(after_key, format!(": {}", value.flow()))];
        }
        let children = self.indented(&value.as_entry(name)[1..], self.lines.column(head.start));
        vec![(after_key, ":".to_owned()), insertion(self.lines.line_end(old.range.end), children)]
    }

    pub(super) fn insert_entry(&self, index: usize, key: &str, value: &Value) -> Vec<Splice> {
        if self.collection.is_flow {
            return self.insert_flow(index, format!("{key}: {}", value.flow()));
        }
        self.insert_block(index, value.as_entry(key), false)
    }

    /// `key` is that of the list.
    pub(super) fn insert_item(&self, index: usize, key: &str, item: &Value) -> Vec<Splice> {
        if self.collection.is_flow {
            return self.insert_flow(index, item.flow());
        }
        let is_spaced = match self.collection.entries.len() {
            1 => has_blank_lines(key),
            count => self
                .lines
                .blank_line_before(self.lines_of(index.clamp(1, count - 1)).start)
                .is_some(),
        };
        self.insert_block(index, item.as_item(), is_spaced)
    }

    fn insert_block(&self, index: usize, lines: Vec<String>, is_spaced: bool) -> Vec<Splice> {
        let first = self.entry(0).head.start;
        let column = self.lines.column(first);
        let text = self.indented(&lines, column);
        let gap = if is_spaced { self.line_break } else { "" };
        vec![match index.checked_sub(1) {
            Some(previous) => insertion(self.lines_of(previous).end, gap.to_owned() + &text),
            None if self.lines.starts_line(first) => insertion(self.lines_of(0).start, text + gap),
            // The first key shares the line of a dash.
            None => insertion(first, text[column..].to_owned() + &" ".repeat(column)),
        }]
    }

    fn insert_flow(&self, index: usize, text: String) -> Vec<Splice> {
        let neighbour = index.saturating_sub(1);
        let Range { start, end } = self.entry(neighbour).range();
        if !self.has_own_lines(neighbour) {
            let first = insertion(start, format!("{text}, "));
            return vec![if index == 0 { first } else { insertion(end, format!(", {text}")) }];
        }
        let line = |comma| self.indented(&[format!("{text}{comma}")], self.lines.column(start));
        let lines = self.lines_of(neighbour);
        match self.comma_after(neighbour) {
            _ if index == 0 => vec![insertion(lines.start, line(","))],
            Some(_) => vec![insertion(lines.end, line(","))],
            None => vec![insertion(end, ",".to_owned()), insertion(lines.end, line(""))],
        }
    }

    pub(super) fn remove(&self, index: usize) -> Vec<Splice> {
        let entry = self.entry(index);
        let Range { start, end } = entry.range();
        let is_item = matches!(&self.text[entry.head.clone()], "" | "-");
        if self.collection.is_flow && !(is_item && self.has_own_lines(index)) {
            return self.remove_flow(index);
        }
        if !is_item {
            let next = self.lines.skip_spaces(end);
            return vec![removal(if self.text[next..].starts_with('#') {
                start..next
            } else if self.lines.starts_line(start) {
                self.lines.line_start(start)..self.lines.line_end(end)
            } else {
                // The next key moves up to the dash.
                start..self.text.len() - self.text[end..].trim_start().len()
            })];
        }
        let mut lines = self.lines.line_start(start)..self.lines_of(index).end;
        let is_last = index + 1 == self.collection.entries.len();
        let next_line = lines.end..self.lines.line_end(lines.end);
        let blank_follows = !is_last && self.text[next_line.clone()].trim().is_empty();
        match self.lines.blank_line_before(lines.start) {
            Some(blank) if is_last || blank_follows => lines.start = blank,
            None if index == 0 && blank_follows && lines.start == self.lines_of(0).start => {
                lines.end = next_line.end;
            }
            _ => {}
        }
        vec![removal(lines)]
    }

    fn remove_flow(&self, index: usize) -> Vec<Splice> {
        let Range { start, end } = self.entry(index).range();
        let previous_comma = index.checked_sub(1).and_then(|previous| self.comma_after(previous));
        match (self.comma_after(index), previous_comma) {
            (Some(comma), _) if self.lines.is_blank(end..comma) => {
                vec![removal(start..self.lines.skip_spaces(comma + 1))]
            }
            (Some(comma), _) => vec![removal(start..end), removal(comma..comma + 1)],
            (None, Some(comma)) if self.lines.is_blank(comma + 1..start) => {
                vec![removal(comma..end)]
            }
            (None, _) => vec![removal(start..end)],
        }
    }

    /// Swaps two items of a list, the `first` of which is the earlier.
    pub(super) fn swap(&self, first: usize, second: usize) -> Vec<Splice> {
        let has_comments =
            !self.collection.is_flow || (self.has_own_lines(first) && self.has_own_lines(second));
        let range =
            |index| if has_comments { self.lines_of(index) } else { self.entry(index).range() };
        let moved = |index| {
            let mut text = self.text[range(index)].to_owned();
            // The last item in brackets may lack the comma that it needs further up.
            if self.collection.is_flow && has_comments && self.comma_after(index).is_none() {
                text.insert(self.entry(index).range().end - range(index).start, ',');
            }
            text
        };
        vec![(range(first), moved(second)), (range(second), moved(first))]
    }

    fn entry(&self, index: usize) -> &Entry {
        &self.collection.entries[index]
    }

    /// The whole lines of an entry, with its comments.
    fn lines_of(&self, index: usize) -> Range<usize> {
        let entry = self.entry(index).range();
        let mut start = self.lines.line_start(entry.start);
        // A line that starts with # may be in a block scalar of the entry before.
        let limit = index.checked_sub(1).map_or(0, |previous| self.lines_end(previous));
        while start > limit && self.lines.comment_column(self.lines.line_start(start - 1)).is_some()
        {
            start = self.lines.line_start(start - 1);
        }
        start..self.lines_end(index)
    }

    /// The end of an entry's last line, or of the comments that are indented below it.
    fn lines_end(&self, index: usize) -> usize {
        let entry = self.entry(index).range();
        let mut end = self.lines.line_end(entry.end);
        while self
            .lines
            .comment_column(end)
            .is_some_and(|column| column > self.lines.column(entry.start))
        {
            end = self.lines.line_end(end);
        }
        end
    }

    /// Whether an entry in brackets shares its lines with nothing but its comma and a comment.
    fn has_own_lines(&self, index: usize) -> bool {
        let Range { start, end } = self.entry(index).range();
        let (line_end, comma) = (self.lines.line_end(end), self.comma_after(index));
        self.lines.starts_line(start)
            && comma.is_none_or(|comma| comma < line_end)
            && next_token(self.text, comma.map_or(end, |comma| comma + 1)) >= line_end
    }

    fn comma_after(&self, index: usize) -> Option<usize> {
        let next = next_token(self.text, self.entry(index).range().end);
        self.text[next..].starts_with(',').then_some(next)
    }

    fn indented(&self, lines: &[String], column: usize) -> String {
        lines.iter().map(|line| indent(line, column) + self.line_break).collect()
    }
}
