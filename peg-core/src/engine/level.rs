//! How deep the recursive calls have got.

use super::limits::Limits;

/// The innermost recursive call.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Where it started.
    pub(super) at: usize,
    /// How many more levels may lie inside it, in the low half. In the high half, how many calls in a row around it
    /// started at the same position. One word is quicker to save than two.
    pub(super) counts: u64,
}

/// A call beyond the limit, which the match may yet turn out to need.
#[derive(Clone, Copy)]
pub(crate) struct Overflow {
    pub(super) at: usize,
    /// A match that ends here or later contains it. Positions inside a tree or behind a pointer say nothing of the others,
    /// so there any does.
    pub(super) passed: usize,
    /// How many of the calls around it have returned.
    pub(super) returned: u64,
    /// One of those has failed.
    pub(super) has_failed: bool,
    /// How many segments were in use.
    pub(super) segments: usize,
}

pub(super) const STALL: u64 = 1 << 32;

impl Level {
    /// The position outside all calls.
    pub(super) const NO_CALL: usize = usize::MAX;
    /// That around a call which has not been made.
    pub(crate) const UNUSED: Self = Self { at: 0, counts: 0 };

    #[inline]
    pub(super) fn outermost(limits: Limits) -> Self {
        Self { at: Self::NO_CALL, counts: (limits.depth as u64).min(STALL - 1) }
    }

    #[inline(always)]
    pub(super) fn depth_left(self) -> u64 {
        self.counts % STALL
    }
}
