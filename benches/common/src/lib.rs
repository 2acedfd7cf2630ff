//! The results that every contestant builds, and the actions that they share.

pub mod binary;
pub mod c;
mod fields;
pub mod lua;
#[path = "../../../examples/wasm/tree.rs"]
pub mod wasm;

pub use fields::Fields;

/// A JSON value that borrows from its source.
#[derive(Debug, PartialEq)]
pub enum Json<'a> {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number.
    Number(f64),
    /// The text between the quotes, with its escapes checked but not decoded.
    String(&'a str),
    /// An array's elements.
    Array(Vec<Json<'a>>),
    /// An object's members, in order.
    Object(Vec<(&'a str, Json<'a>)>),
}

impl Json<'_> {
    /// Converts text that has matched JSON's syntax for a number, all of which `f64` reads.
    #[inline]
    #[must_use]
    pub fn number(text: &str) -> Self {
        Json::Number(text.parse().unwrap_or(f64::NAN))
    }
}

/// A token of C, with its text. Blanks and comments make no token.
#[derive(Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// One of 30 keywords: C89's, without `auto` and `register`.
    Keyword(&'a str),
    /// Any other word.
    Identifier(&'a str),
    /// A number as the preprocessor reads it, suffix included.
    Number(&'a str),
    /// A string literal, with its quotes.
    String(&'a str),
    /// A character literal, with its quotes.
    Char(&'a str),
    /// One of 20 operators of two or three characters.
    Operator(&'a str),
    /// Any other sign, one character long.
    Punctuation(&'a str),
}

/// A semantic version, such as `1.20.3-rc.1+linux`.
#[derive(Debug, PartialEq, Eq)]
pub struct Version<'a> {
    /// The major, minor and patch numbers.
    pub numbers: [u64; 3],
    /// What follows the `-`.
    pub pre_release: Option<&'a str>,
    /// What follows the `+`.
    pub build: Option<&'a str>,
}

/// Divides, giving 0 where there is no quotient, so that every expression has a value.
#[inline]
#[must_use]
pub fn divide(dividend: i64, divisor: i64) -> i64 {
    dividend.checked_div(divisor).unwrap_or(0)
}
