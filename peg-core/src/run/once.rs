//! One match at the start of an input.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::trace::Trace;
use super::{Failed, Wanted, build, recognise};
use crate::engine::context::NO_HORIZON;
use crate::engine::mode::{Dynamic, Match, Maybe, Mode, OUTCOME};
use crate::engine::session::{Goal, Job, Session};
use crate::error::{Error, looks_binary};
use crate::input::{Input, Source, Supply, View};
use crate::parser::Parser;

/// Sets up one match, for `work` to make. Gives its result, and the environment if that `is_wanted`.
#[inline(always)]
pub(super) fn with_job<I: Input, E, P: Parser<I, E>, R>(
    parser: &P,
    (input, env, is_wanted): (I, E, bool),
    goal: Goal,
    work: impl FnOnce(&mut Session<E>, &mut Job<'_, I>) -> R,
) -> (R, Option<E>) {
    let at = input.start();
    let mut session = Session::new(parser.limits(), env, at);
    let mut view = View::new(at);
    let result: R = work(&mut session, &mut Job { input, source: None, view: &mut view, at, goal, events: None });
    let (reach, env) = (session.env.reach(), session.env.into_inner());
    if is_wanted {
        return (result, Some(env));
    }
    if const { core::mem::needs_drop::<E>() } {
        session.state.abandon_env(env, view.place(view.root_end(reach)).saturating_sub(at));
    }
    (result, None)
}

/// What one match came to, besides its value.
struct Summary<E> {
    end: Result<usize, Failed>,
    env: Option<E>,
}

/// The one copy of the grammar's code that all ways to parse once share. `steps` is told how many were taken.
#[inline]
fn build_once<I: Input, E, P: Parser<I, E>>(
    parser: &P,
    start: (I, E, bool),
    goal: Goal,
    (value, wanted): (&mut Maybe<P::Output>, Wanted),
    steps: Option<&mut u64>,
) -> Summary<E> {
    let (end, env) = with_job(parser, start, goal, |session, job| {
        session.is_first_enough = !matches!(wanted, Wanted::All);
        let end = build::<I, E, P, false>(parser, (session, job), value, wanted);
        if let Some(steps) = steps {
            *steps = session.steps();
        }
        end
    });
    Summary { end, env }
}

/// Gives `finish` the value, its end and the environment, if `start` says that it is wanted.
#[inline(always)]
pub(crate) fn parse<I: Input, E, P: Parser<I, E>, R>(
    parser: &P,
    start: (I, E, bool),
    goal: Goal,
    finish: impl FnOnce(P::Output, usize, Option<E>) -> R,
) -> Result<R, Error> {
    let mut value = Maybe::No;
    match build_once(parser, start, goal, (&mut value, Wanted::CLEAN), None) {
        Summary { end: Ok(end), env } => Ok(finish(value.built(), end, env)),
        Summary { end: Err(mut failed), .. } => Err(failed.errors.swap_remove(0)),
    }
}

/// The source of input that has not all arrived.
struct Pending;

impl<I> Source<I> for Pending {
    fn more(&mut self) -> Supply<I> {
        Supply::Stalled
    }
}

pub(crate) fn partial<I: Input, E, P: Parser<I, E>>(
    parser: &P,
    input: I,
    env: E,
) -> Result<Option<(P::Output, usize)>, Error> {
    let mut value = Maybe::No;
    let work = |session: &mut Session<E>, job: &mut Job<'_, I>| {
        (session.is_first_enough, job.view.is_partial) = (true, true);
        let mut pending = Pending;
        let mut job = Job { source: Some(&mut pending), view: job.view, events: None, ..*job };
        build::<I, E, P, true>(parser, (session, &mut job), &mut value, Wanted::CLEAN)
    };
    match with_job(parser, (input, env, false), Goal::Anywhere, work).0 {
        Ok(end) => Ok(Some((value.built(), end))),
        Err(failed) => failed.errors.into_iter().next().map_or(Ok(None), Err),
    }
}

pub(crate) fn recovering<I: Input, E, P: Parser<I, E>>(
    parser: &P,
    input: I,
    env: E,
) -> (Option<P::Output>, Vec<Error>) {
    let mut value = Maybe::No;
    let Summary { end, .. } = build_once(parser, (input, env, false), Goal::AtTheEnd, (&mut value, Wanted::All), None);
    (value.into_option(), end.err().map(|failed| failed.errors).unwrap_or_default())
}

pub(crate) fn count_steps<I: Input, E, P: Parser<I, E>>(parser: &P, input: I, env: E) -> u64 {
    let mut steps: u64 = 0;
    build_once(parser, (input, env, false), Goal::AtTheEnd, (&mut Maybe::No, Wanted::None), Some(&mut steps));
    steps
}

#[inline]
pub(crate) fn matches<I: Input, E, P: Parser<I, E>>(parser: &P, input: I, env: E) -> bool {
    let work = |session: &mut Session<E>, job: &mut Job<'_, I>| {
        session.run(&mut recognise(parser, Match::<false>, job), job, NO_HORIZON).is_ok() && !session.has_recovered()
    };
    with_job(parser, (input, env, false), Goal::AtTheEnd, work).0
}

pub(crate) fn trace<I: Input, E, P: Parser<I, E>>(parser: &P, input: I, env: E) -> Trace {
    let work = |session: &mut Session<E>, job: &mut Job<'_, I>| {
        (session.is_first_enough, session.state.trace) = (true, Some(Box::default()));
        let stop = session.run(&mut recognise(parser, Dynamic::<true>::needing(OUTCOME), job), job, 0).err();
        let error = session.errors(job, stop).into_iter().next();
        let (calls, text) = (session.state.trace.take().unwrap_or_default().calls, job.view.text(&input));
        let is_binary = job.view.is_binary || (input.as_text().is_none() && text.is_some_and(looks_binary));
        Trace::new(calls, text, is_binary, error)
    };
    with_job(parser, (input, env, false), Goal::AtTheEnd, work).0
}
