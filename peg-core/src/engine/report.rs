//! Turning the engine's failures into [`Error`]s.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Stop;
use super::failures::{Expectation, Message, tidy};
use super::log::Rope;
use super::state::{Halt, State};
use crate::error::{Details, Error, ErrorKind, Place, describe_next};
use crate::input::{Fetch, Input, View};
use crate::visible::Words;

/// What errors need of an input. Behind it, the rest of this file is compiled once, and not in each user's crate.
pub(super) trait Shown {
    fn text(&self) -> Option<&[u8]>;
    /// The tokens that a span lies in, if it is inside trees.
    fn root(&self, span: Range<usize>) -> Range<usize>;
    /// The words for the token at `at`, and its length.
    fn token(&self, at: usize) -> (Option<Words>, usize);
}

impl<I: Input> Shown for (I, &View<I>) {
    fn text(&self) -> Option<&[u8]> {
        self.1.text(&self.0)
    }

    fn root(&self, span: Range<usize>) -> Range<usize> {
        self.1.root(span.start)..self.1.root_end(span.end)
    }

    fn token(&self, at: usize) -> (Option<Words>, usize) {
        let (input, view): (I, &View<I>) = *self;
        match input.inspect(view, at, |item| view.describe.and_then(|describe| describe(I::token(item)))) {
            Fetch::Found(found, _) => (found.map(Into::into), 1),
            Fetch::End => (Some(Expectation::END.words()), 0),
            Fetch::Failed(_) => (None, 0),
        }
    }
}

pub(super) struct Reporter<'a> {
    pub(super) input: &'a dyn Shown,
    /// The offset of position 0 in the whole input.
    pub(super) origin: usize,
    /// Where the match started.
    pub(super) start: usize,
    pub(super) state: &'a State,
    pub(super) logged: Rope,
    pub(super) known_place: &'a mut (usize, Place),
}

impl Reporter<'_> {
    /// The logged errors, then the one that ended the match with `stop`. A match that starved has none yet.
    pub(super) fn errors(mut self, stop: Option<Stop>) -> Vec<Error> {
        let logged = self.state.log.failures(self.logged).into_iter();
        let mut errors: Vec<Error> = Vec::with_capacity(logged.len() + 1);
        errors.extend(logged.map(|failure| self.error(failure.at, &failure.items)));
        let mut upstream: Option<Error> = None;
        match (stop, &self.state.halt) {
            (None, _) => {}
            (Some(Stop::Halt), Halt::Upstream(error)) => upstream = Some(error.clone()),
            (Some(Stop::Halt), Halt::Fault(fault)) => {
                let at: usize = self.input.root(fault.at..fault.at).start;
                errors.push(Error::new(Details::with_message(fault.kind, at..at, &fault.message)));
            }
            (Some(Stop::Halt), _) => return Vec::new(),
            (Some(_), _) => errors.push(self.error(self.state.failures.farthest(), self.state.failures.items())),
        }
        if errors.is_sorted_by_key(Error::offset) {
            self.locate(errors.iter_mut());
        } else {
            let mut by_position: Vec<&mut Error> = errors.iter_mut().collect();
            by_position.sort_by_key(|error| error.offset());
            self.locate(by_position.into_iter());
        }
        errors.extend(upstream);
        errors
    }

    fn error(&self, at: usize, items: &[Expectation]) -> Error {
        let is_weak = |item: &Expectation| matches!(item, Expectation::Weak(_));
        let words = |items: &[Expectation], weak: bool| -> Vec<Words> {
            let mut words: Vec<Words> = Vec::with_capacity(items.len());
            words.extend(items.iter().filter(|item| is_weak(item) == weak).map(Expectation::words));
            words
        };
        if let Some(Message { start, end, text }) = items.iter().filter_map(Expectation::message).max() {
            let span: Range<usize> = self.input.root(*start..*end);
            let mut details: Details = Details::with_message(ErrorKind::Invalid, span, text);
            if start == end {
                let mut items: Vec<Expectation> = items.to_vec();
                tidy(&mut items);
                details.expected = words(&items, false);
            }
            return Error::new(details);
        }
        let at: usize = self.input.root(at..at).start.max(self.start);
        let expected: Vec<Words> =
            if items.is_empty() { vec!["something else".into()] } else { words(items, items.iter().all(is_weak)) };
        let (found, length): (Option<Words>, usize) = self.found(at);
        Error::new(Details {
            kind: ErrorKind::Mismatch,
            span: at..at + length,
            place: None,
            expected,
            found,
            message: None,
        })
    }

    fn found(&self, at: usize) -> (Option<Words>, usize) {
        if let Some(bytes) = self.input.text() {
            let (found, length): (Words, usize) = describe_next(bytes.get(at..).unwrap_or_default());
            return (Some(found), length);
        }
        self.input.token(at)
    }

    /// Adds lines and columns to errors in the order of their positions, reading the text once.
    fn locate<'e>(&mut self, errors: impl Iterator<Item = &'e mut Error>) {
        let text: Option<&[u8]> = self.input.text();
        let advance =
            |(from, place): (usize, Place), to: usize| (to, text.map_or(place, |text| place.after(&text[from..to])));
        *self.known_place = advance(*self.known_place, self.start);
        let mut cursor: (usize, Place) = *self.known_place;
        for details in errors.map(Error::details_mut) {
            cursor = advance(cursor, details.span.start);
            details.place = text.map(|_| cursor.1);
            let [start, end]: [usize; 2] =
                [details.span.start, details.span.end].map(|at| self.origin.saturating_add(at));
            details.span = start..end;
        }
    }
}
