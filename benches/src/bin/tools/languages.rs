//! The grammars of the examples and two more, which have no help for repair, and the peers of each.
#![allow(dead_code, reason = "the examples read the trees that these grammars build")]

#[path = "../../../../examples/toml/datetime.rs"]
mod datetime;
#[path = "../../../../examples/json/syntax.rs"]
mod json;
#[path = "../../../../examples/lua/syntax.rs"]
mod lua;
#[path = "../../../../examples/toml/syntax.rs"]
mod toml;
#[path = "../../../../examples/python"]
mod python {
    mod layout;
    pub mod syntax;
    mod tree;
}

use std::convert::identity;
use std::hint::black_box;

use benches::timing::{Runner, runner};
use common::lua::{literal, tree};
use peers::tree_sitter::Grammar;
use peg_core::{Document, Error, Parser};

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
    pub document: fn(String) -> Document,
    /// The rules whose nodes are statements.
    pub statements: &'static [&'static str],
    pub tree_sitter: Option<Grammar>,
    /// What stands before, between and after files to make one of them.
    pub joints: [&'static str; 3],
    pub full_moon: Option<Counter>,
    pub pest: Option<(Judge, Timer)>,
}

macro_rules! language {
    ($name:literal, $extension:literal, $lexer:ident, $rule:expr, $input:expr) => {
        Language {
            name: $name,
            extension: $extension,
            lexer: damage::$lexer,
            is_valid: |text| $rule.matches($input(text)),
            parse: |text| runner(move || $rule.parse($input(black_box(text)))),
            repair: |text| {
                let repair = $rule.repair($input(text));
                (repair.text().map(|text| String::from_utf8_lossy(text.as_ref()).into_owned()), repair.into_errors())
            },
            time_repair: |text| runner(move || $rule.repair($input(black_box(text)))),
            syntax: |text| runner(move || $rule.syntax($input(black_box(text)))),
            document: |text| $rule.document(text),
            statements: &["statement"],
            tree_sitter: None,
            joints: ["", "\n", ""],
            full_moon: None,
            pest: None,
        }
    };
}

macro_rules! pest {
    ($pairs:path) => {
        Some((|text| $pairs(text).is_some(), |text| runner(move || $pairs(black_box(text)))))
    };
}

pub const LANGUAGES: [Language; 6] = [
    Language {
        statements: &["statement", "assignment_or_call"],
        tree_sitter: Some(Grammar::Lua),
        joints: ["do\n", "\nend\ndo\n", "\nend\n"],
        full_moon: Some(peers::lua::full_moon::errors),
        pest: pest!(peers::lua::pest::pairs),
        ..language!("Lua", "lua", LUA, lua::chunk(), str::as_bytes)
    },
    Language {
        statements: &["simple_statement", "assignment", "function", "if_statement", "for_statement", "try_statement"],
        tree_sitter: Some(Grammar::Python),
        ..language!("Python", "py", TOML, python::syntax::module(), identity)
    },
    Language { tree_sitter: Some(Grammar::C), ..language!("C", "c", C, crate::c::file(), identity) },
    Language {
        statements: &["member"],
        tree_sitter: Some(Grammar::Json),
        joints: ["[\n", ",\n", "\n]\n"],
        pest: pest!(peers::json::pest::pairs),
        ..language!("JSON", "json", JSON, json::json(), identity)
    },
    Language {
        statements: &["pair"],
        tree_sitter: Some(Grammar::Toml),
        ..language!("TOML", "toml", TOML, toml::file(), identity)
    },
    language!("SQL", "sql", LUA, crate::sql::file(), identity),
];
