//! What combinators tell the tape. They call these only in the modes that record, so no other has their code.

use alloc::borrow::Cow;
use core::ops::Range;

use super::Outcome;
use super::context::Context;
use super::entry::Kind;
use super::mode::Mode;
use super::rules::Rule;
use super::tape::{Detail, Mark, NOT_COUNTING, Tape};
use super::wants::{Wanted, Wants};
use crate::class::Class;
use crate::input::{Input, Text};

/// How things stood when a rule was called.
#[derive(Clone, Copy)]
pub struct Opening {
    mark: Mark,
    /// How many wants there were, and how many guards.
    wants: (usize, usize),
}

impl Opening {
    /// For a run that has no tape.
    pub(crate) const UNUSED: Self = Self { mark: Mark::START, wants: (0, 0) };
}

impl<I: Input, E> Context<'_, I, E> {
    /// A trace runs in a mode that records, and has none.
    #[inline(always)]
    pub(crate) fn tape(&mut self) -> Option<&mut Tape> {
        self.tape.as_deref_mut()
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self) -> Mark {
        self.tape().map_or(Mark::START, |tape| tape.mark())
    }

    /// The same in the modes that record.
    #[inline(always)]
    pub fn mark_if<M: Mode>(&mut self) -> Mark {
        if M::RECORDS { self.mark() } else { Mark::START }
    }

    /// Takes back what has been written since `mark`.
    #[inline(always)]
    pub fn rewind(&mut self, mark: Mark) {
        if let Some(tape) = self.tape() {
            tape.rewind(mark);
        }
    }

    /// Whether each call of a rule has to be made, even where a class would match the same.
    #[inline(always)]
    pub fn sees_calls<M: Mode>(&mut self) -> bool {
        M::OUTLINES
            && (!M::SCOUTS || self.tape().is_some_and(|tape| matches!(tape.detail, Detail::Nodes | Detail::Wants)))
    }

    /// Notes that a literal, a class or an item has matched up to `end`.
    #[inline(always)]
    pub(crate) fn advance(&mut self, end: usize) {
        if let Some(tape) = self.tape() {
            tape.advance(end);
        }
    }

    /// Sets the reach, and gives the old one. While it is [`NOT_COUNTING`], nothing is reached or wanted.
    #[inline(always)]
    pub(crate) fn replace_reach(&mut self, reach: usize) -> usize {
        self.tape().map_or(reach, |tape| core::mem::replace(&mut tape.reach, reach))
    }

    /// Gives the reach. Unless the lookahead's parser `is_wanted`, nothing counts until that is put back.
    #[inline(always)]
    pub(crate) fn begin_lookahead(&mut self, is_wanted: bool) -> usize {
        let Some(tape) = self.tape() else { return 0 };
        if is_wanted || tape.reach == NOT_COUNTING {
            return tape.reach;
        }
        tape.wants.last_guard = tape.wants.guards.len();
        core::mem::replace(&mut tape.reach, NOT_COUNTING)
    }

    /// Starts the call of a rule. [`Self::close_rule`] has to follow.
    #[inline(always)]
    pub(crate) fn open_rule<M: Mode>(&mut self) -> Opening {
        let wants = |tape: &Tape| if M::TRACES { (tape.wants.list.len(), tape.wants.guards.len()) } else { (0, 0) };
        self.tape().map_or(Opening::UNUSED, |tape| Opening { mark: tape.mark(), wants: wants(tape) })
    }

    /// Ends the call of a rule from `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close_rule<M: Mode>(&mut self, rule: Rule, opening: Opening, at: usize, outcome: Outcome) {
        if !M::OUTLINES && !rule.is(Rule::BLANK) {
            return;
        }
        // With the memo table, what lies before a run may differ when it is replayed.
        let may_look_back = !self.memoising;
        let Some(tape) = self.tape() else { return };
        if M::TRACES && tape.detail == Detail::Wants {
            tape.wants.call(rule, at, opening.wants, outcome.ok());
        }
        let Ok(end) = outcome else { return };
        if M::OUTLINES && (!M::SCOUTS || tape.detail == Detail::Nodes) {
            if !rule.is(Rule::PRIVATE) {
                let kind = tape.kinds.of(rule);
                tape.write(kind, at..end, opening.mark);
            } else if end > at || !(may_look_back && tape.ends_at(at, opening.mark)) {
                tape.write(Kind::BLANK, at..end, opening.mark);
            }
        } else if rule.is(Rule::BLANK) && end > at + 1 {
            // They may have been remembered from a lookahead.
            tape.advance(end);
            if tape.detail == Detail::Loops {
                tape.write(Kind::BLANK, at..end, opening.mark);
            }
        }
    }

    /// Notes that an operator of a table has been applied, up to `end`.
    #[inline(always)]
    pub(crate) fn note_operator(&mut self, kind: Kind, end: usize) {
        if let Some(tape) = self.tape().filter(|tape| tape.detail == Detail::Nodes) {
            tape.write(kind, end..end, tape.mark());
        }
    }

    /// Notes an iteration that its loop could do without. It started with that `version` of the environment.
    #[inline(always)]
    pub(crate) fn note_iteration(&mut self, span: Range<usize>, version: u64, is_read: bool) {
        let kind = match () {
            () if version != self.env.version() => Kind::CHANGING_ITERATION,
            () if is_read || self.is_testing => Kind::TESTED_ITERATION,
            () => Kind::ITERATION,
        };
        if let Some(tape) = self.tape().filter(|tape| tape.detail == Detail::Loops) {
            tape.write(kind, span, tape.mark());
        }
    }

    #[inline(always)]
    pub(crate) fn wants(&mut self) -> Option<&mut Wants> {
        self.tape()
            .filter(|tape| tape.detail == Detail::Wants && tape.reach != NOT_COUNTING)
            .map(|tape| &mut tape.wants)
    }

    /// Notes that the end of the input would do at `at`. Gives whether more is taken to follow, to see what could.
    #[inline]
    pub(crate) fn want_end(&mut self, at: usize) -> bool {
        let Some(tape) = self.tape().filter(|tape| tape.detail == Detail::Wants && tape.wants.end == at) else {
            return false;
        };
        tape.wants.may_end = true;
        true
    }

    /// Notes that the item at `at` is about to be shown to the user's code.
    #[inline]
    pub(crate) fn want_item(&mut self, at: usize) {
        if let Some(wants) = self.wants().filter(|wants| wants.end == at) {
            wants.add(Wanted::Unknown);
        }
    }
}

impl<'i, T: Text + ?Sized, E> Context<'_, &'i T, E>
where
    &'i T: Input,
{
    /// Notes that `text` is about to be tried at `at`.
    #[inline]
    pub(crate) fn want_literal(&mut self, at: usize, text: impl FnOnce() -> Cow<'static, [u8]>, ignores_case: bool) {
        if let Some(tape) = self.tape().filter(|tape| tape.wants.end == at && tape.detail == Detail::Wants) {
            let literal = Wanted::Literal { text: text(), ignores_case };
            if tape.reach == NOT_COUNTING { tape.wants.guards.push(literal) } else { tape.wants.add(literal) }
        }
    }

    /// The same for a class.
    #[inline]
    pub(crate) fn want_class(&mut self, at: usize, class: &Class<T>) {
        if let Some(wants) = self.wants().filter(|wants| wants.end == at) {
            wants.add(Wanted::Class { ascii: class.ascii(), member: class.member() });
        }
    }
}
