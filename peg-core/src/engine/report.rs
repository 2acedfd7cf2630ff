//! Turning the engine's failures into [`Error`]s.

use alloc::vec::Vec;
use alloc::{format, vec};
use core::num::NonZeroUsize;
use core::ops::Range;

use super::Stop;
use super::advise::Advisor;
use super::failures::{Expectation, Failure, FailureRef, Message, tidy};
use super::halt::{End, Halt};
use super::log::Rope;
use super::state::State;
use crate::error::{Advice, Cause, Details, Error, ErrorKind, Place, Remark, describe_next, is_control, looks_binary};
use crate::input::{Fetch, Input, View};
use crate::visible::Words;

/// What errors need of an input. Behind it, the rest of this file is compiled once, and not in each user's crate.
pub(super) trait Shown {
    fn text(&self) -> Option<&[u8]>;
    fn is_utf8(&self) -> bool;
    /// The tokens that a span lies in, if it is inside trees.
    fn root(&self, span: Range<usize>) -> Range<usize>;
    /// The words for the token at `at`, and its length.
    fn token(&self, at: usize) -> (Option<Words>, usize);
}

impl<I: Input> Shown for (I, &View<I>) {
    fn text(&self) -> Option<&[u8]> {
        self.1.text(&self.0)
    }

    fn is_utf8(&self) -> bool {
        self.0.as_text().is_some()
    }

    fn root(&self, span: Range<usize>) -> Range<usize> {
        self.1.root(span.start)..self.1.root_end(span.end)
    }

    fn token(&self, at: usize) -> (Option<Words>, usize) {
        let (input, view) = *self;
        match input.inspect(view, at, |item| view.describe.and_then(|describe| describe(I::token(item)))) {
            Fetch::Found(found, _) => (found.map(Into::into), 1),
            Fetch::End => (Some(Expectation::END.words()), 0),
            Fetch::Failed(_) => (None, 0),
        }
    }
}

/// A recovered error is searched for a closing bracket only if so little follows it, since there may be many.
const SHORT_REST: usize = 4096;

/// How much of the input is at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sight {
    Whole,
    /// Up to the end of the word at each error, and perhaps more.
    ToEndOfWord,
    /// What the parser looked at, and perhaps more.
    Partial,
}

pub(super) struct Reporter<'a> {
    pub(super) input: &'a dyn Shown,
    /// Only the error that was found first is asked for.
    pub(super) is_first_enough: bool,
    pub(super) sight: Sight,
    pub(super) word_signs: Option<&'a str>,
    /// The grammar says that its input is no text.
    pub(super) is_binary: bool,
    /// The offset of position 0 in the whole input.
    pub(super) origin: usize,
    /// Where the match started.
    pub(super) start: usize,
    pub(super) state: &'a State,
    pub(super) logged: Rope,
    pub(super) known_place: &'a mut (usize, Place),
}

