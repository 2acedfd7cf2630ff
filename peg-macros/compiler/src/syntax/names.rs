//! What a name in an expression stands for.

use std::collections::BTreeMap;

use proc_macro2::Ident;
use syn::ext::IdentExt;

use crate::hygiene::same_name;
use crate::spelling::nearest;
use crate::tree::{Grammar, Param, Rule, RuleId};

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
    /// A rule that `#[cfg]` has turned off.
    Disabled,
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
    Literal,
    Precedence,
    Be,
    Le,
    Within,
    At,
}

impl Builtin {
    const ALL: [Self; 12] = [
        Self::Eof,
        Self::Position,
        Self::Spanned,
        Self::Fail,
        Self::Recover,
        Self::Memo,
        Self::Literal,
        Self::Precedence,
        Self::Be,
        Self::Le,
        Self::Within,
        Self::At,
    ];

    pub(super) fn signature(self) -> &'static str {
        match self {
            Self::Eof => "eof",
            Self::Position => "position",
            Self::Spanned => "spanned(e)",
            Self::Fail => "fail(\"message\")",
            Self::Recover => "recover(e, skip)",
            Self::Memo => "memo(e)",
            Self::Literal => "literal(text)",
            Self::Precedence => "precedence(atom, a, b)",
            Self::Be => "be::<T>",
            Self::Le => "le::<T>",
            Self::Within => "within(n, e)",
            Self::At => "at(offset, e)",
        }
    }

    /// For each parameter, whether it takes a pattern rather than a Rust value.
    pub(super) fn takes_pattern(self) -> &'static [bool] {
        match self {
            Self::Eof | Self::Position | Self::Precedence | Self::Be | Self::Le => &[],
            Self::Within | Self::At => &[false, true],
            Self::Fail | Self::Literal => &[false],
            Self::Spanned | Self::Memo => &[true],
            Self::Recover => &[true, true],
        }
    }

    fn name(self) -> &'static str {
        self.signature().split(['(', ':']).next().unwrap_or_default()
    }
}

pub fn builtin_names() -> impl Iterator<Item = &'static str> {
    Builtin::ALL.into_iter().map(Builtin::name)
}

/// The names of a grammar. A rule hides a built-in rule, and a parameter hides both.
pub(super) struct Names(BTreeMap<String, Meaning>);

impl Names {
    pub(super) fn new(grammar: &Grammar, unreadable: Vec<RuleId>, disabled: Vec<Ident>) -> Self {
        let builtins = Builtin::ALL.map(|builtin| (builtin.name().to_string(), Meaning::Builtin(builtin)));
        let rules = grammar.rules.iter().enumerate().map(|(id, rule)| (rule.label(), Meaning::Rule(id)));
        let unreadable = unreadable.into_iter().map(|id| (grammar.rules[id].label(), Meaning::Unreadable));
        let mut names: BTreeMap<String, Meaning> =
            disabled.into_iter().map(|name| (name.unraw().to_string(), Meaning::Disabled)).collect();
        names.extend(builtins.into_iter().chain(rules).chain(unreadable));
        Self(names)
    }

    pub(super) fn meaning(&self, within: &Rule, name: &Ident) -> Meaning {
        let global = self.0.get(&name.unraw().to_string()).copied().unwrap_or(Meaning::Undefined);
        // A parameter that a macro declares does not hide the rule that the macro's caller names.
        let is_meant = |param: &Param| {
            param.name.unraw() == name.unraw() && (!matches!(global, Meaning::Rule(_)) || same_name(&param.name, name))
        };
        match within.params.iter().position(is_meant) {
            Some(index) if within.params[index].is_pattern() => Meaning::Pattern(index),
            Some(_) => Meaning::Value,
            None => global,
        }
    }

    /// Whether `name` matches something if it stands in an expression.
    pub(super) fn is_pattern(&self, within: &Rule, name: &Ident) -> bool {
        !matches!(self.meaning(within, name), Meaning::Value | Meaning::Disabled | Meaning::Undefined)
    }

    /// The name that `unknown` was probably meant to be.
    pub(super) fn suggestion(&self, within: &Rule, unknown: &Ident) -> Option<String> {
        let unknown = unknown.unraw().to_string();
        let from_other_tools = match unknown.as_str() {
            "EOI" | "EOF" => Some("eof"),
            "ANY" => Some("."),
            _ => None,
        };
        let params: Vec<String> = within.params.iter().map(|param| param.name.to_string()).collect();
        // Any short name is near one of these.
        let is_telling =
            |(name, meaning): &(&String, &Meaning)| name.len() > 2 || !matches!(meaning, Meaning::Builtin(_));
        let names = self.0.iter().filter(is_telling).map(|(name, _)| name);
        nearest(&unknown, params.iter().chain(names).map(String::as_str)).or(from_other_tools).map(str::to_string)
    }
}
