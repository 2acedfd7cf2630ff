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
use crate::input::{Input, NESTED, Text};

/// How things stood when a rule was called.
#[derive(Clone, Copy)]
pub struct Opening {
    mark: Mark,
    /// How many wants there were, and how many guards.
    wants: (usize, usize),
    detail: Detail,
    reach: usize,
}

impl Opening {
    /// For a run that has no event log.
    const UNUSED: Self = Self { mark: Mark::START, wants: (0, 0), detail: Detail::Reach, reach: 0 };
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
        M::RECORDS && self.events().is_some_and(|events| matches!(events.detail, Detail::Nodes | Detail::Wants))
    }

    /// Notes that an outcome may depend on the input up to `end`, though that has not matched.
    #[inline(always)]
    pub(crate) fn look(&mut self, end: usize) {
        if let Some(events) = self.events() {
            events.look(end);
        }
    }

    /// The offset that the user's code gets for a position.
    #[inline(always)]
    pub fn read_offset<M: Mode>(&mut self, _: M, at: usize) -> usize {
        if M::RECORDS
            && let Some(events) = self.events()
        {
            events.last_offset = events.last_offset.max(Some(at));
        }
        // Only a reader's input has an origin.
        if M::LOOKS_BEYOND || (at >= NESTED && self.input.as_text().is_none()) { self.offset(at) } else { at }
    }

    /// Notes that Rust code has refused the text in `span`. Gives whether that is waived.
    #[cold]
    pub(crate) fn note_refusal(&mut self, span: Range<usize>) -> bool {
        let Some(events) = self.events() else { return false };
        if events.reach != NOT_COUNTING && events.refusal.as_ref().is_none_or(|last| last.end < span.end) {
            (events.refusal, events.wants.refused) = (Some(span.clone()), events.wants.list.len());
        }
        events.waived.binary_search_by_key(&(span.start, span.end), |it| (it.start, it.end)).is_ok()
    }

    /// Notes how deep the calls have got.
    #[inline(always)]
    pub(crate) fn note_depth(&mut self) {
        let left = self.level.depth_left();
        if let Some(events) = self.events() {
            events.depth_left = events.depth_left.min(left);
        }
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

    /// Gives the reach. Nothing counts in `!e`, until that is put back.
    #[inline(always)]
    pub(crate) fn begin_negation(&mut self) -> usize {
        let Some(events) = self.events() else { return 0 };
        if events.reach != NOT_COUNTING {
            events.wants.last_guard = events.wants.guards.len();
        }
        core::mem::replace(&mut events.reach, NOT_COUNTING)
    }

    /// Starts the call of a rule. [`Self::close_rule`] has to follow.
    #[inline(always)]
    pub(crate) fn open_rule<M: Mode>(&mut self, rule: Rule) -> Opening {
        let Some(events) = self.events() else { return Opening::UNUSED };
        let wants = if M::TRACES { (events.wants.list.len(), events.wants.guards.len()) } else { (0, 0) };
        let detail = events.detail;
        if is_one_leaf(rule) && detail == Detail::Nodes {
            events.detail = Detail::Reach;
        }
        Opening { mark: events.mark(), wants, detail, reach: events.reach }
    }

    /// Ends the call of a rule from `at`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn close_rule<M: Mode>(&mut self, rule: Rule, opening: Opening, at: usize, outcome: Outcome) {
        let memoising = self.memoising;
        let Some(events) = self.events() else { return };
        if is_one_leaf(rule) {
            events.detail = opening.detail;
        }
        if M::TRACES
            && events.detail == Detail::Wants
            && (rule.is(Rule::BLANK) || events.wants.list.len() > opening.wants.0)
        {
            events.wants.call(rule, at, opening.wants, outcome.ok());
        }
        if rule.is(Rule::LISTED) && events.detail == Detail::Loops {
            events.close_listed(at, opening, outcome.ok());
        }
        let Ok(end) = outcome else { return };
        if rule.is(Rule::PRIVATE) || (rule.is(Rule::BLANK) && rule.is(Rule::HIDDEN)) {
            events.close_blanks(at..end, opening.mark, memoising);
        } else if events.detail == Detail::Nodes {
            events.close_node(rule, at..end, opening.mark);
        } else if rule.is(Rule::BLANK) {
            events.close_blanks(at..end, opening.mark, memoising);
        }
    }

    /// Notes a call of `_` that has matched `span` without calling another rule.
    #[inline(always)]
    pub(crate) fn note_blanks<M: Mode>(&mut self, span: Range<usize>) {
        let memoising = self.memoising;
        if let Some(events) = self.events() {
            if M::TRACES {
                events.wants.note_blanks(span.end);
            }
            events.close_blanks(span, events.mark(), memoising);
        }
    }

    /// Puts the nodes that have been written since `mark`, of the input in `span`, into a field.
    #[inline(always)]
    pub fn close_field(&mut self, field: Rule, mark: Mark, span: Range<usize>) {
        if let Some(events) = self.events().filter(|events| events.detail == Detail::Nodes && events.has_written(mark))
        {
            let tag = events.kinds.tag(field);
            if events.only_node(mark).is_none_or(|(node, _)| node.tag != 0) {
                events.write(Kind::GROUP, span, mark);
            }
            events.tag_last(tag);
        }
    }

    /// The same for the start that several alternatives share. Each of them calls [`Self::name_prefix`] first.
    #[inline(always)]
    pub fn close_prefix(&mut self, mark: Mark, span: Range<usize>) {
        if let Some(events) = self.events().filter(|events| events.detail == Detail::Nodes) {
            events.write(Kind::GROUP, span, mark);
        }
    }

    /// Says which field that start is in, if any.
    #[inline(always)]
    pub fn name_prefix(&mut self, field: Option<Rule>) {
        if let Some(events) = self.events().filter(|events| events.detail == Detail::Nodes) {
            let tag = field.map_or(0, |field| events.kinds.tag(field));
            events.tag_last(tag);
        }
    }

    /// Notes that an operator of a table has been applied, up to `end`.
    #[inline(always)]
    pub(crate) fn note_operator(&mut self, kind: Kind, end: usize) {
        if let Some(events) = self.events().filter(|events| events.detail == Detail::Nodes) {
            events.write(kind, end..end, events.mark());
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

/// Whether nothing that the rule writes is kept. The blanks that a spaced rule starts with lie outside its node.
#[inline(always)]
fn is_one_leaf(rule: Rule) -> bool {
    rule.is(Rule::TOKEN) && !rule.is(Rule::SPACED)
}

impl EventLog {
    #[inline(never)]
    fn close_listed(&mut self, start: usize, opening: Opening, end: Option<usize>) {
        self.leave(opening.reach, start..end.unwrap_or(usize::MAX));
        if let Some(end) = end {
            self.write(Kind::REQUIRED_ITERATION, start..end, opening.mark);
        }
    }

    #[inline(always)]
    fn close_blanks(&mut self, span: Range<usize>, mark: Mark, memoising: bool) {
        if span.is_empty() {
            // What lies before a run may differ when the memo table replays it.
            let may_look_back = !(memoising || self.has_written(mark));
            if self.detail == Detail::Nodes && !(may_look_back && self.ends_at(span.end)) {
                self.write(Kind::BLANK, span, mark);
            }
            return;
        }
        // They may have been remembered from a lookahead.
        self.advance(span.end);
        if self.detail == Detail::Nodes {
            self.write(Kind::BLANK, span, mark);
        } else if self.detail == Detail::Loops && span.len() > 1 {
            self.note_gap(span);
        }
    }

    /// Writes a rule's node. The tree is shaped later, but most of what that would drop is left out here.
    #[inline(always)]
    fn close_node(&mut self, rule: Rule, span: Range<usize>, mark: Mark) {
        if is_one_leaf(rule) {
            self.rewind(mark);
        } else if rule.is(Rule::HIDDEN) && !rule.is(Rule::TABLE) {
            return;
        } else if rule.is(Rule::COLLAPSE)
            && !rule.is(Rule::TABLE)
            && span.end < self.length
            && let Some((&mut child, start)) = self.only_node(mark)
            && (start, child.span().end) == (span.start, span.end)
            && !self.kinds.is(child.kind, Rule::BLANK | Rule::HIDDEN)
        {
            return self.tag_last(0);
        }
        if !rule.is(Rule::TOKEN | Rule::COLLAPSE | Rule::HIDDEN | Rule::TABLE) {
            self.trim(mark, span.end);
        }
        let kind = self.kinds.of(rule);
        self.write(kind, span, mark);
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
            wants.add(Wanted::Class { ascii: class.ascii(), listed: class.listed() });
        }
    }
}
