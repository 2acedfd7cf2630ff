//! What every combinator runs on.
//!
//! A parse first takes the *fast* path, which keeps no records and gives up on anything unusual.
//! The *careful* path runs the same tree, and can also gather expectations, memoise, recover and
//! grow the stack. [`session`] moves between the two.

pub(crate) mod attempt;
pub(crate) mod context;
pub(crate) mod erased;
pub(crate) mod explain;
pub(crate) mod failures;
pub(crate) mod log;
pub(crate) mod memo;
pub(crate) mod mode;
pub(crate) mod session;
pub(crate) mod stack;
pub(crate) mod state;
pub(crate) mod tracked;

/// Why a parser gave no value.
// As wide as a position, so that a `Step<()>` is returned in two registers.
#[repr(usize)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// An ordinary failure: the next alternative is tried.
    Mismatch,
    /// A failure after a cut: only a lookahead or a recovery contains it.
    Cut,
    /// Nothing contains it. The reason is in [`state::State::halt`].
    Halt,
}

/// A value and the position after it, or the reason that there is none.
pub type Step<T> = Result<(T, usize), Stop>;

/// A step without its value.
#[inline]
pub(crate) fn outcome<T>(result: &Step<T>) -> Result<usize, Stop> {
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
