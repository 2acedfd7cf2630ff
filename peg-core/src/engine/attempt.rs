//! Trying a parser at a point that the parse can return to.

use super::context::Context;
use super::erased::Erased;
use super::log::Rope;
use super::memo::Key;
use super::mode::{Careful, Mode};
use super::state::Halt;
use super::tracked::Mark;
use super::{Step, Stop};
use crate::{Input, Parser};

/// Its address is the key that marks where a probe held other probes.
static NESTING_PROBE: u8 = 0;

/// What the macro has proved about the parsers that a choice, an option or a loop tries.
#[derive(Clone, Copy, Debug)]
pub struct Hints {
    /// They may change `env` and then fail.
    pub undo_env: bool,
    /// Matching them first leaves the rule's bindings as they were.
    pub may_probe: bool,
}

impl Hints {
    /// The hints of most parsers.
    pub const PLAIN: Self = Self { undo_env: false, may_probe: true };
    /// The hints of a tree built by hand.
    pub(crate) const UNKNOWN: Self = Self { undo_env: true, may_probe: true };
}

/// Everything that backtracking undoes, besides the position.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    env: Option<Mark>,
    log: Rope,
}

impl<I: Input, E> Context<'_, I, E> {
    #[inline(always)]
    pub(crate) fn checkpoint<M: Mode>(&mut self, undo_env: bool) -> Checkpoint {
        Checkpoint { env: self.env.mark(undo_env), log: if M::CAREFUL { self.state.log.current } else { None } }
    }

    /// Closes a checkpoint, and keeps or undoes what has happened since.
    #[inline(always)]
    pub(crate) fn settle<M: Mode>(&mut self, checkpoint: Checkpoint, keep: bool) {
        self.env.close(checkpoint.env, keep);
        if M::CAREFUL && !keep {
            self.state.log.current = checkpoint.log;
        }
    }

    /// Runs `parser`, and undoes its effects if it mismatches.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn attempt<M: Mode, P: Parser<I, E>>(
        &mut self,
        parser: &P,
        hints: Hints,
        mode: M,
        at: usize,
    ) -> Step<M::Out<P::Output>> {
        if M::CAREFUL {
            return mode.adopt(self.attempt_carefully(parser, hints, mode.flags(), at));
        }
        let checkpoint: Checkpoint = self.checkpoint::<M>(hints.undo_env);
        let result: Step<M::Out<P::Output>> = parser.run(mode, self, at);
        self.settle::<M>(checkpoint, !matches!(result, Err(Stop::Mismatch)));
        result
    }

    pub(crate) fn attempt_carefully<T>(
        &mut self,
        parser: &dyn Erased<I, E, T>,
        hints: Hints,
        mode: Careful,
        at: usize,
    ) -> Step<Option<T>> {
        if self.state.memoising && hints.may_probe && !mode.only_matches() {
            self.probe(parser, at)?;
        }
        let checkpoint: Checkpoint = self.checkpoint::<Careful>(hints.undo_env);
        let result: Step<Option<T>> = parser.run_carefully(mode, self, at);
        self.settle::<Careful>(checkpoint, !matches!(result, Err(Stop::Mismatch)));
        result
    }

    /// Decides with the memo table's help before anything is built, so that no value is built twice.
    ///
    /// A predicate makes a probe build values after all, with probes of their own. Repeating such a
    /// probe whenever its place is built would double the work at each level of nesting, so a repeat
    /// gives up where it would nest.
    fn probe<T>(&mut self, parser: &dyn Erased<I, E, T>, at: usize) -> Result<(), Stop> {
        if self.state.scope == Key::NONE && !self.state.explicit_memo {
            return Ok(());
        }
        if self.state.probe_is_repeat {
            return Err(self.state.stop(Halt::NestedProbe));
        }
        let site: Key = Key::ROOT.with_address(&NESTING_PROBE);
        let site: Key = if self.state.scope == Key::NONE { site } else { site.and(self.state.scope) };
        self.state.probes += 1;
        self.state.probe_is_repeat = self.state.memo.is_marked(site, at);
        let (window, probes, failures) = (self.meter.window, self.state.probes, self.state.failures.open());
        let checkpoint: Checkpoint = self.checkpoint::<Careful>(true);
        let outcome: Result<(), Stop> = parser.run_carefully(Careful::MATCH, self, at).map(drop);
        let gave_up: bool = matches!((outcome, &self.state.halt), (Err(Stop::Halt), Halt::NestedProbe));
        self.settle::<Careful>(checkpoint, !gave_up && matches!(outcome, Err(Stop::Cut | Stop::Halt)));
        (self.meter.window, self.state.probe_is_repeat) = (window, false);
        if gave_up {
            self.state.failures.discard(failures);
            return Ok(());
        }
        self.state.failures.merge(failures);
        if outcome.is_ok() && self.state.probes != probes {
            self.state.memo.mark(site, at);
        }
        outcome
    }
}
