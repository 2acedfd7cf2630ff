//! The part of a parse's state that only cold code touches.

use alloc::boxed::Box;
use alloc::string::String;

use super::Stop;
use super::budget::Budget;
use super::calls::Recorder;
use super::failures::Failures;
use super::log::Log;
use super::memo::Table;
use crate::error::{Error, ErrorKind};

/// The limits of one match.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) depth: usize,
    /// `None` stands for a budget that grows with the input.
    pub(crate) steps: Option<u64>,
    pub(crate) memoise_all: bool,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self {
        // Without `std` the stack cannot grow.
        depth: if cfg!(feature = "std") { 5000 } else { 1024 },
        steps: None,
        memoise_all: false,
    };
    /// Enough to reach a parser's first literal or class.
    pub(super) const GLANCE: Self = Self { steps: Some(64), ..Self::DEFAULT };
}

/// Why a parser ended with [`Stop::Halt`].
pub(crate) enum Halt {
    /// The memo table has come into use, and the nest of calls around the trouble has to start again with it.
    Retry,
    /// The whole match has to start again.
    Restart,
    /// The match has to start again on a larger stack, which it ran out of at this position.
    OutOfStack(usize),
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

pub(crate) struct State {
    pub(crate) limits: Limits,
    pub(crate) halt: Halt,
    /// The offset of position 0 in the whole input.
    pub(crate) origin: usize,
    pub(super) budget: Budget,
    pub(crate) failures: Failures,
    pub(crate) log: Log,
    table: Option<Box<Table>>,
    pub(crate) trace: Option<Box<Recorder>>,
}

impl State {
    #[inline]
    pub(super) fn new(limits: Limits, budget: Budget) -> Self {
        let (failures, log): (Failures, Log) = (Failures::default(), Log::default());
        Self { limits, halt: Halt::Restart, origin: 0, budget, failures, log, table: None, trace: None }
    }

    pub(crate) fn table(&mut self) -> &mut Table {
        self.table.get_or_insert_default()
    }

    pub(super) fn parts(&mut self) -> (&Table, &mut Failures, &mut Log) {
        (self.table.get_or_insert_default(), &mut self.failures, &mut self.log)
    }

    /// Frees the entries of the memo table. The runs that are in progress may still be stored.
    pub(super) fn forget(&mut self) {
        if let Some(table) = &mut self.table {
            table.clear();
        }
    }

    #[cold]
    pub(crate) fn stop(&mut self, halt: Halt) -> Stop {
        self.halt = halt;
        Stop::Halt
    }

    #[cold]
    pub(crate) fn fault(&mut self, kind: ErrorKind, at: usize, message: String) -> Stop {
        self.stop(Halt::Fault(Box::new(Fault { kind, at, message })))
    }
}
