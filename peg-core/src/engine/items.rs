//! What loops tell the event log: their iterations for a repair, and their items for a later run.

use core::ops::Range;

use super::context::{Context, NO_FENCE};
use super::entry::Kind;
use super::event_log::{Comparing, Detail, EventLog, MARGIN, Mark};
use super::history::{Circumstances, EnvState, Skip};
use super::key::Key;
use super::log::Rope;
use super::tuned;
use crate::input::{Input, NESTED};

/// Shorter iterations share an item. So most loops end before they have any, and most iterations cost one comparison.
const SHORTEST_ITEM: usize = tuned(128, 1);

/// The version of the environment, and what tells it from those of other runs.
#[derive(Clone, Copy)]
struct EnvSeen(u64, Option<EnvState>);

impl EnvSeen {
    #[inline(always)]
    fn is_as(self, other: Self) -> bool {
        self.0 == other.0 || (self.1.is_some() && self.1 == other.1)
    }
}

/// How things stood when an iteration began, in a run for a repair.
#[derive(Clone, Copy)]
pub(crate) struct Iteration {
    start: usize,
    reach: usize,
    env: EnvSeen,
}

/// The iterations of a loop since its last item.
#[derive(Clone, Copy)]
pub(crate) struct Pending {
    /// From here on, each iteration is due.
    due: usize,
    start: usize,
    mark: Mark,
    /// The environment, its count of uses and the errors at the start. Without them these iterations are no item.
    before: Option<(EnvSeen, u64, Rope)>,
}

