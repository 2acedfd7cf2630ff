//! A work, its contestants, and the checks that they all do the same thing.

use common::lua::tree::Block;
use common::{Json, Token};

use crate::inputs::{Input, Language};
use crate::json::same_json;

/// One task that several parsers perform.
pub struct Work {
    /// What `--only` calls it.
    pub name: &'static str,
    pub title: &'static str,
    pub language: &'static Language,
    pub contestants: Vec<Contestant>,
}

pub struct Contestant {
    pub name: &'static str,
    /// Gives `None` for input that the parser refuses.
    pub run: for<'a> fn(&'a str) -> Option<Output<'a>>,
}

/// What a contestant makes of input that it accepts.
#[derive(PartialEq)]
pub enum Output<'a> {
    Recognised,
    Tree(Json<'a>),
    SerdeTree(serde_json::Value),
    Number(i64),
    Tokens(Vec<Token<'a>>),
    Lua(Block<'a>),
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

/// Lists contestants as `function as name`, with `$wrap` to make an `Option<Output>` of a result.
macro_rules! contestants {
    ($wrap:expr; $($(#[$gate:meta])* $parse:path as $name:expr,)+) => {
        vec![$($(#[$gate])* $crate::work::Contestant {
            name: $name,
            run: |source| $wrap($parse(source)),
        }),+]
    };
}
pub(crate) use contestants;

impl Work {
    /// Checks the language's edge cases, so that no contestant gains by being lax.
    pub fn check_edge_cases(&self) -> Result<(), String> {
        let valid = self.language.valid.iter().map(|text| (text, true));
        let invalid = self.language.invalid.iter().map(|text| (text, false));
        valid.chain(invalid).try_for_each(|(text, valid)| self.check(&format!("{text:?}"), text, valid))
    }

    /// Checks that every contestant refuses `text` or, if it is `valid`, gives the same result.
    fn check(&self, label: &str, text: &str, valid: bool) -> Result<(), String> {
        let mut first: Option<(&str, Output<'_>)> = None;
        for Contestant { name, run } in &self.contestants {
            let fault = match (run(text), &first) {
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
    pub work: &'a Work,
    pub input: Input,
}

impl<'a> Race<'a> {
    pub fn checked(work: &'a Work, input: Input) -> Result<Self, String> {
        work.check(&input.name, &input.text, true)?;
        Ok(Self { work, input })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contestants_agree_on_edge_cases_and_seeded_inputs() -> Result<(), String> {
        for work in crate::works() {
            work.check_edge_cases()?;
            for input in crate::inputs::gather(work.language, &[]) {
                Race::checked(&work, input)?;
            }
        }
        Ok(())
    }

    #[test]
    fn a_wrong_contestant_is_named() {
        let mut work = crate::arithmetic::evaluate();
        work.contestants.push(Contestant { name: "lax", run: |_| Some(Output::Number(3)) });
        let fault = |text, valid| work.check("it", text, valid).unwrap_err();
        assert_eq!(work.check("it", "1+2", true), Ok(()));
        assert!(fault("1+1", true).starts_with("arithmetic: lax and "));
        assert_eq!(fault("1+", false), "arithmetic: lax accepts the invalid it");
        assert!(fault("1+", true).ends_with(" refuses it"));
    }
}
