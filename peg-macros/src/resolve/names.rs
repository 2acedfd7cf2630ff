//! What a name in an expression stands for.

use std::collections::BTreeMap;

use proc_macro2::Ident;
use syn::ext::IdentExt;

use crate::tree::{Grammar, Rule, RuleId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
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
pub enum Builtin {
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

    pub fn signature(self) -> &'static str {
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
pub struct Names(BTreeMap<String, Meaning>);

impl Names {
    pub fn new(grammar: &Grammar, unreadable: Vec<RuleId>) -> Self {
        let builtins = Builtin::ALL.map(|builtin| (builtin.name().to_string(), Meaning::Builtin(builtin)));
        let rules = grammar.rules.iter().enumerate().map(|(id, rule)| (rule.label(), Meaning::Rule(id)));
        let unreadable = unreadable.into_iter().map(|id| (grammar.rules[id].label(), Meaning::Unreadable));
        let mut names: BTreeMap<String, Meaning> = BTreeMap::from(builtins);
        names.extend(rules.chain(unreadable));
        Self(names)
    }

    pub fn meaning(&self, within: &Rule, name: &Ident) -> Meaning {
        let name: String = name.unraw().to_string();
        match within.params.iter().position(|param| param.name.unraw() == name) {
            Some(index) if within.params[index].is_pattern() => Meaning::Pattern(index),
            Some(_) => Meaning::Value,
            None => self.0.get(&name).copied().unwrap_or(Meaning::Undefined),
        }
    }

    /// Whether `name` matches something if it stands in an expression.
    pub fn is_pattern(&self, within: &Rule, name: &Ident) -> bool {
        !matches!(self.meaning(within, name), Meaning::Value | Meaning::Undefined)
    }

    /// The name that `unknown` was probably meant to be.
    pub fn suggestion(&self, within: &Rule, unknown: &Ident) -> Option<String> {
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

/// The candidate that is fewest typing mistakes from `wrong`, if any is near enough.
pub fn nearest<'a>(wrong: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let wrong: Vec<char> = wrong.to_lowercase().chars().collect();
    let most: usize = (wrong.len() + 1) / 3;
    let near = candidates.filter(|candidate| candidate.chars().count().abs_diff(wrong.len()) <= most);
    let scored =
        near.map(|candidate| (distance(&wrong, &candidate.to_lowercase().chars().collect::<Vec<char>>()), candidate));
    scored
        .filter(|(distance, _)| *distance <= most)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// Insertions, deletions, replacements and swaps of neighbours.
pub fn distance(left: &[char], right: &[char]) -> usize {
    let mut table: Vec<Vec<usize>> =
        (0..=left.len()).map(|row| (0..=right.len()).map(|column| row + column).collect()).collect();
    for row in 1..=left.len() {
        for column in 1..=right.len() {
            let replaced: usize = table[row - 1][column - 1] + usize::from(left[row - 1] != right[column - 1]);
            let is_swap: bool =
                row > 1 && column > 1 && left[row - 1] == right[column - 2] && left[row - 2] == right[column - 1];
            let swapped: usize = if is_swap { table[row - 2][column - 2] + 1 } else { usize::MAX };
            table[row][column] = replaced.min(swapped).min(table[row - 1][column] + 1).min(table[row][column - 1] + 1);
        }
    }
    table[left.len()][right.len()]
}
