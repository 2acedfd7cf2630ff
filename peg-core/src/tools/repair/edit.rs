//! Changes to the input.

use alloc::vec::Vec;
use core::ops::Range;

use crate::input::AnyText;
use crate::tools::draft::Draft;

/// Most edits fit in so many bytes, so that a text with them is allocated once.
pub(super) const SPARE_ROOM: usize = 256;

/// A `range` of the input or of an excerpt, and the `text` that takes its place.
#[derive(Clone, Default)]
pub(super) struct Edit {
    pub(super) range: Range<usize>,
    /// The tokens that are put in, with any blanks that keep them apart from their neighbours.
    pub(super) text: Vec<u8>,
    /// Where in `text` those tokens lie.
    pub(super) tokens: Range<usize>,
    /// What the grammar calls a token that was made up.
    pub(super) name: Option<&'static str>,
    /// Which failure of the parse has led to it.
    pub(super) failure: usize,
}

impl Edit {
    /// Puts `tokens` in place of `range`, with a space on each side that asks for one.
    pub(super) fn new(range: Range<usize>, tokens: &[u8], [before, after]: [bool; 2]) -> Self {
        let space = |is_there: bool| &b" "[..usize::from(is_there)];
        let text: Vec<u8> = [space(before), tokens, space(after)].concat();
        Self { range, text, tokens: usize::from(before)..usize::from(before) + tokens.len(), name: None, failure: 0 }
    }

    pub(super) fn inserted(&self) -> &[u8] {
        &self.text[self.tokens.clone()]
    }

    /// The same edit for another `range`.
    pub(super) fn at(&self, range: Range<usize>) -> Self {
        Self { range, ..self.clone() }
    }

    /// The text that `edits` make of `input`.
    pub(super) fn apply<'e>(edits: impl Iterator<Item = &'e Self>, input: AnyText<'_>) -> Draft {
        let mut draft = Draft::new(input, input.bytes().len() + SPARE_ROOM);
        for edit in edits {
            draft.read_to(input, edit.range.start);
            draft.insert(&edit.text, edit.range.end);
        }
        draft.read_to(input, usize::MAX);
        draft
    }

    /// Adds it to `edits`, which are in order. Those that lie inside it go.
    pub(super) fn add_to(self, edits: &mut Vec<Self>) {
        let first: usize = edits.partition_point(|edit| edit.range.end <= self.range.start);
        let inside: usize = edits[first..].iter().take_while(|edit| edit.range.start < self.range.end).count();
        let end: usize = edits[first..first + inside].last().map_or(0, |last| last.range.end).max(self.range.end);
        edits.splice(first..first + inside, [Self { range: self.range.start..end, ..self }]);
    }
}

/// Where an edit lies in the input, and in the mended text.
#[derive(Clone)]
pub(crate) struct Shift {
    pub(crate) original: Range<usize>,
    pub(crate) mended: Range<usize>,
    /// The part of `mended` that is not blanks.
    pub(crate) tokens: Range<usize>,
}

impl Shift {
    /// Those of `edits`, which are in order.
    pub(super) fn all<'e>(edits: impl Iterator<Item = &'e Edit>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for Edit { range, text, tokens, .. } in edits {
            let start = all.last().map_or(range.start, |last| last.mended.end + (range.start - last.original.end));
            let tokens = start + tokens.start..start + tokens.end;
            all.push(Self { original: range.clone(), mended: start..start + text.len(), tokens });
        }
        all
    }

    /// The position in the input of one in the mended text, if this is the last edit that starts before it.
    pub(crate) fn after(&self, at: usize) -> usize {
        self.original.end.saturating_add(at.saturating_sub(self.mended.end))
    }

    pub(crate) fn original(shifts: &[Self], range: Range<usize>) -> Range<usize> {
        let last = |count: usize| shifts[..count].last();
        let start: usize = match last(shifts.partition_point(|shift| shift.mended.start <= range.start)) {
            Some(shift) if range.start < shift.tokens.end => shift.original.start,
            Some(shift) => shift.after(range.start),
            None => range.start,
        };
        let end: usize = match last(shifts.partition_point(|shift| shift.mended.start < range.end)) {
            Some(shift) if range.end <= shift.tokens.start && !shift.tokens.is_empty() => shift.original.start,
            Some(shift) => shift.after(range.end),
            None => range.end,
        };
        start..end.max(start)
    }
}
