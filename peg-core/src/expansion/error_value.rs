//! Keeping the error value of a `{? }` action, where its type allows.
#![allow(unsafe_code)]

use alloc::string::ToString;
use alloc::sync::Arc;
use core::any::type_name;
use core::error::Error;
use core::fmt::{self, Display};
use core::marker::PhantomData;

use super::builder::Type;
use crate::combinator::verdict::Keeping;
use crate::engine::horizon::Reason;
use crate::error::Underlying;

/// The value too, unless it may borrow. An inquiry cannot ask for `'static`: the compiler chooses an impl without regard
/// to lifetimes, and would then refuse a grammar whose error borrows the input.
pub struct AsValue;

impl<R: Error + Send + Sync> Keeping<R> for AsValue {
    fn keep(error: R) -> Reason {
        let text = error.to_string();
        if may_borrow::<R>() {
            return (text, None);
        }
        let value: Arc<dyn Error + Send + Sync + '_> = Arc::new(error);
        // SAFETY: only the lifetime changes, and `R` has none.
        (text, Some(unsafe { core::mem::transmute::<Arc<dyn Error + Send + Sync + '_>, Underlying>(value) }))
    }
}

/// False only for paths and their arguments, and only on a compiler that is seen to print lifetimes among those.
/// Anything that could hide one, such as a trait object or a closure, has another sign or a blank in its name.
fn may_borrow<T>() -> bool {
    struct Borrowing<'a>(PhantomData<&'a ()>);

    let is_plain = |name: &str| {
        name.split(", ").all(|part| part.chars().all(|sign| sign.is_alphanumeric() || "_:<>()".contains(sign)))
            && !name.contains("fn(")
    };
    // A type that is declared in a closure cannot use the generics around it.
    is_plain(type_name::<Borrowing<'static>>()) || !is_plain(&type_name::<T>().replace("::{{closure}}::", "::"))
}

/// The error type of a `{? … }` action that ends in `Ok(…)`, so that `?` works in it on any error.
pub struct Message(Reason);

impl<T: Display> From<T> for Message {
    fn from(error: T) -> Self {
        Self((error.to_string(), None))
    }
}

impl Message {
    /// In place of an inquiry about the error that [`Self::flatten`] gives.
    pub const TYPES: (Type<Kept>, Type<Kept>) = (Type::NEW, Type::NEW);

    /// `Message` cannot be `Display` itself: it would then convert from itself in two ways.
    ///
    /// # Errors
    /// The same error.
    #[inline]
    pub fn flatten<T>(result: Result<T, Self>) -> Result<T, Kept> {
        result.map_err(|message| Kept(message.0))
    }

    /// What is kept of an error that meets a `?`. An inquiry about `R` tells how.
    #[inline]
    pub fn keep<R, K: Keeping<R>>(error: R, _: (Type<R>, Type<K>)) -> Self {
        Self(K::keep(error))
    }
}

/// What has been kept of an error.
pub struct Kept(Reason);

impl Display for Kept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.0)
    }
}

impl Keeping<Self> for Kept {
    fn keep(error: Self) -> Reason {
        error.0
    }
}

#[cfg(test)]
mod tests {
    use alloc::boxed::Box;
    use alloc::string::String;
    use alloc::vec::Vec;
    use core::fmt::Debug;

    use super::may_borrow;

    struct Owned;
    struct Borrowed<'a>(core::marker::PhantomData<&'a str>);
    struct Around<T: ?Sized>(core::marker::PhantomData<T>);

    /// The safe reference: each type is written with a lifetime of its own or with none, and then in each wrapper.
    #[test]
    fn no_type_with_a_lifetime_is_taken_for_one_without() {
        fn in_each_wrapper<T>(_: Option<T>) -> [bool; 6] {
            [
                may_borrow::<T>(),
                may_borrow::<Around<T>>(),
                may_borrow::<Around<(u8, T)>>(),
                may_borrow::<Result<Owned, Vec<T>>>(),
                may_borrow::<Around<[T; 2]>>(),
                may_borrow::<Around<fn(T)>>(),
            ]
        }
        fn opaque(text: &str) -> impl Sized {
            move || text.len()
        }
        let text: String = String::from("local");
        for answers in [
            in_each_wrapper::<&str>(None),
            in_each_wrapper::<Borrowed<'_>>(None),
            in_each_wrapper::<Box<dyn Debug + '_>>(None),
            in_each_wrapper::<*const Borrowed<'_>>(None),
            in_each_wrapper(Some(|| text.len())),
            in_each_wrapper(Some(async { text.len() })),
            in_each_wrapper(Some(opaque(&text))),
            in_each_wrapper(Some(text.chars())),
        ] {
            assert_eq!(answers, [true; 6]);
        }
        assert_eq!(in_each_wrapper::<Owned>(None)[..4], [false; 4]);
    }
}
