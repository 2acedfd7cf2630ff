//! Why a parser ended with [`Stop::Halt`](super::Stop::Halt), which no form of the grammar contains.

use alloc::boxed::Box;
use alloc::string::String;

use crate::error::{Error, ErrorKind};

pub(crate) enum Halt {
    /// The memo table has the parser return to a point further out, where the match goes on.
    Unwind(Unwind),
    /// The match has to start again, because it has returned to an environment of which it had no clone.
    LostEnv,
    /// The match is over.
    End(End),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unwind {
    /// The table has come into use, and the nest of calls around the trouble is made again with it.
    Retry,
    /// The outermost probe has gone far beyond the trouble. Its parser is built without waiting for the outcome.
    GiveUp,
    /// The innermost probe has met a run that it cannot replay, and so would cost as much as building.
    Futile,
}

pub(crate) enum End {
    /// The parser needs more input, and none can be had during this pass.
    Starved,
    /// A limit was passed.
    Fault(Box<Fault>),
    /// An earlier stage of the pipeline failed.
    Upstream(Error),
}

pub(crate) struct Fault {
    pub(super) kind: ErrorKind,
    pub(super) at: usize,
    pub(super) message: String,
}

impl Halt {
    pub(crate) fn is(&self, unwind: Unwind) -> bool {
        matches!(self, Self::Unwind(own) if *own == unwind)
    }
}
