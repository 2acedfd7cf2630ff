//! What every combinator runs on. docs/architecture.md follows a parse through it.
//!
//! There is one engine, and a rule's code is the same whatever the input holds. That code tests a few fields of the
//! [`Context`](context::Context), and calls the cold functions of this module only where there is trouble.

mod advise;
pub(crate) mod backtrack;
pub(crate) mod budget;
pub(crate) mod calls;
pub(crate) mod checkpoint;
pub(crate) mod context;
pub(crate) mod entry;
pub(crate) mod event_log;
mod expectation;
pub(crate) mod failures;
mod fuel;
pub(crate) mod halt;
pub(crate) mod hints;
pub(crate) mod history;
pub(crate) mod horizon;
pub(crate) mod interner;
pub(crate) mod items;
pub(crate) mod key;
pub(crate) mod level;
pub(crate) mod limits;
pub(crate) mod log;
pub(crate) mod memo;
pub(crate) mod mode;
pub(crate) mod nesting;
pub(crate) mod pairs;
pub(crate) mod plan;
mod planning;
pub(crate) mod probe;
mod reading;
pub(crate) mod recorder;
pub(crate) mod recording;
mod report;
pub(crate) mod room;
pub(crate) mod rules;
pub(crate) mod session;
pub(crate) mod state;
pub(crate) mod store;
pub(crate) mod table;
pub(crate) mod tracked;
pub(crate) mod values;
pub(crate) mod wants;

/// A threshold that changes no result. With `--cfg peg_core_strained`, even the proof's short inputs cross it.
const fn tuned<T: Copy>(usual: T, strained: T) -> T {
    if cfg!(peg_core_strained) { strained } else { usual }
}

/// Why a parser gave no value.
// As wide as a position, so that a `Step<()>` is returned in two registers.
#[repr(usize)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// An ordinary failure: the next alternative is tried.
    Mismatch,
    /// A failure after a cut: only a lookahead or a recovery contains it.
    Cut,
    /// No form of the grammar contains it. The reason is in `State::halt`.
    Halt,
}

/// A value and the position after it, or the reason that there is none.
pub type Step<T> = Result<(T, usize), Stop>;

/// Where a parser ended, or why it did not match.
pub type Outcome = Result<usize, Stop>;

/// A step without its value.
///
/// # Errors
/// The step's.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn outcome<T>(result: &Step<T>) -> Outcome {
    match result {
        Ok((_, end)) => Ok(*end),
        Err(stop) => Err(*stop),
    }
}

/// `?` for a [`Step`], without the `Try` calls that a debug build compiles once per value type.
macro_rules! step {
    ($step:expr) => {
        match $step {
            Ok(matched) => matched,
            Err(stop) => return Err(stop),
        }
    };
}
pub(crate) use step;
