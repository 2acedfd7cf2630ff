//! Parsing expression grammars that the compiler checks, that parse in linear time, and that never
//! overflow the stack.
//!
//! ```
//! use peg_core::{grammar, Parser};
//!
//! grammar! {
//!     pub sum -> i64 = int:n ('+' int:m { n + m }:n / '-' int:m { n - m }:n)* $n;
//!     int -> i64     = [0-9]+ $#;
//! }
//!
//! assert_eq!(sum().parse("1-2-3"), Ok(-4));
//! ```
//!
//! [`grammar!`] declares the rules, [`Parser`] runs them, and [`combinator`] has the parts that they
//! are made of, for use without the macro.
//!
//! # Features
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | a stack that grows, `Parser::records` and `Decoder`. Without it the crate needs only `alloc` |
//! | `miette` | `miette::Diagnostic` for [`Error`] |
//! | `railroad` | a diagram in the docs of each public rule, and `#![diagrams(NAME)]` for a page of them all |
#![no_std]
// A tree of combinators is only as fast as code written by hand once it is flattened.
#![allow(clippy::inline_always)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[doc(hidden)]
#[path = "expansion/mod.rs"]
pub mod __private;
mod class;
pub mod combinator;
mod decode;
mod engine;
mod env;
mod error;
mod input;
mod parser;
mod persistent;
mod run;
mod stack;
mod tools;
mod value;
mod visible;

#[cfg(feature = "std")]
pub use decode::Decoder;
pub use decode::decode;
pub use env::{Env, Semantic};
pub use error::{Edit, Error, ErrorKind};
pub use input::{Input, Stream, StreamItem, Text, TokenInput, Tree};
pub use parser::Parser;
/// Declares the rules of a grammar, each as a function that returns a [`Parser`].
#[cfg(rust_analyzer)]
pub use peg_core_macros::grammar_for_editor as grammar;
pub use persistent::{Map, Stack};
pub use run::limits::Limited;
#[cfg(feature = "std")]
pub use run::records::Records;
pub use run::tokens::Tokens;
pub use run::trace::{RuleSummary, Trace};
pub use run::with_env::WithEnv;
pub use tools::{Completion, Document, Leaf, Node, Repair, Syntax};
pub use value::{Pair, Value};

/// Declares the rules of a grammar, each as a function that returns a [`Parser`].
///
#[doc = include_str!("../notation.md")]
#[cfg(not(rust_analyzer))]
#[macro_export]
macro_rules! grammar {
    // `$crate` lets the expansion find this crate under any name.
    ($($rules:tt)*) => {
        $crate::__private::grammar! { $crate { $($rules)* } }
    };
}
