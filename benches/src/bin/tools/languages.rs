//! The grammars of the examples, which have no help for repair, and the peers of each.
#![allow(dead_code, reason = "the examples read the trees that these grammars build")]

#[path = "../../../../examples/toml/datetime.rs"]
mod datetime;
#[path = "../../../../examples/json/syntax.rs"]
mod json;
#[path = "../../../../examples/lua/syntax.rs"]
mod lua;
#[path = "../../../../examples/toml/syntax.rs"]
mod toml;

use std::hint::black_box;

use benches::timing::{Runner, runner};
use common::lua::{literal, tree};
use peg_core::{Error, Parser};

use crate::damage::{self, Lexer};

/// Gives the number of errors that a peer reports in a text.
pub type Counter = fn(&str) -> usize;
/// Makes what times some work on a text.
pub type Timer = fn(&str) -> Runner<'_>;
/// Tells whether a text is valid.
pub type Judge = fn(&str) -> bool;
/// The mended text, and the errors.
pub type Repaired = (Option<String>, Vec<Error>);

pub struct Language {
    pub name: &'static str,
    pub extension: &'static str,
    pub lexer: Lexer,
    pub is_valid: Judge,
    pub parse: Timer,
    pub repair: fn(&str) -> Repaired,
    pub time_repair: Timer,
    pub syntax: Timer,
    pub tree_sitter: (Counter, Timer),
    pub full_moon: Option<Counter>,
    pub pest: Option<(Judge, Timer)>,
}

macro_rules! language {
    ($name:literal, $extension:ident, $lexer:ident, $rule:expr, $input:expr, $full_moon:expr, $pest:expr) => {
        Language {
            name: $name,
            extension: stringify!($extension),
            lexer: damage::$lexer,
            is_valid: |text| $rule.parse($input(text)).is_ok(),
            parse: |text| runner(move || $rule.parse($input(black_box(text)))),
            repair: |text| {
                let repair = $rule.repair($input(text));
                (repair.text().map(|text| String::from_utf8_lossy(text.as_ref()).into_owned()), repair.into_errors())
            },
            time_repair: |text| runner(move || $rule.repair($input(black_box(text)))),
            syntax: |text| runner(move || $rule.syntax($input(black_box(text)))),
            tree_sitter: (
                |text| peers::tree_sitter::errors(&peers::tree_sitter::$extension(text)),
                |text| runner(move || peers::tree_sitter::$extension(black_box(text))),
            ),
            full_moon: $full_moon,
            pest: $pest,
        }
    };
}

macro_rules! pest {
    ($pairs:path) => {
        Some((|text| $pairs(text).is_some(), |text| runner(move || $pairs(black_box(text)))))
    };
}

pub const LANGUAGES: [Language; 3] = [
    language!(
        "Lua",
        lua,
        LUA,
        lua::chunk(),
        str::as_bytes,
        Some(peers::lua::full_moon::errors),
        pest!(peers::lua::pest::pairs)
    ),
    language!("JSON", json, JSON, json::json(), std::convert::identity, None, pest!(peers::json::pest::pairs)),
    language!("TOML", toml, TOML, toml::file(), std::convert::identity, None, None),
];
