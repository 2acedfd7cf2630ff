//! The farthest failure, and what was expected there.
//!
//! Failures are gathered in nested scopes, so that a label can replace those of one rule, and the
//! memo table can replay them.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::num::NonZeroUsize;
use core::ops::Range;

use arrayvec::ArrayVec;

pub use super::expectation::{Expectation, Message};
use super::hints::{Hint, HintKind};

/// A sequence of logged errors: a node of the [`Log`](super::log::Log), counted from 1, or nothing.
pub(crate) type Rope = Option<NonZeroUsize>;

/// The farthest failure of a closed scope.
#[derive(Clone, Debug, Default)]
pub(crate) struct Failure {
    pub(crate) at: usize,
    pub(crate) items: Box<[Expectation]>,
    pub(crate) hints: Box<[Hint]>,
    /// The errors that had been logged on the first way to it.
    pub(crate) log: Rope,
}

/// A [`Failure`], or that of an open scope, where it lies.
#[derive(Clone, Copy)]
pub(crate) struct FailureRef<'a> {
    pub(crate) at: usize,
    pub(crate) items: &'a [Expectation],
    pub(crate) hints: &'a [Hint],
    pub(crate) log: Rope,
}

impl Failure {
    pub(crate) fn borrowed(&self) -> FailureRef<'_> {
        FailureRef { at: self.at, items: &self.items, hints: &self.hints, log: self.log }
    }
}

/// The position of a message after a cut, which no other failure outranks.
pub(crate) const FINAL: usize = usize::MAX;

/// Room for this many items spares most parses a second allocation.
const USUAL: usize = 16;
/// So many items are cheaper with their repeats than sorted.
const FEW: usize = 64;
/// Input can pile up any number of messages at one place. Only the innermost is shown, and this many may be listed.
const MOST_MESSAGES: usize = 16;

#[derive(Default)]
pub(crate) struct Failures {
    /// The items of all open scopes, the innermost last.
    items: Vec<Expectation>,
    /// Their hints, likewise.
    hints: Vec<Hint>,
    current: Scope,
    enclosing: Vec<Scope>,
}

/// Where a scope's items start, and the position that they share.
#[derive(Clone, Copy, Default)]
struct Scope {
    first: usize,
    farthest: usize,
    /// How many items it had when it was last tidied.
    tidied: usize,
    first_hint: usize,
    log: Rope,
    /// How many of the scopes around it have had no failure, as before the horizon. Those are not kept.
    unused: usize,
}

impl Failures {
    pub(crate) fn clear(&mut self) {
        self.items.clear();
        self.hints.clear();
        self.current = Scope::default();
    }

    /// Whether a failure at `at` would be kept.
    pub(crate) fn reaches(&self, at: usize) -> bool {
        at >= self.current.farthest
    }

    /// `log` is what has been logged on the way here.
    #[cold]
    pub(crate) fn record(&mut self, at: usize, item: Expectation, log: Rope) {
        if at > self.current.farthest {
            self.items.truncate(self.current.first);
            self.current.farthest = at;
        } else if at < self.current.farthest {
            return;
        }
        if self.items.capacity() == 0 {
            self.items = Vec::with_capacity(USUAL);
        }
        if self.items.len() == self.current.first {
            self.current.log = log;
        }
        if !self.hints.is_empty() && !item.is_weak() {
            outrank(&mut self.hints[self.current.first_hint..], at);
        }
        self.items.push(item);
        self.tidy_if_grown();
    }

    #[inline]
    fn tidy_if_grown(&mut self) {
        if self.items.len() - self.current.first > FEW + 2 * self.current.tidied {
            self.tidy();
        }
    }

    #[inline(never)]
    fn tidy(&mut self) {
        let mut items = self.items.split_off(self.current.first);
        tidy(&mut items);
        self.current.tidied = items.len();
        self.items.append(&mut items);
    }

