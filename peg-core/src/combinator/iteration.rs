//! The one loop behind every repetition.

use alloc::string::ToString;

use super::attempt::attempt;
use super::prelude::*;
use crate::engine::key::Key;
use crate::engine::log::Rope;
use crate::engine::tape::Mark;
use crate::error::ErrorKind;

/// A loop that ends this soon is a constant cost of its rule, and counts no steps.
const SHORT_LOOP: usize = 4;

/// Bindings whose updates are undone when the parser backtracks. Calls nest.
pub trait Undo {
    const IS_EMPTY: bool = false;

    fn begin(&self);
    fn end(&self, keep: bool);
}

impl Undo for () {
    const IS_EMPTY: bool = true;

    #[inline(always)]
    fn begin(&self) {}
    #[inline(always)]
    fn end(&self, _: bool) {}
}

impl<A: Undo, B: Undo> Undo for (&A, B) {
    fn begin(&self) {
        self.0.begin();
        self.1.begin();
    }
    fn end(&self, keep: bool) {
        self.0.end(keep);
        self.1.end(keep);
    }
}

/// Passes over input before the horizon on which each iteration would match one item and do nothing else.
pub trait Shortcut<I: Input, E> {
    const EXISTS: bool = true;
    /// Whether those iterations would call rules.
    const HIDES_CALLS: bool = false;

    fn pass_over<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Result<usize, Stop>;
}

impl<I: Input, E> Shortcut<I, E> for () {
    const EXISTS: bool = false;

    #[inline(always)]
    fn pass_over<M: Mode>(&self, _: &mut Context<'_, I, E>, at: usize) -> Result<usize, Stop> {
        Ok(at)
    }
}

/// How often a loop runs, and what is known about it.
#[derive(Clone, Copy, Debug)]
pub struct Loop<B> {
    /// The fewest iterations, and the most. `usize::MAX` is no limit.
    pub count: (usize, usize),
    /// What is known about an iteration.
    pub site: B,
    /// An iteration that matches nothing is an error, not the end of the loop.
    pub must_advance: bool,
    /// An iteration may be recursive, and uses no binding from outside, so it can be abandoned and run again.
    pub may_retry: bool,
    /// The separator runs before every iteration but the first.
    pub separated: bool,
}

/// The separator unless the iteration is the first, then the item.
pub(crate) struct Iteration<'a, P, S, U> {
    pub(crate) item: &'a P,
    pub(crate) separator: &'a S,
    pub(crate) undo: &'a U,
    pub(crate) is_separated: bool,
}

impl<I: Input, E, P: Parser<I, E>, S: Parser<I, E>, U: Undo> Parser<I, E> for Iteration<'_, P, S, U> {
    type Output = P::Output;
    const IS_PREDICTED: bool = P::IS_PREDICTED;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if const { S::IS_EMPTY && U::IS_EMPTY } {
            return self.item.run(mode, cx, at);
        }
        self.undo.begin();
        let start: Outcome = if self.is_separated { outcome(&self.separator.run(mode, cx, at)) } else { Ok(at) };
        let result: Step<M::Out<P::Output>> = match start {
            Ok(start) if P::IS_PREDICTED && self.is_separated && !self.item.is_viable::<M>(cx, start) => {
                Err(Stop::Mismatch)
            }
            Ok(start) => self.item.run(mode, cx, start),
            Err(stop) => Err(stop),
        };
        self.undo.end(result.is_ok());
        result
    }

    #[inline(always)]
    fn is_viable<M: Mode>(&self, cx: &Context<'_, I, E>, at: usize) -> bool {
        self.is_separated || self.item.is_viable::<M>(cx, at)
    }

    #[inline(always)]
    fn variant(&self) -> u8 {
        self.is_separated.into()
    }

    #[inline(always)]
    fn probe<M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.undo.begin();
        let start: Outcome = if self.is_separated { self.separator.probe::<M>(cx, at) } else { Ok(at) };
        let outcome: Outcome = match start {
            Ok(start) => self.item.probe::<M>(cx, start),
            Err(stop) => Err(stop),
        };
        self.undo.end(false);
        outcome
    }
}

/// How many iterations have matched, and where the last one ended.
struct Progress {
    count: usize,
    at: usize,
}

