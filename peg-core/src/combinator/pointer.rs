//! Pointers to other places in the input.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::field::Integer;
use super::prelude::*;
use super::scope::{Scope, in_scope};
use crate::ErrorKind;
use crate::engine::context::{NO_FENCE, Trail};
use crate::engine::event_log::{Mark, NOT_COUNTING};
use crate::engine::failures::FINAL;
use crate::engine::mode::Explain;
use crate::input::NESTED;

/// A rule may come back to a pointer in another state. After so many laps that is taken for a circle.
const MOST_LAPS: u32 = 64;
/// Circles are looked for in trails of so many pointers, and more. It is a power of two.
const LONG_TRAIL: u32 = 8;

/// See [`at`].
#[derive(Clone, Copy, Debug)]
pub struct At<P>(i128, P);

/// `at(offset, e)`: the value of `parser` at that `offset` of the whole input. It consumes nothing.
pub fn at<P>(offset: impl Integer, parser: P) -> At<P> {
    At(offset.widened(), parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for At<P> {
    type Output = P::Output;

    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        in_scope(Pointer::new(self.0), &self.1, mode, cx, at)
    }
}

/// The scope of `at(offset, e)`.
pub struct Pointer {
    offset: i128,
    target: usize,
    /// The fence and the horizon around it, and the trail if that is long.
    outer: (usize, usize, Option<Trail>),
    /// The events before it, and their reach.
    events: (Mark, usize),
}

impl Pointer {
    /// One that has not been entered.
    #[inline(always)]
    #[must_use]
    pub fn new(offset: i128) -> Self {
        Self { offset, target: 0, outer: (NO_FENCE, 0, None), events: (Mark::START, 0) }
    }

    /// Where it leads, if that is a place in the input.
    #[inline(always)]
    fn find<I: Input, E>(&self, cx: &mut Context<'_, I, E>) -> Result<Option<usize>, Stop> {
        let target = usize::try_from(self.offset).ok().and_then(|offset| offset.checked_sub(cx.view.origin));
        let Some(target) = target.filter(|target| (cx.view.floor.max(cx.input.start())..NESTED).contains(target))
        else {
            return Ok(None);
        };
        if cx.input.as_text().is_some() {
            while cx.input.likely_length() < target && cx.read_more()? {}
            return Ok(cx.input.as_text().is_some_and(|text| text.is_char_boundary(target)).then_some(target));
        }
        let first = cx.input.start();
        Ok((cx.pass_items(first, target - first)?.1 == 0).then_some(target))
    }

    #[cold]
    #[inline(never)]
    fn refuse<I: Input, E>(offset: i128, cx: &mut Context<'_, I, E>, at: usize) -> Stop {
        let place = match usize::try_from(offset) {
            Ok(offset) if offset < cx.offset(cx.view.floor.max(cx.input.start())) => "before its record",
            Ok(offset) if cx.whole.as_text().is_some_and(|text| offset < cx.offset(text.len())) => {
                "into the middle of a character"
            }
            _ => "outside the input",
        };
        cx.reject::<Explain>(at..at, false, &format_args!("the pointer to offset {offset} leads {place}"))
    }

    /// Adds the pointer at `at` to a long trail, and gives that as it was.
    #[cold]
    #[inline(never)]
    fn extend_trail<I: Input, E>(target: usize, cx: &mut Context<'_, I, E>, at: usize) -> Result<Trail, Stop> {
        let outer @ Trail { kept, laps, length } = cx.trail;
        if kept == (at, target) && (laps == MOST_LAPS || (laps > 0 && cx.overflow.is_some())) {
            let message = format!("the pointer to offset {} leads round in a circle", cx.offset(target));
            return Err(cx.state.fault(ErrorKind::Invalid, at, message));
        }
        let (length, laps) = (length.saturating_add(1), laps + u32::from(kept == (at, target)));
        cx.trail = if length.is_power_of_two() {
            Trail { kept: (at, target), laps: 0, length }
        } else {
            Trail { kept, laps, length }
        };
        Ok(outer)
    }

    /// Gives where it leads.
    #[inline(always)]
    fn follow<I: Input, E, M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        let found = self.find(cx);
        if M::RECORDS {
            // A document cannot move what depends on an offset, nor keep it if the text up to there changes.
            cx.read_offset(M::needing(OUTCOME), cx.view.root(at));
            cx.look(if let Ok(Some(target)) = found { target } else { cx.input.likely_length() });
        }
        let Some(target) = step!(found) else { return Err(Self::refuse(self.offset, cx, at)) };
        if cx.trail.length < LONG_TRAIL - 1 {
            cx.trail.length += 1;
        } else {
            self.outer.2 = Some(step!(Self::extend_trail(target, cx, at)));
        }
        Ok(target)
    }
}

impl<I: Input, E> Scope<I, E> for Pointer {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.outer = (cx.fence, cx.horizon, None);
        cx.move_fence::<M>(NO_FENCE);
        self.target = step!(self.follow::<I, E, M>(cx, at).inspect_err(|_| cx.move_fence::<M>(self.outer.0)));
        if cx.explains::<M>() {
            // A failure behind the pointer counts as one at it.
            cx.set_horizon(if at >= cx.horizon { 0 } else { cx.horizon });
            cx.open_scope();
        }
        if M::RECORDS {
            self.events = (cx.mark(), cx.replace_reach(NOT_COUNTING));
        }
        Ok(self.target)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        if M::RECORDS {
            cx.rewind(self.events.0);
            cx.replace_reach(self.events.1);
        }
        if cx.explains::<M>() {
            close_scope(outcome.is_ok(), cx, start);
            cx.set_horizon(self.outer.1);
        }
        cx.move_fence::<M>(self.outer.0);
        match self.outer.2 {
            Some(trail) => cx.trail = trail,
            None => cx.trail.length -= 1,
        }
        cx.view.detours = cx.view.detours.saturating_add(step!(outcome) - self.target);
        Ok(start)
    }
}

/// Counts a failure that lies before the pointer as one at it. It keeps its place by becoming a message.
#[cold]
#[inline(never)]
fn close_scope<I: Input, E>(has_matched: bool, cx: &mut Context<'_, I, E>, pointer: usize) {
    let (failures, pointer) = (&mut cx.state.failures, cx.view.root(pointer));
    let at = failures.farthest();
    if has_matched {
        return failures.discard();
    } else if at >= pointer || at == FINAL || failures.items().iter().any(|item| item.message().is_some()) {
        failures.move_to(at.max(pointer));
        return failures.merge();
    }
    let mut words: Vec<String> =
        failures.items().iter().filter(|item| !item.is_weak()).map(|item| item.words().into()).collect();
    words.sort_unstable();
    words.dedup();
    failures.discard();
    let expected = if words.is_empty() { "something else".into() } else { words.join(" or ") };
    cx.record_message(pointer, at..at, &mut || (format!("expected {expected} here, where a pointer leads"), None));
}