    #[cold]
    pub(crate) fn hint(&mut self, hint: Hint) {
        match self.hints[self.current.first_hint..].iter_mut().find_map(|old| Some((hint.beats(old)?, old))) {
            Some((true, old)) => *old = hint,
            Some((false, _)) => {}
            None => self.hints.push(hint),
        }
    }

    pub(crate) fn hints_mut(&mut self) -> &mut [Hint] {
        &mut self.hints[self.current.first_hint..]
    }

    /// Records a failure again, with `log` for its own. Its items are left out unless it `is_wanted`.
    pub(crate) fn replay(&mut self, failure: &Failure, log: Rope, is_wanted: bool) {
        if is_wanted && self.reaches(failure.at) {
            for item in &failure.items {
                self.record(failure.at, item.clone(), log);
            }
        }
        failure.hints.iter().for_each(|hint| self.hint(*hint));
    }

    /// Starts an empty scope. [`Self::merge`] or [`Self::discard`] has to follow.
    #[inline]
    pub(crate) fn open(&mut self) {
        if self.is_unused() { self.current.unused += 1 } else { self.open_apart() }
    }

    #[inline]
    fn is_unused(&self) -> bool {
        let Scope { first, first_hint, farthest, .. } = self.current;
        self.items.len() == first && self.hints.len() == first_hint && farthest == 0
    }

    /// The scope around the current one.
    fn outer(&self) -> Scope {
        let Scope { first, first_hint, unused, .. } = self.current;
        match unused.checked_sub(1) {
            Some(unused) => Scope { first, first_hint, unused, ..Scope::default() },
            None => self.enclosing.last().copied().unwrap_or_default(),
        }
    }

    /// Makes `next` the current scope, in place of that one and of the one around it.
    fn close(&mut self, next: Scope) {
        if self.current.unused == 0 {
            self.enclosing.pop();
        }
        self.current = next;
    }

    #[cold]
    fn open_apart(&mut self) {
        let inner = Scope { first: self.items.len(), first_hint: self.hints.len(), ..Scope::default() };
        self.enclosing.push(core::mem::replace(&mut self.current, inner));
    }

    /// Starts a scope if the current one has a failure, and gives whether it did.
    #[inline]
    pub(crate) fn open_unless_empty(&mut self) -> bool {
        self.items.len() > self.current.first && {
            self.open();
            true
        }
    }

    /// Returns to the enclosing scope, which takes over the current one's failure if that is as far.
    #[cold]
    pub(crate) fn merge(&mut self) {
        let outer = self.outer();
        if self.current.farthest < outer.farthest || self.items().is_empty() {
            return self.keep_hints();
        }
        let Scope { first, first_hint, farthest, .. } = self.current;
        if first_hint > outer.first_hint && !self.items().iter().all(Expectation::is_weak) {
            outrank(&mut self.hints[outer.first_hint..first_hint], farthest);
        }
        if farthest > outer.farthest {
            self.items.drain(outer.first..first);
        } else if first > outer.first {
            self.current.log = outer.log;
        }
        self.close(Scope { first: outer.first, first_hint: outer.first_hint, unused: outer.unused, ..self.current });
        self.adopt_hints(first_hint);
        self.tidy_if_grown();
    }

    /// The same, without the `literals` that were expected at `at`, unless nothing else was.
    #[cold]
    pub(crate) fn merge_without(&mut self, literals: &[&[u8]], at: usize) {
        let is_kept = |item: &Expectation| item.spelling().is_none_or(|text| !literals.contains(&&*text));
        if self.farthest() == at && self.items().iter().any(|item| is_kept(item) && !item.is_weak()) {
            let items = self.items.split_off(self.current.first);
            self.items.extend(items.into_iter().filter(is_kept));
        }
        self.merge();
    }

    /// Returns to the enclosing scope, which takes over only the hints.
    #[inline]
    pub(crate) fn keep_hints(&mut self) {
        if self.is_unused() && self.current.unused > 0 { self.current.unused -= 1 } else { self.drop_failure() }
    }

