//! The ways to run a parser: once, again and again, over a reader, with a trace, or into an event log.

pub(crate) mod limits;
pub(crate) mod once;
#[cfg(feature = "std")]
mod reading;
pub(crate) mod record;
#[cfg(feature = "std")]
pub(crate) mod records;
pub(crate) mod tokens;
pub(crate) mod trace;
pub(crate) mod with_env;

use alloc::vec::Vec;

use crate::engine::context::Context;
use crate::engine::context::NO_HORIZON;
use crate::engine::mode::{Build, Explain, Maybe, Mode};
use crate::engine::session::{Job, Session};
use crate::engine::{Outcome, Stop, step};
use crate::error::Error;
use crate::input::Input;
use crate::parser::Parser;

/// A match with errors.
struct Failed {
    errors: Vec<Error>,
    /// Where it ended, if `recover` got it there.
    end: Option<usize>,
}

/// The matches whose value is asked for.
#[derive(Clone, Copy)]
enum Wanted {
    None,
    /// Those without errors that end here at the latest.
    CleanUpTo(usize),
    All,
}

impl Wanted {
    const CLEAN: Self = Self::CleanUpTo(usize::MAX);

    #[inline(always)]
    fn includes(self, end: usize, has_errors: bool) -> bool {
        match self {
            Self::None => false,
            Self::CleanUpTo(limit) => !has_errors && end <= limit,
            Self::All => true,
        }
    }
}

/// Makes one match, puts its value in `value`, and gives its end. With `STREAMS`, the job has a source.
#[inline(always)]
fn build<I: Input, E, P: Parser<I, E>, const STREAMS: bool>(
    parser: &P,
    (session, job): (&mut Session<E>, &mut Job<'_, I>),
    value: &mut Maybe<P::Output>,
    wanted: Wanted,
) -> Result<usize, Failed> {
    let (goal, at) = (job.goal, job.at);
    let mut root = |cx: &mut Context<'_, I, E>| {
        let (built, end) = step!(parser.run(Build::<STREAMS>, cx, at));
        let reached = cx.reach::<Build<STREAMS>>(goal, at, end);
        if reached.is_ok() && wanted.includes(end, cx.logged.is_some()) {
            *value = Maybe::Yes(Build::<STREAMS>::built(built));
        } else {
            cx.abandon(built, at, end);
        }
        reached
    };
    let stop: Stop = loop {
        match session.run(&mut root, job, NO_HORIZON) {
            Ok(end) if !session.has_recovered() => return Ok(end),
            Ok(end) => return Err(Failed { errors: session.errors(job, None), end: Some(end) }),
            Err(stop) if !session.env.is_lost() => break stop,
            Err(_) => {}
        }
        if let Err(stop) = session.catch_up(&|cx, from| repeat(parser, cx, from, at), job) {
            break stop;
        }
    };
    Err(Failed { errors: session.explain(&mut recognise(parser, Explain, job), job, stop), end: None })
}

/// Makes the matches from `at` up to `goal` again, for what they do to the environment.
fn repeat<I: Input, E, P: Parser<I, E>>(parser: &P, cx: &mut Context<'_, I, E>, mut at: usize, goal: usize) -> Outcome {
    while at < goal {
        match parser.run(Explain, cx, at) {
            Ok(((), end)) if end > at => at = end,
            Err(Stop::Halt) => return Err(Stop::Halt),
            // Only an impure test can end a match elsewhere than before.
            _ => break,
        }
    }
    cx.check_env(at).map(|()| at)
}

/// The root of a match that builds no value.
#[inline(always)]
fn recognise<'p, I: Input, E, P: Parser<I, E>, M: Mode>(
    parser: &'p P,
    mode: M,
    &Job { goal, at, .. }: &Job<'_, I>,
) -> impl FnMut(&mut Context<'_, I, E>) -> Outcome + use<'p, I, E, P, M> {
    move |cx| {
        let end = step!(parser.run(mode, cx, at)).1;
        cx.reach::<M>(goal, at, end)
    }
}
