//! Points that a parse can return to, and probes, which find out whether it would.

use super::context::{Context, Window};
use super::key::Key;
use super::log::Rope;
use super::state::Halt;
use super::tape;
use super::tracked::Mark;
use super::{Outcome, Stop};
use crate::input::Input;

/// What the parsers at a site may have changed by the time that the parse returns there.
#[derive(Clone, Copy, Debug)]
pub struct Effects {
    /// The environment.
    pub env: bool,
    /// The errors that `recover` has logged.
    pub log: bool,
}

impl Effects {
    /// Those of most parsers.
    pub const NONE: Self = Self { env: false, log: false };
    /// Those of a tree built by hand.
    pub const ALL: Self = Self { env: true, log: true };
}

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

/// Everything that backtracking undoes, besides the position and the bindings.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    env: Option<Mark>,
    log: Option<Rope>,
}

impl Checkpoint {
    /// One that is never closed.
    pub(crate) const UNUSED: Self = Self { env: None, log: None };
}

/// A run for the outcome alone, before one that builds.
pub(super) struct Probe {
    at: usize,
    checkpoint: Checkpoint,
    mark: tape::Mark,
    window: Window,
    /// Its site restores the log after a mismatch.
    undoes_log: bool,
    replayable: bool,
    /// Something inside it had to build a value after all, with probes of its own.
    nested: bool,
    /// It is futile if it meets a change to the environment in one of so many first entries of the table.
    pub(super) known: usize,
    key: Key,
}

impl<I: Input, E> Context<'_, I, E> {
    #[inline(always)]
    pub(crate) fn checkpoint(&mut self, effects: Effects, at: usize) -> Checkpoint {
        Checkpoint {
            env: if const { size_of::<E>() == 0 } { None } else { self.env.mark(effects.env, at) },
            log: if effects.log { Some(self.logged) } else { None },
        }
    }

    /// Closes a checkpoint, and keeps or undoes what has happened since.
    #[inline(always)]
    pub(crate) fn settle(&mut self, checkpoint: Checkpoint, keep: bool) {
        if const { size_of::<E>() != 0 }
            && let Some((undone, span)) = self.env.close(checkpoint.env, keep)
        {
            self.abandon(undone, span.start, span.end);
        }
        if let (Some(log), false) = (checkpoint.log, keep) {
            self.logged = log;
        }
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
        let has_memo: bool = has_memo && self.state.table().has_explicit_entries;
        if site == Key::NONE && !has_memo {
            return Ok(false);
        }
        let key: Key = self.key_here(if site == Key::NONE { Key::ROOT } else { site }).with(0);
        match self.recall(key, at) {
            Some((Ok(_), _)) => return Ok(false),
            Some((Err(_), _)) => return Err(Stop::Mismatch),
            None => self.open_frame(key, at),
        }
        let (checkpoint, replayable) = (self.checkpoint(Effects::ALL, at), replayable && site != Key::NONE);
        // The first probe to meet such a change goes on, to find the parts that can be replayed. `memo` replays any.
        let known: usize = if has_memo { 0 } else { self.state.table().len() };
        let (mark, window): (tape::Mark, Window) = (self.mark(), self.window);
        let probes = &mut self.state.table().probes;
        if let Some(outer) = probes.last_mut() {
            outer.nested = true;
        }
        probes.push(Probe { at, checkpoint, mark, window, undoes_log, replayable, nested: false, known, key });
        Ok(true)
    }

    /// Where the outermost probe started, unless there is none that may be given up.
    pub(super) fn outermost_probe(&mut self) -> Option<usize> {
        if !self.memoising || self.is_explaining() || self.state.trace.is_some() {
            return None;
        }
        self.state.table().probes.first().map(|probe| probe.at)
    }

    pub(super) fn is_giving_up(&self) -> bool {
        matches!(self.state.halt, Halt::GiveUp)
    }

    /// Undoes a probe. Gives `Ok` if the parser has to run again. A mismatch leaves its errors logged, as that of the
    /// parser itself would, unless its site restores the log.
    #[cold]
    #[inline(never)]
    pub(crate) fn end_probe(&mut self, outcome: Outcome) -> Result<(), Stop> {
        let Some(probe) = self.state.table().probes.pop() else { unreachable!("each probe ends once") };
        let keeps_log: bool = outcome == Err(Stop::Mismatch) && !probe.undoes_log;
        self.settle(Checkpoint { log: probe.checkpoint.log.filter(|_| !keeps_log), ..probe.checkpoint }, false);
        self.window = probe.window;
        let decision: Outcome = match outcome {
            Err(Stop::Halt) if self.is_giving_up() && self.state.table().probes.is_empty() => Ok(0),
            Err(Stop::Halt) if matches!(self.state.halt, Halt::Futile) => Ok(0),
            Ok(_) | Err(Stop::Cut) => Ok(0),
            Err(stop) => Err(stop),
        };
        // Repeating a probe that builds would double the work at each level. Leaving one out is never wrong, so that
        // much is remembered even where the outcome depends on bindings or on the environment.
        match decision {
            Ok(_) if probe.nested && self.memoising && !(outcome == Err(Stop::Halt) && self.is_giving_up()) => {
                self.state.table().store_end(probe.key, probe.at, 0);
            }
            Err(Stop::Mismatch) if probe.nested && probe.replayable => self.store_frame(decision, None, true),
            _ => {}
        }
        self.close_frame();
        self.rewind(probe.mark);
        decision.map(drop)
    }
}
