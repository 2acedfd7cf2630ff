//! The start of a match whose environment is inert.

use super::checkpoint::Effects;
use super::context::Context;
use super::plan::{Stage, Writes};
use super::{Outcome, Stop};
use crate::input::Input;

impl<I: Input, E> Context<'_, I, E> {
    /// Runs `decide` for the outcome of the match from `at`. If that is a match, what follows can write without a clone.
    #[inline(never)]
    pub(crate) fn plan(&mut self, decide: &dyn Fn(&mut Self) -> Outcome, at: usize) -> Result<(), Stop> {
        let (farthest, overflow, window) = (self.state.budget.farthest, self.overflow, self.window);
        self.state.plan.begin();
        self.stage = Stage::Planning;
        let checkpoint = self.trial(Effects::ALL, at);
        let outcome = decide(self);
        self.settle(checkpoint, false);
        outcome?;
        // If the rule is a table, its last operator has lowered the ceiling.
        self.window = window;
        self.state.plan.finish();
        self.state.budget.read_again(self.fuel, self.view.place(at), farthest);
        self.env.give_up_start(at);
        // All that the match depends on has been read, and a reader that is not ready must not end it half written.
        (self.stage, self.overflow, self.source) = (Stage::Following, overflow, None);
        Ok(())
    }

    /// Whether the code that mentions `env` runs. Where it does not, the run still counts as having met it.
    #[inline(always)]
    pub(crate) fn makes_writes(&self) -> bool {
        if self.writes == Writes::Skipped {
            self.env.read();
        }
        self.writes != Writes::Skipped
    }
}
