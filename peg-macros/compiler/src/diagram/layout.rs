//! Putting the parts of a diagram together so that they fit a width.

use railroad::{Choice, Comment, Empty, LabeledBox, MultiChoice, Node, Sequence, Stack};

pub(super) type Part = Box<dyn Node>;

/// What the rails on both sides of a choice, a loop or a box take, in pixels.
const RAILS: i64 = 48;
/// The rail between two parts of a sequence.
const GAP: i64 = 10;
/// A choice with more alternatives than this is set in columns, if they fit.
const TALLEST_COLUMN: usize = 8;
/// Longer labels are cut short, in characters.
const LONGEST_LABEL: usize = 60;

/// Where a part goes.
#[derive(Clone, Copy)]
pub(super) struct Room {
    width: i64,
    /// It is on the way back of a loop, which runs from right to left.
    is_backwards: bool,
}

impl Room {
    /// Fits rustdoc's column of text.
    pub(super) const WHOLE: Self = Self { width: 780, is_backwards: false };

    pub(super) fn inside(self) -> Self {
        Self { width: self.width - RAILS, ..self }
    }

    pub(super) fn way_back(self) -> Self {
        Self { is_backwards: !self.is_backwards, ..self.inside() }
    }

    /// For a part that is drawn beside the rail, not on it.
    pub(super) fn aside(self) -> Self {
        Self { is_backwards: false, ..self.inside() }
    }

    /// The parts one after another, on as many rows as they need.
    pub(super) fn sequence(self, mut parts: Vec<Part>) -> Option<Part> {
        if parts.len() <= 1 {
            return parts.pop();
        }
        // Rows are always joined from left to right, so the way back cannot wrap.
        if self.is_backwards {
            parts.reverse();
        }
        if self.is_backwards || parts.iter().map(|part| width(part) + GAP).sum::<i64>() <= self.width {
            return Some(Box::new(Sequence::new(parts)));
        }
        let mut rows: Vec<Vec<Part>> = Vec::new();
        let mut used: i64 = 0;
        for part in parts {
            let needed = width(&part) + GAP;
            match rows.last_mut() {
                Some(row) if used + needed <= self.inside().width => {
                    row.push(part);
                    used += needed;
                }
                _ => {
                    rows.push(vec![part]);
                    used = needed;
                }
            }
        }
        Some(Box::new(Stack::new(rows.into_iter().map(Sequence::new).collect())))
    }

    /// The alternatives in their order: downwards, then column by column.
    pub(super) fn choice(self, mut parts: Vec<Part>) -> Part {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let widest = parts.iter().map(width).max().unwrap_or(0);
        let fitting = usize::try_from(self.inside().width / (widest + RAILS)).unwrap_or(0);
        let count = parts.len().div_ceil(TALLEST_COLUMN).min(fitting);
        if count <= 1 {
            return Box::new(Choice::new(parts));
        }
        let height = parts.len().div_ceil(count);
        let mut columns: Vec<Vec<Part>> = Vec::new();
        while !parts.is_empty() {
            columns.push(parts.drain(..height.min(parts.len())).collect());
        }
        Box::new(MultiChoice::new(columns))
    }
}

fn width(part: &Part) -> i64 {
    part.compute_geometry().width
}

/// The part, or a bare rail.
pub(super) fn or_rail(part: Option<Part>) -> Part {
    part.unwrap_or_else(|| Box::new(Empty))
}

pub(super) fn note(text: &str) -> Part {
    Box::new(Comment::new(label(text)))
}

pub(super) fn captioned(caption: &str, part: Option<Part>) -> Part {
    Box::new(LabeledBox::new(or_rail(part), note(caption)))
}

/// Text that fits in a box, without the characters that XML forbids.
pub(super) fn label(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if shown.chars().count() <= LONGEST_LABEL {
        shown
    } else {
        shown.chars().take(LONGEST_LABEL - 1).chain(['…']).collect()
    }
}
