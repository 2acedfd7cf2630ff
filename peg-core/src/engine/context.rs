//! What a running parser has besides its position.

use alloc::string::String;

use super::Stop;
use super::failures::FailureRef;
use super::hints::is_cut;
use super::horizon::NO_HORIZON;
use super::key::Key;
use super::log::Rope;
use super::mode::{Explain, Mode};
use super::nesting::{Level, Overflow};
use super::state::{Halt, LazyState};
use super::store::LazyStore;
use super::tape::Tape;
use super::tracked::{EnvRef, Tracked};
use crate::input::{Fetch, Input, NESTED, Source, Supply, Text, TokenInput, View};
use crate::stack::{self, Share};

/// The input, the counters and the environment of one pass.
pub struct Context<'c, I: Input, E> {
    /// All the input that has been read.
    pub(crate) input: I,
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
    pub(crate) level: Level,
    pub(crate) overflow: Option<Overflow>,
    pub(crate) window: Window,
    pub(crate) blanks: Stretch,
    pub(crate) opener: Opener,
    pub(crate) state: &'c mut LazyState,
    pub(crate) view: &'c mut View<I>,
    pub(crate) source: Option<&'c mut dyn Source<I>>,
    pub(crate) env: &'c mut Tracked<E>,
    pub(crate) store: &'c mut LazyStore,
    pub(super) tape: Option<&'c mut Tape>,
}

/// Input that a rule has matched, and what identifies that rule.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) reader: usize,
}

impl Stretch {
    pub(crate) const NONE: Self = Self { start: usize::MAX, end: 0, reader: 0 };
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

/// The precedence levels whose operators may come next: from `lowest`, and below `ceiling`.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) lowest: u32,
    pub(crate) ceiling: u32,
}

/// The fields of a [`Context`] that a parser leaves changed.
pub(crate) struct Progress<I> {
    inputs: (I, I),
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

