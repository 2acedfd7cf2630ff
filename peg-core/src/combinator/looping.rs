//! The one loop behind every repetition.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::Class;
use super::prelude::*;
use crate::engine::erased::Dyn;
use crate::engine::memo::{Frame, Key};
use crate::{ErrorKind, Text};

/// A loop that gets this far near the end of a stack segment moves to a new one. Otherwise each of
/// its iterations might allocate a segment and free it again.
const LONG_LOOP: usize = 64;
const STACK_MARGIN: usize = 128 * 1024;
/// On the fast path a loop that ends this soon is a constant cost of its rule, and counts no steps.
const SHORT_LOOP: usize = 4;

/// How often a loop runs, and what is known about it.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The fewest iterations, and the most. `usize::MAX` is no limit.
    pub count: (usize, usize),
    /// Tells the loop from the others in its rule, for the memo table. 0 if it depends on bindings.
    pub site: u32,
    /// What is known about an iteration.
    pub hints: Hints,
    /// An iteration that matches nothing is an error, not the end of the loop.
    pub must_advance: bool,
    /// The separator runs before every iteration but the first.
    pub separated: bool,
}

/// Bindings whose updates are undone when the parser backtracks. Calls nest.
pub trait Undo {
    fn begin(&self);
    fn end(&self, keep: bool);
}

impl Undo for () {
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

/// Passes over input on which each iteration would match one item and do nothing else.
pub trait Shortcut<I: Input, E> {
    fn pass_over(&self, careful: bool, cx: &mut Context<'_, I, E>, at: usize) -> Result<usize, Stop>;
}

impl<I: Input, E> Shortcut<I, E> for () {
    #[inline(always)]
    fn pass_over(&self, _: bool, _: &mut Context<'_, I, E>, at: usize) -> Result<usize, Stop> {
        Ok(at)
    }
}

impl<'i, T: Text + ?Sized, E> Shortcut<&'i T, E> for &Class<T>
where
    &'i T: Input,
{
    #[inline(always)]
    fn pass_over(&self, careful: bool, cx: &mut Context<'_, &'i T, E>, at: usize) -> Result<usize, Stop> {
        if careful { self.skip_carefully(cx, at) } else { self.skip(cx, at, true) }
    }
}

/// The borrowed parts of a loop.
pub(crate) struct Loop<'a, P, S, U: ?Sized, K: ?Sized> {
    pub(crate) item: &'a P,
    pub(crate) separator: &'a S,
    pub(crate) undo: &'a U,
    pub(crate) shortcut: &'a K,
    pub(crate) plan: Plan,
}

/// What the careful mode runs.
pub(crate) type ErasedLoop<'a, I, E, T> =
    Loop<'a, Dyn<'a, I, E, T>, Dyn<'a, I, E, ()>, dyn Undo + 'a, dyn Shortcut<I, E> + 'a>;

/// One iteration: the separator unless it is the first, then the item.
struct Iteration<'a, L>(&'a L, bool);

impl<I: Input, E, P: Parser<I, E>, S: Parser<I, E>, U: Undo + ?Sized, K: ?Sized> Parser<I, E>
    for Iteration<'_, Loop<'_, P, S, U, K>>
{
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let Iteration(parts, separated) = *self;
        parts.undo.begin();
        let start: Result<usize, Stop> =
            if separated { parts.separator.run(mode, cx, at).map(|(_, end)| end) } else { Ok(at) };
        let result: Step<M::Out<P::Output>> = match start {
            Ok(start) => parts.item.run(mode, cx, start),
            Err(stop) => Err(stop),
        };
        parts.undo.end(result.is_ok());
        result
    }
}

#[derive(Clone, Copy)]
struct Progress {
    at: usize,
    count: usize,
}

impl<P, S, U: Undo + ?Sized, K: ?Sized> Loop<'_, P, S, U, K> {
    /// Runs one iteration and gives its value to `take`. Returns whether to go on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn iterate<I: Input, E, M: Mode>(
        &self,
        progress: &mut Progress,
        take: &mut (impl FnMut(P::Output) + ?Sized),
        mode: M,
        cx: &mut Context<'_, I, E>,
    ) -> Result<bool, Stop>
    where
        P: Parser<I, E>,
        S: Parser<I, E>,
        K: Shortcut<I, E>,
    {
        let Plan { count: (least, most), hints, must_advance, separated, .. } = self.plan;
        if most != usize::MAX && progress.count >= most {
            return Ok(false);
        }
        if !mode.flags().values && !cx.is_exact::<M>() {
            let end: usize = step!(self.shortcut.pass_over(M::CAREFUL, cx, progress.at));
            progress.count += usize::from(least > 0 && end != progress.at);
            progress.at = end;
        }
        let iteration = Iteration(self, separated && progress.count > 0);
        let (value, end) = match cx.attempt(&iteration, hints, mode, progress.at) {
            Err(Stop::Mismatch) => return Ok(false),
            other => step!(other),
        };
        if end == progress.at {
            if most == usize::MAX && progress.count >= least && iteration.1 == separated {
                return if must_advance { Err(report_stall(cx, end)) } else { Ok(false) };
            }
            // The input does not bound these iterations, so the step budget has to.
            step!(cx.charge(1, end));
        }
        if let Maybe::Yes(value) = M::unpack(value) {
            take(value);
        }
        *progress = Progress { at: end, count: progress.count + 1 };
        Ok(true)
    }

    #[inline(always)]
    fn finish<I: Input, E, M: Mode>(&self, progress: Progress, cx: &mut Context<'_, I, E>) -> Result<usize, Stop> {
        let (least, most): (usize, usize) = self.plan.count;
        if progress.count >= least {
            Ok(progress.at)
        } else if least > most {
            Err(cx.mismatch::<M>(progress.at, Expectation::Weak("a count that is possible")))
        } else {
            Err(Stop::Mismatch)
        }
    }
}

