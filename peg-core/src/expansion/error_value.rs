//! Keeping the error value of a `{? }` action, where its type allows.

use alloc::string::ToString;
use alloc::sync::Arc;
use core::error::Error;
use core::fmt::{self, Display};

use super::builder::Type;
use crate::combinator::verdict::Keeping;
use crate::engine::horizon::Reason;

/// The value too. The compiler chooses this without regard to lifetimes, and then refuses an error that borrows.
pub struct AsValue;

impl<R: Error + Send + Sync + 'static> Keeping<R> for AsValue {
    fn keep(error: R) -> Reason {
        (error.to_string(), Some(Arc::new(error)))
    }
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
