//! What the macro can say of a type whose values the memo table may keep. The compiler checks each claim.

use core::marker::PhantomData;

use crate::engine::interner::Intern;
use crate::engine::store::{Lasting, TypeName};

/// A claim about `T`.
pub trait Lasts<I, E, T> {
    /// `None` if no value may be kept.
    fn lasting() -> Option<Lasting<I, E, T>>;

    /// `None` if none may be kept after the pass.
    fn intern() -> Option<Intern<T>> {
        None
    }
}

/// The grammar writes the type, and `N` names it outside its rule.
pub struct Named<N>(PhantomData<N>);

/// The type is inferred or generic. If it `IS_STATIC`, it must borrow nothing.
pub struct Unnamed<const IS_STATIC: bool>;

impl<I, E, N: TypeName<I, E>> Lasts<I, E, N::Type> for Named<N> {
    #[inline(always)]
    fn lasting() -> Option<Lasting<I, E, N::Type>> {
        Some(Lasting::named::<N>())
    }

    fn intern() -> Option<Intern<N::Type>> {
        N::intern()
    }
}

impl<I, E, T: 'static> Lasts<I, E, T> for Unnamed<true> {
    fn lasting() -> Option<Lasting<I, E, T>> {
        Some(Lasting::of_static())
    }
}

impl<I, E, T> Lasts<I, E, T> for Unnamed<false> {
    fn lasting() -> Option<Lasting<I, E, T>> {
        Lasting::of_number()
    }
}
