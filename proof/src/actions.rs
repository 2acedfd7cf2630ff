//! The Rust code that random grammars call. Each action hashes all that it is given, so a wrong
//! binding or environment anywhere shows in the result.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

pub use peg_core::Value;

pub use crate::work::ran;

thread_local! {
    /// How often a grammar's code has run.
    pub(crate) static RUNS: Cell<u64> = const { Cell::new(0) };
}

/// [`mix`] looks at no more parts than this, so that code takes constant time.
const MOST_PARTS: usize = 256;

/// A value that is not `Clone`, and is on the heap so that it has to be dropped. `memo` may hash it.
#[derive(Hash)]
pub struct Owned(Box<i64>);

impl Owned {
    /// Wraps a hash.
    #[must_use]
    pub fn new(hash: i64) -> Self {
        Self(Box::new(hash))
    }

    /// Reads the value without moving it.
    #[must_use]
    pub fn seen(&self) -> Value {
        Value::Int(*self.0)
    }
}

impl From<Owned> for Value {
    fn from(owned: Owned) -> Self {
        owned.seen()
    }
}

/// What the grammars over tokens read.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Token(pub u8);

impl From<Token> for Value {
    fn from(token: Token) -> Self {
        Self::Char(token.0.into())
    }
}

impl From<&Token> for Value {
    fn from(token: &Token) -> Self {
        (*token).into()
    }
}

/// FNV-1a, which unlike the standard hasher is quick in a debug build.
struct Fnv(u64);

impl Hasher for Fnv {
    fn write(&mut self, bytes: &[u8]) {
        for byte in bytes {
            self.0 = (self.0 ^ u64::from(*byte)).wrapping_mul(0x100_0000_01B3);
        }
    }

    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

/// Reads a value through a reference.
pub fn seen<T: Clone + Into<Value>>(value: &T) -> Value {
    value.clone().into()
}

/// A hash that is not negative.
#[must_use]
pub fn mix(tag: u32, values: &[Value]) -> i64 {
    RUNS.set(RUNS.get() + 1);
    digest(tag, values, MOST_PARTS)
}

/// The hash of the `most` first parts. A character counts as its number, since a byte may convert to either.
pub(crate) fn digest(tag: u32, values: &[Value], most: usize) -> i64 {
    let mut hasher = Fnv(0xCBF2_9CE4_8422_2325);
    tag.hash(&mut hasher);
    let mut pending: Vec<&Value> = values.iter().collect();
    for _ in 0..most {
        let Some(value) = pending.pop() else { break };
        if let Some((head, tail)) = value.as_pair() {
            hasher.write_u8(b'(');
            pending.extend([tail, head]);
        } else if let Some(character) = value.as_char() {
            Value::Int(u32::from(character).into()).hash(&mut hasher);
        } else {
            value.hash(&mut hasher);
        }
    }
    (hasher.finish() >> 1).cast_signed()
}

/// True three times in four.
#[must_use]
pub fn passes(hash: i64) -> bool {
    hash % 4 != 0
}

/// The hash, if it [`passes`].
///
/// # Errors
/// A message that depends on the hash.
pub fn checked(hash: i64) -> Result<i64, String> {
    if passes(hash) { Ok(hash) } else { Err(format!("rejected {}", hash % 1000)) }
}

/// From 0 to 3.
#[must_use]
pub fn small(hash: i64) -> i64 {
    hash % 4
}

/// An offset at most two after `base`.
#[must_use]
pub fn near(base: &Value, hash: i64) -> i64 {
    base.as_int().unwrap_or_default() + hash % 3
}
