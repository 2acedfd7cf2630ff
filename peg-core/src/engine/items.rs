//! What loops tell the event log: their iterations for a repair, and their items for a later run.

use super::context::{Context, NO_FENCE};
use super::entry::Kind;
use super::event_log::{Detail, EventLog, Iteration, MARGIN, Mark, OpenLoop, Pending};
use super::history::{Circumstances, EnvState, Skip};
use super::key::Key;
use super::tuned;
use crate::input::Input;

/// Shorter iterations share an item, which keeps their number small.
const SHORTEST_ITEM: usize = tuned(64, 1);

impl<I: Input, E> Context<'_, I, E> {
    /// Whether the event log has to be told of loops, each from [`Self::open_loop`] to [`Self::close_loop`].
    #[inline(always)]
    pub(crate) fn watches_loops(&self) -> bool {
        self.events.as_ref().is_some_and(|events| events.detail == Detail::Loops || events.takes_items())
    }

    /// Whether keys are needed without the memo table, and have to mean the same in every run.
    #[inline(always)]
    #[must_use]
    pub fn has_items(&self) -> bool {
        self.events.as_ref().is_some_and(|events| events.has_items)
    }

    #[inline(never)]
    pub(crate) fn open_loop(&mut self) {
        if let Some(events) = self.events() {
            events.loops.push(OpenLoop { iteration: None, item: None, has_text: events.detail == Detail::Loops });
        }
    }

    /// `None` if nothing tells it from the environments of other runs.
    #[inline]
    fn env_state(&mut self) -> Option<EnvState> {
        let (version, events) = (self.env.version(), self.events.as_deref_mut()?);
        let Some(intern) = self.env.intern.filter(|_| events.compares_env && !self.env.is_lost()) else {
            return (version == 0).then_some(EnvState::Initial);
        };
        if events.env.is_none_or(|(known, _)| known != version) {
            events.env = Some((version, intern(self.env.peek(), &mut events.history.legend.envs)));
        }
        events.env?.1.map(EnvState::Interned)
    }

    /// Starts an iteration at `at` or after the items there, and gives where. Without a `key` it is no part of an item.
    #[inline(never)]
    pub(crate) fn begin_iteration(&mut self, key: Key, at: usize) -> usize {
        let env = self.env_state();
        let may_be_item = key != Key::NONE && self.events.as_ref().is_some_and(|events| events.takes_items());
        let (start, item) = if may_be_item { self.pass_over_items(key, env, at) } else { (at, None) };
        let (version, logged) = (self.env.version(), self.logged);
        let Some(events) = self.events.as_deref_mut() else { return start };
        let (mark, reach) = (events.mark(), events.reach);
        if let Some(open) = events.loops.last_mut() {
            (open.iteration, open.item) = (Some(Iteration { start, mark, reach, env, version, logged }), item);
        }
        start
    }

    /// Takes over the earlier items at `at`. Gives where they end, and the item that the next iteration belongs to.
    #[inline(never)]
    fn pass_over_items(&mut self, key: Key, env: Option<EnvState>, mut at: usize) -> (usize, Option<Pending>) {
        let is_plain =
            self.overflow.is_none() && !self.is_explaining() && self.fence == NO_FENCE && self.trail.length == 0;
        let (key, depth_left) = (key.with(self.window.bits()), self.level.depth_left());
        let Some(events) = self.events.as_deref_mut().filter(|_| is_plain) else { return (at, None) };
        let Some(mut item) = events.loops.last_mut().filter(|open| open.has_text).map(|open| open.item.take()) else {
            return (at, None);
        };
        // An item is recorded with its depth, and a way is not.
        let has_room = events.detail == Detail::Loops && depth_left > events.history.legend.deepest;
        let skip = events.history.find(at, |old| {
            old.key == key
                && (old.env == EnvState::Any || Some(old.env) == env)
                && (has_room || old.depth_left == depth_left)
        });
        if let Some(item) = item.take_if(|item| skip.is_some() || at - item.start >= SHORTEST_ITEM) {
            let env = if self.env.accesses() == item.accesses { Some(EnvState::Any) } else { env };
            events.write_item(&item, at, (key, env, depth_left));
        }
        if let Some(skip) = skip {
            at = skip.span.end;
            if skip.reads_env {
                self.env.read();
            }
            events.pass_over(skip, self.is_testing);
        }
        let new = || Pending { start: at, mark: events.mark(), accesses: self.env.accesses() };
        (at, item.or_else(|| (events.detail == Detail::Nodes).then(new)))
    }

    /// Ends an iteration that has matched. A test may read its value if it `is_read`.
    #[inline(never)]
    pub(crate) fn end_iteration(&mut self, end: usize, is_optional: bool, is_read: bool) {
        let (env, version) = (self.env_state(), self.env.version());
        let Some(events) = self.events.as_deref_mut() else { return };
        let Some(iteration) = events.loops.last_mut().and_then(|open| open.iteration.take()) else { return };
        let is_steady = iteration.version == version || (env.is_some() && iteration.env == env);
        let span = iteration.start..end;
        if events.detail == Detail::Loops {
            let kind = match () {
                () if !is_optional => Kind::REQUIRED_ITERATION,
                () if is_steady && !is_read && !self.is_testing => Kind::ITERATION,
                () => Kind::NOTED_ITERATION,
            };
            events.leave(iteration.reach, span.clone());
            events.write(kind, span, iteration.mark);
        } else if let Some(mut open) = events.loops.pop() {
            // What a tree makes of a node depends on its first text, and of a table on each of its operators.
            open.has_text = open.has_text || events.has_text(span, iteration.mark);
            open.item.take_if(|_| !is_steady || iteration.logged != self.logged || events.ends_with_operator());
            events.loops.push(open);
        }
    }

    #[inline(never)]
    pub(crate) fn close_loop(&mut self) {
        if let Some(events) = self.events()
            && let Some(OpenLoop { iteration: Some(failed), .. }) = events.loops.pop()
        {
            events.leave(failed.reach, failed.start..usize::MAX);
        }
    }
}

impl EventLog {
    /// Whether a loop that runs now may have items. A token keeps nothing inside it.
    #[inline(always)]
    fn takes_items(&self) -> bool {
        self.has_items && !self.is_in_token
    }

    fn write_item(&mut self, item: &Pending, end: usize, (key, env, depth_left): (Key, Option<EnvState>, u64)) {
        let lookahead = (self.seen.max(end) - end + MARGIN).next_power_of_two();
        let is_fixed = self.last_offset.is_some_and(|at| at >= item.start);
        if let Some(env) = env
            && (!is_fixed || end + lookahead < self.history.unshifted)
            && self.has_text(item.start..end, item.mark)
            && let Some(tag) = self.history.legend.tag(Circumstances { key, env, depth_left, lookahead, is_fixed })
        {
            self.write(Kind::ITEM, item.start..end, item.mark);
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
