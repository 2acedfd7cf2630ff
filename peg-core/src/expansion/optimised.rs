//! What changes how fast a rule runs, and nothing else.

use crate::combinator::prelude::*;
use crate::combinator::scope::{Scope, by_passing, follow};
use crate::engine::context::Stretch;
use crate::engine::event_log::{Detail, EventLog, MARGIN, Mark};
use crate::engine::key::Key;
use crate::engine::log::Rope;

/// A keyword, or the call of a small rule. The modes that explain have more code for each, so they share one function.
pub struct Shared<'p, P>(pub &'p P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Shared<'_, P> {
    type Output = ();

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<()>> {
        by_passing(self, mode, cx, at)
    }

    #[inline(always)]
    fn pass<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: &mut usize, stop: &mut Stop) -> bool {
        if M::EXPLAINS { follow(pass_apart(self.0, mode, cx, *at), at, stop) } else { self.0.pass(mode, cx, at, stop) }
    }
}

#[inline(never)]
fn pass_apart<I: Input, E, M: Mode>(
    parser: &impl Parser<I, E>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    mut at: usize,
) -> Outcome {
    let mut stop = Stop::Mismatch;
    if parser.pass(mode, cx, &mut at, &mut stop) { Ok(at) } else { Err(stop) }
}

/// A call of `_`, which mostly finds nothing, one space, or what its last call found.
///
/// The table has 0 for a byte that no blanks start with, and `ALONE` for one that is a blank by itself. If a call of
/// another rule takes that, the entry is greater.
#[derive(Clone, Copy)]
pub struct Skipped<P>(pub &'static [u8; 256], pub P);

const ALONE: u8 = 2;

impl<'i, T: Text + ?Sized, E, P: Parser<&'i T, E> + Copy> Parser<&'i T, E> for Skipped<P>
where
    &'i T: Input,
{
    type Output = P::Output;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<Self::Output>> {
        self.1.run(mode, cx, at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: &mut usize, stop: &mut Stop) -> bool {
        if !cx.is_tracing::<M>() {
            let (bytes, start) = (cx.fast_input::<M>().bytes(), *at);
            if start < bytes.len() {
                let first = self.0[bytes[start] as usize];
                let is_alone = if M::RECORDS { first == ALONE } else { first >= ALONE };
                if first == 0 || (is_alone && start + 1 < bytes.len() && self.0[bytes[start + 1] as usize] == 0) {
                    if first != 0 {
                        *at += 1;
                    }
                    if M::RECORDS {
                        cx.note_blanks::<M>(start..*at);
                    }
                    return true;
                }
            }
        }
        follow(skip_again(self.1, mode, cx, *at), at, stop)
    }
}

#[inline(never)]
fn skip_again<I: Input, E, M: Mode>(
    blanks: impl Parser<I, E>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Outcome {
    if (!M::RECORDS || cx.blanks.end == at)
        && let Some(end) = Blanks::new(blanks.identity(), mode).recall::<_, _, M>(cx, at)
    {
        if M::RECORDS {
            cx.note_blanks::<M>(at..end);
        }
        return Ok(end);
    }
    skip_anew(blanks, mode, cx, at)
}

/// The call that remembers needs no frame, so this one has a function of its own.
#[inline(never)]
fn skip_anew<I: Input, E, M: Mode>(
    blanks: impl Parser<I, E>,
    mode: M,
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Outcome {
    outcome(&blanks.run(mode, cx, at))
}

/// An event log has shorter blanks read again, unless they are empty, which is quicker than keeping their entries.
const WORTH_COPYING: usize = 16;

/// The scope of the body of a spaced grammar's `_`. Each loop and option that ends before some blanks reads them again, so the
/// last stretch is remembered.
pub struct Blanks {
    reader: u64,
    /// The events, the errors, the version of the environment and the count of its uses.
    before: (Mark, Rope, u64, u64),
}

impl Blanks {
    #[inline(always)]
    pub fn new<M: Mode>(rule: Key, mode: M) -> Self {
        // The key is the address of a name. That is even, which leaves a bit to say whether actions have run.
        let reader = rule.0 + u64::from(mode.needs() != OUTCOME);
        Self { reader, before: (Mark::START, None, 0, 0) }
    }

    /// Where the blanks at `at` end, if they are the ones that were read last.
    #[inline(always)]
    pub fn recall<I: Input, E, M: Mode>(&self, cx: &mut Context<'_, I, E>, at: usize) -> Option<usize> {
        let last = cx.blanks;
        let is_known = last.start == at
            && (last.reader == self.reader || last.reader == self.reader | 1)
            && (size_of::<E>() == 0 || last.version.is_none_or(|version| version == cx.env.version()))
            && (!M::RECORDS || cx.events().is_none_or(|events| events.repeat_blanks((at, last.reader))));
        if is_known && size_of::<E>() != 0 && last.version.is_some() {
            // The memo table has to know that a test has looked.
            cx.env.read();
        }
        if is_known { Some(last.end) } else { None }
    }
}

impl<I: Input, E> Scope<I, E> for Blanks {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.before = (cx.mark_if::<M>(), cx.logged, cx.env.version(), cx.env.accesses());
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        let (end, (mark, logged, version, accesses)) = (step!(outcome), self.before);
        let is_worth_it = |events: &mut EventLog| match events.detail {
            Detail::Reach => false,
            // What is wanted at the end has to be gathered each time.
            Detail::Wants if events.seen + MARGIN >= events.wants.end => false,
            _ => end - start > WORTH_COPYING || (end == start && !events.has_written(mark)),
        };
        if (!M::RECORDS || cx.events().is_none_or(is_worth_it))
            && !cx.explains::<M>()
            && (cx.logged, cx.env.version()) == (logged, version)
        {
            let version = (size_of::<E>() != 0 && cx.env.accesses() != accesses).then_some(version);
            cx.blanks = Stretch { start, end, reader: self.reader, version };
            if M::RECORDS
                && let Some(events) = cx.events()
            {
                events.remember_blanks((start, self.reader), mark);
            }
        }
        outcome
    }
}
