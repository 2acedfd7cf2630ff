//! The part of a parse's state that only cold code touches.

use alloc::boxed::Box;
use alloc::string::String;
use core::cell::OnceCell;
use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};

use super::Stop;
use super::budget::Budget;
use super::failures::Failures;
use super::halt::{End, Fault, Halt};
use super::limits::Limits;
use super::log::Log;
use super::plan::Plan;
use super::recorder::Recorder;
use super::table::Table;
use crate::error::ErrorKind;
use crate::stack::Spare;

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
    pub(crate) plan: Plan,
    pub(super) spare: Spare,
    table: Option<Box<Table>>,
    pub(crate) trace: Option<Box<Recorder>>,
}

/// A [`State`] that is made when it is first needed. Making one would take a short parse as long as parsing.
pub(crate) struct LazyState {
    pub(crate) limits: Limits,
    /// How many calls from Rust code, and how many sets of bindings, have been told apart by a number.
    pub(crate) entries: u64,
    /// Where the parse starts.
    start: usize,
    /// The code that makes and drops it stays out of line, so that it is not compiled in each user's crate.
    state: ManuallyDrop<OnceCell<State>>,
}

impl LazyState {
    #[inline(always)]
    pub(super) fn new(limits: Limits, start: usize) -> Self {
        Self { limits, entries: 0, start, state: ManuallyDrop::new(OnceCell::new()) }
    }

    #[inline(always)]
    pub(super) fn if_made(&mut self) -> Option<&mut State> {
        self.state.get_mut()
    }

    #[cold]
    #[inline(never)]
    fn make(&self) -> &State {
        self.state.get_or_init(|| State {
            halt: Halt::End(End::Starved),
            tail: Tail::Ignored,
            budget: Budget::new(self.limits, 0, self.start),
            failures: Failures::default(),
            log: Log::default(),
            plan: Plan::default(),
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
        self.stop(Halt::End(End::Fault(Box::new(Fault { kind, at, message }))))
    }
}
