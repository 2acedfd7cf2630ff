//! Trying drafts, and the budget for that.

use alloc::vec::Vec;
use core::ops::Range;

use super::buffer::Workspace;
use super::draft::Draft;
use super::edit::Edit;
use crate::engine::event_log::Detail;
use crate::error::Error;
use crate::tools::runner::{Run, Runner};
use crate::tools::subject::Material;
use crate::tools::tokens::Lexer;

/// An edit is good if so many tokens after it parse.
const TOKENS_TO_PARSE: usize = 3;
/// Copying so many bytes counts as a step.
const BYTES_PER_STEP: usize = 8;
/// Steps that may be taken at first, and more for each byte that has been passed.
type Allowance = (u64, u64);
/// Within this, searches compare all their candidates, and combine them.
const THOROUGH: Allowance = (4_000_000, 100);
/// Within this, they also go far back. That costs most and helps least often, so it must not starve the rest.
const WIDE: Allowance = (1_500_000, 100);
/// Searches that find nothing may take this, and all work half of the budget. Beyond that, input is skipped unread.
const IN_VAIN: Allowance = (1_000_000, 30);
const HALF: Allowance = (BUDGET.0 / 2, BUDGET.1 / 2);
/// The budget, unless the user has set one. It is that of a parse.
const BUDGET: Allowance = (crate::engine::budget::DEFAULT_STEPS, crate::engine::budget::DEFAULT_RATE);

/// Why a repair ends without a text.
pub(super) enum GiveUp {
    /// The parser cannot read any text but the caller's.
    Unsupported,
    OutOfSteps(u64),
    /// No text was found that the grammar accepts.
    Hopeless,
    /// A run has passed this limit, at that position in the input.
    Limit(Error, usize),
}

/// How far a draft has got.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub(super) is_done: bool,
    /// In the draft, and in the input.
    pub(super) reach: usize,
    pub(super) origin: usize,
}

impl Progress {
    pub(super) fn beats(self, other: Self) -> bool {
        (self.is_done, self.origin) > (other.is_done, other.origin) && !other.is_done
    }
}

/// Edits for one failure, and how far the parse gets with them.
#[derive(Clone)]
pub(super) struct Fix {
    pub(super) edits: Vec<Edit>,
    pub(super) progress: Progress,
    /// The parse goes on for some tokens, or to its end.
    pub(super) is_good: bool,
}

pub(super) struct Trials<'a> {
    pub(super) runner: Runner<'a>,
    pub(super) input: &'a [u8],
    pub(super) lexer: Lexer,
    /// The input is only the start of one, so getting to its end is enough.
    pub(super) is_prefix: bool,
    /// Where in the input the current failure lies.
    pub(super) failure: usize,
    /// The steps of the searches that have found nothing.
    pub(super) in_vain: u64,
    workspace: Workspace<'a>,
    scratch: Draft,
}

impl<'a> Trials<'a> {
    pub(super) fn new(mut runner: Runner<'a>, input: &'a [u8], is_prefix: bool) -> Self {
        let is_utf8: bool = runner.subject.is_utf8();
        let (lexer, workspace) = (Lexer::new(runner.subject.rule(), is_utf8), Workspace::new(input, is_utf8));
        runner.steps = 0;
        Self { runner, input, lexer, is_prefix, failure: 0, in_vain: 0, workspace, scratch: Draft::default() }
    }

    fn allows(&self, (first, rate): Allowance) -> u64 {
        first + rate * self.failure as u64
    }

    fn budget(&self) -> u64 {
        self.runner.subject.limits().steps.unwrap_or(BUDGET.0 + BUDGET.1 * self.input.len() as u64)
    }

    pub(super) fn is_thorough(&self) -> bool {
        self.runner.steps < self.allows(THOROUGH).min(self.budget() / 2)
    }

    pub(super) fn is_wide(&self) -> bool {
        self.runner.steps < self.allows(WIDE).min(self.budget() / 4)
    }

    /// Whether the default budget will not last unless input is skipped.
    pub(super) fn is_behind(&self) -> bool {
        self.runner.subject.limits().steps.is_none() && self.runner.steps > self.allows(HALF)
    }

    /// The position that the input has to be skipped to, to pay for the work so far.
    pub(super) fn paid_up_to(&self) -> usize {
        let position = |steps: u64, (first, rate): Allowance| steps.saturating_sub(first) / rate;
        let behind: u64 = if self.is_behind() { position(self.runner.steps, HALF) } else { 0 };
        position(self.in_vain, IN_VAIN).max(behind).try_into().unwrap_or(usize::MAX).min(self.input.len())
    }

    pub(super) fn check_budget(&self) -> Result<(), GiveUp> {
        if self.runner.steps > self.budget() { Err(GiveUp::OutOfSteps(self.budget())) } else { Ok(()) }
    }

    /// Runs `start` and then that `rest` of the input.
    pub(super) fn run(&mut self, start: &[u8], rest: Range<usize>, detail: Detail) -> Result<Run, GiveUp> {
        self.check_budget()?;
        self.runner.steps += (start.len() / BYTES_PER_STEP) as u64;
        let material: Option<Material<'_>> = if rest.is_empty() {
            self.runner.material(start)
        } else {
            self.workspace.join(start, rest).map(Material::Other)
        };
        self.runner.run(material.ok_or(GiveUp::Hopeless)?, detail).ok_or(GiveUp::Unsupported)
    }

    pub(super) fn progress(&self, draft: &Draft, run: &Run) -> Progress {
        let is_at_end: bool = run.reach == draft.text.len() + (self.input.len() - draft.rest);
        // What runs into a limit is no way to go on.
        let reach: usize = if run.limit.is_some() { 0 } else { run.reach };
        Progress { is_done: run.is_valid || (self.is_prefix && is_at_end), reach, origin: draft.origin(reach) }
    }

    pub(super) fn try_draft(&mut self, draft: &Draft, detail: Detail) -> Result<Progress, GiveUp> {
        let run: Run = self.run(&draft.text, draft.rest..self.input.len(), detail)?;
        Ok(self.progress(draft, &run))
    }

    /// How far `draft` gets with the edit, and whether that is past the edit's own text.
    pub(super) fn try_edit(&mut self, draft: &Draft, edit: &Edit) -> Result<(Progress, bool), GiveUp> {
        let mut scratch: Draft = core::mem::take(&mut self.scratch);
        let end: usize = scratch.become_edited(draft, edit, self.input) - (edit.text.len() - edit.tokens.end);
        let progress: Result<Progress, GiveUp> = self.try_draft(&scratch, Detail::Reach);
        self.scratch = scratch;
        progress.map(|progress| (progress, progress.reach >= end || edit.tokens.is_empty()))
    }

    /// Whether the parse has gone on well after an edit for the failure at `failure` in the input.
    pub(super) fn is_good(&self, progress: Progress, edit: &Edit, failure: usize) -> bool {
        let from: usize = edit.range.end.max(failure);
        progress.is_done
            || (progress.origin > from
                && self.lexer.after(self.input, from, TOKENS_TO_PARSE).is_some_and(|goal| progress.origin >= goal))
    }

    /// What `parse` would say of a draft that fails at `reach`.
    pub(super) fn explain(&mut self, draft: &Draft, reach: usize) -> Option<Error> {
        /// A grammar with `recover` would read on to the end.
        const FOLLOWING: usize = 256;

        let end: usize = (draft.origin(reach) + FOLLOWING).clamp(draft.rest, self.input.len());
        self.runner.explain(Material::Other(self.workspace.join(&draft.text, draft.rest..end)?), reach)
    }
}
