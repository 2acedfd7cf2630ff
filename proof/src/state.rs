//! The environments and the parameters that random grammars have.

use peg_core::Value;

use crate::actions::mix;
use crate::work;

/// How many values a [`Dial`] or a small parameter takes.
const FEW: i64 = 3;

/// Every environment stands for one [`Trail`], which is all that the interpreter keeps.
pub trait Environment {
    /// The trail that it stands for.
    fn trail(&self) -> Trail;

    /// Makes it stand for `trail`.
    fn set(&mut self, trail: Trail);

    /// Combines `hash` with the environment.
    fn read(&self, hash: i64) -> i64 {
        mix(0, &[Value::Int(self.trail().hash), Value::Int(hash)])
    }

    /// Combines `hash` with the environment, and keeps the result.
    fn write(&mut self, hash: i64) -> i64 {
        let result: i64 = self.read(hash);
        self.set(Trail { hash: result, ..self.trail() });
        result
    }

    /// A change that the opposite `step` balances, so that different writes lead to equal states.
    fn shift(&mut self, step: i64, hash: i64) -> i64 {
        self.set(Trail { hash: self.trail().hash.wrapping_add(step), ..self.trail() });
        self.read(hash)
    }

    /// The action of `_`. No other code sees it, as the notation leaves open which actions before a token precede its blanks.
    fn count_space(&mut self) {
        self.set(Trail { spaces: self.trail().spaces + 1, ..self.trail() });
    }
}

impl Environment for () {
    fn trail(&self) -> Trail {
        Trail::default()
    }

    fn set(&mut self, _: Trail) {}
}

/// A small environment that depends on every write to it, and on their order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trail {
    pub(crate) hash: i64,
    pub(crate) spaces: usize,
}

impl Environment for Trail {
    fn trail(&self) -> Trail {
        *self
    }

    fn set(&mut self, trail: Trail) {
        *self = trail;
    }
}

/// A small environment with so few states that keying the memo table by them takes linear time.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Dial(pub Trail);

impl Environment for Dial {
    fn trail(&self) -> Trail {
        self.0
    }

    fn set(&mut self, trail: Trail) {
        self.0 = Trail { hash: trail.hash.rem_euclid(FEW), spaces: trail.spaces % 2 };
    }
}

/// A [`Trail`] on the heap. The engine clones such an environment only where it has to.
#[derive(Clone, Default)]
pub struct BoxedTrail(Box<Trail>);

impl Environment for BoxedTrail {
    fn trail(&self) -> Trail {
        *self.0
    }

    fn set(&mut self, trail: Trail) {
        *self.0 = trail;
    }
}

/// An environment that grows with each write, and whose clones are counted.
#[derive(Default)]
pub struct Ledger(Vec<Trail>);

impl Clone for Ledger {
    fn clone(&self) -> Self {
        work::count_clone();
        Self(self.0.clone())
    }
}

impl Environment for Ledger {
    fn trail(&self) -> Trail {
        self.0.last().copied().unwrap_or_default()
    }

    fn set(&mut self, trail: Trail) {
        self.0.push(trail);
    }
}

/// The type of a parameter that every rule of a grammar takes.
pub trait Parameter {
    /// The number that it stands for.
    fn seen(&self) -> Value;
}

/// A parameter that cannot be compared, so the memo table helps only if it needs no comparison.
#[derive(Clone, Copy, Hash)]
pub struct Opaque(i64);

/// A parameter that the memo table has to clone and compare.
#[derive(Clone, Copy, Hash, PartialEq)]
pub struct Flags(i64);

/// Both sides of the length up to which text is packed into a key.
const WORDS: [&str; 3] = ["ab", "abab", "abba"];

impl Parameter for Opaque {
    fn seen(&self) -> Value {
        Value::Int(self.0)
    }
}

impl Parameter for Flags {
    fn seen(&self) -> Value {
        Value::Int(self.0)
    }
}

impl Parameter for (bool, bool) {
    fn seen(&self) -> Value {
        Value::Int(i64::from(self.0) + 2 * i64::from(self.1))
    }
}

impl Parameter for &str {
    fn seen(&self) -> Value {
        (0..).zip(WORDS).find(|(_, word)| word == self).map_or(Value::Nil, |(number, _)| Value::Int(number))
    }
}

/// The number that a small parameter stands for, if it is made of `hash`.
pub(crate) fn one_of_few(hash: i64) -> i64 {
    hash % FEW
}

/// A parameter that keeps all of `hash`.
#[must_use]
pub fn opaque(hash: i64) -> Opaque {
    Opaque(hash)
}

/// A small struct.
#[must_use]
pub fn flags(hash: i64) -> Flags {
    Flags(one_of_few(hash))
}

/// A tuple.
#[must_use]
pub fn pair(hash: i64) -> (bool, bool) {
    (one_of_few(hash) == 1, one_of_few(hash) == 2)
}

/// Some text.
#[must_use]
pub fn word(hash: i64) -> &'static str {
    WORDS[usize::try_from(one_of_few(hash)).unwrap_or_default()]
}
