//! The calls that a trace has seen.

use alloc::vec::Vec;

use super::Outcome;

/// A call of a rule in a trace.
#[derive(Clone, Debug)]
pub(crate) struct TracedCall {
    /// It is empty for a part of a rule that the macro has made a rule of.
    pub(crate) rule: &'static str,
    pub(crate) depth: usize,
    pub(crate) start: usize,
    pub(crate) outcome: Outcome,
    pub(crate) remembered: bool,
    /// How far any rule had matched when this one started.
    pub(crate) seen: usize,
}

#[derive(Default)]
pub(crate) struct Recorder {
    pub(crate) calls: Vec<TracedCall>,
    /// The calls that have not ended.
    pub(super) open: Vec<usize>,
    pub(super) seen: usize,
}
