//! Running a parser to a result, in as many passes as that takes.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::budget::Budget;
use super::calls::Recorder;
use super::context::{Context, Stretch, Window};
use super::failures::Expectation;
use super::horizon::{MARGIN, NO_HORIZON, horizons};
use super::log::Rope;
use super::mode::Explain;
use super::nesting::Level;
use super::report::Reporter;
use super::state::{Halt, Limits, State};
use super::tracked::Tracked;
use super::{Step, Stop, stack, step};
use crate::error::{Error, ErrorKind, Place};
use crate::input::{Input, Source, View};

/// Where a match has to end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Anywhere,
    AtTheEnd,
    PastItsStart,
}

/// An input, what has been found out about it, and one match to make.
pub(crate) struct Job<'j, I: Input> {
    pub(crate) input: I,
    pub(crate) source: Option<&'j mut dyn Source<I>>,
    pub(crate) view: &'j mut View<I>,
    pub(crate) at: usize,
    pub(crate) goal: Goal,
    /// The value is wanted even if `recover` has logged errors.
    pub(crate) keeps_mended: bool,
}

/// The parser of a whole match.
pub(crate) type Root<'r, I, E, T> = &'r dyn Fn(&mut Context<'_, I, E>, usize) -> Step<T>;

/// The state that lasts from one match to the next.
pub(crate) struct Session<E> {
    pub(crate) state: State,
    pub(crate) env: Tracked<E>,
    /// A position at or before the current match, with its line and column.
    pub(crate) known_place: (usize, Place),
    fuel: i64,
    logged: Rope,
}

impl<E> Session<E> {
    #[inline]
    pub(crate) fn new(limits: Limits, env: E, start: usize) -> Self {
        let (budget, fuel): (Budget, i64) = Budget::new(limits, 0, start);
        Self {
            state: State::new(limits, budget),
            env: Tracked::new(env),
            known_place: (0, Place::START),
            fuel,
            logged: None,
        }
    }

    /// Forgets everything that was learnt about the input, and counts on from `place`.
    pub(crate) fn restart(&mut self, place: usize) {
        (self.state.budget, self.fuel) = Budget::new(self.state.limits, self.steps(), place);
        self.state.forget();
        self.env.forget_snapshots();
    }

    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.state.budget.steps(self.fuel)
    }

    /// Whether `recover` logged errors during the last match.
    #[inline]
    pub(crate) fn has_recovered(&self) -> bool {
        self.logged.is_some()
    }

    /// Frees what is known about the input before `at`, unless the memo table refers to it.
    #[inline]
    pub(crate) fn move_on<I: Input>(&mut self, view: &mut View<I>, at: usize) {
        if self.state.budget.is_memoising() {
            if !self.state.budget.is_memoising_without_end() || self.state.table().reaches(at) {
                return;
            }
            self.restart(view.place(at));
        }
        view.forget_trees(at);
        self.state.log.clear();
    }

    /// Makes one match. The environment is left as it was unless that succeeds.
    #[inline]
    pub(crate) fn run<I: Input, T>(
        &mut self,
        root: Root<'_, I, E, T>,
        job: &mut Job<'_, I>,
        horizon: usize,
    ) -> Step<Option<T>> {
        let moves: bool = job.goal != Goal::PastItsStart && stack::is_worth_moving(job.input.known_length());
        if !moves {
            match self.pass(root, job, horizon, stack::floor_here()) {
                Err(Stop::Halt) => {}
                decided => return decided,
            }
        }
        self.run_again(root, job, horizon, moves)
    }

    /// Goes on after a pass that halted. With `moves` there was none, and the first runs on our own stack.
    #[cold]
    #[inline(never)]
    fn run_again<I: Input, T>(
        &mut self,
        root: Root<'_, I, E, T>,
        job: &mut Job<'_, I>,
        horizon: usize,
        moves: bool,
    ) -> Step<Option<T>> {
        // The size of the stack that the last pass ran on, and of the largest that was too small. The caller's is 0.
        let (mut size, mut outgrown): (usize, Option<usize>) = (0, moves.then_some(0));
        if moves {
            self.state.halt = Halt::Restart;
        }
        let mut result: Step<Option<T>> = Err(Stop::Halt);
        // Each restart has a cause that it removes, so this ends.
        while let (Err(Stop::Halt), Halt::Retry | Halt::Restart | Halt::OutOfStack(_)) = (&result, &self.state.halt) {
            let too_deep: Option<usize> = if let Halt::OutOfStack(at) = self.state.halt { Some(at) } else { None };
            outgrown = too_deep.map(|_| size).or(outgrown);
            if let Some(trace) = &mut self.state.trace {
                **trace = Recorder::default();
            }
            self.state.failures.clear();
            let depth: usize = self.state.limits.depth;
            let mut pass = |floor: usize| {
                self.state.budget.deepest = usize::MAX;
                result = self.pass(root, job, horizon, floor);
                self.state.budget.deepest
            };
            match (outgrown.and_then(|outgrown| stack::run_on_larger(outgrown, depth, &mut pass)), too_deep) {
                (Some(larger), _) => size = larger,
                (None, None) => (size, _) = (0, pass(stack::floor_here())),
                (None, Some(at)) => {
                    let message: &str = "the input is nested too deeply for the memory that is left";
                    return Err(self.state.fault(ErrorKind::TooDeep, at, message.to_string()));
                }
            }
        }
        result
    }

    #[inline]
    fn pass<I: Input, T>(
        &mut self,
        root: Root<'_, I, E, T>,
        job: &mut Job<'_, I>,
        horizon: usize,
        floor: usize,
    ) -> Step<Option<T>> {
        self.state.budget.begin_pass(self.fuel, job.view.place(job.at));
        if self.state.trace.is_some() {
            self.state.budget.withdraw(&mut self.fuel);
        }
        let mark = self.env.mark(true);
        let mut cx = Context {
            input: job.input,
            fast_input: if horizon == NO_HORIZON { job.input } else { job.input.before(horizon) },
            horizon,
            fuel: self.fuel,
            floor,
            memoising: self.state.budget.is_memoising(),
            logged: None,
            level: Level::outermost(self.state.limits),
            window: Window { lowest: 0, ceiling: 0 },
            blanks: Stretch::NONE,
            state: &mut self.state,
            view: job.view,
            source: job.source.as_mut().map(|source| &mut **source as _),
            env: &mut self.env,
        };
        let mut result: Step<Option<T>> = root(&mut cx, job.at).map(|(value, end)| (Some(value), end));
        if let Ok((value, end)) = &mut result {
            match cx.reach(job.goal, job.at, *end) {
                // A value that nobody wants is dropped here, where the stack has room for it.
                Ok(()) if cx.logged.is_some() && !job.keeps_mended => *value = None,
                Ok(()) => {}
                Err(stop) => result = Err(stop),
            }
        }
        (job.input, self.fuel, self.logged) = (cx.input, cx.fuel, cx.logged);
        self.env.close(mark, result.is_ok());
        result
    }

    /// Makes one match with `root`, and has `explainer` say what is wrong if it fails.
    #[inline]
    pub(crate) fn build<I: Input, T>(
        &mut self,
        root: Root<'_, I, E, T>,
        explainer: Root<'_, I, E, ()>,
        job: &mut Job<'_, I>,
    ) -> Result<(T, usize), Failed<T>> {
        match self.run(root, job, NO_HORIZON) {
            Ok((Some(value), end)) if !self.has_recovered() => Ok((value, end)),
            Ok((mended, end)) => Err(Failed { errors: self.errors(job, None), mended, end: Some(end) }),
            Err(stop) => Err(Failed { errors: self.explain(explainer, job, stop), mended: None, end: None }),
        }
    }

    /// The errors of a match that has just ended with `stop`.
    #[cold]
    #[inline(never)]
    fn explain<I: Input>(&mut self, root: Root<'_, I, E, ()>, job: &mut Job<'_, I>, mut stop: Stop) -> Vec<Error> {
        if stop == Stop::Halt {
            if matches!(self.state.halt, Halt::Fault(_)) && job.view.text(&job.input).is_none() {
                self.learn_about_input(root, job);
            }
            return self.errors(job, Some(stop));
        }
        for horizon in horizons(job.at, self.state.budget.farthest.saturating_sub(MARGIN)) {
            self.restart(job.view.place(job.at));
            self.state.failures.clear();
            // Only an impure test can make this pass succeed.
            stop = self.run(root, job, horizon).err().unwrap_or(stop);
            if stop == Stop::Halt || self.state.failures.farthest() >= horizon {
                break;
            }
        }
        self.errors(job, Some(stop))
    }

    /// Only the parsers of a slice know that it is text, and those built by hand say so only beyond the horizon.
    fn learn_about_input<I: Input>(&mut self, root: Root<'_, I, E, ()>, job: &mut Job<'_, I>) {
        let (budget, fuel): (Budget, i64) = Budget::new(Limits::GLANCE, 0, job.view.place(job.at));
        let state: State = core::mem::replace(&mut self.state, State::new(Limits::GLANCE, budget));
        let (fuel, logged, mark) = (core::mem::replace(&mut self.fuel, fuel), self.logged, self.env.mark(true));
        let _ = self.pass(root, job, 0, stack::floor_here());
        self.env.close(mark, false);
        (self.state, self.fuel, self.logged) = (state, fuel, logged);
    }

    /// The errors of the last match: those logged, then the one that ended it with `stop`.
    #[cold]
    pub(crate) fn errors<I: Input>(&mut self, job: &Job<'_, I>, stop: Option<Stop>) -> Vec<Error> {
        let (input, view, start): (I, &View<I>, usize) = (job.input, job.view, job.at);
        Reporter { input, view, start, state: &self.state, logged: self.logged, known_place: &mut self.known_place }
            .errors(stop)
    }
}

/// A match with errors.
pub(crate) struct Failed<T> {
    pub(crate) errors: Vec<Error>,
    /// Where it ended, if `recover` got it there.
    pub(crate) end: Option<usize>,
    /// Its value then, if the job keeps one.
    pub(crate) mended: Option<T>,
}

impl<I: Input, E> Context<'_, I, E> {
    #[inline]
    fn reach(&mut self, goal: Goal, start: usize, end: usize) -> Result<(), Stop> {
        let reached: bool = match goal {
            Goal::Anywhere => true,
            Goal::AtTheEnd => step!(self.is_at_end::<Explain>(end)),
            Goal::PastItsStart => end != start,
        };
        if reached {
            return Ok(());
        }
        // The farthest failure is not before this one.
        self.state.budget.farthest = self.state.budget.farthest.max(end + MARGIN);
        Err(self.mismatch::<Explain>(end, || Expectation::END))
    }
}
