//! Deciding first and writing afterwards, for an *inert* environment: one that no outcome depends on.
//!
//! A run that is undone in any case leaves out the code that mentions such an environment. So does a first run over the whole
//! match, which notes the attempts that would write and then fail. The run that builds skips those, so nothing is undone.

use alloc::vec::Vec;

use super::key::Key;

/// What becomes of the actions that mention `env`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Writes {
    /// A test may read what they write, so they always run.
    Decide,
    /// The environment is inert, and this run's changes may last.
    Made,
    /// It is inert, and this run is for its outcome alone.
    Skipped,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Unplanned,
    Planning,
    Following,
}

/// What the plan says of an attempt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It matches, or fails before it writes.
    Safe,
    Doomed,
    /// It is made here more than once, with other arguments or bindings, and does not always fail.
    Open,
}

#[derive(Default)]
pub(crate) struct Plan {
    /// The position and the site of attempts, and whether each has failed.
    attempts: Vec<(usize, Key, bool)>,
    /// The first attempt at the position that was last asked about.
    next: usize,
    /// How many plans came before. The memo table must not replay an earlier one's runs, whose attempts are forgotten.
    pub(super) number: u64,
}

impl Plan {
    pub(super) fn begin(&mut self) {
        self.attempts.clear();
        (self.next, self.number) = (0, self.number + 1);
    }

    pub(crate) fn note(&mut self, site: Key, at: usize, has_failed: bool) {
        self.attempts.push((at, site, has_failed));
    }

    pub(super) fn finish(&mut self) {
        self.attempts.sort_unstable();
        self.attempts.dedup();
    }

    pub(crate) fn fate(&mut self, site: Key, at: usize) -> Fate {
        let (earlier, later) = self.attempts.split_at(self.next);
        // Most questions are about the same position as the last, or the next.
        let passed = later.iter().take(8).take_while(|attempt| attempt.0 < at).count();
        self.next = if passed == 8 || earlier.last().is_some_and(|attempt| attempt.0 >= at) {
            self.attempts.partition_point(|attempt| attempt.0 < at)
        } else {
            self.next + passed
        };
        let here = self.attempts[self.next..].iter().take_while(|attempt| attempt.0 == at);
        let mut failures = here.filter(|attempt| attempt.1 == site).map(|attempt| attempt.2);
        match (failures.next(), failures.next()) {
            (Some(true), None) => Fate::Doomed,
            (_, Some(_)) => Fate::Open,
            (_, None) => Fate::Safe,
        }
    }
}
