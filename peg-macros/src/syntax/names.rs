//! What a name in an expression stands for.

use std::collections::BTreeMap;

use proc_macro2::Ident;
use syn::ext::IdentExt;

use crate::spelling::nearest;
use crate::tree::{Grammar, Rule, RuleId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Rule(RuleId),
    /// The pattern parameter with this index.
    Pattern(usize),
    /// A value parameter.
    Value,
    Builtin(Builtin),
    /// A rule whose header has a mistake.
    Unreadable,
    Undefined,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    Eof,
    Position,
    Spanned,
    Fail,
    Recover,
    Memo,
    Precedence,
}

impl Builtin {
    const ALL: [Self; 7] =
        [Self::Eof, Self::Position, Self::Spanned, Self::Fail, Self::Recover, Self::Memo, Self::Precedence];

    pub(super) fn signature(self) -> &'static str {
        match self {
            Self::Eof => "eof",
            Self::Position => "position",
            Self::Spanned => "spanned(e)",
            Self::Fail => "fail(\"message\")",
            Self::Recover => "recover(e, skip)",
            Self::Memo => "memo(e)",
            Self::Precedence => "precedence(atom, a, b)",
        }
    }

    fn name(self) -> &'static str {
        self.signature().split('(').next().unwrap_or_default()
    }
}

/// The names of a grammar. A rule hides a built-in rule, and a parameter hides both.
pub(super) struct Names(BTreeMap<String, Meaning>);

impl Names {
    pub(super) fn new(grammar: &Grammar, unreadable: Vec<RuleId>) -> Self {
        let builtins = Builtin::ALL.map(|builtin| (builtin.name().to_string(), Meaning::Builtin(builtin)));
        let rules = grammar.rules.iter().enumerate().map(|(id, rule)| (rule.label(), Meaning::Rule(id)));
        let unreadable = unreadable.into_iter().map(|id| (grammar.rules[id].label(), Meaning::Unreadable));
        let mut names: BTreeMap<String, Meaning> = BTreeMap::from(builtins);
        names.extend(rules.chain(unreadable));
        Self(names)
    }

    pub(super) fn meaning(&self, within: &Rule, name: &Ident) -> Meaning {
        let name: String = name.unraw().to_string();
        match within.params.iter().position(|param| param.name.unraw() == name) {
            Some(index) if within.params[index].is_pattern() => Meaning::Pattern(index),
            Some(_) => Meaning::Value,
            None => self.0.get(&name).copied().unwrap_or(Meaning::Undefined),
        }
    }

    /// Whether `name` matches something if it stands in an expression.
    pub(super) fn is_pattern(&self, within: &Rule, name: &Ident) -> bool {
        !matches!(self.meaning(within, name), Meaning::Value | Meaning::Undefined)
    }

    /// The name that `unknown` was probably meant to be.
    pub(super) fn suggestion(&self, within: &Rule, unknown: &Ident) -> Option<String> {
        let unknown: String = unknown.unraw().to_string();
        let from_other_tools: Option<&str> = match unknown.as_str() {
            "EOI" | "EOF" => Some("eof"),
            "ANY" => Some("."),
            _ => None,
        };
        let params: Vec<String> = within.params.iter().map(|param| param.name.to_string()).collect();
        nearest(&unknown, params.iter().chain(self.0.keys()).map(String::as_str))
            .or(from_other_tools)
            .map(str::to_string)
    }
}
