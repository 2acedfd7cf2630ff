//! What a running parser has besides its position.

use alloc::string::{String, ToString};
use alloc::sync::Arc;
use core::fmt::Display;
use core::ops::Range;

use super::failures::{Expectation, FINAL, Message};
use super::mode::Mode;
use super::state::{Halt, State};
use super::tracked::Tracked;
use super::{Stop, stack};
use crate::input::{Fetch, NESTED, Text, View};
use crate::{Input, input::TokenInput};

/// The input, the counters and the environment of one parse.
pub struct Context<'c, I: Input, E> {
    pub(crate) input: I,
    pub(crate) meter: Meter,
    pub(crate) state: &'c mut State,
    pub(crate) view: &'c mut View<I>,
    pub(crate) env: &'c mut Tracked<E>,
}

/// The counters of the fast path.
#[derive(Clone, Copy)]
pub(crate) struct Meter {
    /// Steps left before [`State::refuel`] has to be asked.
    pub(crate) fuel: i64,
    /// The stack has room while its pointer is above this.
    pub(crate) floor: usize,
    /// Levels of nesting left.
    pub(crate) depth: usize,
    pub(crate) window: Window,
    pub(crate) blanks: Stretch,
}

/// Input that a rule has matched, and what identifies that rule.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stretch {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) reader: usize,
}

/// The precedence levels whose operators may come next: from `lowest`, and below `ceiling`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Window {
    pub(crate) lowest: u32,
    pub(crate) ceiling: u32,
}

impl Window {
    pub(crate) fn number(self) -> u64 {
        u64::from(self.lowest) << 32 | u64::from(self.ceiling)
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// Counts work that was done up to `at`.
    #[inline(always)]
    pub(crate) fn charge(&mut self, steps: usize, at: usize) -> Result<(), Stop> {
        if self.spend(steps) || self.refuel(at) { Ok(()) } else { Err(Stop::Halt) }
    }

    /// Counts work. If that returns false, [`Self::charge`] has to follow.
    #[inline(always)]
    #[expect(clippy::cast_possible_wrap, reason = "steps that were really taken fit")]
    pub(crate) fn spend(&mut self, steps: usize) -> bool {
        self.meter.fuel -= steps as i64;
        self.meter.fuel >= 0
    }

    #[cold]
    #[inline(never)]
    fn refuel(&mut self, at: usize) -> bool {
        self.state.refuel(self.meter.fuel, at).map(|fuel| self.meter.fuel = fuel).is_some()
    }

    /// Counts a call on the fast path, which leaves growing the stack to the careful one.
    #[inline(always)]
    pub(crate) fn enter(&mut self, at: usize) -> Result<(), Stop> {
        self.meter.fuel -= 1;
        let plain: bool = self.meter.fuel >= 0 && stack::pointer() >= self.meter.floor;
        if plain || self.enter_slowly(at) { Ok(()) } else { Err(Stop::Halt) }
    }

    #[cold]
    #[inline(never)]
    fn enter_slowly(&mut self, at: usize) -> bool {
        if self.stack_is_low(0) {
            self.state.retry();
            return false;
        }
        self.charge(0, at).is_ok()
    }

    pub(crate) fn steps(&self) -> u64 {
        self.state.steps(self.meter.fuel)
    }

    /// Whether `M` has to run every node as it was written.
    #[inline(always)]
    pub(crate) fn is_exact<M: Mode>(&self) -> bool {
        M::CAREFUL && self.state.is_exact()
    }

    #[inline(always)]
    pub(crate) fn is_tracking<M: Mode>(&self) -> bool {
        M::CAREFUL && self.state.tracking
    }

    /// Fails at `at`, where `expected` would have done.
    #[inline(always)]
    pub(crate) fn mismatch<M: Mode>(&mut self, at: usize, expected: Expectation) -> Stop {
        if self.is_tracking::<M>() {
            self.state.failures.record(at, expected);
        }
        Stop::Mismatch
    }

    /// Fails on input that has matched. After a cut, this is the parse's error.
    #[inline(always)]
    pub(crate) fn reject<M: Mode>(&mut self, span: Range<usize>, after_cut: bool, reason: &dyn Display) -> Stop {
        let at: usize = if after_cut { FINAL } else { span.end };
        if self.is_tracking::<M>() && self.state.failures.reaches(at) {
            let message = Message { start: span.start, end: span.end, text: reason.to_string() };
            self.state.failures.record(at, Expectation::Message(Arc::new(message)));
        }
        if after_cut { Stop::Cut } else { Stop::Mismatch }
    }

    /// Called when the outcome depends on there being no more input.
    #[inline(always)]
    pub(crate) fn rely_on_end<M: Mode>(&mut self) -> Result<(), Stop> {
        if M::CAREFUL && self.state.partial { Err(self.state.stop(Halt::Starved)) } else { Ok(()) }
    }

    /// Shows the item at `at` to `look`. Gives its answer and the next position, or `None` at the end.
    #[inline(always)]
    pub(crate) fn inspect<M: Mode, R>(
        &mut self,
        at: usize,
        look: impl FnOnce(&I::Item, &mut Tracked<E>) -> R,
    ) -> Result<Option<(R, usize)>, Stop> {
        let env: &mut Tracked<E> = self.env;
        match self.input.inspect(self.view, at, |item| look(item, env)) {
            Fetch::Found(answer, next) => Ok(Some((answer, next))),
            Fetch::End => self.rely_on_end::<M>().map(|()| None),
            Fetch::Failed(error) => Err(self.state.stop(Halt::Upstream(error))),
        }
    }

    #[inline]
    pub(crate) fn is_at_end<M: Mode>(&mut self, at: usize) -> Result<bool, Stop> {
        Ok(self.inspect::<M, ()>(at, |_, _| ())?.is_none())
    }

    /// The offset that the user sees for a position.
    #[inline(always)]
    pub(crate) fn offset(&self, at: usize) -> usize {
        if at >= NESTED { self.view.index(at) } else { self.state.origin + at }
    }

    /// Runs `work` with another environment.
    #[inline(always)]
    pub(crate) fn with_env<F, R>(&mut self, env: &mut Tracked<F>, work: impl FnOnce(&mut Context<'_, I, F>) -> R) -> R {
        let mut inner = Context { input: self.input, meter: self.meter, state: self.state, view: self.view, env };
        let result: R = work(&mut inner);
        self.meter = inner.meter;
        result
    }
}

impl<'i, T: Text + ?Sized, E> Context<'_, &'i T, E>
where
    &'i T: Input,
{
    /// The input as bytes.
    #[inline(always)]
    pub(crate) fn bytes<M: Mode>(&mut self) -> &'i [u8] {
        if M::CAREFUL {
            // A `[u8]` is also a slice of tokens: only its parsers know that errors should count lines.
            self.view.as_bytes = Some(|input| input.bytes());
        }
        self.input.bytes()
    }

    /// Tells errors that the input is bytes, not tokens, even if no literal or class gets to read it.
    #[inline(always)]
    pub fn describe_as_bytes<M: Mode>(&mut self) {
        self.bytes::<M>();
    }
}

impl<I: TokenInput, E> Context<'_, I, E> {
    /// Tells errors how to show the token that was found.
    #[inline(always)]
    pub fn describe_with<M: Mode>(&mut self, describe: fn(&I::Token) -> Option<String>) {
        if M::CAREFUL {
            self.view.describe = Some(describe);
        }
    }
}
