//! What combinators tell the event log. They call these only in the modes that record, so no other has their code.

use alloc::borrow::Cow;
use core::ops::Range;

use super::Outcome;
use super::context::Context;
use super::entry::Kind;
use super::event_log::{Detail, EventLog, Mark, NOT_COUNTING};
use super::mode::Mode;
use super::rules::Rule;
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
    /// For a run that has no event log.
    pub(crate) const UNUSED: Self = Self { mark: Mark::START, wants: (0, 0) };
}

impl<I: Input, E> Context<'_, I, E> {
    /// A trace runs in a mode that records, and has none.
    #[inline(always)]
    pub(crate) fn events(&mut self) -> Option<&mut EventLog> {
        self.events.as_deref_mut()
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self) -> Mark {
        self.events().map_or(Mark::START, |events| events.mark())
    }

    /// The same in the modes that record.
    #[inline(always)]
    pub fn mark_if<M: Mode>(&mut self) -> Mark {
        if M::RECORDS { self.mark() } else { Mark::START }
    }

    /// Takes back what has been written since `mark`.
    #[inline(always)]
    pub fn rewind(&mut self, mark: Mark) {
        if let Some(events) = self.events() {
            events.rewind(mark);
        }
    }

    /// Whether each call of a rule has to be made, even where a class would match the same.
    #[inline(always)]
    pub fn sees_calls<M: Mode>(&mut self) -> bool {
        M::OUTLINES
            && (!M::TRACKS_REACH
                || self.events().is_some_and(|events| matches!(events.detail, Detail::Nodes | Detail::Wants)))
    }

    /// Notes that a literal, a class or an item has matched up to `end`.
    #[inline(always)]
    pub(crate) fn advance(&mut self, end: usize) {
        if let Some(events) = self.events() {
            events.advance(end);
        }
    }

    /// Sets the reach, and gives the old one. While it is [`NOT_COUNTING`], nothing is reached or wanted.
    #[inline(always)]
    pub(crate) fn replace_reach(&mut self, reach: usize) -> usize {
        self.events().map_or(reach, |events| core::mem::replace(&mut events.reach, reach))
    }

    /// Gives the reach. Unless the lookahead's parser `is_wanted`, nothing counts until that is put back.
    #[inline(always)]
    pub(crate) fn begin_lookahead(&mut self, is_wanted: bool) -> usize {
        let Some(events) = self.events() else { return 0 };
        if is_wanted || events.reach == NOT_COUNTING {
            return events.reach;
        }
        events.wants.last_guard = events.wants.guards.len();
        core::mem::replace(&mut events.reach, NOT_COUNTING)
    }

    /// Starts the call of a rule. [`Self::close_rule`] has to follow.
    #[inline(always)]
    pub(crate) fn open_rule<M: Mode>(&mut self) -> Opening {
        let wants =
            |events: &EventLog| if M::TRACES { (events.wants.list.len(), events.wants.guards.len()) } else { (0, 0) };
        self.events().map_or(Opening::UNUSED, |events| Opening { mark: events.mark(), wants: wants(events) })
    }

    /// Ends the call of a rule from `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close_rule<M: Mode>(&mut self, rule: Rule, opening: Opening, at: usize, outcome: Outcome) {
        if !M::OUTLINES && !rule.is(Rule::BLANK) {
            return;
        }
        // With the memo table, what lies before a run may differ when it is replayed.
        let may_look_back = !self.memoising;
        let Some(events) = self.events() else { return };
        if M::TRACES && events.detail == Detail::Wants {
            events.wants.call(rule, at, opening.wants, outcome.ok());
        }
        let Ok(end) = outcome else { return };
        if M::OUTLINES && (!M::TRACKS_REACH || events.detail == Detail::Nodes) {
            if !rule.is(Rule::PRIVATE) {
                let kind = events.kinds.of(rule);
                events.write(kind, at..end, opening.mark);
            } else if end > at || !(may_look_back && events.ends_at(at, opening.mark)) {
                events.write(Kind::BLANK, at..end, opening.mark);
            }
        } else if rule.is(Rule::BLANK) && end > at + 1 {
            // They may have been remembered from a lookahead.
            events.advance(end);
            if events.detail == Detail::Loops {
                events.write(Kind::BLANK, at..end, opening.mark);
            }
        }
    }

    /// Notes that an operator of a table has been applied, up to `end`.
    #[inline(always)]
    pub(crate) fn note_operator(&mut self, kind: Kind, end: usize) {
        if let Some(events) = self.events().filter(|events| events.detail == Detail::Nodes) {
            events.write(kind, end..end, events.mark());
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
        if let Some(events) = self.events().filter(|events| events.detail == Detail::Loops) {
            events.write(kind, span, events.mark());
        }
    }

    #[inline(always)]
    pub(crate) fn wants(&mut self) -> Option<&mut Wants> {
        self.events()
            .filter(|events| events.detail == Detail::Wants && events.reach != NOT_COUNTING)
            .map(|events| &mut events.wants)
    }

    /// Notes that the end of the input would do at `at`. Gives whether more is taken to follow, to see what could.
    #[inline]
    pub(crate) fn want_end(&mut self, at: usize) -> bool {
        let Some(events) = self.events().filter(|events| events.detail == Detail::Wants && events.wants.end == at)
        else {
            return false;
        };
        events.wants.may_end = true;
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
        if let Some(events) = self.events().filter(|events| events.wants.end == at && events.detail == Detail::Wants) {
            let literal = Wanted::Literal { text: text(), ignores_case };
            if events.reach == NOT_COUNTING { events.wants.guards.push(literal) } else { events.wants.add(literal) }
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
