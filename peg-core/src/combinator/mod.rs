//! The parts that [`grammar!`](crate::grammar) expands into, for building parsers without it.
//!
//! The two kinds mix: a rule is a parser like any other here, and `use self::name;` brings a function
//! that returns one of these into a grammar. Give such a function a return type, as below: that is
//! where the combinators learn the input and environment types.
//!
//! ```
//! use peg_core::combinator::{Class, character, choice, delimited, number, recursive, separated};
//! use peg_core::Parser;
//!
//! /// The sum of the numbers in nested lists.
//! fn total<'a>() -> impl Parser<&'a str, Output = u32> {
//!     recursive(|total| {
//!         let items = separated(total, character(','), ..).map(|all: Vec<u32>| all.iter().sum());
//!         choice((
//!             number(Class::of(&[('0', '9')]).at_least(1)),
//!             delimited(character('['), items, character(']')),
//!         ))
//!     })
//! }
//! assert_eq!(total().parse("[1,[2,3]]"), Ok(6));
//! ```
//!
//! | Notation | Combinator |
//! |---|---|
//! | `'a'` `"abc"` `b'a'` `b"abc"` `"abc"i` | [`character`], [`text`], [`byte`], [`bytes`], [`Literal::ignore_case`] |
//! | `.` `[a-z]` `[c if …]` `#ADD` | [`any`], [`Class`], [`satisfy`], [`symbol`] |
//! | `()` `<e>` `@(e)` | [`empty`], [`slice()`], [`inside`] |
//! | `{ … }` `{? … }` `$#` `$` | [`action`], [`Parser::map`](crate::Parser::map), [`Parser::try_map`](crate::Parser::try_map), [`number`], [`to_symbol`] |
//! | `e?` `e*` `e^(2..=4)` `e ** sep` | [`optional`], [`repeat`], [`Class::at_least`], [`separated`] |
//! | `&e` `!e` `&{ … }` `~` | [`ahead`], [`not`], [`predicate`], [`cut`] |
//! | `a b c` | [`seq`], [`skip`], [`preceded`], [`terminated`], [`delimited`] |
//! | `a / b` | [`choice`] |
//! | `e:name` `$name` `env` | [`bind`], [`lookup`], [`scope`], [`semantic`], [`with_env`] |
//! | built-in rules | [`eof`], [`position`], [`spanned`], [`fail`], [`recover`], [`memo`], [`literal()`] |
//! | `be::<T>` `le::<T>` `within(n, e)` `at(offset, e)` | [`be`], [`le`], [`within`], [`at`] |
//! | attributes | [`expected`], [`quiet`] |
//! | rules that call themselves | [`recursive`], [`lazy`] |
//! | left folds, operator tables | [`fold`], [`infix`], [`precedence`] |
//! | | [`all_of`], [`from_fn`] |

pub(crate) mod action;
pub(crate) mod attempt;
pub(crate) mod binary;
pub(crate) mod choice;
mod class;
pub(crate) mod cursor;
pub(crate) mod environment;
pub(crate) mod erased;
pub(crate) mod field;
#[doc(hidden)]
pub mod inline;
pub(crate) mod item;
pub(crate) mod iteration;
pub(crate) mod label;
pub(crate) mod list;
pub(crate) mod literal;
pub(crate) mod lookahead;
pub(crate) mod memo;
pub(crate) mod nested;
pub(crate) mod number;
pub(crate) mod pointer;
pub(crate) mod precedence;
pub(crate) mod recover;
pub(crate) mod recursion;
pub(crate) mod repeat;
pub(crate) mod scope;
pub(crate) mod sequence;
pub(crate) mod span;
pub(crate) mod verbatim;
pub(crate) mod verdict;

pub use crate::class::Class;
pub use action::{AndThen, Map, action, predicate, with_env};
pub use binary::{Fixed, FixedWidth, be, le};
pub use choice::{Alternatives, Choice, Optional, choice, optional};
pub use class::Run;
pub use cursor::{Cursor, from_fn};
pub use environment::{bind, lookup, scope, semantic};
pub use field::{Integer, Within, within};
pub use item::{Any, Empty, Eof, Inside, Symbol, any, empty, eof, fail, inside, satisfy, symbol};
pub use label::{Labelled, expected, quiet};
pub use literal::{Literal, Unit, byte, bytes, character, text};
pub use lookahead::{Ahead, AllOf, Cut, Not, ahead, all_of, cut, not};
pub use memo::{Memo, memo};
pub use number::number;
pub use pointer::{At, at};
pub use precedence::{Level, precedence};
pub use recover::{Recover, recover};
pub use recursion::{Boxed, lazy, recursive};
pub use repeat::{Count, Repeat, fold, infix, repeat, separated};
pub use sequence::{Around, Seq, Skip, delimited, preceded, seq, skip, terminated};
pub use span::{Position, Slice, Spanned, position, slice, spanned, to_symbol};
pub use verbatim::literal;

/// Ties a combinator to the input and environment that its closure was checked against.
pub(crate) type Marker<I, E> = core::marker::PhantomData<fn(I, E)>;

/// What nearly every combinator's file needs.
pub(crate) mod prelude {
    pub(crate) use crate::engine::checkpoint::Effects;
    pub(crate) use crate::engine::context::Context;
    pub(crate) use crate::engine::failures::Expectation;
    pub(crate) use crate::engine::mode::{Acting, Matching, Maybe, Mode, OUTCOME, Read, Transition, Unread};
    pub(crate) use crate::engine::probe::Site;
    pub(crate) use crate::engine::{Outcome, Step, Stop, outcome, step};
    pub(crate) use crate::input::{Input, Text};
    pub(crate) use crate::parser::{Parser, is_the_rule_of};
}
