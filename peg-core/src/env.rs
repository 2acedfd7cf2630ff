//! Names bound to values, and the result of a parse that carries them.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::fmt::{self, Debug, Display, Formatter};
use core::hash::{Hash, Hasher};
use core::iter;

use crate::Value;
use crate::visible::Visible;

/// A persistent list of names and their values.
///
/// Binding gives a new `Env` and leaves the old one as it was. Cloning takes constant time, which
/// makes a binding cheap to undo. Two environments are equal if they hold the same bindings in the
/// same order, hidden ones included.
///
/// ```
/// use peg_core::{Env, Value};
///
/// let outer = Env::default().bind("x", 1);
/// let inner = outer.bind("x", 2).bind("y", 'a');
/// assert_eq!(inner.lookup("x"), Value::Int(2));
/// assert_eq!(outer.lookup("y"), Value::Undefined);
/// assert_eq!(inner.to_string(), "{y = 'a', x = 2, x = 1}");
/// ```
#[derive(Clone, Default)]
pub struct Env {
    newest: Option<Arc<Binding>>,
}

struct Binding {
    name: Box<str>,
    value: Value,
    older: Option<Arc<Binding>>,
}

impl Env {
    /// This environment with one more binding, which hides any older one of the same name.
    #[must_use = "the binding is only in the environment that is returned"]
    pub fn bind(&self, name: impl AsRef<str>, value: impl Into<Value>) -> Self {
        let binding = Binding { name: name.as_ref().into(), value: value.into(), older: self.newest.clone() };
        Self { newest: Some(Arc::new(binding)) }
    }

    /// The newest value bound to `name`, or [`Value::Undefined`]. It searches from the newest
    /// binding back.
    #[must_use]
    pub fn lookup(&self, name: impl AsRef<str>) -> Value {
        self.iter().find(|(bound, _)| *bound == name.as_ref()).map_or(Value::Undefined, |(_, value)| value.clone())
    }

    /// Every binding, newest first, hidden ones included.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> + Clone {
        iter::successors(self.newest.as_deref(), |binding| binding.older.as_deref())
            .map(|binding| (&*binding.name, &binding.value))
    }

    /// Whether nothing is bound.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.newest.is_none()
    }
}

impl Drop for Binding {
    // A loop, as the drop that Rust would write recurses once for each binding.
    fn drop(&mut self) {
        let mut older = self.older.take();
        while let Some(mut binding) = older.and_then(Arc::into_inner) {
            older = binding.older.take();
        }
    }
}

impl PartialEq for Env {
    fn eq(&self, other: &Self) -> bool {
        let (mut left, mut right) = (&self.newest, &other.newest);
        while let (Some(ours), Some(theirs)) = (left, right) {
            if Arc::ptr_eq(ours, theirs) {
                return true;
            }
            if ours.name != theirs.name || ours.value != theirs.value {
                return false;
            }
            (left, right) = (&ours.older, &theirs.older);
        }
        left.is_none() && right.is_none()
    }
}

impl Eq for Env {}

impl Hash for Env {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.iter().count());
        self.iter().for_each(|binding| binding.hash(state));
    }
}

impl Display for Env {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        for (index, (name, value)) in self.iter().enumerate() {
            let separator = if index == 0 { "" } else { ", " };
            write!(f, "{separator}{} = {value}", Visible(name))?;
        }
        f.write_str("}")
    }
}

impl Debug for Env {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// A value together with the environment that the parser had when it yielded it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Semantic<T = Value, E = Env> {
    /// The value accumulated so far.
    pub acc: T,
    /// The environment.
    pub env: E,
}
