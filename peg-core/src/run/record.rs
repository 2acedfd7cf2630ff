//! One match that writes to an event log, over the caller's input or over some other text.

use alloc::vec::Vec;

use super::once::with_job;
use super::recognise;
use crate::engine::Stop;
use crate::engine::context::Context;
use crate::engine::context::NO_HORIZON;
use crate::engine::event_log::{EventLog, Mark, Recovery};
use crate::engine::limits::Limits;
use crate::engine::mode::Mode;
use crate::engine::session::{Goal, Job, Root, Session};
use crate::error::Error;
use crate::input::{AnyText, Input, Text};
use crate::{Limited, Parser};

/// What a match is for.
pub(crate) enum Purpose<'a> {
    /// It writes to this event log.
    Record(&'a mut EventLog),
    /// It is known to fail at about this position, and has to say why.
    Explain(usize),
}

/// What a match came to.
pub struct Recorded {
    /// It has matched all of the input, and has logged errors on the way.
    pub(crate) has_matched: bool,
    pub(crate) has_recovered: bool,
    pub(crate) steps: u64,
    /// The error that was asked for, those that it has logged and explained, or the limit that it has passed.
    pub(crate) errors: Vec<Error>,
    /// What the grammar's `word` has besides letters, digits and `_`.
    pub(crate) word_signs: &'static str,
}

/// How to see a slice as bytes, which only its parser knows.
pub(crate) type AsBytes<I> = Option<fn(&I) -> &[u8]>;

pub(crate) fn record<I: Input, E, P: Parser<I, E>, M: Mode>(
    (parser, limits): (&P, Limits),
    (input, env): (I, E),
    mode: M,
    purpose: Purpose<'_>,
) -> (Recorded, AsBytes<I>) {
    let work = |session: &mut Session<E>, job: &mut Job<'_, I>| {
        let mut whole = recognise(parser, mode, job);
        let root = &mut |cx: &mut Context<'_, I, E>| {
            // The pass may not be the first.
            cx.rewind(Mark::START);
            whole(cx)
        };
        (pursue(purpose, root, session, job), job.view.as_bytes)
    };
    with_job(&Limited::new(limits, parser), (input, env, false), Goal::AtTheEnd, work).0
}

#[inline(never)]
fn pursue<I: Input, E>(
    purpose: Purpose<'_>,
    root: Root<'_, I, E>,
    session: &mut Session<E>,
    job: &mut Job<'_, I>,
) -> Recorded {
    let (has_matched, errors) = match purpose {
        Purpose::Record(events) => {
            let explains = events.recovery == Recovery::Explained;
            let job: &mut Job<'_, I> = &mut Job { source: None, view: job.view, events: Some(events), ..*job };
            match session.run(root, job, NO_HORIZON) {
                Ok(_) if explains && session.has_recovered() => (true, session.errors(job, None)),
                Err(Stop::Halt) => (false, Vec::from_iter(session.halting_error(job))),
                outcome => (outcome.is_ok(), Vec::new()),
            }
        }
        Purpose::Explain(at) => (false, session.explain_at(root, job, at)),
    };
    let (has_recovered, word_signs) = (session.has_recovered(), job.view.word_signs.unwrap_or_default());
    Recorded { has_matched, has_recovered, steps: session.steps(), errors, word_signs }
}

/// A match over text that does not live as long as the caller's. Only a rule knows that it can read such text.
pub struct Rerun<'a, M, E> {
    pub(crate) text: AnyText<'a>,
    pub(crate) env: E,
    /// `env` is the default of its type.
    pub(crate) is_default: bool,
    pub(crate) mode: M,
    pub(crate) limits: Limits,
    pub(crate) purpose: Purpose<'a>,
}

impl<'a, M: Mode, E> Rerun<'a, M, E> {
    /// For a rule whose environment does not depend on how long the input lives.
    pub fn run<T: Text + ?Sized, P: Parser<&'a T, E>>(self, rule: P) -> Option<Recorded>
    where
        &'a T: Input,
    {
        Some(record((&rule, self.limits), (T::from_any(self.text)?, self.env), self.mode, self.purpose).0)
    }

    /// For any other. It can start only from the default, which `make` gives.
    pub fn run_afresh<T: Text + ?Sized, F, P: Parser<&'a T, F>>(
        self,
        rule: P,
        make: Option<fn() -> F>,
    ) -> Option<Recorded>
    where
        &'a T: Input,
    {
        let Self { text, is_default, mode, limits, purpose, .. } = self;
        Rerun { text, env: make.filter(|_| is_default)?(), is_default, mode, limits, purpose }.run::<T, P>(rule)
    }
}
