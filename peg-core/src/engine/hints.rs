//! What a run that explains sees on its way, besides failures. `advise.rs` makes advice of it.

use core::cmp::Reverse;

use super::tuned;
use crate::error::Enclosure;

/// A hint this far before a failure may still explain it, so the horizon lies at least as far back.
pub(super) const LOOK_BACK: usize = tuned(48, 3);

/// A finding about the input from `start` to `end`. A scope keeps the best of each kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hint {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) kind: HintKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum HintKind {
    /// This keyword was tried at a word that is near it.
    Near { keyword: &'static [u8], ignores_case: bool, slips: u8 },
    /// This keyword has matched the start of a longer word.
    RunsOn { keyword: &'static [u8], ignores_case: bool },
    /// A lookahead has refused a keyword.
    Reserved,
    /// A test has refused the text, which blanks follow up to `reach`. Since then, something else has been expected
    /// at `outranked`.
    Refused { reach: usize, outranked: Option<usize> },
    /// An opening token, whose closing one was missing at `at`.
    Unclosed { at: usize, enclosure: Enclosure, is_quiet: bool },
    /// Blanks.
    Blank,
}

impl Hint {
    pub(super) const KINDS: usize = 6;

    /// Whether it takes the place of an `earlier` hint. `None` if that is of another kind.
    pub(super) fn beats(&self, earlier: &Self) -> Option<bool> {
        use HintKind::{Blank, Near, Refused, Reserved, RunsOn, Unclosed};
        Some(match (self.kind, earlier.kind) {
            (Near { slips, .. }, Near { slips: other, .. }) => {
                (self.start, Reverse(slips)) > (earlier.start, Reverse(other))
            }
            (RunsOn { keyword, .. }, RunsOn { keyword: other, .. }) => {
                self.start + keyword.len() > earlier.start + other.len()
            }
            (Reserved, Reserved) => self.start > earlier.start,
            (Refused { reach, .. }, Refused { reach: other, .. }) => reach >= other,
            // The innermost fails first.
            (Unclosed { at, .. }, Unclosed { at: other, .. }) => at > other,
            (Blank, Blank) => (self.end, Reverse(self.start)) > (earlier.end, Reverse(earlier.start)),
            _ => return None,
        })
    }
}
