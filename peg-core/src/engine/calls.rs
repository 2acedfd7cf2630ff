//! The cold path of a rule's call, which memoises it and traces it.

use alloc::vec::Vec;

use super::context::Context;
use super::key::Key;
use super::mode::Mode;
use super::{Outcome, Stop};
use crate::input::Input;

/// A call of a rule in a trace.
#[derive(Clone, Debug)]
pub(crate) struct Call {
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
    pub(crate) calls: Vec<Call>,
    /// The calls that have not ended.
    open: Vec<usize>,
    seen: usize,
}

/// How a call goes on.
pub(crate) enum Entry {
    /// The rule has to run. In a trace, [`Context::end_call`] has to follow.
    Run,
    /// The same, and that has to follow in any case.
    RunInFrame,
    Done(Outcome),
}

impl<I: Input, E> Context<'_, I, E> {
    #[inline(always)]
    pub(crate) fn is_tracing<M: Mode>(&self) -> bool {
        M::TRACES && self.state.trace.is_some()
    }

    /// For a call that is about to be counted again.
    #[inline(always)]
    pub(crate) fn uncount_call(&mut self) {
        self.fuel += 1;
    }

    /// Starts the call that [`Self::enter`] has turned away. `instance` is `NONE` unless a remembered outcome will do.
    #[cold]
    #[inline(never)]
    pub(crate) fn begin_call(&mut self, rule: &'static &'static str, instance: Key, at: usize) -> Entry {
        if let Err(stop) = self.check_call(at) {
            return Entry::Done(Err(stop));
        }
        if let Some(trace) = &mut self.state.trace {
            let (depth, start, seen): (usize, usize, usize) = (trace.open.len(), self.view.root(at), trace.seen);
            trace.open.push(trace.calls.len());
            trace.calls.push(Call { rule, depth, start, outcome: Err(Stop::Halt), remembered: false, seen });
        }
        if !self.memoising || instance == Key::NONE {
            return Entry::Run;
        }
        let key: Key = self.key_here(instance.with_address(rule));
        if let Some((outcome, _)) = self.recall(key, at) {
            self.trace_end(outcome, true);
            return Entry::Done(outcome);
        }
        self.open_frame(key, at);
        Entry::RunInFrame
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn end_call(&mut self, has_frame: bool, outcome: Outcome) {
        if has_frame {
            if self.is_worth_storing() {
                self.store_frame(outcome, None, true);
            }
            self.close_frame();
        }
        self.trace_end(outcome, false);
    }

    fn trace_end(&mut self, outcome: Outcome, remembered: bool) {
        if let Some(trace) = &mut self.state.trace
            && let Some(call) = trace.open.pop()
        {
            let outcome: Outcome = outcome.map(|end| self.view.root_end(end));
            trace.seen = trace.seen.max(outcome.unwrap_or(0));
            (trace.calls[call].outcome, trace.calls[call].remembered) = (outcome, remembered);
        }
    }
}
