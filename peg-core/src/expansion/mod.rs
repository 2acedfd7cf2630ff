//! What only the expansion of `grammar!` names. Nothing here is part of the API.

#![allow(missing_docs, reason = "the fields of these types explain themselves to the macro")]

mod anchor;
mod bindings;
mod builder;
mod call;
mod checks;
mod dispatch;
pub mod editor;
mod enclosure;
mod error_value;
mod exact;
mod import;
mod inert;
mod inquiry;
mod lasting;
mod lent;
mod lent_env;
mod neighbours;
mod optimised;
mod padded;
mod precompiled;
mod rule;
mod spelling;
mod valued;
mod words;

pub use core::cell::Cell;
pub use core::clone::Clone;
pub use core::convert::AsRef;
pub use core::marker::{Copy, PhantomData, Send, Sync};

pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, i64, str, u8, usize};
pub use core::result::Result::{self, Err, Ok};

pub use alloc::string::String;
pub use alloc::vec::Vec;
pub use peg_core_macros::grammar;

pub use crate::combinator::action::{ForATest, yielded};
pub use crate::combinator::attempt::{Decided, Undoes};
pub use crate::combinator::binary::{Bytes, be, le};
pub use crate::combinator::field::Field;
pub use crate::combinator::inline::{
    Iterations, Loop, Stop, body, check, choice, look, nested, predict, repeat, run, scoped, skip, turns, value,
};
pub use crate::combinator::item::Elements;
pub use crate::combinator::label::{BLANK_SPACE, Label};
pub use crate::combinator::list::{List, Room};
pub use crate::combinator::lookahead::{Committed, Lookahead};
pub use crate::combinator::nested::Nested;
pub use crate::combinator::pointer::Pointer;
pub use crate::combinator::precedence::{Operand, Operator, Table};
pub use crate::combinator::scope::Scoped;
pub use crate::combinator::span::{Since, symbol_of};
pub use crate::combinator::verdict::refused;
pub use crate::combinator::{Any, Class, Empty, Eof, Labelled, Literal, Not, Position, Recover, Skip, Symbol, Unit};
pub use crate::engine::checkpoint::Effects;
pub use crate::engine::context::Context;
pub use crate::engine::interner::Intern;
pub use crate::engine::key::Key;
pub use crate::engine::mode::{Acting, Dynamic, Matching, Mode};
pub use crate::engine::probe::Site;
pub use crate::engine::rules::{Grammar, Rule};
pub use crate::engine::store::TypeName;
pub use crate::engine::tracked::EnvRef;
pub use crate::engine::{Step, outcome};
pub use crate::run::record::{Recorded, Rerun};
pub use crate::{Parser, Stream, Value};
pub use anchor::Anchor;
pub use bindings::{Journal, Metered, Slot, halves};
pub use builder::{Builder, Found, Type, never};
pub use call::{Begun, Call, Callee, Opened, begin_call, rehearse_call, rule};
pub use checks::{
    IntoValue, Probe, WithWords, WithoutWords, byte_value, bytes_value, convert, count, first_unit, integer, no_words,
    numeral, reuse, reuse_in_fold, token_value, tokens_value, value, written_numeral,
};
pub use enclosure::{Delimits, Enclosing};
pub use error_value::Message;
pub use exact::Exact;
pub use import::{Lift, OwnEnv, SharedEnv, matches_empty};
pub use inert::{Planned, feeding};
pub use inquiry::{Collection, Inquiry, Plain, describe_env, identify, inquiries, intern_env, interner, maker};
pub use lasting::{Named, Unnamed};
pub use lent_env::lend_env;
pub use neighbours::{Before, Excluding};
pub use optimised::{Blanks, Shared, Skipped};
pub use padded::{Padded, look_at_tail};
pub use precompiled::precompiled;
pub use rule::{AfterBlanks, Argument, Described, OfAnyText, Rehearsed, Stub, name};
pub use spelling::spell;
pub use valued::Keeper;
pub use words::Words;

/// With the user's span, a path to `Result` itself would count as an unused qualification.
pub type Tried<T, E> = Result<T, E>;
