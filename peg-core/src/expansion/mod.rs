//! What only the expansion of `grammar!` names. Nothing here is part of the API.

#![allow(missing_docs, reason = "the fields of these types explain themselves to the macro")]

mod anchor;
mod bindings;
mod builder;
mod call;
mod checks;
mod deferred;
pub mod editor;
mod enclosure;
mod error_value;
mod frame;
mod import;
mod inquiry;
mod lasting;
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
pub use core::mem::ManuallyDrop;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, i64, str, u8, usize};
pub use core::result::Result;

pub use alloc::string::String;
pub use alloc::vec::Vec;
pub use peg_core_macros::grammar;

pub use crate::combinator::choice::FirstBytes;
pub use crate::combinator::item::Fail;
pub use crate::combinator::label::BLANK_SPACE;
pub use crate::combinator::plan::{Loop, Star};
pub use crate::combinator::precedence::{Operand, Operator};
pub use crate::combinator::recursion::Nested;
pub use crate::combinator::span::{Copied, symbol_of};
pub use crate::combinator::*;
pub use crate::engine::Step;
pub use crate::engine::backtrack::{Effects, Site};
pub use crate::engine::context::Context;
pub use crate::engine::key::Key;
pub use crate::engine::mode::{Acting, Binding, Dynamic, Matching, Mode, Read, Unread};
pub use crate::engine::rules::{Grammar, Rule};
pub use crate::engine::store::TypeName;
pub use crate::engine::tracked::EnvRef;
pub use crate::run::record::{Rerun, Verdict};
pub use crate::{Parser, Stream, Value};
pub use anchor::{Anchor, Decided, Rehearsed};
pub use bindings::{Detachable, Journal, Metered, Slot, Start, Undoing, halves};
pub use builder::{Builder, Type};
pub use call::{Counted, Inlined, Spacing, call};
pub use checks::{
    IntoValue, Probe, WithWords, WithoutWords, byte_value, bytes_value, count, first_unit, no_words, numeral, reuse,
    reuse_in_fold, token_value, tokens_value, value, written_numeral,
};
pub use deferred::{Constant, Seldom};
pub use enclosure::{Delimiter, Delimits, Enclosing};
pub use error_value::Message;
pub use frame::{Body, Frame, Framed};
pub use import::{Lift, OwnEnv, SharedEnv, matches_empty};
pub use inquiry::{Inquiry, Plain, inquiries, maker, weigher};
pub use lasting::{Named, Unnamed};
pub use lent_env::lend_env;
pub use neighbours::{Before, Excluding, Following};
pub use optimised::{Blanks, Merged, OverCalls};
pub use padded::{Padded, look_at_tail};
pub use precompiled::precompiled;
pub use rule::{Argument, Described, OfAnyText, Stub, name, never};
pub use spelling::spell;
pub use valued::Keeper;
pub use words::Words;

/// With the user's span, a path to `Result` itself would count as an unused qualification.
pub type Tried<T, E> = Result<T, E>;