impl<P, S, U: Undo, K> Loop<'_, P, S, U, K> {
    /// Runs the loop in a fast mode, and gives each value that is built to `take`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run<I: Input, E, M: Mode>(
        &self,
        take: &mut impl FnMut(P::Output),
        mode: M,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Result<usize, Stop>
    where
        P: Parser<I, E>,
        S: Parser<I, E, Output = ()>,
        K: Shortcut<I, E>,
    {
        let mut progress = Progress { at, count: 0 };
        let ended: Result<bool, Stop> = loop {
            match self.iterate(&mut progress, take, mode, cx) {
                Ok(true) => {}
                Err(Stop::Halt) => return Err(Stop::Halt),
                ended => break ended,
            }
        };
        if progress.count > SHORT_LOOP {
            step!(cx.charge(progress.count, progress.at));
        }
        step!(ended);
        self.finish::<I, E, M>(progress, cx)
    }
}

impl<I: Input, E, T> ErasedLoop<'_, I, E, T> {
    pub(crate) fn run_carefully(
        &self,
        take: &mut dyn FnMut(T),
        mode: Careful,
        cx: &mut Context<'_, I, E>,
        at: usize,
    ) -> Result<usize, Stop> {
        let mut progress = Progress { at, count: 0 };
        let mut memo: Option<LoopMemo> = LoopMemo::new(self.plan, mode, cx);
        let mut run_to = |pause: usize, cx: &mut Context<'_, I, E>| -> Option<Result<usize, Stop>> {
            while progress.count < pause {
                if let Some(outcome) = memo.as_mut().and_then(|memo| memo.visit(progress, cx)) {
                    return Some(outcome);
                }
                match cx.charge(1, progress.at).and_then(|()| self.iterate(&mut progress, take, mode, cx)) {
                    Ok(true) => {}
                    Ok(false) => return Some(self.finish::<I, E, Careful>(progress, cx)),
                    Err(stop) => return Some(Err(stop)),
                }
            }
            None
        };
        let outcome: Option<Result<usize, Stop>> = match run_to(LONG_LOOP, cx) {
            None if cx.state.on_heap && cx.stack_is_low(STACK_MARGIN) => {
                cx.grow_stack(&mut |cx| run_to(usize::MAX, cx).transpose()).transpose()
            }
            None => run_to(usize::MAX, cx),
            outcome => outcome,
        };
        let outcome: Result<usize, Stop> = outcome.unwrap_or(Ok(progress.at));
        if let Some(memo) = memo {
            for frame in memo.frames.iter().rev() {
                cx.close_frame(frame, outcome, 0, None);
            }
        }
        outcome
    }
}

/// Remembers where a loop ends. The rest of a loop is the same loop, so iterations along the way
/// are stored too, and a later run that joins this one's path stops at the next of them.
struct LoopMemo {
    key: Key,
    /// Earlier iterations differ from the later ones, and are not stored.
    first: usize,
    last_stored_at_step: u64,
    frames: Vec<Frame>,
}

impl LoopMemo {
    fn new<I: Input, E>(plan: Plan, mode: Careful, cx: &Context<'_, I, E>) -> Option<Self> {
        let applies: bool = cx.state.memoising
            && mode.only_matches()
            && plan.site != 0
            && plan.count.1 == usize::MAX
            && cx.state.scope != Key::NONE;
        applies.then(|| Self {
            key: cx.state.scope.with(u64::from(plan.site)),
            first: plan.count.0.max(usize::from(plan.separated)),
            last_stored_at_step: cx.steps(),
            frames: Vec::new(),
        })
    }

    fn visit<I: Input, E>(&mut self, progress: Progress, cx: &mut Context<'_, I, E>) -> Option<Result<usize, Stop>> {
        if progress.count < self.first {
            return None;
        }
        let key: Key = self.key.with(cx.meter.window.number());
        if let Some((outcome, _)) = cx.recall(key, progress.at) {
            return Some(outcome);
        }
        if cx.steps() - self.last_stored_at_step >= cx.state.worth_storing() {
            self.last_stored_at_step = cx.steps();
            self.frames.push(cx.open_frame(key, progress.at));
        }
        None
    }
}

#[cold]
fn report_stall<I: Input, E>(cx: &mut Context<'_, I, E>, at: usize) -> Stop {
    let message: &str = "the grammar repeats something that matches nothing here: \
        make it consume input, or put `#[allow(empty_loop)]` on the rule to end the loop instead";
    cx.state.fault(ErrorKind::EmptyLoop, at, message.to_string());
    Stop::Halt
}
