//! The ways to run a parser: once, again and again, over a reader, or with a trace.

pub(crate) mod limits;
pub(crate) mod once;
#[cfg(feature = "std")]
mod reading;
#[cfg(feature = "std")]
pub(crate) mod records;
pub(crate) mod tokens;
pub(crate) mod trace;

use crate::engine::mode::{Build, Explain};
use crate::engine::session::{Failed, Job, Session};
use crate::engine::step;
use crate::input::Input;
use crate::parser::Parser;

/// Makes one match that builds its value. With `STREAMS`, the job has a source.
#[inline]
fn build<I: Input, E, P: Parser<I, E>, const STREAMS: bool>(
    parser: &P,
    session: &mut Session<E>,
    job: &mut Job<'_, I>,
) -> Result<(P::Output, usize), Failed<P::Output>> {
    session.build(
        &|cx, at| {
            let (value, end) = step!(parser.run(Build::<STREAMS>, cx, at));
            Ok((value.into_inner(), end))
        },
        &|cx, at| parser.run(Explain, cx, at),
        job,
    )
}
