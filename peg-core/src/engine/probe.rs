//! Running a parser for its outcome before it is built, so that the memo table can say what mismatches.

use super::checkpoint::{Checkpoint, Effects};
use super::context::Context;
use super::halt::Unwind;
use super::key::Key;
use super::table::Probe;
use super::{Outcome, Stop};
use crate::input::Input;

/// What is known about a parser that is probed.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// Tells it from the others.
    pub key: Key,
    /// Whatever tries it restores the log after a mismatch.
    pub undoes_log: bool,
    /// Its outcome depends on no binding.
    pub replayable: bool,
    /// It may get to a `memo`.
    pub has_memo: bool,
}

impl Site {
    /// A parser in a tree built by hand.
    pub(crate) const UNKNOWN: Self = Self { key: Key::NONE, undoes_log: true, replayable: false, has_memo: true };
}

impl<I: Input, E> Context<'_, I, E> {
    /// Runs a parser for its outcome before it is built, while the memo table is in use.
    #[cold]
    pub(crate) fn rehearse(
        &mut self,
        key: Key,
        has_memo: bool,
        decide: &dyn Fn(&mut Self) -> Outcome,
        at: usize,
    ) -> Result<(), Stop> {
        if self.memoising && self.begin_probe(Site { key, undoes_log: false, replayable: false, has_memo }, at)? {
            let outcome = decide(self);
            self.end_probe(outcome)?;
        }
        Ok(())
    }

    /// The memo table holds no values, so a parser is built only once it is known not to mismatch. Gives whether it
    /// has to run for its outcome, which [`Self::end_probe`] then gets.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn begin_probe(&mut self, site: Site, at: usize) -> Result<bool, Stop> {
        // In registers, and not behind a pointer.
        self.plan_probe(site.key, site.undoes_log, (site.replayable, site.has_memo), at)
    }

    #[cold]
    #[inline(never)]
    fn plan_probe(
        &mut self,
        site: Key,
        undoes_log: bool,
        (replayable, has_memo): (bool, bool),
        at: usize,
    ) -> Result<bool, Stop> {
        let has_memo = has_memo && self.state.table().has_explicit_entries;
        if site == Key::NONE && !has_memo {
            return Ok(false);
        }
        let key = self.key_here(if site == Key::NONE { Key::ROOT } else { site }, at).with(0);
        match self.recall(key, at) {
            Some((Ok(_), _)) => return Ok(false),
            Some((Err(_), _)) => return Err(Stop::Mismatch),
            None => self.open_frame(key, at),
        }
        let (checkpoint, replayable) = (self.trial(Effects::ALL, at), replayable && site != Key::NONE);
        // The first probe to meet such a change goes on, to find the parts that can be replayed. `memo` replays any.
        let known: usize = if has_memo { 0 } else { self.state.table().len() };
        let (mark, window) = (self.mark(), self.window);
        let probes = &mut self.state.table().probes;
        if let Some(outer) = probes.last_mut() {
            outer.nested = true;
        }
        probes.push(Probe { at, checkpoint, mark, window, undoes_log, replayable, nested: false, known, key });
        Ok(true)
    }

    /// Undoes a probe. Gives `Ok` if the parser has to run again. A mismatch leaves its errors logged, as that of the
    /// parser itself would, unless its site restores the log.
    #[cold]
    #[inline(never)]
    pub(crate) fn end_probe(&mut self, outcome: Outcome) -> Result<(), Stop> {
        let Some(probe) = self.state.table().probes.pop() else { unreachable!("each probe ends once") };
        let keeps_log = outcome == Err(Stop::Mismatch) && !probe.undoes_log;
        self.settle(Checkpoint { log: probe.checkpoint.log.filter(|_| !keeps_log), ..probe.checkpoint }, false);
        self.window = probe.window;
        let decision = match outcome {
            Err(Stop::Halt) if self.state.halt.is(Unwind::GiveUp) && self.state.table().probes.is_empty() => Ok(0),
            Err(Stop::Halt) if self.state.halt.is(Unwind::Futile) => Ok(0),
            Ok(_) | Err(Stop::Cut) => Ok(0),
            Err(stop) => Err(stop),
        };
        // Repeating a probe that builds would double the work at each level. Leaving one out is never wrong, so that
        // much is remembered even where the outcome depends on bindings or on the environment.
        match decision {
            Ok(_)
                if probe.nested
                    && self.memoising
                    && !(outcome == Err(Stop::Halt) && self.state.halt.is(Unwind::GiveUp)) =>
            {
                self.state.table().store_end(probe.key, probe.at, 0);
            }
            Err(Stop::Mismatch) if probe.nested && probe.replayable => self.store_frame(decision, None),
            _ => {}
        }
        self.close_frame();
        self.rewind(probe.mark);
        decision.map(drop)
    }
}
