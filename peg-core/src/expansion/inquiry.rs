//! Using a trait of the user's type where it has one, without a bound.
//!
//! A method call on `&&&Inquiry<T>` finds the first of its impls that applies to `T`, those for more references first.
//! The type of its result says how to treat a `T`.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
use alloc::string::String;
use alloc::vec::Vec;
use core::hash::Hash;
use core::marker::PhantomData;
use core::mem::needs_drop;

use super::builder::Type;
use super::error_value::AsValue;
use super::exact::{Exact, Spelt};
use super::lasting::{Lasts, Named, Unnamed};
use crate::Value;
use crate::combinator::verdict::AsText;
use crate::engine::context::Context;
use crate::engine::interner::{Intern, Interner};
use crate::engine::key::Key;
use crate::engine::plan::Writes;
use crate::engine::tracked::Tracked;
use crate::engine::values::Equality;
use crate::input::Input;

pub struct Inquiry<T>(PhantomData<fn(T) -> T>);

impl<T> Inquiry<T> {
    pub const NEW: Self = Self(PhantomData);

    #[inline(always)]
    #[must_use]
    pub fn about(_: &T) -> Self {
        Self::NEW
    }

    #[inline(always)]
    #[must_use]
    pub fn of(_: Type<T>) -> Self {
        Self::NEW
    }
}

/// Declares the impls of one inquiry, each under a trait of its own, and the answer of each.
macro_rules! answers {
    ($method:ident { $($name:ident [$($generics:tt)*] $subject:ty => $answer:ty;)+ }) => {$(
        pub trait $name {
            #[inline(always)]
            fn $method(&self) -> Type<$answer> {
                Type::NEW
            }
        }

        impl<$($generics)*> $name for $subject {}
    )+};
}

/// The answer for a type that has none of the traits.
pub struct Plain;

/// Whether the memo table keeps values of `T` for tests to read again. It does if a clone takes constant time.
pub trait Keep<T> {
    const IS_KEPT: bool = false;

    fn copy(_: &T) -> T {
        unreachable!("only values that are kept are copied")
    }
}

pub struct IfSmall;
pub struct Shared;

answers!(keeping {
    KeepsValue[] &&Inquiry<Value> => Shared;
    KeepsClone[T: Clone] &Inquiry<T> => IfSmall;
    KeepsNothing[T] Inquiry<T> => Plain;
});

impl<T> Keep<T> for Plain {}

impl<T: Clone> Keep<T> for IfSmall {
    const IS_KEPT: bool = !needs_drop::<T>();

    fn copy(value: &T) -> T {
        value.clone()
    }
}

impl Keep<Value> for Shared {
    const IS_KEPT: bool = true;

    fn copy(value: &Value) -> Value {
        value.clone()
    }
}

/// How `memo` tells values of `T` apart. `L` is what the macro knows of that type.
pub trait Compare<I: Input, E, T: Hash, L> {
    fn add_to(key: Key, value: &T, cx: &mut Context<'_, I, E>) -> Key {
        cx.key_with(key, value, None)
    }
}

pub struct ByEquality;
pub struct ByReferent;

// What text feeds to a hasher is all that there is to it.
answers!(comparing {
    ComparesText[T: crate::Text + ?Sized] &&&Inquiry<&T> => Plain;
    ComparesReferent[T: PartialEq + ?Sized] &&Inquiry<&T> => ByReferent;
    ComparesValue[T: Clone + PartialEq] &Inquiry<T> => ByEquality;
    ComparesHash[T] Inquiry<T> => Plain;
});

impl<I: Input, E, T: Hash, L> Compare<I, E, T, L> for Plain {}

impl<I: Input, E, T: Hash + Clone + PartialEq, L: Lasts<I, E, T>> Compare<I, E, T, L> for ByEquality {
    fn add_to(key: Key, value: &T, cx: &mut Context<'_, I, E>) -> Key {
        let equality = L::lasting().map(|lasting| Equality { lasting, clone: T::clone, equals: T::eq });
        cx.key_with(key, value, equality.as_ref())
    }
}

impl<'a, I: Input, E, T: Hash + PartialEq + ?Sized, N> Compare<I, E, &'a T, Named<N>> for ByReferent
where
    Named<N>: Lasts<I, E, &'a T>,
{
    fn add_to(key: Key, value: &&'a T, cx: &mut Context<'_, I, E>) -> Key {
        <ByEquality as Compare<I, E, &T, Named<N>>>::add_to(key, value, cx)
    }
}

