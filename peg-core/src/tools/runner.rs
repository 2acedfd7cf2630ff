//! Runs of a subject with one event log, and the steps that they take.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

use super::draft::Draft;
use super::subject::{Material, Subject};
use crate::engine::entry::{Entry, Kinds};
use crate::engine::event_log::{Comparing, Detail, EventLog, Recovery};
use crate::engine::history::{Common, History, Legend};
use crate::engine::wants::Wants;
use crate::error::Error;
use crate::input::AnyText;
use crate::run::record::{Purpose, Recorded};

/// What setting up a run counts for, and how many bytes of its text count as a step.
const STEPS_PER_RUN: u64 = 16;
const BYTES_PER_STEP: usize = 8;

/// How far a run has got.
pub(super) struct Run {
    pub(super) is_valid: bool,
    /// The farthest end of anything that has matched.
    pub(super) reach: usize,
    /// The limit that has ended it.
    pub(super) limit: Option<Error>,
    /// The errors that `recover` has explained.
    pub(super) recovered: Vec<Error>,
}

/// The tree of a document's last text, or of what a run has read before it failed.
pub(crate) struct Earlier {
    pub(super) tree: Arc<dyn AsRef<[Entry]> + Send + Sync>,
    pub(super) kinds: Kinds,
    pub(super) legend: Legend,
    /// The parts of the input that it may have items of.
    pub(super) common: Vec<Common>,
}

pub(super) struct Runner<'a> {
    pub(super) subject: &'a dyn Subject,
    pub(super) events: EventLog,
    /// `recover` goes its way, and is not a failure.
    pub(super) recovers: bool,
    pub(super) earlier: Option<&'a Earlier>,
    /// That of the runs over the input.
    pub(super) comparing: Comparing,
    /// The steps of all runs so far. One over the input counts by its length, whatever it takes over from `earlier`.
    pub(super) steps: u64,
    /// What the grammar's `word` has besides letters, digits and `_`. It is known after a run.
    pub(super) word_signs: &'static str,
}

impl<'a> Runner<'a> {
    pub(super) fn new(subject: &'a dyn Subject, recovers: bool, earlier: Option<&'a Earlier>) -> Self {
        Self {
            subject,
            events: EventLog::default(),
            recovers,
            earlier,
            comparing: Comparing::Always,
            steps: 0,
            word_signs: "",
        }
    }

    pub(super) fn is_utf8(&self) -> bool {
        matches!(self.subject.text(), Some(AnyText::Utf8(_)))
    }

    /// Runs a short text from nothing. `None` if it is not of the subject's kind, or if the parser cannot read it.
    pub(super) fn trial(&mut self, text: &[u8], detail: Detail) -> Option<Run> {
        (self.events.has_items, self.events.comparing) = (false, Comparing::Never);
        self.steps += (text.len() / BYTES_PER_STEP) as u64;
        self.record(Material::Other(AnyText::new(text, self.is_utf8())?), detail, self.recovery())
    }

    /// What could follow a short text.
    pub(super) fn wants_after(&mut self, text: &[u8]) -> Option<&Wants> {
        let is_valid = self.trial(text, Detail::Wants)?.is_valid;
        self.steps += self.events.wants.list.len() as u64;
        self.events.wants.may_end |= is_valid;
        Some(&self.events.wants)
    }

    /// Runs a draft, or else so many first items of the input. It takes nothing over that depends on the `fresh` parts.
    pub(super) fn read(&mut self, text: Result<&Draft, usize>, detail: Detail, fresh: &[Range<usize>]) -> Option<Run> {
        let material = text.map_or_else(Material::Original, |draft| Material::Other(draft.text()));
        let (steps, length) = (self.steps, text.map_or_else(|length| length, |draft| draft.bytes().len()));
        self.events.has_items = detail == Detail::Nodes || self.earlier.is_some();
        let unshifted = text.map_or(usize::MAX, Draft::unshifted);
        self.events.history = History::new(unshifted);
        if let Some(Earlier { tree, kinds, legend, common }) = self.earlier {
            let common = text.map_or_else(|_| common.clone(), |draft| draft.common(common, self.subject.length()));
            self.events.kinds = kinds.clone();
            self.events.history =
                History { tree: Some(tree.clone()), common, legend: legend.clone(), ..History::new(unshifted) };
        }
        let cut_off = text.err().filter(|end| *end < self.subject.length()).map(|end| end..usize::MAX);
        fresh.iter().chain(&cut_off).for_each(|part| Common::exclude(&mut self.events.history.common, part));
        self.events.comparing = self.comparing;
        let recovery = if self.recovers && detail == Detail::Nodes { Recovery::Explained } else { self.recovery() };
        let mut run = self.record(material, detail, recovery)?;
        // With environments that it cannot tell apart, a run has not seen what one from nothing would.
        if self.events.history.tree.take().is_some() && self.events.history.legend.envs.has_overflowed {
            self.events.history = History::new(unshifted);
            run = self.record(material, detail, recovery)?;
        }
        // The error that `recover` would have logged may lie on a way that is abandoned.
        if !self.recovers && !self.events.recovered.is_empty() {
            let events = core::mem::take(&mut self.events);
            run.is_valid = self.record(material, Detail::Reach, Recovery::Unexplained)?.is_valid;
            self.events = events;
        }
        self.steps = steps + STEPS_PER_RUN + length as u64;
        Some(run)
    }

    fn recovery(&self) -> Recovery {
        if self.recovers { Recovery::Unexplained } else { Recovery::Refused }
    }

    fn record(&mut self, material: Material<'_>, detail: Detail, recovery: Recovery) -> Option<Run> {
        let length = match material {
            Material::Original(length) => length,
            Material::Other(text) => text.bytes().len(),
        };
        self.events.reset(detail, length);
        self.events.recovery = recovery;
        let Recorded { has_matched, has_recovered, steps, mut errors, word_signs } =
            self.subject.run(material, Purpose::Record(&mut self.events))?;
        (self.steps, self.word_signs) = (self.steps + steps + STEPS_PER_RUN, word_signs);
        let (is_valid, limit) = (has_matched && (self.recovers || !has_recovered), errors.pop_if(|_| !has_matched));
        Some(Run { is_valid, reach: self.events.reach, limit, recovered: errors })
    }

    /// The entries on the last run's way to its reach.
    pub(super) fn way(&mut self) -> Vec<Entry> {
        self.events.finish_at_reach().unwrap_or_default()
    }

    /// The error of material that fails at about `at`.
    pub(super) fn explain(&mut self, material: Material<'_>, at: usize) -> Option<Error> {
        let Recorded { steps, errors, .. } = self.subject.run(material, Purpose::Explain(at))?;
        self.steps += steps + STEPS_PER_RUN;
        if self.recovers { errors.into_iter().next_back() } else { errors.into_iter().next() }
    }
}
