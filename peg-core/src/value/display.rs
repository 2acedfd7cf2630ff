//! Values as text. `Debug` is the same as `Display`, which already tells every kind apart.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};

use super::{Pair, Value};
use crate::visible::Visible;

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undefined => f.write_str("?"),
            Self::Nil => f.write_str("NIL"),
            Self::Int(number) => write!(f, "{number}"),
            Self::Char(character) => write!(f, "{character:?}"),
            Self::Str(text) => write!(f, "{text:?}"),
            Self::Symbol(name) => write!(f, "#{}", Visible(name)),
            Self::Pair(pair) => Display::fmt(pair, f),
        }
    }
}

impl Display for Pair {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // What is left to write of each tuple whose bracket is open.
        let mut tails: Vec<&Value> = Vec::new();
        let mut pair = self;
        f.write_str("(")?;
        loop {
            tails.push(pair.tail());
            if let Value::Pair(inner) = pair.head() {
                f.write_str("(")?;
                pair = inner;
                continue;
            }
            Display::fmt(pair.head(), f)?;
            pair = loop {
                match tails.pop() {
                    None => return Ok(()),
                    Some(Value::Pair(rest)) => break rest,
                    Some(last) => write!(f, ", {last})")?,
                }
            };
            f.write_str(", ")?;
        }
    }
}

impl Debug for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Debug for Pair {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
