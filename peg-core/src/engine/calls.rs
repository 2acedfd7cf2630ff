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
    /// The rule has to run, and then [`Context::end_call`].
    Run {
        memoised: bool,
    },
    Done(Outcome),
}

impl<I: Input, E> Context<'_, I, E> {
    #[inline(always)]
    pub(crate) fn is_tracing<M: Mode>(&self) -> bool {
        M::TRACES && self.state.trace.is_some()
    }

    /// Starts the call that [`Self::enter`] has turned away. `instance` is `NONE` unless a remembered outcome will do.
    #[cold]
    #[inline(never)]
    pub(crate) fn begin_call(&mut self, rule: &'static &'static str, instance: Key, at: usize) -> Entry {
        if let Some(trace) = &mut self.state.trace {
            let (depth, start, seen): (usize, usize, usize) = (trace.open.len(), self.view.root(at), trace.seen);
            trace.open.push(trace.calls.len());
            trace.calls.push(Call { rule, depth, start, outcome: Err(Stop::Halt), remembered: false, seen });
        }
        let memoised: bool = self.memoising && instance != Key::NONE;
        if memoised {
            let key: Key = self.key_here(instance.with_address(rule));
            if let Some((outcome, _)) = self.recall(key, at) {
                self.trace_end(outcome, true);
                return Entry::Done(outcome);
            }
            self.open_frame(key, at);
        }
        // The rule's code counts the call again, and this time lets it in.
        self.fuel += 1;
        Entry::Run { memoised }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn end_call(&mut self, memoised: bool, outcome: Outcome) {
        if memoised {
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