impl<I: Input, E, T: Hash + ?Sized, const IS_STATIC: bool> Compare<I, E, &T, Unnamed<IS_STATIC>> for ByReferent {
    fn add_to(key: Key, value: &&T, cx: &mut Context<'_, I, E>) -> Key {
        cx.key_with(key.with_address::<T>(value), value, None)
    }
}

/// How many steps a clone of a `T` takes, besides the one that any code counts for.
pub trait Weigh<T> {
    #[inline(always)]
    fn steps(_: &T) -> usize {
        0
    }
}

pub struct ByLength;

answers!(weighing {
    WeighsCollection[T: Collection] &Inquiry<T> => ByLength;
    WeighsNothing[T] Inquiry<T> => Plain;
});

impl<T> Weigh<T> for Plain {}

impl<T: Collection> Weigh<T> for ByLength {
    #[inline]
    fn steps(collection: &T) -> usize {
        /// Copying so many bytes at once counts as a step.
        const BYTES_PER_STEP: usize = 64;
        /// Fewer steps are not worth counting.
        const FEWEST: usize = 16;
        let length = collection.length();
        let steps = if needs_drop::<T::Element>() { length } else { length * size_of::<T::Element>() / BYTES_PER_STEP };
        if steps < FEWEST { 0 } else { steps }
    }
}

/// One of the standard library's.
pub trait Collection {
    type Element;

    fn length(&self) -> usize;
}

macro_rules! collections {
    ($([$($generics:ident),*] $collection:ty => $element:ty;)+) => {$(
        impl<$($generics),*> Collection for $collection {
            type Element = $element;

            #[inline]
            fn length(&self) -> usize {
                self.len()
            }
        }
    )+};
}

collections! {
    [] String => u8;
    [T] Vec<T> => T;
    [T] Box<[T]> => T;
    [T] VecDeque<T> => T;
    [T] BTreeSet<T> => T;
    [K, V] BTreeMap<K, V> => (K, V);
}
#[cfg(feature = "std")]
collections! {
    [T, S] std::collections::HashSet<T, S> => T;
    [K, V, S] std::collections::HashMap<K, V, S> => (K, V);
}

/// How the memo table tells values of `T` apart without a `memo`. It gives no key unless that takes constant time.
pub trait Identify<I: Input, E, T, L> {
    fn add_to(_: Key, _: &T, _: &mut Context<'_, I, E>, _at: usize) -> Key {
        Key::NONE
    }
}

pub struct BySpelling;

answers!(identifying {
    IdentifiesExact[T: Exact] &&Inquiry<T> => BySpelling;
    IdentifiesValue[T: Clone + PartialEq] &Inquiry<T> => ByEquality;
    IdentifiesNothing[T] Inquiry<T> => Plain;
});

impl<I: Input, E, T, L> Identify<I, E, T, L> for Plain {}

impl<I: Input, E, T: Exact, L> Identify<I, E, T, L> for BySpelling {
    fn add_to(key: Key, value: &T, cx: &mut Context<'_, I, E>, _: usize) -> Key {
        let mut bytes = Spelt::new();
        value.spell(&mut bytes).map_or(Key::NONE, |()| cx.key_with_bytes(key, &bytes))
    }
}

impl<I: Input, E, T: Clone + PartialEq, L: Lasts<I, E, T>> Identify<I, E, T, L> for ByEquality {
    fn add_to(key: Key, value: &T, cx: &mut Context<'_, I, E>, at: usize) -> Key {
        let Some(lasting) = L::lasting().filter(|_| !needs_drop::<T>()) else { return Key::NONE };
        cx.lasting_key(key, |interner| L::intern()?(value, interner))
            .unwrap_or_else(|| cx.key_with_equal(key, value, &Equality { lasting, clone: T::clone, equals: T::eq }, at))
    }
}

/// `key`, told apart by a value that is used at `at`.
#[cold]
#[inline(never)]
pub fn identify<I: Input, E, T, L, K: Identify<I, E, T, L>>(
    key: Key,
    value: &T,
    _: (Type<K>, Type<L>),
    cx: &mut Context<'_, I, E>,
    at: usize,
) -> Key {
    if key == Key::NONE { key } else { K::add_to(key, value, cx, at) }
}

/// What the engine has to know of an environment.
pub trait Describe<E> {
    #[inline(always)]
    fn describe(_: &mut Tracked<E>) {}
}

/// A type whose clones share what it holds.
pub trait Persistent {}

