//! One match at the start of an input.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::build;
use super::trace::Trace;
use crate::engine::horizon::NO_HORIZON;
use crate::engine::mode::{Dynamic, Match, Mode, OUTCOME};
use crate::engine::session::{Failed, Goal, Job, Session};
use crate::error::Error;
use crate::input::{Input, View};
use crate::parser::Parser;

/// Sets up one match, for `work` to make.
#[inline(always)]
fn with_job<I: Input, E, P: Parser<I, E>, R>(
    parser: &P,
    (input, env): (I, E),
    goal: Goal,
    work: impl FnOnce(&mut Session<E>, &mut Job<'_, I>) -> R,
) -> (R, E) {
    let at: usize = input.start();
    let mut session: Session<E> = Session::new(parser.limits(), env, at);
    let mut job = Job { input, source: None, view: &mut View::new(at), at, goal, keeps_mended: false };
    (work(&mut session, &mut job), session.env.into_inner())
}

/// The value and its end, or the first error. The environment follows.
#[inline]
pub(crate) fn parse<I: Input, E, P: Parser<I, E>>(
    parser: &P,
    input: I,
    env: E,
    goal: Goal,
) -> (Result<(P::Output, usize), Error>, E) {
    with_job(parser, (input, env), goal, |session, job| {
        build::<I, E, P, false>(parser, session, job).map_err(|mut failed| failed.errors.swap_remove(0))
    })
}

pub(crate) fn recovering<I: Input, E: Default, P: Parser<I, E>>(
    parser: &P,
    input: I,
) -> (Option<P::Output>, Vec<Error>) {
    let work = |session: &mut Session<E>, job: &mut Job<'_, I>| {
        job.keeps_mended = true;
        match build::<I, E, P, false>(parser, session, job) {
            Ok((value, _)) => (Some(value), Vec::new()),
            Err(Failed { mended, errors, .. }) => (mended, errors),
        }
    };
    with_job(parser, (input, E::default()), Goal::AtTheEnd, work).0
}

pub(crate) fn count_steps<I: Input, E: Default, P: Parser<I, E>>(parser: &P, input: I) -> u64 {
    let work = |session: &mut Session<E>, job: &mut Job<'_, I>| {
        drop(build::<I, E, P, false>(parser, session, job));
        session.steps()
    };
    with_job(parser, (input, E::default()), Goal::AtTheEnd, work).0
}

#[inline]
pub(crate) fn matches<I: Input, E: Default, P: Parser<I, E>>(parser: &P, input: I) -> bool {
    let work = |session: &mut Session<E>, job: &mut Job<'_, I>| {
        let result = session.run(&|cx, at| parser.run(Match::<false>, cx, at), job, NO_HORIZON);
        result.is_ok() && !session.has_recovered()
    };
    with_job(parser, (input, E::default()), Goal::AtTheEnd, work).0
}

pub(crate) fn trace<I: Input, E: Default, P: Parser<I, E>>(parser: &P, input: I) -> Trace {
    let work = |session: &mut Session<E>, job: &mut Job<'_, I>| {
        session.state.trace = Some(Box::default());
        let mode: Dynamic<true> = Dynamic::needing(OUTCOME);
        let stop = session.run(&|cx, at| parser.run(mode, cx, at), job, 0).err();
        let error: Option<Error> = session.errors(job, stop).into_iter().next();
        Trace::new(session.state.trace.take().unwrap_or_default().calls, job.view.text(&input), error)
    };
    with_job(parser, (input, E::default()), Goal::AtTheEnd, work).0
}
