//! Questions about the lines of a text. Every position is a byte offset.

use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) struct Lines<'a>(pub(super) &'a str);

impl Lines<'_> {
    pub(super) fn line_start(self, at: usize) -> usize {
        self.0[..at].rfind('\n').map_or(0, |index| index + 1)
    }

    /// Just after the line break.
    pub(super) fn line_end(self, at: usize) -> usize {
        self.0[at..].find('\n').map_or(self.0.len(), |index| at + index + 1)
    }

    pub(super) fn column(self, at: usize) -> usize {
        self.0[self.line_start(at)..at].chars().count()
    }

    pub(super) fn skip_spaces(self, at: usize) -> usize {
        self.0.len() - self.0[at..].trim_start_matches([' ', '\t']).len()
    }

    pub(super) fn is_blank(self, range: Range<usize>) -> bool {
        self.0.get(range).is_some_and(|text| text.trim().is_empty())
    }

    pub(super) fn starts_line(self, at: usize) -> bool {
        self.is_blank(self.line_start(at)..at)
    }

    /// The column of the `#`, if the line at `line_start` holds only a comment.
    pub(super) fn comment_column(self, line_start: usize) -> Option<usize> {
        let first = self.skip_spaces(line_start);
        self.0[first..].starts_with('#').then_some(first - line_start)
    }

    /// The start of the line before the one at `line_start`, if that is blank.
    pub(super) fn blank_line_before(self, line_start: usize) -> Option<usize> {
        let previous = self.line_start(line_start.checked_sub(1)?);
        self.is_blank(previous..line_start).then_some(previous)
    }
}