impl Reporter<'_> {
    /// The logged errors, and the one that ended the match with `stop`. A match that starved has none yet.
    pub(super) fn errors(mut self, stop: Option<Stop>) -> Vec<Error> {
        let last = stop.filter(|stop| *stop != Stop::Halt).map(|_| self.state.failures.current());
        let logged = self.state.log.failures(self.logged);
        let last_way = last.and_then(|last| last.log).filter(|way| Some(*way) != self.logged);
        let mut errors: Vec<Error> = Vec::with_capacity(if self.is_first_enough { 1 } else { logged.len() + 1 });
        if self.is_first_enough {
            let way = logged.first().map_or(last_way, |first| first.log);
            let first: Option<&Failure> =
                way.and_then(|way| self.state.log.along(&[way]).first().copied()).or(logged.first().copied());
            errors.extend(
                first
                    .map(|first| self.error(first.borrowed(), SHORT_REST))
                    .or_else(|| Some(self.error(last?, usize::MAX))),
            );
        } else {
            errors.extend(logged.iter().map(|failure| self.error(failure.borrowed(), SHORT_REST)));
            errors.extend(last.map(|last| self.error(last, usize::MAX)));
            let ways: Vec<NonZeroUsize> = logged.iter().filter_map(|failure| failure.log).chain(last_way).collect();
            self.bring_along(&ways, &mut errors);
        }
        let mut upstream: Option<Error> = None;
        match (stop, &self.state.halt) {
            (Some(Stop::Halt), Halt::End(End::Upstream(error))) => upstream = Some(error.clone()),
            (Some(Stop::Halt), Halt::End(End::Fault(fault))) => {
                let at = self.input.root(fault.at..fault.at).start;
                let advice = Advice { is_binary: self.is_binary(at, &[]), ..Advice::NONE };
                errors
                    .push(Error::new(Details { advice, ..Details::with_message(fault.kind, at..at, &fault.message) }));
            }
            (Some(Stop::Halt), _) => return Vec::new(),
            _ => {}
        }
        self.locate(&mut errors);
        errors.extend(upstream);
        errors
    }

    /// Adds the errors along `ways` that are new, and puts all in order of position.
    fn bring_along(&self, ways: &[NonZeroUsize], errors: &mut Vec<Error>) {
        /// An error is compared with those at its position, so no more are brought to one that has so many.
        const MOST_AT_ONE_POSITION: usize = 16;

        errors.sort_by_key(Error::offset);
        if ways.is_empty() {
            return;
        }
        let along = self.state.log.along(ways).into_iter();
        let mut found: Vec<Error> = along.map(|failure| self.error(failure.borrowed(), SHORT_REST)).collect();
        found.sort_by_key(Error::offset);
        let mut brought: Vec<Error> = Vec::new();
        for error in found {
            let is_here = |other: &&Error| other.offset() == error.offset();
            let own: &[Error] = &errors[errors.partition_point(|other| other.offset() < error.offset())..];
            let others = || own.iter().take_while(is_here).chain(brought.iter().rev().take_while(is_here));
            if others().nth(MOST_AT_ONE_POSITION - 1).is_none() && others().all(|other| *other != error) {
                brought.push(error);
            }
        }
        // What was found first comes first.
        brought.append(errors);
        *errors = brought;
        errors.sort_by_key(Error::offset);
    }

    /// So many bytes after it may be `searched`.
    fn error(&self, failure: FailureRef<'_>, searched: usize) -> Error {
        let items = failure.items;
        let words = |items: &[Expectation], weak: bool| -> Vec<Words> {
            let mut words: Vec<Words> = Vec::with_capacity(items.len());
            let is_shown = |item: &&Expectation| item.is_weak() == weak && **item != Expectation::Fenced;
            words.extend(items.iter().filter(is_shown).map(Expectation::words));
            words
        };
        if let Some(Message { start, end, text, source }) = items.iter().filter_map(Expectation::message).max() {
            let span = self.input.root(*start..*end);
            let advice = Advice { is_binary: self.is_binary(span.end, &[]), ..Advice::NONE };
            let mut details = Details { advice, ..Details::with_message(ErrorKind::Invalid, span, text) };
            if start == end {
                let mut items = items.to_vec();
                tidy(&mut items);
                details.expected = words(&items, false);
            }
            return Error::new(details).caused_by(source.clone());
        }
        let at = self.input.root(failure.at..failure.at).start.max(self.start);
        let expected: Vec<Words> = if items.is_empty() {
            vec!["something else".into()]
        } else {
            words(items, items.iter().all(Expectation::is_weak))
        };
        let refused = failure.refusal(at);
        let (is_binary, is_fenced) = (self.is_binary(at, items), items.contains(&Expectation::Fenced));
        let (found, length): (Option<Words>, usize) = match self.input.text().and_then(|text| text.get(at)) {
            _ if refused.is_some() => (None, 0),
            _ if is_fenced => (Some(Expectation::Fenced.words()), 0),
            // That says where the input ends.
            _ if !items.is_empty() && items.iter().all(|item| matches!(item, Expectation::More(..))) => (None, 0),
            Some(byte) if is_binary => {
                self.found_mark(at, items).unwrap_or((Some(format!("byte {byte:#04X}").into()), 1))
            }
            _ => self.found(at),
        };
        let advice: Advice = match self.input.text().filter(|_| !is_binary && (!is_fenced || refused.is_some())) {
            Some(text) => {
                let rest: Option<&[u8]> =
                    text.get(at..).filter(|rest| self.sight == Sight::Whole && rest.len() <= searched);
                let (start, word_signs, sees_word) = (self.start, self.word_signs, self.sight != Sight::Partial);
                Advisor { text, start, at, failure, word_signs, sees_word, rest }.advice()
            }
            None => Advice {
                remarks: Vec::from_iter(refused.map(|span| Remark::new(Cause::Refused, self.input.root(span)))),
                is_binary,
                ..Advice::NONE
            },
        };
        let (kind, span) = (ErrorKind::Mismatch, at..at + length);
        Error::new(Details { kind, span, place: None, expected, found, message: None, advice })
    }

    /// Whether the input is bytes that are no text, by the grammar's word, by those before `at`, or by the `expected` ones.
    fn is_binary(&self, at: usize, expected: &[Expectation]) -> bool {
        let has_control = |item: &Expectation| {
            item.spelling().is_some_and(|text| text.len() > 1 && text.iter().copied().any(is_control))
        };
        let Some(text) = self.input.text().filter(|_| !self.input.is_utf8()) else { return false };
        self.is_binary
            || text.get(self.start..at).is_some_and(looks_binary)
            || (at == self.start && expected.iter().any(has_control))
    }

    /// What stands in place of the magic bytes that a match starts with, up to the first that is wrong or missing.
    fn found_mark(&self, at: usize, expected: &[Expectation]) -> Option<(Option<Words>, usize)> {
        let rest: &[u8] = self.input.text()?.get(at..).filter(|_| at == self.start)?;
        let common = |mark: &[u8]| mark.iter().zip(rest).take_while(|(own, other)| own == other).count();
        let marks = expected.iter().filter_map(Expectation::spelling);
        let right = marks.map(|mark| common(&mark)).max().filter(|right| *right > 0)?;
        let shown = &rest[..rest.len().min(right + 1)];
        let end = if right == rest.len() { " and the end of input" } else { "" };
        Some((Some(format!("b\"{}\"{end}", shown.escape_ascii()).into()), shown.len()))
    }

    fn found(&self, at: usize) -> (Option<Words>, usize) {
        let Some(bytes) = self.input.text() else { return self.input.token(at) };
        let rest: &[u8] = bytes.get(at..).unwrap_or_default();
        // The rest of a character may be yet to come.
        let is_one_byte = self.sight == Sight::Partial && !self.input.is_utf8();
        let (found, length): (Words, usize) =
            describe_next(if is_one_byte { &rest[..rest.len().min(1)] } else { rest });
        (Some(found), length)
    }

    /// Adds lines and columns, and moves the errors to the whole input.
    fn locate(&mut self, errors: &mut [Error]) {
        if let Some(text) = self.input.text() {
            let (known, place) = *self.known_place;
            *self.known_place = (self.start, place.after(&text[known..self.start]));
            Details::locate(errors.iter_mut().map(Error::details_mut), text, *self.known_place);
        }
        for Details { span, advice, .. } in errors.iter_mut().map(Error::details_mut) {
            for span in [span].into_iter().chain(advice.remarks.iter_mut().map(|remark| &mut remark.span)) {
                *span = self.origin.saturating_add(span.start)..self.origin.saturating_add(span.end);
            }
        }
    }
}
