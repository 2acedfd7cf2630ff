//! A parser from a closure.

use core::cell::Cell;
use core::marker::PhantomData;

use super::Marker;
use super::action::yielded;
use super::erased::Erased;
use super::prelude::*;
use super::recursion::Guarded;
use crate::engine::checkpoint::Checkpoint;
use crate::engine::event_log::Mark;
use crate::engine::mode::{Explain, Needs, VALUES};

/// A parser from a closure, which moves a [`Cursor`] and returns `None` for a mismatch.
///
/// The closure should be pure, as an action should. It also runs under [`Parser::matches`].
///
/// ```
/// use peg_core::combinator::from_fn;
/// use peg_core::{grammar, Parser};
///
/// /// Any character, then everything up to the next one like it.
/// fn quoted<'a>() -> impl Parser<&'a str, Output = String> {
///     from_fn(|cursor| {
///         let quote: char = cursor.next_item()?;
///         let mut text = String::new();
///         loop {
///             match cursor.next_item() {
///                 Some(next) if next == quote => return Some(text),
///                 Some(next) => text.push(next),
///                 None => return cursor.expected("the closing quote"),
///             }
///         }
///     })
/// }
///
/// grammar! {
///     use self::quoted;
///     literal -> String = 'q' quoted;
/// }
/// assert_eq!(literal().parse("q|a b|").unwrap(), "a b");
/// ```
pub fn from_fn<I: Input, E: Clone, T, F>(parse: F) -> impl Parser<I, E, Output = T> + Clone
where
    F: Fn(&mut Cursor<'_, I, E>) -> Option<T> + Clone,
{
    Guarded(FromFn(parse, PhantomData))
}

#[derive(Clone)]
struct FromFn<F, I, E>(F, Marker<I, E>);

impl<I: Input, E, T, F: Fn(&mut Cursor<'_, I, E>) -> Option<T>> Parser<I, E> for FromFn<F, I, E> {
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        step!(cx.check_env(at));
        let mut cursor = Cursor {
            cx: cx.lend(|env| env),
            at,
            needs: mode.needs(),
            records: M::RECORDS,
            stop: None,
            has_read_offset: Cell::new(false),
        };
        let value = self.0(&mut cursor);
        let (end, stop, carried) = (cursor.at, cursor.stop, cursor.cx.carried());
        let has_read_offset = cursor.has_read_offset.get();
        cx.resume(&carried);
        if M::RECORDS {
            cx.advance(end);
        }
        if has_read_offset {
            cx.read_offset(mode, end);
        }
        match (value, stop) {
            (value, Some(stop)) => {
                cx.abandon(value, at, end);
                Err(stop)
            }
            (Some(value), None) => Ok((yielded(value, mode, cx, at, end), end)),
            (None, None) => Err(cx.mismatch::<M>(at, || Expectation::Weak("something else"))),
        }
    }
}

/// The position of a parser made by [`from_fn`].
///
/// After a cut has failed or a limit has been passed, nothing more matches, and the closure's result is ignored.
pub struct Cursor<'c, I: Input, E = ()> {
    cx: Context<'c, I, E>,
    at: usize,
    needs: Needs,
    records: bool,
    stop: Option<Stop>,
    has_read_offset: Cell<bool>,
}

impl<I: Input, E> Cursor<'_, I, E> {
    fn unless_stopped<T>(&mut self, work: impl FnOnce(&mut Context<'_, I, E>, usize) -> Result<T, Stop>) -> Option<T> {
        if self.stop.is_some() {
            return None;
        }
        let result = self.cx.charge(1, self.at).and_then(|()| work(&mut self.cx, self.at));
        self.stop = result.as_ref().err().copied().filter(|stop| *stop != Stop::Mismatch);
        result.ok()
    }

    fn look(&mut self) -> Option<(I::Item, usize)> {
        if self.records {
            self.cx.want_item(self.at);
        }
        self.unless_stopped(|cx, at| cx.inspect::<Explain, _>(at, |item, _| item.clone()))?
    }

    /// The offset, in bytes or tokens.
    #[must_use]
    pub fn position(&self) -> usize {
        self.has_read_offset.set(true);
        self.cx.offset(self.at)
    }

    /// The next item, without consuming it.
    pub fn peek(&mut self) -> Option<I::Item> {
        self.look().map(|(item, _)| item)
    }

    /// Consumes the next item.
    pub fn next_item(&mut self) -> Option<I::Item> {
        let (item, next) = self.look()?;
        self.at = next;
        Some(item)
    }

    /// Runs `parser` here. If it does not match, the position and the environment stay as they were.
    pub fn parse<P: Parser<I, E>>(&mut self, parser: &P) -> Option<P::Output> {
        let (needs, records) = (self.needs | VALUES, self.records);
        let (value, end): (Maybe<P::Output>, usize) = self.unless_stopped(|cx, at| {
            let (checkpoint, mark): (Checkpoint, Mark) = (cx.checkpoint(Effects::ALL, at), cx.mark());
            // The closure may look at the environment whatever happens, so it must not stay lost.
            cx.env.insist();
            let result: Step<Maybe<P::Output>> = parser.run_erased(needs, records, cx, at).and_then(|(value, end)| {
                let checked = cx.check_env(end).map(|()| end);
                cx.keep_if(checked, value, at, end)
            });
            cx.settle(checkpoint, !matches!(result, Err(Stop::Mismatch)) && !cx.env.is_lost());
            if result.is_err() {
                cx.rewind(mark);
            }
            result
        })?;
        self.at = end;
        value.into_option()
    }

    /// Notes for the error that `name` was expected here, and returns `None`.
    pub fn expected<T>(&mut self, name: &'static str) -> Option<T> {
        self.cx.mismatch::<Explain>(self.at, || Expectation::Named(name));
        if let Some(wants) = self.cx.wants() {
            wants.name(name, false, (self.at, 0), false);
        }
        None
    }

    /// The environment.
    #[must_use]
    pub fn env(&self) -> &E {
        self.cx.env.read()
    }

    /// The environment, for a change that is undone if the parser backtracks.
    pub fn env_mut(&mut self) -> &mut E
    where
        E: Clone,
    {
        self.cx.env.note_position(self.at);
        self.cx.env.write()
    }
}

impl<'i, T: Text + ?Sized, E> Cursor<'_, &'i T, E>
where
    &'i T: Input,
{
    fn read_up_to(cx: &mut Context<'_, &'i T, E>, end: usize) -> Result<(), Stop> {
        cx.describe_as_bytes();
        cx.look(end.min(cx.input.bytes().len()));
        while cx.input.bytes().len() < end && cx.read_more()? {}
        Ok(())
    }

    /// All the text from here on. Under `records` this asks for the whole input, so prefer
    /// [`peek`](Self::peek) and [`parse`](Self::parse) there.
    pub fn rest(&mut self) -> &'i T {
        self.unless_stopped(|cx, _| Self::read_up_to(cx, usize::MAX));
        self.cx.input.between(self.at..self.cx.input.bytes().len())
    }

    /// Consumes `length` bytes, unless there are fewer, or they end inside a character.
    pub fn take(&mut self, length: usize) -> Option<&'i T> {
        let (start, end) = (self.at, self.at.checked_add(length)?);
        self.unless_stopped(|cx, _| {
            Self::read_up_to(cx, end)?;
            let bytes = cx.input.bytes();
            let fits = bytes.get(end).map_or(end == bytes.len(), |byte| T::starts_unit(*byte));
            if fits { cx.charge(length / 16, end) } else { Err(Stop::Mismatch) }
        })?;
        self.at = end;
        Some(self.cx.input.between(start..end))
    }
}
