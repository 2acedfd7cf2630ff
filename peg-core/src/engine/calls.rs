//! The cold path of a rule's call, which memoises it and traces it.

use super::context::Context;
use super::key::Key;
use super::mode::Mode;
use super::recorder::TracedCall;
use super::{Outcome, Stop};
use crate::input::Input;

/// How a call goes on.
pub(crate) enum Start {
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

    /// Starts the call that [`Self::enter`] has turned away. `instance` is `NONE` unless a remembered outcome will do.
    #[cold]
    #[inline(never)]
    pub(crate) fn begin_call(&mut self, rule: &'static &'static str, instance: Key, at: usize) -> Start {
        if let Err(stop) = self.check_call(at) {
            return Start::Done(Err(stop));
        }
        self.trace_start(rule, at);
        if !self.memoising || instance == Key::NONE {
            return Start::Run;
        }
        let key = self.key_here(instance.with_address(rule), at);
        if let Some((outcome, _)) = self.recall(key, at) {
            self.trace_end(outcome, true);
            return Start::Done(outcome);
        }
        self.open_frame(key, at);
        Start::RunInFrame
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn end_call(&mut self, has_frame: bool, outcome: Outcome) {
        if has_frame {
            if self.is_worth_storing() {
                self.store_frame(outcome, None);
            }
            self.close_frame();
        }
        self.trace_end(outcome, false);
    }

    #[cold]
    pub(crate) fn trace_start(&mut self, rule: &'static str, at: usize) {
        if let Some(trace) = &mut self.state.trace {
            let inside = |outer: &usize| trace.calls[*outer].depth + usize::from(!trace.calls[*outer].rule.is_empty());
            let (depth, start, seen) = (trace.open.last().map_or(0, inside), self.view.root(at), trace.seen);
            trace.open.push(trace.calls.len());
            trace.calls.push(TracedCall { rule, depth, start, outcome: Err(Stop::Halt), remembered: false, seen });
        }
    }

    fn trace_end(&mut self, outcome: Outcome, remembered: bool) {
        if let Some(trace) = &mut self.state.trace
            && let Some(call) = trace.open.pop()
        {
            let outcome = outcome.map(|end| self.view.root_end(end));
            trace.seen = trace.seen.max(outcome.unwrap_or(0));
            (trace.calls[call].outcome, trace.calls[call].remembered) = (outcome, remembered);
        }
    }
}