    /// Counts work that was done up to `at`.
    #[inline(always)]
    pub(crate) fn charge(&mut self, steps: usize, at: usize) -> Result<(), Stop> {
        if self.spend(steps) || self.refuel(at) { Ok(()) } else { Err(Stop::Halt) }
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

    /// Sees whether the budget allows the call that has been counted.
    #[cold]
    #[inline(never)]
    pub(crate) fn check_call(&mut self, at: usize) -> Result<(), Stop> {
        self.charge(0, at)
    }

    /// Has to come before any code that may look at the environment. It also pays for the clones made so far.
    ///
    /// # Errors
    /// A halt.
    #[inline(always)]
    pub fn check_env(&mut self, at: usize) -> Result<(), Stop> {
        self.env.note_position(at);
        if self.env.needs_attention() { self.attend_to_env(at) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn attend_to_env(&mut self, at: usize) -> Result<(), Stop> {
        if self.env.is_lost() {
            self.env.learn_from_loss();
            return Err(self.state.stop(Halt::LostEnv));
        }
        let copied: usize = core::mem::take(&mut self.env.copied);
        self.charge_for_copies(copied, at)
    }

    /// The environment, for the user's code.
    #[inline(always)]
    pub fn env(&mut self) -> EnvRef<'_, E> {
        EnvRef(self.env)
    }

    /// Tells the budget what a clone of the environment costs.
    #[inline(always)]
    pub fn weigh_env_with(&mut self, weigh: fn(&E) -> usize) {
        self.env.weigh_with(weigh);
    }

    pub(crate) fn steps(&self) -> u64 {
        self.state.budget.steps(self.fuel)
    }

    /// Called when the outcome depends on what follows `input`. Gives whether there is more now.
    #[inline(always)]
    pub(crate) fn read_more(&mut self) -> Result<bool, Stop> {
        match self.source {
            Some(_) => self.read_from_source(),
            None => Ok(false),
        }
    }

    #[cold]
    fn read_from_source(&mut self) -> Result<bool, Stop> {
        match self.source.as_mut().map_or(Supply::Ended, |source| source.more()) {
            Supply::More(input) => {
                self.input = input;
                self.fast_input = if self.horizon == NO_HORIZON { input } else { input.before(self.horizon) };
                Ok(true)
            }
            Supply::Ended => Ok(false),
            Supply::Stalled => Err(self.state.stop(Halt::Starved)),
        }
    }

    /// Reads what the error of `failure` shows as found.
    pub(crate) fn read_found(&mut self, failure: FailureRef<'_>) -> Result<(), Stop> {
        let at: usize = failure.at;
        if self.source.is_none()
            || failure.items.iter().any(|item| item.message().is_some())
            || failure.refusal(at).is_some()
        {
            return Ok(());
        }
        if self.view.is_partial {
            return self.is_at_end::<Explain>(at).map(drop);
        }
        while self.view.text(&self.input).is_some_and(|text| is_cut(text, at)) && self.read_more()? {}
        if failure.shows_word(self.view.word_signs.is_some()) { self.read_word(at).map(drop) } else { Ok(()) }
    }

    /// Tells errors that the grammar declares `word`, with these signs besides letters, digits and `_`.
    #[inline(always)]
    pub fn declare_word(&mut self, signs: &'static str) {
        self.view.word_signs.get_or_insert(signs);
    }

    /// Shows the item at `at` to `look`. Gives its answer and the next position, or `None` at the end.
    #[inline(always)]
    pub(crate) fn inspect<M: Mode, R>(
        &mut self,
        at: usize,
        look: impl FnOnce(&I::Item, &mut Tracked<E>) -> R,
    ) -> Result<Option<(R, usize)>, Stop> {
        if M::LOOKS_BEYOND && self.input.ends_at(at) && self.read_more().is_err() {
            return Err(Stop::Halt);
        }
        let env: &mut Tracked<E> = self.env;
        match self.input.inspect(self.view, at, |item| look(item, env)) {
            Fetch::Found(answer, next) => Ok(Some((answer, next))),
            Fetch::End if M::LOOKS_BEYOND && I::IS_OWNED && at < NESTED && self.read_more().is_err() => Err(Stop::Halt),
            Fetch::End => Ok(None),
            Fetch::Failed(error) => Err(self.state.stop(Halt::Upstream(error))),
        }
    }

    #[inline]
    pub(crate) fn is_at_end<M: Mode>(&mut self, at: usize) -> Result<bool, Stop> {
        Ok(self.inspect::<M, ()>(at, |_, _| ())?.is_none())
    }

    /// The offset that the user sees for a position.
    #[inline(always)]
    pub fn offset(&self, at: usize) -> usize {
        if at >= NESTED { self.view.index(at) } else { self.view.origin.saturating_add(at) }
    }

    /// A context for a part of this pass, with the environment that `env` chooses. [`Self::resume`] has to follow.
    #[inline(always)]
    pub(crate) fn lend<'a, F>(
        &'a mut self,
        env: impl FnOnce(&'a mut Tracked<E>) -> &'a mut Tracked<F>,
    ) -> Context<'a, I, F> {
        let Self { input, fast_input, horizon, fuel, stack, memoising, logged, level, window, blanks, .. } = *self;
        let Self { is_testing, anchor, overflow, .. } = *self;
        let source: Option<&mut dyn Source<I>> = self.source.as_mut().map(|source| &mut **source as _);
        let (state, view, env, store) = (&mut *self.state, &mut *self.view, env(self.env), &mut *self.store);
        Context {
            input,
            fast_input,
            horizon,
            fuel,
            stack,
            memoising,
            logged,
            is_testing,
            anchor,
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
            tape: self.tape.as_deref_mut(),
        }
    }

    #[inline(always)]
    pub(crate) fn progress(&self) -> Progress<I> {
        Progress {
            inputs: (self.input, self.fast_input),
            fuel: self.fuel,
            memoising: self.memoising,
            logged: self.logged,
            overflow: self.overflow,
        }
    }

    #[inline(always)]
    pub(crate) fn resume(&mut self, progress: &Progress<I>) {
        let Progress { inputs, fuel, memoising, logged, overflow } = *progress;
        self.overflow = overflow;
        ((self.input, self.fast_input), self.fuel, self.memoising, self.logged) = (inputs, fuel, memoising, logged);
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
