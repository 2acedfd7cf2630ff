//! Blanks of `#[spaced]` rules that no token follows.

use crate::combinator::prelude::*;
use crate::combinator::scope::Scope;
use crate::engine::entry::Kind;
use crate::engine::event_log::{Detail, Mark};
use crate::engine::mode::Explain;
use crate::engine::state::Tail;

/// The scope of a token after blanks. If it matches nothing the blanks are given back, so no span ends with them.
///
/// A token that `MAY_END` the input, as `eof` does, keeps the last blanks. Nothing else could take them.
pub struct Padded<const MAY_END: bool> {
    /// Where the blanks start.
    at: usize,
    marks: (Mark, Mark),
}

impl<const MAY_END: bool> Padded<MAY_END> {
    /// This comes before the blanks.
    #[inline(always)]
    pub fn new<I: Input, E, M: Mode>(cx: &mut Context<'_, I, E>, at: usize) -> Self {
        Self { at, marks: (cx.mark_if::<M>(), Mark::START) }
    }
}

impl<I: Input, E, const MAY_END: bool> Scope<I, E> for Padded<MAY_END> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.marks.1 = cx.mark_if::<M>();
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, start: usize, outcome: Outcome) -> Outcome {
        let end = step!(outcome);
        if end != start || (MAY_END && end != self.at && step!(cx.is_at_end::<M>(end))) {
            return Ok(end);
        }
        if M::RECORDS
            && let Some(events) = cx.events()
        {
            events.erase(self.marks.0, self.marks.1);
            // The token's empty nodes move to where the blanks start.
            if events.detail == Detail::Nodes && events.has_written(self.marks.0) {
                events.write(Kind::GROUP, self.at..self.at, self.marks.0);
            }
        }
        Ok(self.at)
    }
}

/// Lets `.tokens` and `.records` know if a match fails only because nothing but `blanks` is left.
#[inline(always)]
pub fn look_at_tail<I: Input, E, B: Parser<I, E>>(blanks: &B, cx: &mut Context<'_, I, E>) {
    #[cold]
    #[inline(never)]
    fn look<I: Input, E, B: Parser<I, E>>(blanks: &B, cx: &mut Context<'_, I, E>) {
        let Tail::From(start) = cx.state.tail else { return };
        // The blanks may call a spaced rule of another grammar.
        cx.state.tail = Tail::Ignored;
        let end = cx.skip_quietly(start, &|cx| blanks.probe::<Explain>(cx, start));
        cx.state.tail = match end.and_then(|end| cx.is_at_end::<Explain>(end)) {
            Ok(true) => Tail::Blank,
            Ok(false) => Tail::Ignored,
            // The parser meets the same obstacle, and may start again.
            Err(_) => Tail::From(start),
        };
    }

    if cx.is_explaining() {
        look(blanks, cx);
    }
}
