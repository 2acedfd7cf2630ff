//! One match at the start of an input.

use alloc::vec::Vec;

use super::trace::Recorder;
use crate::engine::mode::{Careful, Match};
use crate::engine::session::{Goal, Job, Session};
use crate::input::View;
use crate::{Error, Input, Parser, Trace};

/// A value, or errors, or after a recovery both.
pub(crate) struct Outcome<T, E> {
    pub(crate) matched: Option<(T, usize)>,
    pub(crate) errors: Vec<Error>,
    pub(crate) steps: u64,
    env: E,
}

impl<T, E> Outcome<T, E> {
    #[inline]
    pub(crate) fn first_error(mut self) -> Result<((T, usize), E), Error> {
        match self.matched {
            Some(matched) if self.errors.is_empty() => Ok((matched, self.env)),
            _ => Err(self.errors.swap_remove(0)),
        }
    }
}

#[inline]
pub(crate) fn build<I: Input, E, P: Parser<I, E>>(parser: &P, input: I, env: E, goal: Goal) -> Outcome<P::Output, E> {
    let at: usize = input.start();
    let mut session: Session<E> = Session::new(parser.limits(), env, at);
    let (matched, errors) = session.build(parser, &mut Job { input, view: &mut View::new(at), at, goal });
    Outcome { matched, errors, steps: session.steps(), env: session.env.into_inner() }
}

#[inline]
pub(crate) fn matches<I: Input, E: Default, P: Parser<I, E>>(parser: &P, input: I) -> bool {
    let at: usize = input.start();
    let mut session: Session<E> = Session::new(parser.limits(), E::default(), at);
    let mut job = Job { input, view: &mut View::new(at), at, goal: Goal::AtTheEnd };
    session.run(parser, Match, &mut job).is_ok() && !session.has_recovered()
}

pub(crate) fn trace<I: Input, E: Default, P: Parser<I, E>>(parser: &P, input: I) -> Trace {
    let at: usize = input.start();
    let mut session: Session<E> = Session::new(parser.limits(), E::default(), at);
    session.state.tracking = true;
    session.state.trace = Some(Recorder::default());
    let mut job = Job { input, view: &mut View::new(at), at, goal: Goal::AtTheEnd };
    let stop = session.run_carefully(parser, Careful::MATCH, &mut job).err();
    let error: Option<Error> = session.errors(&job, stop).into_iter().next();
    session.state.trace.unwrap_or_default().finish(job.view.text(&input), error)
}
