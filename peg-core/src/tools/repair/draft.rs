//! The input as a trial reads it: a start that has been edited and shortened, and then the rest as it is.

use alloc::vec::Vec;
use core::ops::Range;

use super::edit::Edit;

/// A stretch of a draft, from `at` up to the next one.
#[derive(Clone, Copy)]
struct Piece {
    at: usize,
    /// Its position in the input. That of inserted text is where its edit ends.
    origin: usize,
    is_inserted: bool,
}

#[derive(Clone, Default)]
pub(super) struct Draft {
    pub(super) text: Vec<u8>,
    pieces: Vec<Piece>,
    /// Where the input goes on after `text`.
    pub(super) rest: usize,
}

impl Draft {
    /// The whole input with `edits`.
    pub(super) fn of(edits: &[Edit], input: &[u8]) -> Self {
        let mut draft: Self = Self::default();
        for edit in edits {
            draft.read_to(input, edit.range.start);
            draft.push(&edit.text, edit.range.end, true);
            draft.rest = edit.range.end;
        }
        draft
    }

    fn push(&mut self, text: &[u8], origin: usize, is_inserted: bool) {
        let at: usize = self.text.len();
        let goes_on = |last: &Piece| !last.is_inserted && !is_inserted && last.origin + (at - last.at) == origin;
        if !text.is_empty() && !self.pieces.last().is_some_and(goes_on) {
            self.pieces.push(Piece { at, origin, is_inserted });
        }
        self.text.extend_from_slice(text);
    }

    /// Moves the input up to `end` into the text.
    pub(super) fn read_to(&mut self, input: &[u8], end: usize) {
        if let Some(more) = input.get(self.rest..end) {
            self.push(more, self.rest, false);
            self.rest = end;
        }
    }

    /// What the byte at `at` is, as a piece that starts there.
    fn piece(&self, at: usize) -> Piece {
        if let Some(beyond) = at.checked_sub(self.text.len()) {
            return Piece { at, origin: self.rest + beyond, is_inserted: false };
        }
        let piece: Piece = self.pieces[self.pieces.partition_point(|piece| piece.at <= at) - 1];
        Piece { at, origin: piece.origin + if piece.is_inserted { 0 } else { at - piece.at }, ..piece }
    }

    /// The position in the input of the byte at `at`.
    pub(super) fn origin(&self, at: usize) -> usize {
        self.piece(at).origin
    }

    /// The input that a `range` stands for, unless it starts or ends in inserted text.
    pub(super) fn original(&self, range: Range<usize>) -> Option<Range<usize>> {
        let first: Piece = self.piece(range.start);
        if range.is_empty() {
            return Some(first.origin..first.origin);
        }
        let last: Piece = self.piece(range.end - 1);
        (!first.is_inserted && !last.is_inserted).then_some(first.origin..last.origin + 1)
    }

    /// Where a position of the input lies: after what has been inserted there, or before it.
    pub(super) fn locate(&self, origin: usize, is_after: bool) -> usize {
        let count: usize = self.pieces.partition_point(|piece| (piece.origin, !piece.is_inserted) < (origin, is_after));
        let end: usize = self.pieces.get(count).map_or(self.text.len(), |next| next.at);
        match self.pieces[..count].last() {
            _ if origin > self.rest => self.text.len() + (origin - self.rest),
            Some(last) if !last.is_inserted => end.min(last.at + (origin - last.origin)),
            _ => end,
        }
    }

    fn copy(&mut self, from: &Self, mut range: Range<usize>) {
        let mut next: usize = from.pieces.partition_point(|piece| piece.at <= range.start);
        while !range.is_empty() {
            let Piece { origin, is_inserted, .. } = from.piece(range.start);
            let end: usize = from.pieces.get(next).map_or(range.end, |piece| piece.at.min(range.end));
            self.push(&from.text[range.start..end], origin, is_inserted);
            (range.start, next) = (end, next + 1);
        }
    }

    /// The same without the `cuts`, which are in order.
    pub(super) fn without(&self, cuts: &[Range<usize>]) -> Self {
        let (mut short, mut at): (Self, usize) = (Self { rest: self.rest, ..Self::default() }, 0);
        for cut in cuts {
            short.copy(self, at..cut.start);
            at = cut.end;
        }
        short.copy(self, at..self.text.len());
        short
    }

    /// Becomes `draft` with the edit, and gives where the edit's text ends.
    pub(super) fn become_edited(&mut self, draft: &Self, edit: &Edit, input: &[u8]) -> usize {
        let (start, length): (usize, usize) = (draft.locate(edit.range.start, true), draft.text.len());
        let end: usize = draft.locate(edit.range.end, false).max(start);
        self.text.clear();
        self.pieces.clear();
        self.copy(draft, 0..start.min(length));
        self.rest = draft.rest;
        self.read_to(input, edit.range.start);
        self.push(&edit.text, edit.range.end, true);
        let after: usize = self.text.len();
        self.copy(draft, end.min(length)..length);
        self.rest = self.rest.max(edit.range.end);
        after
    }

    pub(super) fn edited(&self, edits: &[Edit], input: &[u8]) -> Self {
        edits.iter().fold(self.clone(), |draft, edit| {
            let mut next: Self = Self::default();
            next.become_edited(&draft, edit, input);
            next
        })
    }
}
