//! Runs of a subject with one event log, and the steps that they take.

use alloc::vec::Vec;

use super::subject::{Material, Subject};
use crate::engine::entry::Entry;
use crate::engine::event_log::{Detail, EventLog};
use crate::engine::wants::Wants;
use crate::error::Error;
use crate::input::AnyText;
use crate::run::record::{Purpose, Recorded};

/// What setting up a run counts for.
const STEPS_PER_RUN: u64 = 16;

/// How far a run has got.
pub(super) struct Run {
    pub(super) is_valid: bool,
    /// The farthest end of anything that has matched.
    pub(super) reach: usize,
    /// The limit that has ended it.
    pub(super) limit: Option<Error>,
}

pub(super) struct Runner<'a> {
    pub(super) subject: &'a dyn Subject,
    pub(super) events: EventLog,
    /// The steps of all runs so far.
    pub(super) steps: u64,
    /// What the grammar's `word` has besides letters, digits and `_`. It is known after a run.
    pub(super) word_signs: &'static str,
}

impl<'a> Runner<'a> {
    pub(super) fn new(subject: &'a dyn Subject) -> Self {
        Self { subject, events: EventLog::default(), steps: 0, word_signs: "" }
    }

    /// `text` as the subject's kind of input.
    pub(super) fn material<'t>(&self, text: &'t [u8]) -> Option<Material<'t>> {
        let is_utf8 = self.subject.is_utf8();
        Some(Material::Other(if is_utf8 { AnyText::Utf8(str::from_utf8(text).ok()?) } else { AnyText::Bytes(text) }))
    }

    /// Runs up to the first error, even if `recover` could go on. `None` if the parser cannot read the material.
    pub(super) fn run(&mut self, material: Material<'_>, detail: Detail) -> Option<Run> {
        self.record(material, detail, true)
    }

    /// The same, but its verdict is certain to be that of `parse`.
    pub(super) fn check(&mut self, material: Material<'_>) -> Option<Run> {
        let mut run = self.run(material, Detail::Loops)?;
        // The error that `recover` would have logged may lie on a way that is abandoned.
        if self.events.has_refused_recovery {
            let events = core::mem::take(&mut self.events);
            run.is_valid = self.record(material, Detail::Reach, false)?.is_valid;
            self.events = events;
        }
        Some(run)
    }

    fn record(&mut self, material: Material<'_>, detail: Detail, is_strict: bool) -> Option<Run> {
        let length = match material {
            Material::Original(length) => length,
            Material::Other(AnyText::Utf8(text)) => text.len(),
            Material::Other(AnyText::Bytes(bytes)) => bytes.len(),
        };
        self.events.reset(detail, length);
        self.events.is_strict = is_strict;
        let purpose = Purpose::Record(&mut self.events);
        let Recorded { is_valid, steps, error, word_signs } = match detail {
            Detail::Reach | Detail::Loops => self.subject.reach(material, purpose),
            Detail::Nodes | Detail::Wants => self.subject.study(material, purpose),
        }?;
        (self.steps, self.word_signs) = (self.steps + steps + STEPS_PER_RUN, word_signs);
        Some(Run { is_valid, reach: self.events.reach, limit: error })
    }

    /// The entries on the last run's way to its reach.
    pub(super) fn way(&mut self) -> Vec<Entry> {
        self.events.finish_at_reach().unwrap_or_default()
    }

    /// What could follow `text`.
    pub(super) fn wants_after(&mut self, text: &[u8]) -> Option<&Wants> {
        let is_valid = self.run(self.material(text)?, Detail::Wants)?.is_valid;
        let wants = &mut self.events.wants;
        self.steps += (wants.list.len() + text.len() / 8) as u64;
        wants.may_end |= is_valid;
        Some(wants)
    }

    /// The error of material that fails at about `at`.
    pub(super) fn explain(&mut self, material: Material<'_>, at: usize) -> Option<Error> {
        let verdict = self.subject.study(material, Purpose::Explain(at))?;
        self.steps += verdict.steps + STEPS_PER_RUN;
        verdict.error
    }
}
