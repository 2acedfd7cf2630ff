//! The input as a run reads it: with edits, and perhaps with parts left out.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::engine::history::Common;
use crate::input::AnyText;

/// Text of either kind. A string is only ever put together of strings, so it is not validated again.
#[derive(Clone)]
enum Owned {
    Utf8(String),
    Bytes(Vec<u8>),
}

/// A stretch of a draft, from `at` up to the next one.
#[derive(Clone, Copy)]
struct Piece {
    at: usize,
    /// Its position in the input. That of inserted text is where its edit ends.
    origin: usize,
    is_inserted: bool,
}

#[derive(Clone)]
pub(crate) struct Draft {
    text: Owned,
    pieces: Vec<Piece>,
    /// Where the input goes on after it.
    pub(super) rest: usize,
}

impl Draft {
    /// An empty one, for text of the same kind as `like`.
    pub(super) fn new(like: AnyText<'_>, capacity: usize) -> Self {
        let text = match like {
            AnyText::Utf8(_) => Owned::Utf8(String::with_capacity(capacity)),
            AnyText::Bytes(_) => Owned::Bytes(Vec::with_capacity(capacity)),
        };
        Self { text, pieces: Vec::new(), rest: 0 }
    }

    pub(super) fn text(&self) -> AnyText<'_> {
        match &self.text {
            Owned::Utf8(text) => AnyText::Utf8(text),
            Owned::Bytes(bytes) => AnyText::Bytes(bytes),
        }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        self.text().bytes()
    }

    fn push(&mut self, text: AnyText<'_>, origin: usize, is_inserted: bool) {
        let at = self.bytes().len();
        let goes_on = |last: &Piece| !last.is_inserted && !is_inserted && last.origin + (at - last.at) == origin;
        if !text.bytes().is_empty() && !self.pieces.last().is_some_and(goes_on) {
            self.pieces.push(Piece { at, origin, is_inserted });
        }
        match (&mut self.text, text) {
            (Owned::Utf8(all), AnyText::Utf8(text)) => all.push_str(text),
            (Owned::Utf8(all), AnyText::Bytes(bytes)) => all.push_str(&String::from_utf8_lossy(bytes)),
            (Owned::Bytes(all), text) => all.extend_from_slice(text.bytes()),
        }
    }

    /// Adds the input up to `end`.
    pub(super) fn read_to(&mut self, input: AnyText<'_>, end: usize) {
        let end = input.floor(end).max(self.rest);
        self.push(input.part(self.rest..end), self.rest, false);
        self.rest = end;
    }

    /// Adds `text` in place of the input up to `end`.
    pub(super) fn insert(&mut self, text: &[u8], end: usize) {
        self.push(AnyText::Bytes(text), end, true);
        self.rest = end;
    }

    /// Adds a `range` of another draft.
    pub(super) fn copy(&mut self, from: &Self, mut range: Range<usize>) {
        while !range.is_empty() {
            let (span, Piece { origin, is_inserted, .. }) = from.piece(range.start);
            let end = span.end.min(range.end);
            let origin = if is_inserted { origin } else { origin + (range.start - span.start) };
            self.push(from.text().part(range.start..end), origin, is_inserted);
            range.start = end;
        }
        self.rest = from.origin(range.end);
    }

    /// The piece that the byte at `at` lies in. After the text there is an empty one.
    fn piece(&self, at: usize) -> (Range<usize>, Piece) {
        let (length, next) = (self.bytes().len(), self.pieces.partition_point(|piece| piece.at <= at));
        match self.pieces[..next].last().filter(|_| at < length) {
            Some(piece) => (piece.at..self.pieces.get(next).map_or(length, |next| next.at), *piece),
            None => (length..length, Piece { at: length, origin: self.rest, is_inserted: false }),
        }
    }

    /// The position in the input of the byte at `at`.
    pub(super) fn origin(&self, at: usize) -> usize {
        let (span, Piece { origin, is_inserted, .. }) = self.piece(at);
        if is_inserted { origin } else { origin + (at - span.start) }
    }

    /// Whether the byte at `at` is none of the input.
    pub(super) fn is_inserted(&self, at: usize) -> bool {
        self.piece(at).1.is_inserted
    }

    /// The unbroken stretch of the input around `at`. It is empty in inserted text.
    pub(super) fn unbroken(&self, at: usize) -> Range<usize> {
        let (span, piece) = self.piece(at.min(self.bytes().len().saturating_sub(1)));
        let is_cut_off = at == span.end && piece.origin + span.len() != self.rest;
        if piece.is_inserted || is_cut_off { at..at } else { span }
    }

    /// What it has in common with an earlier text, given what the input has.
    pub(super) fn common(&self, of_input: &[Common], input_length: usize) -> Vec<Common> {
        let mut all = Vec::new();
        for (span, Piece { origin, .. }) in self.pieces.iter().filter(|it| !it.is_inserted).map(|it| self.piece(it.at))
        {
            let is_last = span.end == self.bytes().len() && origin + span.len() == input_length;
            let end = if is_last { usize::MAX } else { origin + span.len() };
            let first = of_input.partition_point(|common| common.span.end <= origin);
            for common in of_input[first..].iter().take_while(|common| common.span.start < end) {
                let (start, end) = (common.span.start.max(origin), common.span.end.min(end));
                let own = |at: usize| if at == usize::MAX { at } else { span.start + (at - origin) };
                all.push(Common { span: own(start)..own(end), earlier: common.earlier + (start - common.span.start) });
            }
        }
        all
    }

    /// Where its first change lies.
    pub(super) fn unshifted(&self) -> usize {
        let moved = self.pieces.iter().find(|piece| piece.is_inserted || piece.origin != piece.at);
        moved.map_or(self.bytes().len(), |piece| piece.at)
    }
}
