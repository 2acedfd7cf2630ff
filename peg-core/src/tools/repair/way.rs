//! How a run has got to its failure, and a short text that leads the parser there too.
//!
//! A loop reads the same after fewer iterations. So most of them are cut out of the text, and what is left leads the parser
//! into the same nest of calls. That is only likely, so whatever is found on it is checked on the text itself.

use alloc::vec::Vec;
use core::ops::Range;

use super::layout::{Layout, is_break};
use crate::engine::entry::{Entry, Kind};
use crate::tools::draft::Draft;
use crate::tools::runner::Runner;
use crate::tools::tokens::{Lexer, is_in_word};

/// Cutting out fewer bytes saves nothing, and may change a name.
const SHORTEST_CUT: usize = 16;

/// Which iterations are cut out. The more are, the likelier it is that what follows is read differently.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cutting {
    None,
    /// Those that no test reads, and that leave the environment as it was.
    Plain,
    All,
}

/// The iterations of a run.
#[derive(Default)]
pub(super) struct Way {
    pub(super) reach: usize,
    /// Those that had ended at the reach, each after those inside it.
    ended: Vec<Entry>,
    /// The others, the innermost first. One that has failed has no end.
    pub(super) running: Vec<Range<usize>>,
    pub(super) gaps: Vec<Range<usize>>,
    /// The last text that Rust code has refused.
    pub(super) refusal: Option<Range<usize>>,
    /// The texts that it has taken over from a document. Nothing is known of their insides.
    pub(super) skipped: Vec<Range<usize>>,
}

impl Way {
    /// That of the last run.
    pub(super) fn of(runner: &mut Runner<'_>) -> Self {
        let (ended, events) = (runner.way(), &mut runner.events);
        let skipped = events.history.skips.drain(..).map(|skip| skip.span.start..skip.looked).collect();
        let (running, gaps) = (events.running().to_vec(), core::mem::take(&mut events.gaps));
        Self { reach: events.reach, ended, running, gaps, refusal: events.refusal.clone(), skipped }
    }

    pub(super) fn layout<'a>(&'a self, text: &'a [u8], lexer: Lexer) -> Layout<'a> {
        Layout { text, gaps: &self.gaps, lexer }
    }

    /// How many iterations lack their ends.
    pub(super) fn depth(&self) -> usize {
        self.running.iter().filter(|span| span.end == usize::MAX).count()
    }

    pub(super) fn iterations(&self) -> impl Iterator<Item = Range<usize>> {
        self.ended.iter().map(|entry| entry.span()).chain(self.running.iter().cloned())
    }

    /// Visits the iterations that have ended, from the last, and those inside each for which `visit` gives true.
    fn descend(&self, mut visit: impl FnMut(&Entry) -> bool) {
        let mut rest = &self.ended[..];
        while let Some(entry) = rest.split_off_last() {
            if !visit(entry) {
                rest = &rest[..rest.len() - entry.size as usize];
            }
        }
    }

    /// The iterations that start before `at` and end after it, the innermost first. One that has given back tokens before
    /// `at`, as `f` does in `f(a,`, counts as open.
    pub(super) fn around(&self, layout: Layout<'_>, at: usize) -> Vec<Range<usize>> {
        let gap = layout.token_before(at);
        let reopened = |span: &Range<usize>| span.start..if span.end < gap { usize::MAX } else { span.end };
        let holds = |span: &Range<usize>| span.start < at && at < span.end;
        let mut around: Vec<Range<usize>> = self.running.iter().rev().map(reopened).filter(holds).collect();
        self.descend(|entry| {
            around.extend(Some(entry.span()).filter(holds));
            holds(&entry.span())
        });
        around.reverse();
        around
    }

    /// `draft` up to `end`, without the iterations that have ended by `limit`.
    pub(super) fn condense(&self, draft: &Draft, limit: usize, end: usize, cutting: Cutting) -> Draft {
        let mut cuts: Vec<Range<usize>> = Vec::new();
        self.descend(|entry| {
            let span = entry.span();
            if span.end > limit || entry.kind == Kind::REQUIRED_ITERATION {
                return span.start < limit;
            }
            if cutting == Cutting::All || (cutting == Cutting::Plain && entry.kind == Kind::ITERATION) {
                match cuts.last_mut() {
                    Some(next) if next.start == span.end => next.start = span.start,
                    Some(next) if next.start < span.end => {}
                    _ => cuts.push(span),
                }
            }
            false
        });
        let is_word = |at: Option<usize>| at.and_then(|at| draft.bytes().get(at)).is_some_and(|byte| is_in_word(*byte));
        let joins = |cut: &Range<usize>| {
            is_word(cut.start.checked_sub(1)) && is_word(Some(cut.end)) && !is_word(Some(cut.start))
        };
        let (mut short, mut at) = (Draft::new(draft.text(), 0), 0);
        let is_margin = |cut: &Range<usize>| draft.bytes()[cut.clone()].iter().all(|byte| matches!(byte, b' ' | b'\t'));
        for cut in cuts.iter().rev().filter(|cut| cut.len() >= SHORTEST_CUT && !joins(cut) && !is_margin(cut)) {
            short.copy(draft, at..cut.start);
            // What follows keeps its margin.
            let (margin, last) = (trailing_margin(&draft.bytes()[cut.clone()]), trailing_margin(short.bytes()));
            let has_break = draft.bytes().get(cut.end).copied().is_some_and(is_break);
            at = cut.end - margin.filter(|_| !has_break && margin != last).map_or(0, <[u8]>::len);
        }
        short.copy(draft, at..draft.text().floor(end));
        short
    }
}

/// The line break and the margin that `text` ends with, if it does.
fn trailing_margin(text: &[u8]) -> Option<&[u8]> {
    let last = text.iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).filter(|last| is_break(text[*last]))?;
    Some(&text[last - usize::from(text[..=last].ends_with(b"\r\n"))..])
}
