//! The user's values that the memo table refers to. They have any types, and last for one pass at most.
#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::any::TypeId;
use core::marker::PhantomData;

use super::context::Context;
use super::interner::Intern;
use super::key::Key;
use super::table::Id;
use crate::input::Input;

/// Stands for one type in each pass over the input `I` with the environment `E`.
///
/// An implementer has no lifetimes, so those of its type can only be `'static`, `I`'s or `E`'s.
pub trait TypeName<I, E>: 'static {
    /// That type.
    type Type;

    /// How to number its values from one run to the next, if they can be kept so long.
    #[must_use]
    fn intern() -> Option<Intern<Self::Type>> {
        None
    }
}

/// The name of a type without lifetimes.
struct Static<T>(PhantomData<T>);

impl<I, E, T: 'static> TypeName<I, E> for Static<T> {
    type Type = T;
}

/// The proof that a `T` outlives a pass, and that `name` stands for no other type in it, not even by its lifetimes.
pub struct Lasting<I, E, T> {
    /// A pass has one input type. Its environment is one type, and `()` within imports.
    name: (TypeId, TypeId),
    invariant: PhantomData<*mut (I, E, T)>,
}

impl<I, E, T> Clone for Lasting<I, E, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I, E, T> Copy for Lasting<I, E, T> {}

impl<I, E, T> Lasting<I, E, T> {
    #[inline(always)]
    pub(crate) fn named<N: TypeName<I, E, Type = T>>() -> Self {
        Self { name: (TypeId::of::<N>(), typeid::of::<E>()), invariant: PhantomData }
    }

    pub(crate) fn of_static() -> Self
    where
        T: 'static,
    {
        Self::named::<Static<T>>()
    }

    /// The proof for a `T` that turns out to be a primitive number, which has no lifetimes.
    pub(crate) fn of_number() -> Option<Self> {
        macro_rules! ids {
            ($($number:ty)*) => { [$(TypeId::of::<$number>()),*] };
        }
        let id = typeid::of::<T>();
        ids!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64)
            .contains(&id)
            .then_some(Self { name: (id, id), invariant: PhantomData })
    }
}

trait Droppable {}

impl<T> Droppable for T {}

struct Stored {
    name: (TypeId, TypeId),
    value: Box<dyn Droppable>,
}

#[derive(Default)]
pub(crate) struct Store {
    values: BTreeMap<Id, Stored>,
    /// The values of the bindings and arguments that each place has seen, in groups that may be equal.
    pub(super) bindings: BTreeMap<(Key, Vec<u8>), Vec<Id>>,
}

impl Store {
    /// # Safety
    /// The store is that of a pass over `I`, whose environment is `E` unless that is `()`.
    unsafe fn put<I, E, T>(&mut self, lasting: Lasting<I, E, T>, id: Id, value: T) {
        let value: Box<dyn Droppable + '_> = Box::new(value);
        // SAFETY: only the lifetime changes. `T` outlives whatever `I` and `E` do, and the store ends with their pass.
        let value = unsafe { core::mem::transmute::<Box<dyn Droppable + '_>, Box<dyn Droppable>>(value) };
        self.insert(id, Stored { name: lasting.name, value });
    }

    // Neither this nor `find` is generic, so that users' crates do not compile the map.
    fn insert(&mut self, id: Id, stored: Stored) {
        self.values.insert(id, stored);
    }

    fn find(&self, id: Id, name: (TypeId, TypeId)) -> Option<&Stored> {
        self.values.get(&id).filter(|stored| stored.name == name)
    }

    /// # Safety
    /// As for [`Self::put`].
    unsafe fn get<I, E, T>(&self, lasting: Lasting<I, E, T>, id: Id) -> Option<&T> {
        let stored = self.find(id, lasting.name)?;
        // SAFETY: within one pass, a name stands for one type.
        Some(unsafe { &*(&raw const *stored.value).cast::<T>() })
    }
}

impl<I: Input, E> Context<'_, I, E> {
    pub(super) fn store(&mut self) -> &mut Store {
        let store = self.store.get_or_insert_with(|| Box::new(Store::default()));
        let Some(store) = store.downcast_mut() else { unreachable!("it holds nothing else") };
        store
    }

    pub(super) fn keep<T>(&mut self, lasting: Lasting<I, E, T>, id: Id, value: T) {
        // SAFETY: a context has the store of its pass, and is invariant in `I` and `E`.
        unsafe { self.store().put(lasting, id, value) }
    }

    pub(super) fn kept<T>(&mut self, lasting: Lasting<I, E, T>, id: Id) -> Option<&T> {
        // SAFETY: as in `keep`.
        unsafe { self.store().get(lasting, id) }
    }
}

#[cfg(test)]
mod tests {
    use alloc::rc::Rc;
    use alloc::string::{String, ToString};

    use super::{BTreeMap, Lasting, Store, TypeName};

    struct Text;

    impl<'a> TypeName<&'a str, ()> for Text {
        type Type = (&'a str, Rc<String>);
    }

    #[derive(Debug, PartialEq)]
    enum Reference<'a> {
        Byte(u8),
        Wide(u128),
        Text(&'a str, Rc<String>),
    }

    #[test]
    fn it_agrees_with_a_map_of_enums() {
        let (text, shared) = ("borrowed".to_string(), Rc::new("owned".to_string()));
        let (mut store, mut reference): (Store, BTreeMap<usize, Reference<'_>>) = Default::default();
        let (bytes, wide) = (Lasting::<&str, (), u8>::of_static(), Lasting::<&str, (), u128>::of_number().unwrap());
        let texts = Lasting::named::<Text>();
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..if cfg!(miri) { 200 } else { 20_000 } {
            let (id, byte) = (random.usize(..40), random.u8(..));
            let part: &str = &text[usize::from(byte % 8)..];
            // SAFETY: the store sees one input type, whose text outlives it.
            unsafe {
                match byte % 3 {
                    0 => store.put(bytes, id, byte),
                    1 => store.put(wide, id, u128::from(byte) << 100),
                    _ => store.put(texts, id, (part, Rc::clone(&shared))),
                }
            }
            let kinds = [
                Reference::Byte(byte),
                Reference::Wide(u128::from(byte) << 100),
                Reference::Text(part, Rc::clone(&shared)),
            ];
            reference.extend(kinds.into_iter().nth(usize::from(byte % 3)).map(|value| (id, value)));
            let id = random.usize(..50);
            // SAFETY: as above.
            let found = unsafe {
                [
                    store.get(bytes, id).copied().map(Reference::Byte),
                    store.get(wide, id).copied().map(Reference::Wide),
                    store.get(texts, id).map(|(part, shared)| Reference::Text(part, Rc::clone(shared))),
                ]
            };
            assert!(found.iter().flatten().eq(reference.get(&id)));
        }
        drop((store, reference));
        assert_eq!(Rc::strong_count(&shared), 1);
    }
}
