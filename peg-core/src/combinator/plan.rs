//! How often a loop runs, and what is known about it.

use super::prelude::*;
use crate::engine::backtrack::Findings;

/// A [`Loop`], or a [`Star`]. The constants leave out code that the loop cannot need, before the optimiser sees it.
pub trait Plan: Copy {
    type Site: Backtrack;
    /// It has no upper limit, and each iteration consumes input.
    const ADVANCES: bool = false;
    const MAY_RETRY: bool = true;
    const MAY_SEPARATE: bool = true;

    fn site(self) -> Self::Site;
    /// The same for code that is compiled once for all loops.
    fn erased(self) -> Loop<Findings>;
}

/// The plan of any loop.
#[derive(Clone, Copy, Debug)]
pub struct Loop<B = Site> {
    /// The fewest iterations, and the most. `usize::MAX` is no limit.
    pub count: (usize, usize),
    /// What is known about an iteration.
    pub site: B,
    /// An iteration that matches nothing is an error, not the end of the loop.
    pub must_advance: bool,
    /// An iteration may be recursive, and uses no binding from outside, so it can be abandoned and run again.
    pub may_retry: bool,
    /// The separator runs before every iteration but the first.
    pub separated: bool,
}

impl<B: Backtrack> Plan for Loop<B> {
    type Site = B;

    #[inline(always)]
    fn site(self) -> B {
        self.site
    }

    #[inline(always)]
    fn erased(self) -> Loop<Findings> {
        let Self { count, site, must_advance, may_retry, separated } = self;
        Loop { count, site: site.findings(), must_advance, may_retry, separated }
    }
}

impl Loop<Findings> {
    /// Whether an iteration that matches nothing would be followed by the same one for ever.
    #[inline(always)]
    pub(super) fn ends_if_empty(&self, count: usize) -> bool {
        self.count.1 == usize::MAX && count >= self.count.0 && (count > 0 || !self.separated)
    }
}

/// The plan of a loop that has no upper limit, and whose item consumes input, as most do.
#[derive(Clone, Copy)]
pub struct Star<B, const LEAST: usize, const SEPARATED: bool, const MAY_RETRY: bool>(pub B);

impl<B: Backtrack, const LEAST: usize, const SEPARATED: bool, const MAY_RETRY: bool> Plan
    for Star<B, LEAST, SEPARATED, MAY_RETRY>
{
    type Site = B;
    const ADVANCES: bool = true;
    const MAY_RETRY: bool = MAY_RETRY;
    const MAY_SEPARATE: bool = SEPARATED;

    #[inline(always)]
    fn site(self) -> B {
        self.0
    }

    #[inline(always)]
    fn erased(self) -> Loop<Findings> {
        let site: Findings = self.0.findings();
        Loop { count: (LEAST, usize::MAX), site, must_advance: false, may_retry: MAY_RETRY, separated: SEPARATED }
    }
}
