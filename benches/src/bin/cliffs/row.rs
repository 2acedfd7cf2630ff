//! One comparison: a case of peg-core's, and what it is measured against.

use benches::timing::Runner;

/// The rows of a group, or the check that failed.
pub type Rows = Result<Vec<Row>, String>;

/// Two runs whose results have been checked.
pub struct Row {
    /// The case.
    pub label: String,
    /// The size of its input.
    pub bytes: usize,
    /// Runs the case.
    pub ours: Runner<'static>,
    /// What the baseline is.
    pub against: &'static str,
    /// Runs the baseline.
    pub baseline: Runner<'static>,
    /// Whether the peak heap of both is reported too.
    pub heap: bool,
}

impl Row {
    /// A row that reports only time. The baseline comes with its name.
    pub fn timed(label: &str, bytes: usize, ours: Runner<'static>, baseline: (&'static str, Runner<'static>)) -> Self {
        Self { label: label.to_owned(), bytes, ours, against: baseline.0, baseline: baseline.1, heap: false }
    }

    /// Reports the heap too.
    pub fn with_heap(self) -> Self {
        Self { heap: true, ..self }
    }
}

/// Passes a check, or fails with `fault`.
pub fn ensure(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}
