//! Numbers for the user's values that mean the same from one run to the next.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::Any;

/// Each value is compared with all the others, so only this many are kept.
const MOST: usize = 128;

/// Finds the number of a `T`.
pub type Intern<T> = fn(&T, &mut Interner) -> Option<usize>;

/// Clones of the values that have been met.
#[derive(Clone, Default)]
pub struct Interner {
    values: Vec<Arc<dyn Any + Send + Sync>>,
    /// It has had to refuse a value, and now knows none.
    pub(crate) has_overflowed: bool,
}

impl Interner {
    /// Equal values get equal numbers.
    pub fn number<T: Clone + PartialEq + Send + Sync + 'static>(value: &T, interner: &mut Self) -> Option<usize> {
        let Self { values, has_overflowed } = Some(interner).filter(|interner| !interner.has_overflowed)?;
        values.iter().position(|known| known.downcast_ref() == Some(value)).or_else(|| {
            *has_overflowed = values.len() == MOST;
            values.push(Arc::new(value.clone()));
            Some(values.len() - 1).filter(|_| !*has_overflowed)
        })
    }
}
