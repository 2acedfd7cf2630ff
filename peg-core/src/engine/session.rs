//! Running a parser to a result, in as many passes as that takes.

use alloc::vec::Vec;

use super::budget::Budget;
use super::checkpoint::Window;
use super::context::{Context, NO_FENCE, NO_HORIZON, Opener, Stretch, Trail};
use super::event_log::EventLog;
use super::failures::Expectation;
use super::halt::{End, Halt};
use super::horizon::{MARGIN, horizons, suffices};
use super::key::Key;
use super::level::Level;
use super::limits::Limits;
use super::log::Rope;
use super::mode::{Explain, Mode};
use super::plan::{Stage, Writes};
use super::recorder::Recorder;
use super::report::{Reporter, Shown, Sight};
use super::state::{LazyState, Tail};
use super::tracked::Tracked;
use super::{Outcome, Stop, step};
use crate::error::{Error, Place};
use crate::input::{Input, Source, View};
use crate::stack::Share;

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
    /// What the modes that record write to.
    pub(crate) events: Option<&'j mut EventLog>,
}

/// Runs the parser of a whole match, and then [`Context::reach`]. It keeps any value to itself.
pub(crate) type Root<'r, I, E> = &'r mut dyn FnMut(&mut Context<'_, I, E>) -> Outcome;

/// The state that lasts from one match to the next.
pub(crate) struct Session<E> {
    pub(crate) state: LazyState,
    pub(crate) env: Tracked<E>,
    /// A position at or before the current match, with its line and column.
    pub(crate) known_place: (usize, Place),
    /// Of a match's errors, only the one that was found first is asked for.
    pub(crate) is_first_enough: bool,
    fuel: i64,
    logged: Rope,
}

impl<E> Session<E> {
    /// A session for one match.
    #[inline(always)]
    pub(crate) fn new(limits: Limits, env: E, start: usize) -> Self {
        let (state, fuel) = (LazyState::new(limits, start), Budget::first_fuel(limits));
        Self {
            state,
            env: Tracked::new(env),
            known_place: (0, Place::START),
            is_first_enough: false,
            fuel,
            logged: None,
        }
    }

    /// A session for one match after another, whose budget has to be told of each.
    pub(crate) fn for_many(limits: Limits, env: E, start: usize) -> Self {
        let mut session = Self::new(limits, env, start);
        session.restart(start);
        session
    }

    /// Forgets everything that was learnt about the input, and counts on from `place`.
    pub(crate) fn restart(&mut self, place: usize) {
        self.state.budget = Budget::new(self.state.limits, self.steps(), place);
        self.fuel = Budget::first_fuel(self.state.limits);
        self.state.forget();
        self.env.forget_snapshots();
    }

    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.state.budget.reported(self.fuel)
    }

    /// Whether `recover` logged errors during the last match.
    #[inline]
    pub(crate) fn has_recovered(&self) -> bool {
        self.logged.is_some()
    }

    /// Whether the match that has just failed had nothing to read but the blanks of a spaced rule.
    pub(crate) fn found_only_blanks(&mut self) -> bool {
        core::mem::replace(&mut self.state.tail, Tail::Ignored) == Tail::Blank
    }

    /// Whether the last match has been seen so near to `end` that it may have looked for what follows.
    #[cfg(feature = "std")]
    pub(crate) fn has_come_near(&self, end: usize) -> bool {
        end.saturating_sub(self.state.budget.farthest) <= 2
    }

    /// Frees what is known about the input before `at`, unless the memo table refers to it.
    #[inline]
    pub(crate) fn move_on<I: Input>(&mut self, view: &mut View<I>, at: usize) {
        if self.state.budget.is_memoising() {
            // An episode ends by itself. Otherwise, the input that has been passed pays for reading ahead again.
            let passed = view.place(at) - self.state.budget.start;
            if !self.state.budget.is_memoising_without_end() || self.state.table().reaches(at.saturating_add(passed)) {
                return;
            }
            self.restart(view.place(at));
        }
        view.forget_trees(at);
        self.state.log.clear();
    }

    /// Makes one match. The environment is left as it was unless that succeeds.
    #[inline(always)]
    pub(crate) fn run<I: Input>(&mut self, root: Root<'_, I, E>, job: &mut Job<'_, I>, horizon: usize) -> Outcome {
        match self.pass(root, job, horizon) {
            Err(Stop::Halt) => self.run_again(root, job, horizon),
            decided => decided,
        }
    }

    /// Goes on after a pass that halted.
    #[cold]
    #[inline(never)]
    fn run_again<I: Input>(&mut self, root: Root<'_, I, E>, job: &mut Job<'_, I>, horizon: usize) -> Outcome {
        let mut result = Err(Stop::Halt);
        // Each loss teaches the environment where to clone, so this ends.
        while matches!((&result, &self.state.halt), (Err(Stop::Halt), Halt::LostEnv)) && !self.env.is_lost() {
            // The next pass has to take the same way, to find the clones that it needs.
            self.restart(job.view.place(job.at));
            if let Some(trace) = &mut self.state.trace {
                **trace = Recorder::default();
            }
            self.state.failures.clear();
            result = self.pass_apart(root, job, horizon);
        }
        result
    }

    #[inline(never)]
    fn pass_apart<I: Input>(&mut self, root: Root<'_, I, E>, job: &mut Job<'_, I>, horizon: usize) -> Outcome {
        self.pass(root, job, horizon)
    }

    #[inline(always)]
    fn pass<I: Input>(&mut self, root: Root<'_, I, E>, job: &mut Job<'_, I>, horizon: usize) -> Outcome {
        let (mut memoising, is_limited) = (self.state.limits.memoise_all, self.state.limits.steps.is_some());
        if let Some(state) = self.state.if_made() {
            state.budget.begin_pass(self.fuel, job.view.place(job.at));
            // Where a fixed limit is passed must not depend on the fuel that an earlier match has left.
            if is_limited || state.trace.is_some() {
                state.budget.withdraw(&mut self.fuel);
            }
            memoising = state.budget.is_memoising();
        }
        self.env.has_no_start = false;
        let mark = self.env.mark(true, job.at);
        let mut store = None;
        let mut cx = Context {
            whole: job.input,
            fence: NO_FENCE,
            trail: Trail::NONE,
            input: job.input,
            fast_input: if horizon == NO_HORIZON { job.input } else { job.input.before(horizon) },
            horizon,
            fuel: self.fuel,
            stack: Share::here(),
            memoising,
            logged: None,
            is_testing: false,
            anchor: Key::NONE,
            entry: 0,
            writes: Writes::Decide,
            stage: Stage::Unplanned,
            level: Level::outermost(self.state.limits),
            overflow: None,
            window: Window { lowest: 0, ceiling: 0 },
            blanks: Stretch::NONE,
            opener: Opener::NONE,
            state: &mut self.state,
            view: job.view,
            source: job.source.as_mut().map(|source| &mut **source as _),
            env: &mut self.env,
            store: &mut store,
            events: job.events.as_deref_mut(),
        };
        let mut result = root(&mut cx);
        if cx.overflow.is_some() && result.is_err() {
            result = cx.unless_too_deep(result);
        }
        (job.input, self.fuel, self.logged) = (cx.input, cx.fuel, cx.logged);
        if let Some((undone, span)) = self.env.close_pass(mark, result.is_ok(), job.at) {
            self.state.abandon_env(undone, job.view.place(job.view.root_end(span.end)).saturating_sub(span.start));
        }
        result
    }

    /// The errors of a match that has just ended with `stop`.
    #[cold]
    #[inline(never)]
    pub(crate) fn explain<I: Input>(
        &mut self,
        root: Root<'_, I, E>,
        job: &mut Job<'_, I>,
        mut stop: Stop,
    ) -> Vec<Error> {
        if stop == Stop::Halt {
            if matches!(self.state.halt, Halt::End(End::Fault(_))) && job.view.text(&job.input).is_none() {
                self.learn_about_input(root, job);
            }
            return self.errors(job, Some(stop));
        }
        self.state.tail = if job.goal == Goal::PastItsStart { Tail::From(job.at) } else { Tail::Ignored };
        for horizon in horizons(job.at, self.state.budget.farthest.saturating_sub(MARGIN)) {
            self.restart(job.view.place(job.at));
            self.state.failures.clear();
            // Beyond the horizon it tries more than the first pass did, and so may undo more.
            self.env.insist();
            // Only an impure test can make this pass succeed.
            stop = self.run(root, job, horizon).err().unwrap_or(stop);
            if stop == Stop::Halt || suffices(horizon, self.state.failures.farthest()) {
                break;
            }
        }
        if stop != Stop::Halt && job.source.is_some() {
            let failure = self.state.failures.snapshot();
            let read = &mut |cx: &mut Context<'_, I, E>| cx.read_found(failure.borrowed()).and(Err(stop));
            let logged = self.logged;
            stop = self.pass_apart(read, job, NO_HORIZON).err().unwrap_or(stop);
            self.logged = logged;
        }
        self.errors(job, Some(stop))
    }

    /// The errors of a match that is known to fail at about `at`. It does without the advice that needs more before.
    #[cold]
    pub(crate) fn explain_at<I: Input>(&mut self, root: Root<'_, I, E>, job: &mut Job<'_, I>, at: usize) -> Vec<Error> {
        self.env.insist();
        match self.run(root, job, at).err() {
            Some(stop) if stop != Stop::Halt && self.state.failures.items().is_empty() => self.explain(root, job, stop),
            stop => self.errors(job, stop),
        }
    }

    /// Gets back the environment that the job's match started with, by repeating the matches since the last clone.
    /// `repeat` runs them from the position that it is given.
    #[cold]
    #[inline(never)]
    pub(crate) fn catch_up<I: Input>(
        &mut self,
        repeat: &dyn Fn(&mut Context<'_, I, E>, usize) -> Outcome,
        job: &mut Job<'_, I>,
    ) -> Outcome {
        let Some(base) = self.env.return_to_base() else { unreachable!("a match without a base makes its own clone") };
        let (at, limits) = (core::mem::replace(&mut job.at, base), self.state.limits);
        // Each of them has kept to the limit already.
        self.state.limits.steps = Some(u64::MAX);
        job.view.forget_trees(base);
        self.restart(job.view.place(base));
        let outcome = self.run(&mut |cx| repeat(cx, base), job, NO_HORIZON);
        (job.at, self.state.limits) = (at, limits);
        self.env.forget_base();
        self.restart(job.view.place(at));
        outcome
    }

    /// Only the parsers of a slice know that it is text, and those built by hand say so only beyond the horizon.
    fn learn_about_input<I: Input>(&mut self, root: Root<'_, I, E>, job: &mut Job<'_, I>) {
        let glance = LazyState::new(Limits::GLANCE, job.view.place(job.at));
        let (state, fuel, logged) = (core::mem::replace(&mut self.state, glance), self.fuel, self.logged);
        let mark = self.env.mark(true, job.at);
        self.env.insist();
        self.fuel = Budget::first_fuel(Limits::GLANCE);
        let _ = self.pass_apart(root, job, 0);
        self.env.close(mark, false);
        (self.state, self.fuel, self.logged) = (state, fuel, logged);
    }

    /// Why the last match has halted.
    #[cold]
    pub(crate) fn halting_error<I: Input>(&mut self, job: &Job<'_, I>) -> Option<Error> {
        self.logged = None;
        self.errors(job, Some(Stop::Halt)).pop()
    }

    /// The errors of the last match: those logged, then the one that ended it with `stop`.
    #[cold]
    pub(crate) fn errors<I: Input>(&mut self, job: &Job<'_, I>, stop: Option<Stop>) -> Vec<Error> {
        let (input, origin, start): (&dyn Shown, usize, usize) = (&(job.input, &*job.view), job.view.origin, job.at);
        let sight: Sight = match job.source {
            None => Sight::Whole,
            Some(_) if job.view.is_partial => Sight::Partial,
            Some(_) => Sight::ToEndOfWord,
        };
        let (state, logged, known_place) = (&*self.state, self.logged, &mut self.known_place);
        Reporter {
            input,
            is_first_enough: self.is_first_enough,
            sight,
            word_signs: job.view.word_signs,
            is_binary: job.view.is_binary,
            origin,
            start,
            state,
            logged,
            known_place,
        }
        .errors(stop)
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// The outcome of a whole match from `start`, whose parser ended at `end`.
    #[inline(always)]
    pub(crate) fn reach<M: Mode>(&mut self, goal: Goal, start: usize, end: usize) -> Outcome {
        let reached = match goal {
            Goal::Anywhere => true,
            Goal::AtTheEnd => step!(self.is_at_end::<M>(end)),
            Goal::PastItsStart => end != start,
        };
        if reached && self.overflow.is_some() {
            step!(self.unless_too_deep(Ok(end)));
        }
        if reached { self.check_env(end).map(|()| end) } else { Err(self.fall_short(end)) }
    }

    #[cold]
    #[inline(never)]
    fn fall_short(&mut self, end: usize) -> Stop {
        // The farthest failure is not before this one.
        self.state.budget.farthest = self.state.budget.farthest.max(end + MARGIN);
        self.mismatch::<Explain>(end, || Expectation::END)
    }
}
