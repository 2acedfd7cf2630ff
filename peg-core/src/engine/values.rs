//! Values in the memo table: those that tell runs apart, and those that tests read again.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

use super::context::Context;
use super::interner::Interner;
use super::key::Key;
use super::store::Lasting;
use super::table::Id;
use super::{Outcome, Stop};
use crate::input::Input;

/// Hashing so many bytes counts as a step.
const BYTES_PER_STEP: usize = 16;

/// How to keep a value, and to compare it with another.
pub struct Equality<I, E, T> {
    pub(crate) lasting: Lasting<I, E, T>,
    pub(crate) clone: fn(&T) -> T,
    pub(crate) equals: fn(&T, &T) -> bool,
}

/// Keeps all that it is fed, so that it has no collisions of its own.
struct Transcript(Vec<u8>);

impl Hasher for Transcript {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.iter().fold(Key::ROOT, |key, byte| key.with(u64::from(*byte))).0
    }
}

impl<I: Input, E> Context<'_, I, E> {
    /// `key`, told apart by `value`: by `equality` if there is one, and otherwise by all that it feeds to a hasher.
    #[cold]
    pub(crate) fn key_with<T: Hash>(&mut self, key: Key, value: &T, equality: Option<&Equality<I, E, T>>) -> Key {
        let mut transcript = Transcript(Vec::new());
        value.hash(&mut transcript);
        self.spend(transcript.0.len() / BYTES_PER_STEP);
        self.key_among((key, transcript.0), value, equality, usize::MAX)
    }

    /// `key`, told apart by all of `bytes`.
    #[cold]
    pub(crate) fn key_with_bytes(&mut self, key: Key, bytes: &[u8]) -> Key {
        if bytes.len() <= 3 {
            return key.with(!bytes.iter().fold(1, |packed, byte| packed << 8 | u64::from(*byte)));
        }
        self.lasting_key(key, |interner| Interner::number(&bytes.to_vec(), interner))
            .unwrap_or_else(|| self.key_among::<()>((key, bytes.to_vec()), &(), None, usize::MAX))
    }

    /// If there are items: `key` with the number that `intern` gives, or no key where the memo table needs none either.
    pub(crate) fn lasting_key(&mut self, key: Key, intern: impl FnOnce(&mut Interner) -> Option<usize>) -> Option<Key> {
        let events = self.events.as_deref_mut().filter(|events| events.has_items)?;
        let number = intern(&mut events.history.legend.values);
        number.map(|number| key.with(0).with(number as u64)).or((!self.memoising).then_some(Key::NONE))
    }

    /// `key`, spoilt for every later run.
    pub(crate) fn passing_key(&self, key: Key) -> Key {
        self.events.as_ref().map_or(key, |events| key.with(events.history.legend.generation))
    }

    /// `key`, told apart by a value that can only be compared, and that is used at `at`.
    #[cold]
    pub(crate) fn key_with_equal<T>(&mut self, key: Key, value: &T, equality: &Equality<I, E, T>, at: usize) -> Key {
        /// Each further value is compared only with those at its position.
        const FIRST: usize = 8;
        match self.key_among((key, Vec::new()), value, Some(equality), FIRST) {
            Key::NONE => self.key_among((key, at.to_le_bytes().into()), value, Some(equality), usize::MAX),
            key => key,
        }
    }

    /// The key of `value` among the `most` that its `group` may hold. Without an `equality` they are all one.
    fn key_among<T>(
        &mut self,
        group: (Key, Vec<u8>),
        value: &T,
        equality: Option<&Equality<I, E, T>>,
        most: usize,
    ) -> Key {
        let mut alike = self.store().bindings.remove(&group).unwrap_or_default();
        let is_same = |id: &Id| {
            equality.is_none_or(|Equality { lasting, equals, .. }| {
                self.kept(*lasting, *id).is_some_and(|other| equals(value, other))
            })
        };
        let compared = alike.iter().position(is_same).unwrap_or(alike.len());
        if compared == alike.len() && compared < most {
            alike.push(self.state.table().new_id());
            if let Some(Equality { lasting, clone, .. }) = equality {
                self.keep(*lasting, alike[compared], clone(value));
            }
        }
        let key = alike.get(compared).map_or(Key::NONE, |id| self.passing_key(group.0.with(*id as u64)));
        self.store().bindings.insert(group, alike);
        self.spend(1 + compared);
        key
    }

    /// Replays a run that built a value, or opens its frame for [`Self::end_valued`].
    #[cold]
    pub(crate) fn begin_valued<T>(
        &mut self,
        key: Key,
        lasting: Lasting<I, E, T>,
        at: usize,
    ) -> Option<Result<(&T, usize), Stop>> {
        let key = self.key_here(key, at).with(u64::MAX);
        // The call is made again with fuel for one step, so comparing states must leave no debt.
        self.state.budget.withdraw(&mut self.fuel);
        let id = self.state.table().attachment(key, at);
        // An entry may have outlived the store of its pass.
        let is_whole = id.is_none_or(|id| self.kept(lasting, id).is_some());
        match if is_whole { self.recall(key, at) } else { None } {
            Some((Ok(end), id)) => self.kept(lasting, id?).map(|value| Ok((value, end))),
            Some((Err(stop), _)) => Some(Err(stop)),
            None => {
                self.open_frame(key, at);
                None
            }
        }
    }

    /// `value` is that of a run that has matched.
    #[cold]
    pub(crate) fn end_valued<T>(&mut self, lasting: Lasting<I, E, T>, outcome: Outcome, value: Option<T>) {
        if self.memoising && self.is_worth_storing() && !self.has_changed_env() {
            let id: Option<Id> = value.map(|value| {
                let id: Id = self.state.table().new_id();
                self.keep(lasting, id, value);
                id
            });
            self.store_frame(outcome, id);
        }
        self.close_frame();
    }
}
