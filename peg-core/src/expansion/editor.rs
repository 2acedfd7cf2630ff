//! What the expansion names only when an editor asks for it. That code is read for its types, and never runs.

#![allow(clippy::must_use_candidate, reason = "no user calls these")]

use alloc::vec::Vec;

use super::builder::never;
use super::rule::Stub;
pub use crate::Input;
use crate::Parser;

pub fn output<I: Input, E, P: Parser<I, E>>(_: P) -> P::Output {
    never()
}

pub fn parser<T, E>(_: T) -> Stub<T, E> {
    never()
}

pub fn list<T>(_: T) -> Vec<T> {
    never()
}

pub fn action<T>(_: impl FnOnce() -> T) -> T {
    never()
}

pub fn fallible<T, E>(_: impl FnOnce() -> Result<T, E>) -> T {
    never()
}

/// The built-in rules, for their names and their docs.
pub mod builtins {
    /// `eof`: the end of the input.
    pub fn eof() {}

    /// `position`: matches nothing, and yields the offset.
    pub fn position() {}

    /// `spanned(e)`: yields `(value, Range<usize>)`.
    pub fn spanned() {}

    /// `fail("message")`: never matches.
    pub fn fail() {}

    /// `recover(e, skip)`: where `e` fails and `skip` matches from the same place, logs `e`'s error and yields `skip`'s value.
    pub fn recover() {}

    /// `memo(e)`: memoises `e` in a rule with value parameters, or one that changes `env`.
    pub fn memo() {}

    /// `literal(text)`: a string or bytes that are known only when the parser runs.
    pub fn literal() {}

    /// `be::<T>`: a number whose most significant byte comes first.
    pub fn be() {}
    /// `le::<T>`: a number whose least significant byte comes first.
    pub fn le() {}
    /// `within(n, e)`: `e` reads exactly the next `n` items, and sees their end as that of the input.
    pub fn within() {}
    /// `at(offset, e)`: `e`'s value at that offset of the input. It consumes nothing.
    pub fn at() {}
    /// `precedence(atom, a, b) { left '+' { a + b }; }`: an operator table, from the loosest level to the tightest.
    pub fn precedence() {}
}
