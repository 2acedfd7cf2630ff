//! Turning the engine's failures into [`Error`]s.

use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::ops::Range;

use super::Stop;
use super::failures::{Expectation, Failure, Message};
use super::log::Rope;
use super::state::{Halt, State};
use crate::error::{Details, Error, ErrorKind, Place, describe_next};
use crate::input::{Fetch, Input, View};
use crate::visible::{quote_byte, quote_char};

pub(super) struct Reporter<'a, I: Input> {
    pub(super) input: I,
    pub(super) view: &'a View<I>,
    /// Where the match started.
    pub(super) start: usize,
    pub(super) state: &'a State,
    pub(super) logged: Rope,
    pub(super) known_place: &'a mut (usize, Place),
}

impl<I: Input> Reporter<'_, I> {
    /// The logged errors, then the one that ended the match with `stop`. A match that starved has none yet.
    pub(super) fn errors(mut self, stop: Option<Stop>) -> Vec<Error> {
        let mut all: Vec<Details> =
            self.state.log.failures(self.logged).into_iter().map(|failure| self.details(failure)).collect();
        let mut upstream: Option<Error> = None;
        match (stop, &self.state.halt) {
            (None, _) => {}
            (Some(Stop::Halt), Halt::Upstream(error)) => upstream = Some(error.clone()),
            (Some(Stop::Halt), Halt::Fault(fault)) => {
                let at: usize = self.view.root(fault.at);
                all.push(Details::with_message(fault.kind, at..at, &fault.message));
            }
            (Some(Stop::Halt), _) => return Vec::new(),
            (Some(_), _) => all.push(self.details(&self.state.failures.snapshot())),
        }
        self.locate(&mut all);
        all.into_iter().map(Error::new).chain(upstream).collect()
    }

    fn details(&self, failure: &Failure) -> Details {
        let words = |weak: bool| -> Vec<String> {
            let items = failure.items.iter().filter(|item| matches!(item, Expectation::Weak(_)) == weak);
            items.map(ToString::to_string).collect()
        };
        if let Some(Expectation::Message(message)) = failure.items.iter().max() {
            let Message { start, end, text } = &**message;
            let span: Range<usize> = self.view.root(*start)..self.view.root_end(*end);
            let mut details: Details = Details::with_message(ErrorKind::Invalid, span, text);
            if start == end {
                details.expected = words(false);
            }
            return details;
        }
        let at: usize = self.view.root(failure.at).max(self.start);
        let expected: Option<Vec<String>> = [false, true].into_iter().map(words).find(|words| !words.is_empty());
        let (found, length): (Option<String>, usize) = self.found(at);
        Details {
            kind: ErrorKind::Mismatch,
            span: at..at + length,
            place: None,
            expected: expected.unwrap_or_else(|| vec!["something else".to_string()]),
            found,
            message: None,
        }
    }

    fn found(&self, at: usize) -> (Option<String>, usize) {
        if let Some(bytes) = self.view.text(&self.input) {
            let (found, length): (String, usize) = describe_next(bytes.get(at..).unwrap_or_default());
            return (Some(found), length);
        }
        match self.input.inspect(self.view, at, |item| self.view.describe.and_then(|describe| describe(I::token(item))))
        {
            Fetch::Found(found, _) => (found, 1),
            Fetch::End => (Some(Expectation::END.to_string()), 0),
            Fetch::Failed(_) => (None, 0),
        }
    }

    /// Adds lines and columns, reading the text once however many errors there are.
    fn locate(&mut self, all: &mut [Details]) {
        let mut by_position: Vec<&mut Details> = all.iter_mut().collect();
        by_position.sort_by_key(|details| details.span.start);
        if let Some(bytes) = self.view.text(&self.input) {
            let advance = |(from, place): (usize, Place), to: usize| (to, place.after(&bytes[from..to]));
            *self.known_place = advance(*self.known_place, self.start);
            let mut cursor: (usize, Place) = *self.known_place;
            for details in &mut by_position {
                cursor = advance(cursor, details.span.start);
                details.place = Some(cursor.1);
            }
        }
        for details in by_position {
            details.span = details.span.start + self.state.origin..details.span.end + self.state.origin;
        }
    }
}

impl Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(words) | Self::Weak(words) => f.write_str(words),
            Self::Char(character) => f.write_str(&quote_char(*character)),
            Self::Byte(byte) => f.write_str(&quote_byte(*byte)),
            Self::Text(bytes, ignores_case) => {
                match core::str::from_utf8(bytes) {
                    Ok(text) => write!(f, "{text:?}")?,
                    Err(_) => write!(f, "b\"{}\"", bytes.escape_ascii())?,
                }
                f.write_str(if *ignores_case { "i" } else { "" })
            }
            Self::Class(ranges, negated) => write!(f, "[{}{ranges}]", if *negated { "^ " } else { "" }),
            Self::Symbol(name) => write!(f, "#{name}"),
            Self::Message(message) => f.write_str(&message.text),
        }
    }
}
