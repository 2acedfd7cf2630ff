//! The part of a parse's state that only cold code touches.

use alloc::boxed::Box;
use alloc::string::String;
use core::cell::OnceCell;
use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};

use super::Stop;
use super::budget::Budget;
use super::calls::Recorder;
use super::failures::Failures;
use super::log::Log;
use super::memo::Table;
use crate::error::{Error, ErrorKind};
use crate::stack::Spare;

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
    /// The outermost probe has gone far beyond the trouble. Its parser is built without waiting for the outcome.
    GiveUp,
    /// The innermost probe has met a run that changes the environment, and so would cost as much as building.
    Futile,
    /// The whole match has to start again.
    Restart,
    /// The match has to start again, because it has returned to an environment of which it had no clone.
    LostEnv,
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

/// The input that is left, when one match of many has failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tail {
    Ignored,
    /// The first spaced rule to run is asked whether all from here on is blank.
    From(usize),
    Blank,
}

pub(crate) struct State {
    pub(crate) halt: Halt,
    pub(crate) tail: Tail,
    pub(super) budget: Budget,
    pub(crate) failures: Failures,
    pub(crate) log: Log,
    pub(super) spare: Spare,
    table: Option<Box<Table>>,
    pub(crate) trace: Option<Box<Recorder>>,
}

/// A [`State`] that is made when it is first needed. Making one would take a short parse as long as parsing.
pub(crate) struct LazyState {
    pub(crate) limits: Limits,
    /// Where the parse starts.
    start: usize,
    /// The code that makes and drops it stays out of line, so that it is not compiled in each user's crate.
    state: ManuallyDrop<OnceCell<State>>,
}

impl LazyState {
    #[inline(always)]
    pub(super) fn new(limits: Limits, start: usize) -> Self {
        Self { limits, start, state: ManuallyDrop::new(OnceCell::new()) }
    }

    #[inline(always)]
    pub(super) fn if_made(&mut self) -> Option<&mut State> {
        self.state.get_mut()
    }

    #[cold]
    #[inline(never)]
    fn make(&self) -> &State {
        self.state.get_or_init(|| State {
            halt: Halt::Restart,
            tail: Tail::Ignored,
            budget: Budget::new(self.limits, 0, self.start),
            failures: Failures::default(),
            log: Log::default(),
            spare: Spare::default(),
            table: None,
            trace: None,
        })
    }

    #[inline(never)]
    fn release(&mut self) {
        self.state.take();
    }
}

impl Drop for LazyState {
    #[inline]
    fn drop(&mut self) {
        if self.state.get().is_some() {
            self.release();
        }
    }
}

impl Deref for LazyState {
    type Target = State;

    #[inline]
    fn deref(&self) -> &State {
        self.state.get().unwrap_or_else(|| self.make())
    }
}

impl DerefMut for LazyState {
    #[inline]
    fn deref_mut(&mut self) -> &mut State {
        let _: &State = self;
        let Some(state) = self.state.get_mut() else { unreachable!("it has just been made") };
        state
    }
}

impl State {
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
