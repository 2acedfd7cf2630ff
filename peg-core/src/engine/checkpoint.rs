//! What is put back when a parse returns to an earlier point.

use super::log::Rope;
use super::tracked::Mark;

/// What the parsers at a site may have changed by the time that the parse returns there.
#[derive(Clone, Copy, Debug)]
pub struct Effects {
    /// The environment.
    pub env: bool,
    /// The errors that `recover` has logged.
    pub log: bool,
}

impl Effects {
    /// Those of most parsers.
    pub const NONE: Self = Self { env: false, log: false };
    /// Those of a tree built by hand.
    pub const ALL: Self = Self { env: true, log: true };
}

/// Everything that backtracking undoes, besides the position and the bindings.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    pub(super) env: Option<Mark>,
    pub(super) log: Option<Rope>,
    /// Writes have been skipped since, and were not before.
    pub(super) resumes_writes: bool,
}

impl Checkpoint {
    /// One that is never closed.
    pub(crate) const UNUSED: Self = Self { env: None, log: None, resumes_writes: false };
}

/// The precedence levels whose operators may come next: from `lowest`, and below `ceiling`.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) lowest: u32,
    pub(crate) ceiling: u32,
}

impl Window {
    /// Both bounds in one word, for a key.
    pub(crate) fn bits(self) -> u64 {
        u64::from(self.lowest) << 32 | u64::from(self.ceiling)
    }
}
