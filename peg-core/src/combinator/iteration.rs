//! The one loop behind every repetition.

use alloc::string::ToString;

use super::Empty;
use super::attempt::{Before, is_probed};
use super::choice::Dispatch;
use super::plan::{Loop, Plan};
use super::prelude::*;
use crate::engine::backtrack::Findings;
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
    fn end<I: Input, E>(&self, keep: bool, cx: &mut Context<'_, I, E>);
}

impl Undo for () {
    const IS_EMPTY: bool = true;

    #[inline(always)]
    fn begin(&self) {}
    #[inline(always)]
    fn end<I: Input, E>(&self, _: bool, _: &mut Context<'_, I, E>) {}
}

impl<A: Undo, B: Undo> Undo for (A, B) {
    fn begin(&self) {
        self.0.begin();
        self.1.begin();
    }
    fn end<I: Input, E>(&self, keep: bool, cx: &mut Context<'_, I, E>) {
        self.0.end(keep, cx);
        self.1.end(keep, cx);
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

/// See [`repeat`](super::repeat()) and [`separated`](super::separated).
#[derive(Clone, Copy, Debug)]
pub struct Repeat<P, S = Empty, U = (), K = (), L = Loop, D = ()> {
    #[doc(hidden)]
    pub plan: L,
    #[doc(hidden)]
    pub dispatch: D,
    #[doc(hidden)]
    pub undo: U,
    #[doc(hidden)]
    pub shortcut: K,
    #[doc(hidden)]
    pub item: P,
    #[doc(hidden)]
    pub separator: S,
}

/// Where the values of the iterations go.
pub(super) trait Sink<T> {
    fn take(&mut self, value: T);
}

/// For the modes that build none.
impl<T> Sink<T> for () {
    fn take(&mut self, _: T) {}
}

/// How many iterations have matched, and where the last one ended.
pub(super) struct Progress {
    count: usize,
    at: usize,
}

/// Runs one iteration after another. Behind a pointer, it lets a debug build compile the rest once for all loops.
pub(super) trait Iterate<I: Input, E> {
    fn next(&mut self, cx: &mut Context<'_, I, E>, done: &mut Progress) -> Outcome;
}

/// The iterations of `repeat`: the separator unless it is the first, then the item.
pub(super) struct Iterations<'a, R, T, M> {
    pub(super) repeat: &'a R,
    pub(super) sink: &'a mut T,
    pub(super) mode: M,
}

impl<I: Input, E, P, S, U, K, L, D, T, M> Iterate<I, E> for Iterations<'_, Repeat<P, S, U, K, L, D>, T, M>
where
    P: Parser<I, E>,
    S: Parser<I, E>,
    U: Undo,
    K: Shortcut<I, E>,
    L: Plan,
    D: Dispatch<I>,
    T: Sink<P::Output>,
    M: Mode,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self, cx: &mut Context<'_, I, E>, done: &mut Progress) -> Outcome {
        let (Repeat { plan, dispatch, undo, shortcut, item, separator }, mode) = (self.repeat, self.mode);
        if K::EXISTS && !mode.builds() && !(const { M::OUTLINES && K::HIDES_CALLS } && cx.sees_calls::<M>()) {
            let end: usize = step!(shortcut.pass_over::<M>(cx, done.at));
            (done.count, done.at) = (done.count + usize::from(plan.erased().count.0 > 0 && end != done.at), end);
        }
        let (at, is_separated): (usize, bool) = (done.at, L::MAY_SEPARATE && plan.erased().separated && done.count > 0);
        if D::EXISTS && !is_separated && dispatch.viable(cx.fast_input::<M>(), at) == 0 {
            return Err(Stop::Mismatch);
        }
        if const { is_probed::<M, L::Site>(0) }
            && cx.memoising
            && mode.needs() != OUTCOME
            && step!(cx.begin_probe(plan.site().findings(), u8::from(is_separated), at))
        {
            if const { !U::IS_EMPTY } {
                undo.begin();
            }
            let mut outcome: Outcome =
                if const { !S::IS_EMPTY } && is_separated { separator.probe::<M::Probing>(cx, at) } else { Ok(at) };
            if let Ok(start) = outcome {
                outcome = item.probe::<M::Probing>(cx, start);
            }
            if const { !U::IS_EMPTY } {
                undo.end(false, cx);
            }
            step!(cx.end_probe(outcome));
        }
        let before: Before = if const { L::Site::UNDOES || M::RECORDS } {
            Before::note::<I, E, M, L::Site>(plan.site(), cx, at)
        } else {
            Before::UNUSED
        };
        if const { !U::IS_EMPTY } {
            undo.begin();
        }
        let result: Step<M::Out<P::Output>> = 'iteration: {
            let mut start: usize = at;
            if const { !S::IS_EMPTY } && is_separated {
                start = match separator.run(mode, cx, at) {
                    Ok((_, end)) => end,
                    Err(stop) => break 'iteration Err(stop),
                };
                if D::EXISTS && dispatch.viable(cx.fast_input::<M>(), start) == 0 {
                    break 'iteration Err(Stop::Mismatch);
                }
            }
            item.run(mode, cx, start)
        };
        if const { !U::IS_EMPTY } {
            undo.end(result.is_ok(), cx);
        }
        if const { L::Site::UNDOES || M::RECORDS } {
            before.settle::<I, E, M, L::Site>(plan.site(), outcome(&result), cx);
        }
        let (value, end) = step!(result);
        if M::MAY_BUILD && mode.builds() {
            let value: P::Output = M::built(value);
            if L::ADVANCES || end != at || !plan.erased().ends_if_empty(done.count) {
                self.sink.take(value);
            } else {
                discard(value);
            }
        }
        Ok(end)
    }
}

