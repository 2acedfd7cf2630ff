//! A work, its contestants, and the checks that they all do the same thing.

use std::hint::black_box;

use common::c::Item;
use common::lua::tree::Block;
use common::{Json, Token};

use crate::inputs::{Input, Language};
use crate::timing::{self, Runner};
use crate::works::json::same_json;

/// One task that several parsers perform.
pub struct Work {
    /// What `--only` calls it.
    pub name: &'static str,
    /// The heading of its table.
    pub title: &'static str,
    /// What it reads.
    pub language: &'static Language,
    /// The parsers, with peg-core first.
    pub contestants: Vec<Contestant>,
}

/// One parser of a work.
#[derive(Clone, Copy)]
pub struct Contestant {
    /// The heading of its column.
    pub name: &'static str,
    /// Parses a text.
    pub run: for<'a> fn(&'a str) -> Result<Output<'a>, Refusal>,
}

impl Contestant {
    /// Times this parser on `text`.
    #[must_use]
    pub fn runner(self, text: &str) -> Runner<'_> {
        timing::runner(move || (self.run)(black_box(text)))
    }
}

/// The offset at which a parser refused its input, if it tells.
pub type Refusal = Option<usize>;

/// What a parser's entry point may return.
pub trait Verdict<T> {
    /// Puts it in the form that all contestants share.
    ///
    /// # Errors
    /// The parser refused its input.
    fn into_result(self) -> Result<T, Refusal>;
}

impl Verdict<()> for bool {
    fn into_result(self) -> Result<(), Refusal> {
        self.then_some(()).ok_or(None)
    }
}

impl<T> Verdict<T> for Option<T> {
    fn into_result(self) -> Result<T, Refusal> {
        self.ok_or(None)
    }
}

impl<T> Verdict<T> for Result<T, usize> {
    fn into_result(self) -> Result<T, Refusal> {
        self.map_err(Some)
    }
}

/// What a contestant makes of input that it accepts.
#[derive(PartialEq)]
pub enum Output<'a> {
    /// Nothing but that it is valid.
    Recognised,
    /// A borrowed tree of JSON.
    Tree(Json<'a>),
    /// An owned tree of JSON.
    SerdeTree(serde_json::Value),
    /// The value of a formula.
    Number(i64),
    /// The tokens of C source.
    Tokens(Vec<Token<'a>>),
    /// The tree of a Lua file.
    Lua(Block<'a>),
    /// The tree of a C file.
    C(Vec<Item<'a>>),
}

impl Output<'_> {
    fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Tree(tree), Self::SerdeTree(value)) | (Self::SerdeTree(value), Self::Tree(tree)) => {
                same_json(tree, value)
            }
            _ => self == other,
        }
    }
}

/// Lists contestants as `function as name`, with `$wrap` to make an [`Output`] of a value.
#[macro_export]
macro_rules! contestants {
    ($wrap:expr; $($(#[$gate:meta])* $parse:path as $name:expr,)+) => {
        vec![$($(#[$gate])* $crate::work::Contestant {
            name: $name,
            run: |source| $crate::work::Verdict::into_result($parse(source)).map($wrap),
        }),+]
    };
}

impl Work {
    /// Finds a contestant.
    ///
    /// # Panics
    /// None has that `name`.
    #[must_use]
    pub fn contestant(&self, name: &str) -> Contestant {
        *self.contestants.iter().find(|contestant| contestant.name == name).expect("the work has that contestant")
    }

    /// Checks the language's edge cases, so that no contestant gains by being lax.
    ///
    /// # Errors
    /// Names the first contestant that is wrong.
    pub fn check_edge_cases(&self) -> Result<(), String> {
        let valid = self.language.valid.iter().map(|text| (text, true));
        let invalid = self.language.invalid.iter().map(|text| (text, false));
        valid.chain(invalid).try_for_each(|(text, valid)| self.check(&format!("{text:?}"), text, valid))
    }

    /// Checks that every contestant refuses `text` or, if it is `valid`, gives the same result.
    fn check(&self, label: &str, text: &str, valid: bool) -> Result<(), String> {
        let mut first: Option<(&str, Output<'_>)> = None;
        for Contestant { name, run } in &self.contestants {
            let fault = match (run(text).ok(), &first) {
                (None, _) if valid => "refuses".to_owned(),
                (Some(_), _) if !valid => "accepts the invalid".to_owned(),
                (Some(output), Some((other, expected))) if !output.agrees_with(expected) => {
                    format!("and {other} give different results for")
                }
                (output, _) => {
                    first = first.or(output.map(|output| (*name, output)));
                    continue;
                }
            };
            return Err(format!("{}: {name} {fault} {label}", self.name));
        }
        Ok(())
    }
}

/// A work and one input, on which all of its contestants agree.
pub struct Race<'a> {
    /// The task.
    pub work: &'a Work,
    /// The text that all of them parse.
    pub input: Input,
}

impl<'a> Race<'a> {
    /// Runs each contestant once, and compares the results.
    ///
    /// # Errors
    /// Names the first contestant that refuses the input, or disagrees.
    pub fn checked(work: &'a Work, input: Input) -> Result<Self, String> {
        work.check(&input.name, &input.text, true)?;
        Ok(Self { work, input })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_contestant_is_named() {
        let mut work = crate::works::arithmetic::evaluate();
        work.contestants.push(Contestant { name: "lax", run: |_| Ok(Output::Number(3)) });
        let fault = |text, valid| work.check("it", text, valid).unwrap_err();
        assert_eq!(work.check("it", "1+2", true), Ok(()));
        assert!(fault("1+1", true).starts_with("arithmetic: lax and "));
        assert_eq!(fault("1+", false), "arithmetic: lax accepts the invalid it");
        assert!(fault("1+", true).ends_with(" refuses it"));
    }
}