impl<B: Backtrack> Loop<B> {
    /// Runs the loop, and gives each value that is built to `take`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run<I: Input, E, P: Parser<I, E>, S: Parser<I, E>, U: Undo, K: Shortcut<I, E>, M: Mode>(
        &self,
        (mut iteration, shortcut): (Iteration<'_, P, S, U>, &K),
        mut take: impl FnMut(P::Output),
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Outcome {
        let Self { count, site, must_advance, may_retry, separated } = *self;
        let plan: Loop<Site> = Loop { count, site: site.site(), must_advance, may_retry, separated };
        // An attribute on a closure is allowed only in a list.
        let [iterate] = &mut [
            #[cfg_attr(not(debug_assertions), inline(always))]
            |cx: &mut Context<'_, I, E>, done: &mut Progress| {
                if K::EXISTS && !mode.builds() && !(const { M::OUTLINES && K::HIDES_CALLS } && cx.sees_calls::<M>()) {
                    let end: usize = step!(shortcut.pass_over::<M>(cx, done.at));
                    (done.count, done.at) = (done.count + usize::from(count.0 > 0 && end != done.at), end);
                }
                iteration.is_separated = separated && done.count > 0;
                let (value, end) = step!(attempt::<I, E, _, M, B, 0>(&iteration, site, mode, cx, done.at));
                if M::MAY_BUILD && mode.builds() {
                    let value: P::Output = M::built(value);
                    if end != done.at || !plan.ends_if_empty(done.count) { take(value) } else { discard(value) }
                }
                Ok(end)
            },
        ];
        // Called through a pointer, it lets a debug build compile the rest once for all loops.
        #[cfg(debug_assertions)]
        let iterate: &mut dyn FnMut(&mut Context<'_, I, E>, &mut Progress) -> Outcome = iterate;
        plan.drive::<I, E, M, _>(iterate, mode, cx, at)
    }
}

impl Loop<Site> {
    /// Whether an iteration that matches nothing would be followed by the same one for ever.
    #[inline(always)]
    fn ends_if_empty(&self, count: usize) -> bool {
        self.count.1 == usize::MAX && count >= self.count.0 && (count > 0 || !self.separated)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drive<I: Input, E, M: Mode, F: FnMut(&mut Context<'_, I, E>, &mut Progress) -> Outcome + ?Sized>(
        &self,
        iterate: &mut F,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Outcome {
        let (least, most): (usize, usize) = self.count;
        let is_replayable: bool = self.site.replayable && most == usize::MAX && self.site.key != Key::NONE;
        let is_remembered: bool = M::EXPLAINS && cx.memoising && mode.needs() == OUTCOME && is_replayable;
        if M::EXPLAINS && is_remembered {
            cx.begin_loop();
        }
        let mut done: Progress = Progress { count: 0, at };
        let mut outcome: Outcome = loop {
            // Earlier iterations differ from the later ones.
            if M::EXPLAINS
                && is_remembered
                && done.count >= least.max(usize::from(self.separated))
                && let Some(outcome) = cx.visit_loop(self.site.key, done.at)
            {
                break outcome;
            }
            let (version, logged): (u64, Rope) =
                (cx.env.version(), if self.site.effects.log { cx.logged } else { None });
            let mark: Mark = if M::RECORDS { cx.mark() } else { Mark::START };
            let is_full: bool = most != usize::MAX && done.count >= most;
            let end: usize = match if is_full { Err(Stop::Mismatch) } else { iterate(cx, &mut done) } {
                Ok(end) => end,
                Err(Stop::Mismatch) if done.count >= least => break Ok(done.at),
                Err(Stop::Mismatch) if least > most => break Err(cx.mismatch::<M>(done.at, || IMPOSSIBLE_COUNT)),
                Err(Stop::Halt) if self.may_retry && cx.retries(done.at, version) => {
                    if self.site.effects.log {
                        cx.logged = logged;
                    }
                    continue;
                }
                Err(stop) => break Err(stop),
            };
            if end == done.at {
                if self.ends_if_empty(done.count) {
                    if M::RECORDS {
                        cx.rewind(mark);
                    }
                    break if self.must_advance { Err(report_stall(cx, end)) } else { Ok(end) };
                }
                // The input does not bound these iterations, so the step budget has to.
                if let Err(stop) = cx.charge(1, end) {
                    break Err(stop);
                }
            }
            if M::SCOUTS && self.ends_if_empty(done.count) {
                cx.note_iteration(done.at..end, version, mode.needs() != OUTCOME);
            }
            (done.count, done.at) = (done.count + 1, end);
        };
        if M::EXPLAINS && is_remembered {
            cx.end_loop(outcome);
        }
        if done.count > SHORT_LOOP && !matches!(outcome, Err(Stop::Halt)) && cx.charge(done.count, done.at).is_err() {
            outcome = Err(Stop::Halt);
        }
        outcome
    }
}

/// Dropping the value where it is would keep it out of registers.
#[cold]
#[inline(never)]
fn discard<T>(_: T) {}

const IMPOSSIBLE_COUNT: Expectation = Expectation::Weak("a count that is possible");

#[cold]
fn report_stall<I: Input, E>(cx: &mut Context<'_, I, E>, at: usize) -> Stop {
    let message: &str = "the grammar repeats something that matches nothing here: \
        make it consume input, or put `#[allow(empty_loop)]` on the rule to end the loop instead";
    cx.state.fault(ErrorKind::EmptyLoop, at, message.to_string())
}