impl Persistent for crate::Env {}
impl Persistent for Value {}
impl<T> Persistent for crate::Stack<T> {}
impl<K, V> Persistent for crate::Map<K, V> {}
impl<T: ?Sized> Persistent for alloc::rc::Rc<T> {}
impl<T: ?Sized> Persistent for alloc::sync::Arc<T> {}

answers!(describing {
    DescribesCollection[T: Collection] &&&Inquiry<T> => ByLength;
    DescribesPersistent[T: Persistent] &&Inquiry<T> => Shared;
    DescribesValue[T: Clone + PartialEq] &Inquiry<T> => ByEquality;
    DescribesNothing[T] Inquiry<T> => Plain;
});

impl<E> Describe<E> for Plain {}

impl<E: Collection> Describe<E> for ByLength {
    #[inline]
    fn describe(env: &mut Tracked<E>) {
        env.weigh_with(Self::steps);
    }
}

impl<E> Describe<E> for Shared {
    #[inline]
    fn describe(env: &mut Tracked<E>) {
        env.clone_eagerly();
    }
}

impl<E: Clone + PartialEq> Describe<E> for ByEquality {
    #[inline]
    fn describe(env: &mut Tracked<E>) {
        if const { !needs_drop::<E>() } {
            env.key_by_equality();
        }
    }
}

#[inline(always)]
pub fn describe_env<I: Input, E, K: Describe<E>>(_: Type<K>, cx: &mut Context<'_, I, E>) {
    if cx.writes == Writes::Decide || needs_drop::<E>() {
        K::describe(cx.env);
    }
}

/// How the tools number the values of a type that has no lifetimes.
pub trait Interning<T> {
    const INTERN: Option<Intern<T>> = None;
}

answers!(interning {
    InternsValue[T: Clone + PartialEq + Send + Sync] &Inquiry<T> => ByEquality;
    InternsNothing[T] Inquiry<T> => Plain;
});

impl<T> Interning<T> for Plain {}

impl<T: Clone + PartialEq + Send + Sync + 'static> Interning<T> for ByEquality {
    const INTERN: Option<Intern<T>> = Some(Interner::number);
}

#[inline(always)]
#[must_use]
pub fn interner<T, K: Interning<T>>(_: Type<K>) -> Option<Intern<T>> {
    K::INTERN
}

#[inline(always)]
pub fn intern_env<I: Input, E, K: Interning<E>>(_: Type<K>, cx: &mut Context<'_, I, E>) {
    cx.env.intern = K::INTERN;
}

/// A type for each lifetime, written as `for<'a> fn(&'a ()) -> T<'a>`.
///
/// An inquiry about one `T<'a>` would take an impl for `T<'static>`, and then fail the borrow check.
pub trait Family<'a> {
    type Member;
}

impl<'a, T, F: FnOnce(&'a ()) -> T> Family<'a> for F {
    type Member = T;
}

/// How to make a member of `F` from nothing.
pub trait Make<'a, F: Family<'a>> {
    const MAKE: Option<fn() -> F::Member> = None;
}

pub struct ByDefault;

answers!(making {
    MakesDefault[F: for<'a> Family<'a, Member: Default>] &Inquiry<F> => ByDefault;
    MakesNothing[F] Inquiry<F> => Plain;
});

impl<'a, F: Family<'a>> Make<'a, F> for Plain {}

impl<'a, F: Family<'a, Member: Default>> Make<'a, F> for ByDefault {
    const MAKE: Option<fn() -> F::Member> = Some(F::Member::default);
}

#[inline]
pub fn maker<'a, F: Family<'a>, K: Make<'a, F>>(
    inquiry: Inquiry<F>,
    ask: impl FnOnce(Inquiry<F>) -> Type<K>,
) -> Option<fn() -> F::Member> {
    ask(inquiry);
    K::MAKE
}

answers!(keeping_error {
    KeepsError[T: core::error::Error + Send + Sync] &Inquiry<T> => AsValue;
    KeepsText[T] Inquiry<T> => AsText;
});

/// Brings all the inquiries into scope.
pub mod inquiries {
    pub use super::{
        ComparesHash as _, ComparesReferent as _, ComparesText as _, ComparesValue as _, DescribesCollection as _,
        DescribesNothing as _, DescribesPersistent as _, DescribesValue as _, IdentifiesExact as _,
        IdentifiesNothing as _, IdentifiesValue as _, InternsNothing as _, InternsValue as _, KeepsClone as _,
        KeepsError as _, KeepsNothing as _, KeepsText as _, KeepsValue as _, MakesDefault as _, MakesNothing as _,
        WeighsCollection as _, WeighsNothing as _,
    };
}