    #[cold]
    fn drop_failure(&mut self) {
        let Scope { first, first_hint, .. } = self.current;
        self.items.truncate(first);
        self.close(self.outer());
        self.adopt_hints(first_hint);
    }

    /// Weighs the hints from `first` on against the current scope's own.
    fn adopt_hints(&mut self, first: usize) {
        if first > self.current.first_hint && self.hints.len() > first {
            let inner: ArrayVec<Hint, { Hint::KINDS }> = self.hints.drain(first..).collect();
            inner.into_iter().for_each(|hint| self.hint(hint));
        }
    }

    /// Returns to the enclosing scope, and forgets the current one.
    #[cold]
    pub(crate) fn discard(&mut self) {
        self.hints.truncate(self.current.first_hint);
        self.keep_hints();
    }

    /// The log of the current scope's failure, if it has one.
    pub(super) fn log_mut(&mut self) -> Option<&mut Rope> {
        (!self.items().is_empty()).then_some(&mut self.current.log)
    }

    pub(crate) fn farthest(&self) -> usize {
        self.current.farthest
    }

    pub(crate) fn items(&self) -> &[Expectation] {
        &self.items[self.current.first..]
    }

    pub(crate) fn move_to(&mut self, at: usize) {
        self.current.farthest = at;
    }

    /// Makes a final message an ordinary one, because its cut has been contained.
    #[cold]
    pub(crate) fn contain_cut(&mut self) {
        if let (FINAL, Some(Expectation::Message(message))) = (self.farthest(), self.items().first()) {
            self.current.farthest = message.end;
        }
    }

    /// Closes the current scope, which contains any cut, and gives its failure.
    pub(crate) fn take(&mut self) -> Failure {
        self.contain_cut();
        let failure = self.snapshot();
        self.discard();
        failure
    }

    pub(crate) fn current(&self) -> FailureRef<'_> {
        let Scope { farthest, first_hint, log, .. } = self.current;
        FailureRef { at: farthest, items: self.items(), hints: &self.hints[first_hint..], log }
    }

    pub(crate) fn snapshot(&self) -> Failure {
        let FailureRef { at, items, hints, log } = self.current();
        Failure { at, items: items.into(), hints: hints.into(), log }
    }
}

/// Tells an earlier refusal that something else is expected at `at`.
fn outrank(hints: &mut [Hint], at: usize) {
    for hint in hints {
        if let HintKind::Refused { outranked, .. } = &mut hint.kind {
            *outranked = Some(at);
        }
    }
}

/// Drops repeats, and all but the innermost messages.
pub(super) fn tidy(items: &mut Vec<Expectation>) {
    items.sort_unstable();
    items.dedup();
    // Messages sort last.
    let first: usize = items.partition_point(|item| item.message().is_none());
    items.drain(first..first.max(items.len().saturating_sub(MOST_MESSAGES)));
}

impl FailureRef<'_> {
    /// The text that a test has refused, if that is why it failed at `at`.
    pub(super) fn refusal(&self, at: usize) -> Option<Range<usize>> {
        self.hints.iter().find_map(|hint| match hint.kind {
            HintKind::Refused { reach, outranked } if (hint.end..=reach).contains(&at) && outranked != Some(at) => {
                Some(hint.start..hint.end)
            }
            _ => None,
        })
    }

    /// Whether its error shows the whole word that was found, and not just a character.
    pub(super) fn shows_word(&self, is_declared: bool) -> bool {
        let is_about_word = |hint: &Hint| {
            hint.start == self.at
                && matches!(hint.kind, HintKind::Near { .. } | HintKind::Reserved | HintKind::Refused { .. })
        };
        is_declared || self.items.iter().any(|item| item.keyword().is_some()) || self.hints.iter().any(is_about_word)
    }
}
