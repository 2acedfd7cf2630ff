//! The values that dynamic rules yield.

mod convert;
mod display;
mod walks;

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::iter;

/// What a dynamic rule yields: an atom, or a tree of pairs.
///
/// A tuple is pairs nested to the right, and a list is a tuple that ends in `NIL`. Cloning takes
/// constant time. Dropping, comparing, hashing and printing never recurse, so a value may be of any
/// depth.
///
/// ```
/// use peg_core::Value;
///
/// let call = Value::list([Value::symbol("ADD"), 1.into(), ('x', "y").into()]);
/// assert_eq!(call.to_string(), r#"(#ADD, 1, ('x', "y"), NIL)"#);
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// No value, such as that of an unbound name. Displays as `?`.
    #[default]
    Undefined,
    /// The empty list. Displays as `NIL`.
    Nil,
    /// An integer. Displays as `12`.
    Int(i64),
    /// A character. Displays as `'a'`.
    Char(char),
    /// A string. Displays as `"abc"`.
    Str(Arc<str>),
    /// A name, which never equals a string. Displays as `#CAR`.
    Symbol(Arc<str>),
    /// Two values. Displays as `(1, 2)`.
    Pair(Pair),
}

/// Two values, shared between clones. [`Value::pair`] makes one.
#[derive(Clone)]
pub struct Pair(Arc<Node>);

struct Node {
    head: Value,
    tail: Value,
}

impl Pair {
    /// The first value: in a list, the first element.
    #[must_use]
    pub fn head(&self) -> &Value {
        &self.0.head
    }

    /// The second value: in a list, the rest of the list.
    #[must_use]
    pub fn tail(&self) -> &Value {
        &self.0.tail
    }
}

impl Value {
    /// The symbol with this name, which is given without the `#`.
    #[must_use]
    pub fn symbol(name: &str) -> Self {
        Self::Symbol(name.into())
    }

    /// The string with this text.
    #[must_use]
    pub fn string(text: &str) -> Self {
        Self::Str(text.into())
    }

    /// The pair `(head, tail)`.
    #[must_use]
    pub fn pair(head: impl Into<Self>, tail: impl Into<Self>) -> Self {
        Self::Pair(Pair(Arc::new(Node { head: head.into(), tail: tail.into() })))
    }

    /// The list of these items: a tuple of them that ends in `NIL`.
    #[must_use]
    pub fn list(items: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::tuple(items.into_iter().map(Into::into).chain([Self::Nil]))
    }

    /// The tuple of these items. A tuple of one is that item, and a tuple of none is `NIL`.
    ///
    /// ```
    /// use peg_core::Value;
    ///
    /// assert_eq!(Value::tuple([1, 2, 3]), Value::pair(1, Value::pair(2, 3)));
    /// assert_eq!(Value::tuple([1]), Value::Int(1));
    /// ```
    #[must_use]
    pub fn tuple(items: impl IntoIterator<Item: Into<Self>>) -> Self {
        // Pairs are linked from the last item back, and not every iterator can run backwards.
        let items: Vec<Self> = items.into_iter().map(Into::into).collect();
        items.into_iter().rev().reduce(|tail, head| Self::pair(head, tail)).unwrap_or(Self::Nil)
    }

    /// The integer, if this is one.
    #[must_use]
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Self::Int(number) => Some(*number),
            _ => None,
        }
    }

    /// The character, if this is one.
    #[must_use]
    pub fn as_char(&self) -> Option<char> {
        match self {
            Self::Char(character) => Some(*character),
            _ => None,
        }
    }

    /// The text, if this is a string. A symbol is not a string.
    #[must_use]
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Str(text) => Some(text),
            _ => None,
        }
    }

    /// The name without its `#`, if this is a symbol.
    #[must_use]
    pub fn as_symbol(&self) -> Option<&str> {
        match self {
            Self::Symbol(name) => Some(name),
            _ => None,
        }
    }

    /// The head and the tail, if this is a pair.
    #[must_use]
    pub fn as_pair(&self) -> Option<(&Self, &Self)> {
        match self {
            Self::Pair(pair) => Some((pair.head(), pair.tail())),
            _ => None,
        }
    }

    /// Whether this is `NIL`, the empty list.
    #[must_use]
    pub fn is_nil(&self) -> bool {
        matches!(self, Self::Nil)
    }

    /// A list's elements without the `NIL`, or a tuple's with its last.
    ///
    /// `NIL` is the empty list. Any other atom gives `None`.
    ///
    /// ```
    /// use peg_core::Value;
    ///
    /// let count = |value: Value| value.elements().map(Iterator::count);
    /// assert_eq!(count(Value::list([1, 2])), Some(2));
    /// assert_eq!(count(Value::tuple([1, 2])), Some(2));
    /// assert_eq!(count(Value::Nil), Some(0));
    /// assert_eq!(count(Value::Int(1)), None);
    /// ```
    #[must_use]
    pub fn elements(&self) -> Option<impl Iterator<Item = &Self> + Clone> {
        let mut rest = Some(self);
        let elements = iter::from_fn(move || match rest.take()? {
            Self::Nil => None,
            Self::Pair(pair) => {
                rest = Some(pair.tail());
                Some(pair.head())
            }
            last => Some(last),
        });
        matches!(self, Self::Nil | Self::Pair(_)).then_some(elements)
    }
}