impl<I: Input, E> Context<'_, I, E> {
    /// Whether keys are needed without the memo table, and have to mean the same in every run.
    #[inline(always)]
    #[must_use]
    pub fn has_items(&self) -> bool {
        self.events.as_ref().is_some_and(|events| events.has_items)
    }

    #[inline(always)]
    fn env_seen(&mut self) -> EnvSeen {
        let version = self.env.version();
        match self.events().and_then(|events| events.env) {
            _ if size_of::<E>() == 0 => EnvSeen(0, Some(EnvState::Initial)),
            Some((known, state)) if known == version => EnvSeen(version, state),
            _ => EnvSeen(version, self.env_state()),
        }
    }

    /// `None` if nothing tells it from the environments of other runs.
    #[inline(never)]
    fn env_state(&mut self) -> Option<EnvState> {
        let (version, events) = (self.env.version(), self.events.as_deref_mut().filter(|_| !self.env.is_lost())?);
        let compares =
            events.comparing == Comparing::Always || (events.comparing == Comparing::IfCheap && !self.env.is_costly());
        let state = match self.env.intern.filter(|_| compares) {
            Some(intern) => intern(self.env.peek(), &mut events.history.legend.envs).map(EnvState::Interned),
            None => (version == 0).then_some(EnvState::Initial),
        };
        events.env = Some((version, state));
        state
    }

    /// Starts a loop at `at`, if it may have items. A token keeps nothing inside it.
    #[inline(always)]
    pub(crate) fn open_loop(&mut self, at: usize) -> Option<Pending> {
        let events = self.events().filter(|events| events.has_items && events.detail != Detail::Reach)?;
        Some(Pending { due: at.saturating_add(SHORTEST_ITEM), start: at, mark: events.mark(), before: None })
    }

    /// Whether the loop has to call [`Self::pass_over_items`] before the iteration at `at`. No item holds one that has changed `env`.
    #[inline(always)]
    pub(crate) fn is_due(&self, pending: &Pending, at: usize) -> bool {
        at >= pending.due
            || (size_of::<E>() != 0 && pending.before.is_some_and(|(env, ..)| env.0 != self.env.version()))
    }

    /// Ends the `pending` item of the loop with that `key`, and takes over the earlier items at `at`. Gives where they end.
    #[inline(never)]
    pub(crate) fn pass_over_items(&mut self, pending: Pending, key: Key, mut at: usize) -> (usize, Pending) {
        let is_plain = self.overflow.is_none() && !self.is_explaining() && self.fence == NO_FENCE;
        let is_plain = is_plain && self.trail.length == 0 && key != Key::NONE && at < NESTED;
        let (key, depth_left, env) = (key.with(self.window.bits()), self.level.depth_left(), self.env_seen());
        let Some(events) = self.events.as_deref_mut().filter(|_| is_plain) else {
            return (at, Pending { due: usize::MAX, before: None, ..pending });
        };
        let is_way = events.detail != Detail::Nodes;
        // What a tree makes of a node depends on its first text, so no item holds that.
        let may_start = is_way || pending.before.is_some() || events.has_text(pending.start..at, pending.mark);
        let fits = |old: &Circumstances| {
            old.key == key && (old.env == EnvState::Any || Some(old.env) == env.1) && old.height < depth_left
        };
        let skip = may_start.then(|| events.history.find(at, fits)).flatten();
        if let Some((first, accesses, logged)) = pending.before {
            let is_steady = first.is_as(env) && logged == self.logged && !events.ends_with_operator();
            if is_steady && skip.is_none() && at - pending.start < SHORTEST_ITEM {
                return (at, Pending { before: Some((env, accesses, logged)), ..pending });
            } else if is_steady {
                let env = if self.env.accesses() == accesses { Some(EnvState::Any) } else { env.1 };
                events.write_item(pending.start..at, pending.mark, (key, env, depth_left));
            }
        }
        if let Some(skip) = skip {
            (at, events.depth_left) = (skip.span.end, events.depth_left.min(depth_left - skip.height));
            if skip.reads_env {
                self.env.read();
            }
            events.pass_over(skip, self.is_testing);
        }
        if !is_way {
            // A later run may put other entries before the item, so nothing in it may look back at these.
            events.write(Kind::GROUP, at..at, events.mark());
        }
        let due = if may_start && events.history.tree.is_some() { at } else { at + SHORTEST_ITEM };
        let before = (may_start && !is_way).then(|| (env, self.env.accesses(), self.logged));
        (at, Pending { due, start: at, mark: events.mark(), before })
    }

    /// Starts an iteration, if the event log is to be told of it.
    #[inline(always)]
    pub(crate) fn begin_iteration(&mut self, start: usize) -> Option<Iteration> {
        let reach = self.events().filter(|events| events.detail == Detail::Loops)?.reach;
        Some(Iteration { start, reach, env: self.env_seen() })
    }

    /// Ends one that has matched since `mark`, up to `end`. A test may read its value if it `is_read`.
    #[inline(never)]
    pub(crate) fn end_iteration(
        &mut self,
        it: Iteration,
        (mark, end): (Mark, usize),
        is_optional: bool,
        is_read: bool,
    ) {
        let kind = match () {
            () if !is_optional => Kind::REQUIRED_ITERATION,
            () if it.env.is_as(self.env_seen()) && !is_read && !self.is_testing => Kind::ITERATION,
            () => Kind::NOTED_ITERATION,
        };
        if let Some(events) = self.events() {
            events.leave(it.reach, it.start..end);
            events.write(kind, it.start..end, mark);
        }
    }

    /// Ends one that has failed.
    #[inline(always)]
    pub(crate) fn drop_iteration(&mut self, failed: Iteration) {
        if let Some(events) = self.events().filter(|events| failed.reach < events.reach) {
            events.leave(failed.reach, failed.start..usize::MAX);
        }
    }
}

impl EventLog {
    fn write_item(&mut self, span: Range<usize>, mark: Mark, (key, env, depth_left): (Key, Option<EnvState>, u64)) {
        let is_fixed = self.last_offset.is_some_and(|at| at >= span.start);
        if let Some(env) = env
            && self.seen < NESTED
            && self.depth_left > 0
            && let height = depth_left.saturating_sub(self.depth_left)
            && let lookahead = (self.seen.saturating_sub(span.end) + MARGIN).next_power_of_two()
            && (!is_fixed || span.end + lookahead < self.history.unshifted)
            && self.has_text(span.clone(), mark)
            && let Some(tag) = self.history.legend.tag(Circumstances { key, env, height, lookahead, is_fixed })
        {
            self.write(Kind::ITEM, span, mark);
            self.tag_last(tag);
        }
    }

    fn pass_over(&mut self, skip: Skip, is_testing: bool) {
        let mark: Mark = self.mark();
        let kind = match self.detail {
            Detail::Loops if is_testing => Kind::NOTED_ITERATION,
            Detail::Loops => Kind::ITERATION,
            _ => Kind::REUSED,
        };
        self.write(kind, skip.span.clone(), mark);
        self.tag_last(self.history.skips.len().try_into().unwrap_or(u16::MAX));
        self.advance(skip.span.end);
        self.look(skip.looked - MARGIN);
        self.last_offset = self.last_offset.max(skip.is_fixed.then_some(skip.span.end));
        self.history.skips.push(skip);
    }
}