/// Runs the loop `$repeat`, whose plan is a `$plan`, and gives each value that is built to `$sink`.
///
/// Gives where the last iteration ended, and why the loop failed if it did.
macro_rules! iterate {
    ($repeat:expr, $plan:ty, $sink:expr, $mode:expr, $cx:expr, $at:expr) => {{
        let iterations = &mut $crate::combinator::iteration::Iterations { repeat: $repeat, sink: $sink, mode: $mode };
        #[cfg(debug_assertions)]
        let outcome = $repeat
            .plan
            .erased()
            .drive::<I, E, _, Loop, dyn $crate::combinator::iteration::Iterate<I, E>>(iterations, $mode, $cx, $at);
        #[cfg(not(debug_assertions))]
        let outcome = $repeat.plan.erased().drive::<I, E, _, $plan, _>(iterations, $mode, $cx, $at);
        outcome
    }};
}
pub(super) use iterate;

impl Loop<Findings> {
    /// `L` is the plan that this was made from, or one that rules nothing out.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn drive<I: Input, E, M: Mode, L: Plan, F: Iterate<I, E> + ?Sized>(
        &self,
        iterations: &mut F,
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> (usize, Option<Stop>) {
        let (least, most): (usize, usize) = self.count;
        let is_replayable: bool =
            M::EXPLAINS && self.site.replayable && most == usize::MAX && self.site.key != Key::NONE;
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
                (cx.env.version(), if L::MAY_RETRY && self.site.effects.log { cx.logged } else { None });
            let mark: Mark = if M::RECORDS { cx.mark() } else { Mark::START };
            let is_full: bool = !L::ADVANCES && most != usize::MAX && done.count >= most;
            let end: usize = match if is_full { Err(Stop::Mismatch) } else { iterations.next(cx, &mut done) } {
                Ok(end) => end,
                Err(Stop::Mismatch) if done.count >= least => break Ok(done.at),
                Err(Stop::Mismatch) if !L::ADVANCES && least > most => {
                    break Err(cx.mismatch::<M>(done.at, || IMPOSSIBLE_COUNT));
                }
                Err(Stop::Halt) if L::MAY_RETRY && self.may_retry && cx.retries(done.at, version) => {
                    if self.site.effects.log {
                        cx.logged = logged;
                    }
                    continue;
                }
                Err(stop) => break Err(stop),
            };
            if !L::ADVANCES && end == done.at {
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
        match outcome {
            Ok(end) => (end, None),
            Err(stop) => (done.at, Some(stop)),
        }
    }
}

/// Dropping the value where it is would keep it out of registers.
///
/// A function that is never inlined would bring its own copy of the code that drops each type inside `T`.
#[cold]
#[inline(always)]
fn discard<T>(value: T) {
    core::hint::black_box::<fn(T)>(drop)(value);
}

const IMPOSSIBLE_COUNT: Expectation = Expectation::Weak("a count that is possible");

#[cold]
fn report_stall<I: Input, E>(cx: &mut Context<'_, I, E>, at: usize) -> Stop {
    let message: &str = "the grammar repeats something that matches nothing here: \
        make it consume input, or put `#[allow(empty_loop)]` on the rule to end the loop instead";
    cx.state.fault(ErrorKind::EmptyLoop, at, message.to_string())
}
