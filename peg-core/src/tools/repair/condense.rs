//! Shortening what lies before a failure, so that a trial costs little.
//!
//! A loop reads the same after fewer iterations. So most of them are cut out of the text, and what is left leads the
//! parser into the same nest of calls. That is only likely, so each result is checked to fail where the whole does.

use alloc::vec::Vec;
use core::ops::Range;

use super::draft::Draft;
use super::trial::{GiveUp, Progress, Trials};
use crate::engine::entry::{Entry, Kind};
use crate::engine::event_log::Detail;
use crate::tools::tokens::is_in_word;

/// A draft that has been run.
#[derive(Clone)]
pub(super) struct Reached {
    pub(super) draft: Draft,
    pub(super) progress: Progress,
    /// The iterations and blanks on the way to its reach.
    pub(super) way: Vec<Entry>,
}

/// Which iterations are cut out.
#[derive(Clone, Copy)]
pub(super) struct Cutting {
    /// Not those that end in so many bytes before the failure.
    pub(super) keeps: usize,
    pub(super) daring: Daring,
}

/// Which iterations may be cut out. The more are, the likelier it is that what follows is read differently.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Daring {
    None,
    Plain,
    /// Also those that a test reads.
    Tested,
    /// Also those that have changed the environment.
    Changing,
}

impl Daring {
    /// What it takes to cut an entry out.
    fn of(entry: &Entry) -> Self {
        match entry.kind {
            Kind::CHANGING_ITERATION => Self::Changing,
            Kind::TESTED_ITERATION => Self::Tested,
            _ => Self::Plain,
        }
    }
}

impl Trials<'_> {
    pub(super) fn condense(&mut self, whole: &Reached, cutting: Cutting) -> Result<Reached, GiveUp> {
        let needs = |daring: &Daring| whole.way.iter().any(|entry| Daring::of(entry) == *daring);
        let darings = [Daring::Changing, Daring::Tested, Daring::Plain]
            .into_iter()
            .filter(|daring| *daring <= cutting.daring && needs(daring));
        for (daring, spares_last) in darings.flat_map(|daring| [(daring, false), (daring, true)]) {
            let cuts: Vec<Range<usize>> = cuts(whole, Cutting { daring, ..cutting }, spares_last);
            if cuts.is_empty() {
                continue;
            }
            let draft: Draft = whole.draft.without(&cuts);
            let progress: Progress = self.try_draft(&draft, Detail::Loops)?;
            let removed: usize = whole.draft.text.len() - draft.text.len();
            if (progress.is_done, progress.reach + removed) == (whole.progress.is_done, whole.progress.reach) {
                return Ok(Reached { draft, progress, way: self.runner.way() });
            }
        }
        self.runner.steps += (whole.way.len() + whole.draft.text.len() / 8) as u64;
        Ok(whole.clone())
    }
}

/// The outermost iterations to cut, in order. With `spares_last`, the last of each loop stays: a test may ask about it.
fn cuts(Reached { draft, progress, way }: &Reached, cutting: Cutting, spares_last: bool) -> Vec<Range<usize>> {
    let mut cuts: Vec<Range<usize>> = Vec::new();
    let mut limit: usize = progress.reach.saturating_sub(cutting.keeps);
    // The starts of the iterations that stay, and that the next entry may lie in or just before.
    let mut staying: Vec<usize> = Vec::new();
    // An iteration comes before those inside it.
    for entry in way.iter().rev().filter(|entry| entry.kind != Kind::BLANK) {
        let span: Range<usize> = entry.span();
        if span.end > limit && cuts.last().is_some_and(|last| span.start >= last.start) {
            continue;
        }
        while staying.pop_if(|start| *start > span.end).is_some() {}
        let is_followed: bool =
            staying.last() == Some(&span.end) || cuts.last().is_some_and(|last| last.start == span.end);
        if span.end > limit || Daring::of(entry) > cutting.daring || (spares_last && !is_followed) {
            staying.push(span.start);
            continue;
        }
        limit = span.start;
        match cuts.last_mut() {
            Some(last) if last.start == span.end => last.start = span.start,
            _ => cuts.push(span),
        }
    }
    cuts.reverse();
    let is_word = |at: Option<usize>| at.and_then(|at| draft.text.get(at)).is_some_and(|byte| is_in_word(*byte));
    cuts.retain(|cut| !(is_word(cut.start.checked_sub(1)) && is_word(Some(cut.end)) && !is_word(Some(cut.start))));
    cuts
}
