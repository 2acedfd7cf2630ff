//! Running a parser to a result, in as many passes as that takes.

use alloc::vec::Vec;

use super::context::{Context, Meter, Stretch, Window};
use super::erased::Erased;
use super::explain::Explainer;
use super::failures::Expectation;
use super::memo::Key;
use super::mode::{Build, Careful, Mode};
use super::state::{Halt, State};
use super::tracked::Tracked;
use super::{Step, Stop, stack};
use crate::error::Place;
use crate::input::View;
use crate::run::limits::Limits;
use crate::{Error, Input, Parser};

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
    pub(crate) view: &'j mut View<I>,
    pub(crate) at: usize,
    pub(crate) goal: Goal,
}

/// The state that lasts from one match to the next.
pub(crate) struct Session<E> {
    pub(crate) state: State,
    pub(crate) env: Tracked<E>,
    /// A position at or before the current match, with its line and column.
    pub(crate) known_place: (usize, Place),
    /// The fast path has given up on this input.
    pub(crate) careful: bool,
    fuel: i64,
    /// The steps taken before the last restart.
    earlier_steps: u64,
}

impl<E> Session<E> {
    #[inline]
    pub(crate) fn new(limits: Limits, env: E, start: usize) -> Self {
        let mut session = Self {
            state: State::new(limits),
            env: Tracked::new(env),
            known_place: (0, Place::START),
            careful: limits.memoise_all,
            fuel: 0,
            earlier_steps: 0,
        };
        session.restart(start);
        session
    }

    #[inline]
    pub(crate) fn restart(&mut self, start: usize) {
        self.earlier_steps = self.steps();
        self.state.restart(start, &mut self.fuel);
        self.env.forget_snapshots();
    }

    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.earlier_steps + self.state.steps(self.fuel)
    }

    /// Whether `recover` logged errors during the last match.
    #[inline]
    pub(crate) fn has_recovered(&self) -> bool {
        self.state.log.current.is_some()
    }

    /// Frees what is known about the input before `at`, once nothing later depends on it.
    #[inline]
    pub(crate) fn move_on<I: Input>(&mut self, view: &mut View<I>, at: usize) {
        if !self.state.is_exact() {
            view.forget_trees(at);
        } else if !self.state.memo.reaches(at) {
            view.forget_trees(at);
            self.state.forget(at);
            self.env.forget_snapshots();
        }
    }

    /// Makes one match. The environment is left as it was unless that succeeds.
    #[inline]
    pub(crate) fn run<I: Input, P: Parser<I, E>, M: Mode>(
        &mut self,
        parser: &P,
        mode: M,
        job: &mut Job<'_, I>,
    ) -> Step<Option<P::Output>> {
        // A debug build gains nothing from the fast modes, and is quicker to compile without them.
        // The compiler visits even code that a constant rules out, so `cfg!` would not do.
        #[cfg(not(debug_assertions))]
        if !self.careful {
            self.state.fast = true;
            let result = self.pass::<I, M, _>(job, |cx, at| parser.run(mode, cx, at));
            self.state.fast = false;
            if !self.must_retry(&result, job.at) {
                return result.map(|(out, end)| (M::unpack(out).into_option(), end));
            }
        }
        self.run_carefully(parser, mode.flags(), job)
    }

    pub(crate) fn run_carefully<I: Input, T>(
        &mut self,
        parser: &dyn Erased<I, E, T>,
        mode: Careful,
        job: &mut Job<'_, I>,
    ) -> Step<Option<T>> {
        loop {
            self.state.failures.clear();
            self.state.log.current = None;
            self.state.scope = Key::NONE;
            if let Some(trace) = &mut self.state.trace {
                trace.clear();
            }
            self.state.stack_top = stack::pointer();
            let (on_heap, room): (bool, usize) = (self.state.on_heap, self.state.stack_room());
            let mut pass = || self.pass::<I, Careful, _>(job, |cx, at| parser.run_carefully(mode, cx, at));
            let result: Step<Option<T>> = if on_heap { stack::on_new_segment(room, &mut pass) } else { pass() };
            // Each retry turns on a flag that stays on, so this ends.
            if !self.must_retry(&result, job.at) {
                self.state.on_heap = false;
                return result;
            }
        }
    }

    #[inline]
    fn must_retry<T>(&mut self, result: &Step<T>, at: usize) -> bool {
        let retry: bool = matches!((result, &self.state.halt), (Err(Stop::Halt), Halt::Retry));
        if retry {
            self.careful = true;
            self.restart(at);
        }
        retry
    }

    #[inline]
    fn pass<I: Input, M: Mode, T>(
        &mut self,
        job: &mut Job<'_, I>,
        parse: impl FnOnce(&mut Context<'_, I, E>, usize) -> Step<T>,
    ) -> Step<T> {
        let mark = self.env.mark(true);
        let meter = Meter {
            fuel: self.fuel,
            floor: stack::provisional_floor(),
            depth: self.state.limits.depth,
            window: Window::default(),
            blanks: Stretch::default(),
        };
        let mut cx = Context { input: job.input, meter, state: &mut self.state, view: job.view, env: &mut self.env };
        let result: Step<T> = parse(&mut cx, job.at).and_then(|(value, end)| {
            let reached: bool = match job.goal {
                Goal::Anywhere => true,
                Goal::AtTheEnd => cx.is_at_end::<M>(end)?,
                Goal::PastItsStart => end != job.at,
            };
            if reached { Ok((value, end)) } else { Err(cx.mismatch::<M>(end, Expectation::END)) }
        });
        self.fuel = cx.meter.fuel;
        self.env.close(mark, result.is_ok());
        result
    }

    /// Makes a failed match again to gather its failures, if they were not gathered. Gives how it ended.
    #[cold]
    pub(crate) fn diagnose<I: Input, T>(
        &mut self,
        parser: &dyn Erased<I, E, T>,
        job: &mut Job<'_, I>,
        stop: Stop,
    ) -> Stop {
        if stop == Stop::Halt || self.state.tracking {
            return stop;
        }
        self.state.tracking = true;
        self.careful = true;
        self.restart(job.at);
        // Only an impure predicate can make this pass succeed.
        self.run_carefully(parser, Careful::MATCH, job).err().unwrap_or(stop)
    }

    /// The errors of the last match: those logged, then the one that ended it with `stop`.
    #[cold]
    pub(crate) fn errors<I: Input>(&mut self, job: &Job<'_, I>, stop: Option<Stop>) -> Vec<Error> {
        Explainer::new(job, &self.state, &mut self.known_place).errors(stop)
    }

    /// Makes one match that builds its value. There is a value, or an error, or after a recovery both.
    #[inline]
    pub(crate) fn build<I: Input, P: Parser<I, E>>(
        &mut self,
        parser: &P,
        job: &mut Job<'_, I>,
    ) -> (Option<(P::Output, usize)>, Vec<Error>) {
        match self.run(parser, Build, job) {
            Ok((value, end)) => {
                let errors: Vec<Error> = if self.has_recovered() { self.errors(job, None) } else { Vec::new() };
                (value.map(|value| (value, end)), errors)
            }
            Err(stop) => {
                let stop: Stop = self.diagnose(parser, job, stop);
                (None, self.errors(job, Some(stop)))
            }
        }
    }
}
