//! Names bound to values, and the result of a parse that carries them.

use alloc::boxed::Box;
use core::fmt::{self, Debug, Display, Formatter};
use core::hash::{Hash, Hasher};

use crate::visible::Visible;
use crate::{Stack, Value};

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
pub struct Env(Stack<(Box<str>, Value)>);

impl Env {
    /// This environment with one more binding, which hides any older one of the same name.
    #[must_use = "the binding is only in the environment that is returned"]
    pub fn bind(&self, name: impl AsRef<str>, value: impl Into<Value>) -> Self {
        let mut bindings = self.0.clone();
        bindings.push((name.as_ref().into(), value.into()));
        Self(bindings)
    }

    /// The newest value bound to `name`, or [`Value::Undefined`]. It searches from the newest
    /// binding back.
    #[must_use]
    pub fn lookup(&self, name: impl AsRef<str>) -> Value {
        self.iter().find(|(bound, _)| *bound == name.as_ref()).map_or(Value::Undefined, |(_, value)| value.clone())
    }

    /// Every binding, newest first, hidden ones included.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> + Clone {
        self.0.iter().map(|(name, value)| (&**name, value))
    }

    /// Whether nothing is bound.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl PartialEq for Env {
    fn eq(&self, other: &Self) -> bool {
        // Below a binding that the two share, they share all.
        let mut own = self.0.iter().zip(other.0.iter()).take_while(|(ours, theirs)| !core::ptr::eq(*ours, *theirs));
        self.0.len() == other.0.len() && own.all(|(ours, theirs)| ours == theirs)
    }
}

impl Eq for Env {}

impl Hash for Env {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.0.len());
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
