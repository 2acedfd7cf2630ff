//! What a parser does when it has run out of fuel: it has the budget reviewed, and acts on that.

use alloc::format;

use super::Stop;
use super::budget::{Budget, GRANT, Review, Sample};
use super::context::Context;
use super::halt::{Halt, Unwind};
use super::plan::Writes;
use crate::error::ErrorKind;
use crate::input::Input;

impl<I: Input, E> Context<'_, I, E> {
    /// Counts work that was done up to `at`.
    #[inline(always)]
    pub(crate) fn charge(&mut self, steps: usize, at: usize) -> Result<(), Stop> {
        if self.spend(steps) || self.refuel(at) { Ok(()) } else { Err(Stop::Halt) }
    }

    /// Sees whether the budget allows the call that has been counted.
    #[cold]
    #[inline(never)]
    pub(crate) fn check_call(&mut self, at: usize) -> Result<(), Stop> {
        self.charge(0, at)
    }

    /// Has to come before any code that may look at the environment. It also pays for the clones made so far.
    ///
    /// # Errors
    /// A halt.
    #[inline(always)]
    pub fn check_env(&mut self, at: usize) -> Result<(), Stop> {
        self.env.note_position(at);
        if self.env.needs_attention() { self.attend_to_env(at) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn attend_to_env(&mut self, at: usize) -> Result<(), Stop> {
        if self.env.is_lost() {
            self.env.learn_from_loss();
            return Err(self.state.stop(Halt::LostEnv));
        }
        let copied = core::mem::take(&mut self.env.copied);
        self.charge_for_copies(copied, at)
    }

    /// Where the outermost probe started, unless there is none that may be given up.
    pub(super) fn outermost_probe(&mut self) -> Option<usize> {
        if !self.memoising || self.is_explaining() || self.state.trace.is_some() {
            return None;
        }
        self.state.table().probes.first().map(|probe| probe.at)
    }

    /// Frees the table's entries, and the environments and values that they refer to.
    fn forget(&mut self) {
        self.state.forget();
        self.env.forget_snapshots();
        *self.store = None;
    }

    /// Counts the steps of cloning large values.
    #[cold]
    pub(crate) fn charge_for_copies(&mut self, steps: usize, at: usize) -> Result<(), Stop> {
        let budget: &mut Budget = &mut self.state.budget;
        budget.withdraw(&mut self.fuel);
        budget.copied += steps as u64;
        budget.copied_in_pass += steps as u64;
        self.charge(1, at)
    }

    /// Reviews the budget, and gives whether the parser may go on.
    #[cold]
    #[inline(never)]
    pub(super) extern "C" fn refuel(&mut self, at: usize) -> bool {
        let (root, limits) = (self.view.root(at), self.state.limits);
        let is_tracing = self.state.trace.is_some();
        let probe = self.outermost_probe().map(|at| self.view.place(self.view.root(at)) as u64);
        let budget: &mut Budget = &mut self.state.budget;
        budget.withdraw(&mut self.fuel);
        budget.farthest = budget.farthest.max(root);
        let now = Sample { steps: budget.granted, place: self.view.place(root) as u64 };
        // A limit of the user's counts steps exactly.
        budget.note_detour(now.steps, self.trail.length > 0 && limits.steps.is_none());
        let review = budget.review(now, self.view.open_elements() as u64, probe, limits);
        self.memoising = budget.is_memoising();
        // Without fuel, each call of a rule takes its cold path, which memoises and traces.
        if !self.memoising && !is_tracing {
            let grant = limits.steps.map_or(GRANT, |most| GRANT.min(most.saturating_sub(budget.taken(now.steps))));
            budget.granted += grant;
            self.fuel = grant.cast_signed();
        }
        match review {
            Review::Proceed => return true,
            Review::Forget => {
                self.forget();
                if probe.is_none() {
                    return true;
                }
                self.state.stop(Halt::Unwind(Unwind::GiveUp))
            }
            Review::GiveUp => self.state.stop(Halt::Unwind(Unwind::GiveUp)),
            Review::Trouble(reread) if !self.is_worth_retrying(at, reread) => return true,
            Review::Trouble(_) => self.state.stop(Halt::Unwind(Unwind::Retry)),

            Review::Exhausted(most) => {
                let cure = if self.state.budget.copied_in_pass > most / 2 {
                    "avoid cloning a large binding or `env` again and again"
                } else if self.view.detours > 0 || self.trail.length > 0 {
                    "follow each pointer once"
                } else if self.writes == Writes::Decide && self.env.has_ever_changed() {
                    // The table cannot help a rule that meets another `env` each time.
                    "write the common start of alternatives once, as in `a (b / c)`, keep `env` small, `Clone` and `PartialEq`"
                } else {
                    "keep the parameters that tests read small, `Clone` and `PartialEq`, put `memo` around the rules that are read again"
                };
                let message =
                    format!("parsing took more than {most} steps: {cure}, or raise the limit with `.max_steps(…)`");
                self.state.fault(ErrorKind::TooManySteps, at, message)
            }
        };
        false
    }
}
