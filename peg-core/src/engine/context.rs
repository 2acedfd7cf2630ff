//! What a running parser has besides its position.

use alloc::boxed::Box;
use alloc::string::String;
use core::any::Any;

use super::checkpoint::Window;
use super::event_log::EventLog;
use super::key::Key;
use super::level::{Level, Overflow};
use super::log::Rope;
use super::mode::Mode;
use super::plan::{Stage, Writes};
use super::state::LazyState;
use super::tracked::{EnvRef, Tracked};
use crate::input::{Input, NESTED, Source, Text, TokenInput, View};
use crate::stack::{self, Share};

/// The horizon of a run that records nothing.
pub(crate) const NO_HORIZON: usize = usize::MAX;

/// The fence outside any `within`.
pub(crate) const NO_FENCE: usize = usize::MAX;

/// The input, the counters and the environment of one pass.
pub struct Context<'c, I: Input, E> {
    /// All the input that has been read.
    pub(crate) whole: I,
    /// Where the innermost `within` ends.
    pub(crate) fence: usize,
    /// The part of `whole` before that.
    pub(crate) input: I,
    pub(crate) trail: Trail,
    /// The part of `input` before the horizon. A mismatch in it needs neither a record nor more input, so the
    /// bounds check that a literal or a class makes anyway is its only test for trouble.
    pub(crate) fast_input: I,
    /// Failures from here on are recorded.
    pub(crate) horizon: usize,
    /// Steps left before the budget is reviewed.
    pub(crate) fuel: i64,
    pub(crate) stack: Share,
    /// The memo table is in use.
    pub memoising: bool,
    /// The errors that `recover` has logged on the way here.
    pub(crate) logged: Rope,
    /// Values are being built only for a test to read, so remembered ones will do.
    pub(crate) is_testing: bool,
    /// Stands for the values of the bindings in sight, while the memo table is in use.
    pub(crate) anchor: Key,
    /// Stands for the arguments that Rust code has given to the grammar that is running.
    pub(crate) entry: u64,
    pub(crate) writes: Writes,
    pub(crate) stage: Stage,
    pub(crate) level: Level,
    pub(crate) overflow: Option<Overflow>,
    pub(crate) window: Window,
    pub(crate) blanks: Stretch,
    pub(crate) opener: Opener,
    pub(crate) state: &'c mut LazyState,
    pub(crate) view: &'c mut View<I>,
    pub(crate) source: Option<&'c mut dyn Source<I>>,
    pub(crate) env: &'c mut Tracked<E>,
    /// The values that the memo table refers to. Their type is hidden, so that a program that needs none has no code to drop them.
    pub(crate) store: &'c mut Option<Box<dyn Any>>,
    pub(super) events: Option<&'c mut EventLog>,
}

/// Input that a rule has matched, and what identifies that rule.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) reader: u64,
    /// That of the environment, if a test has read it.
    pub(crate) version: Option<u64>,
}

impl Stretch {
    pub(crate) const NONE: Self = Self { start: usize::MAX, end: 0, reader: 0, version: None };
}

/// The last token of the running sequence that may have opened a pair, in a run that explains.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    pub(crate) start: usize,
    pub(crate) end: usize,
    /// The pair has certainly not been closed.
    pub(crate) is_open: bool,
}

impl Opener {
    pub(crate) const NONE: Self = Self { start: 0, end: 0, is_open: false };
}

/// The pointers that `at` is following. To find a circle, one of them is kept for twice as long as the one before.
#[derive(Clone, Copy)]
pub(crate) struct Trail {
    /// Where that one stands, and where it leads.
    pub(crate) kept: (usize, usize),
    /// How often it has been met again.
    pub(crate) laps: u32,
    pub(crate) length: u32,
}

impl Trail {
    pub(crate) const NONE: Self = Self { kept: (0, 0), laps: 0, length: 0 };
}

/// The fields of a [`Context`] that a parser leaves changed.
pub(crate) struct Carried<I> {
    inputs: (I, I, I),
    fuel: i64,
    memoising: bool,
    logged: Rope,
    overflow: Option<Overflow>,
}

