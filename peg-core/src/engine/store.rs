//! The user's values that the memo table refers to. They have any types, and last for one pass at most.
#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::any::{Any, TypeId};

use super::key::Key;

/// A promise that lets values with lifetimes be stored.
#[derive(Clone, Copy)]
pub struct Lasting(());

impl Lasting {
    /// # Safety
    /// Each key that this is used with stands for values of one type, whose only lifetimes are `'static` and those of
    /// the pass's input and environment types. That holds for a value whose type cannot depend on its rule's
    /// generics.
    #[inline(always)]
    #[must_use]
    pub const unsafe fn new() -> Self {
        Self(())
    }

    /// The promise for `T`, if that is a primitive number. Those have no lifetimes, whichever rule yields them.
    pub(crate) fn of_number<T>() -> Option<Self> {
        macro_rules! ids {
            ($($number:ty)*) => { [$(TypeId::of::<$number>()),*] };
        }
        ids!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64)
            .contains(&typeid::of::<T>())
            .then_some(Self(()))
    }
}

trait Droppable {}

impl<T> Droppable for T {}

struct Stored {
    type_id: TypeId,
    value: Box<dyn Droppable>,
}

/// Numbers that stand for values. None is given out twice, so those of an earlier store find nothing.
pub(crate) type Id = usize;

#[derive(Default)]
pub(crate) struct Store {
    values: BTreeMap<Id, Stored>,
    /// The values of the bindings that each `memo` has seen, by what they feed to a hasher.
    pub(super) bindings: BTreeMap<(Key, Vec<u8>), Vec<Id>>,
}

/// A [`Store`], once there is one. Its type is hidden, so that a program that needs none has no code to drop one.
pub(crate) struct LazyStore(Option<Box<dyn Any>>);

impl LazyStore {
    pub(super) const NONE: Self = Self(None);

    pub(super) fn made(&mut self) -> &mut Store {
        let store: &mut Box<dyn Any> = self.0.get_or_insert_with(|| Box::new(Store::default()));
        let Some(store) = store.downcast_mut() else { unreachable!("it holds nothing else") };
        store
    }
}

impl Store {
    pub(super) fn put<T>(&mut self, _: Lasting, id: Id, value: T) {
        let value: Box<dyn Droppable + '_> = Box::new(value);
        // SAFETY: only the lifetime changes. `Lasting` says that the value outlives the pass, and the store is a
        // local of that pass.
        let value = unsafe { core::mem::transmute::<Box<dyn Droppable + '_>, Box<dyn Droppable>>(value) };
        self.insert(id, Stored { type_id: typeid::of::<T>(), value });
    }

    // Neither this nor `find` is generic, so that users' crates do not compile the map.
    fn insert(&mut self, id: Id, stored: Stored) {
        self.values.insert(id, stored);
    }

    fn find(&self, id: Id, type_id: TypeId) -> Option<&Stored> {
        self.values.get(&id).filter(|stored| stored.type_id == type_id)
    }

    pub(super) fn get<T>(&self, _: Lasting, id: Id) -> Option<&T> {
        let stored: &Stored = self.find(id, typeid::of::<T>())?;
        // SAFETY: the types are the same but for lifetimes, and `Lasting` says that those are the same too.
        Some(unsafe { &*(&raw const *stored.value).cast::<T>() })
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;
    use alloc::string::{String, ToString};

    use super::{BTreeMap, Lasting, Store};

    #[derive(Debug, PartialEq)]
    enum Reference<'a> {
        Byte(u8),
        Wide(u128),
        Text(&'a str, Rc<String>),
    }

    #[test]
    fn it_agrees_with_a_map_of_enums() {
        let (text, shared): (String, Rc<String>) = ("borrowed".to_string(), Rc::new("owned".to_string()));
        let (mut store, mut reference): (Store, BTreeMap<usize, Reference<'_>>) = Default::default();
        // SAFETY: each type is used with one lifetime, that of `text`, which outlives the store.
        let lasting: Lasting = unsafe { Lasting::new() };
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..if cfg!(miri) { 200 } else { 20_000 } {
            let (id, byte): (usize, u8) = (random.usize(..40), random.u8(..));
            let part: &str = &text[usize::from(byte % 8)..];
            match byte % 3 {
                0 => store.put(lasting, id, byte),
                1 => store.put(lasting, id, u128::from(byte) << 100),
                _ => store.put(lasting, id, (part, Rc::clone(&shared))),
            }
            let kinds = [
                Reference::Byte(byte),
                Reference::Wide(u128::from(byte) << 100),
                Reference::Text(part, Rc::clone(&shared)),
            ];
            reference.extend(kinds.into_iter().nth(usize::from(byte % 3)).map(|value| (id, value)));
            let id: usize = random.usize(..50);
            let found = [
                store.get(lasting, id).copied().map(Reference::Byte),
                store.get(lasting, id).copied().map(Reference::Wide),
                store
                    .get::<(&str, Rc<String>)>(lasting, id)
                    .map(|(part, shared)| Reference::Text(part, Rc::clone(shared))),
            ];
            assert!(found.iter().flatten().eq(reference.get(&id)));
        }
        drop((store, reference));
        assert_eq!(Rc::strong_count(&shared), 1);
    }
}
