//! The ways to run a parser: once, again and again, over a reader, or with a trace.

pub(crate) mod limits;
pub(crate) mod once;
#[cfg(feature = "std")]
mod reading;
#[cfg(feature = "std")]
pub(crate) mod records;
pub(crate) mod tokens;
pub(crate) mod trace;