impl<I: Input, E> Context<'_, I, E> {
    /// The input in which `M` may mismatch without more ado.
    #[inline(always)]
    pub(crate) fn fast_input<M: Mode>(&self) -> I {
        if M::LOOKS_BEYOND { self.fast_input } else { self.input }
    }

    /// Whether any failures are being recorded.
    #[inline(always)]
    pub(crate) fn is_explaining(&self) -> bool {
        self.horizon != NO_HORIZON
    }

    /// The same, in code that is compiled for `M`.
    #[inline(always)]
    pub fn explains<M: Mode>(&self) -> bool {
        M::EXPLAINS && self.horizon != NO_HORIZON
    }

    /// For a call that is about to be counted again.
    #[inline(always)]
    pub(crate) fn uncount_call(&mut self) {
        self.fuel += 1;
    }

    /// Counts work. If that returns false, [`Self::charge`] has to follow.
    #[inline(always)]
    #[expect(clippy::cast_possible_wrap, reason = "steps that were really taken fit")]
    pub(crate) fn spend(&mut self, steps: usize) -> bool {
        self.fuel -= steps as i64;
        self.fuel >= 0
    }

    /// Counts a call. If that returns false, [`Self::lacks_stack`] and then [`Self::check_call`] have to follow.
    #[inline(always)]
    pub fn enter(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel >= 0 && stack::pointer() >= self.stack.floor
    }

    /// The environment, for the user's code.
    #[inline(always)]
    pub fn env(&mut self) -> EnvRef<'_, E> {
        EnvRef(self.env)
    }

    /// Equal numbers mean that no outcome can tell the two environments apart.
    #[inline(always)]
    pub(crate) fn env_version(&self) -> u64 {
        if self.writes == Writes::Decide { self.env.version() } else { 0 }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.state.budget.steps(self.fuel)
    }

    /// Tells errors that the grammar declares `word`, with these signs besides letters, digits and `_`.
    #[inline(always)]
    pub fn declare_word(&mut self, signs: &'static str) {
        self.view.word_signs.get_or_insert(signs);
    }

    /// Tells errors that the input is no text, so that they give offsets and not lines.
    #[inline(always)]
    pub fn declare_binary(&mut self) {
        self.view.is_binary = true;
    }

    /// The offset that the user sees for a position.
    #[inline(always)]
    pub(crate) fn offset(&self, at: usize) -> usize {
        if self.input.as_text().is_none() && at >= NESTED {
            self.view.index(at)
        } else {
            self.view.origin.saturating_add(at)
        }
    }

    /// A context for a part of this pass, with the environment that `env` chooses. [`Self::resume`] has to follow.
    #[inline(always)]
    pub(crate) fn lend<'a, F>(
        &'a mut self,
        env: impl FnOnce(&'a mut Tracked<E>) -> &'a mut Tracked<F>,
    ) -> Context<'a, I, F> {
        let Self { input, fast_input, horizon, fuel, stack, memoising, logged, level, window, blanks, .. } = *self;
        let Self { whole, fence, trail, is_testing, anchor, entry, writes, stage, overflow, .. } = *self;
        let source: Option<&mut dyn Source<I>> = self.source.as_mut().map(|source| &mut **source as _);
        let (state, view, env, store) = (&mut *self.state, &mut *self.view, env(self.env), &mut *self.store);
        Context {
            whole,
            fence,
            trail,
            input,
            fast_input,
            horizon,
            fuel,
            stack,
            memoising,
            logged,
            is_testing,
            anchor,
            entry,
            writes,
            stage,
            level,
            overflow,
            window,
            blanks,
            opener: Opener::NONE,
            state,
            view,
            source,
            env,
            store,
            events: self.events.as_deref_mut(),
        }
    }

    #[inline(always)]
    pub(crate) fn carried(&self) -> Carried<I> {
        Carried {
            inputs: (self.whole, self.input, self.fast_input),
            fuel: self.fuel,
            memoising: self.memoising,
            logged: self.logged,
            overflow: self.overflow,
        }
    }

    #[inline(always)]
    pub(crate) fn resume(&mut self, carried: &Carried<I>) {
        let Carried { inputs, fuel, memoising, logged, overflow } = *carried;
        self.overflow = overflow;
        ((self.whole, self.input, self.fast_input), self.fuel, self.memoising, self.logged) =
            (inputs, fuel, memoising, logged);
    }
}

impl<'i, T: Text + ?Sized, E> Context<'_, &'i T, E>
where
    &'i T: Input,
{
    /// Tells errors that the input is text. A `[u8]` is also a slice of tokens: only its parsers know.
    #[inline(always)]
    pub fn describe_as_bytes(&mut self) {
        self.view.as_bytes = Some(|input| input.bytes());
    }
}

impl<I: TokenInput, E> Context<'_, I, E> {
    /// Tells errors how to show the token that was found.
    #[inline(always)]
    pub fn describe_with(&mut self, describe: fn(&I::Token) -> Option<String>) {
        self.view.describe = Some(describe);
    }
}
