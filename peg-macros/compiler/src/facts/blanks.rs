//! Which rules are blank.
//!
//! This decides no parse: only what repair and completion offer, and which leaves of a syntax tree are blank.

use super::Facts;
use super::graph::{self};
use crate::sets::UnitSet;
use crate::tree::{Expr, Grammar, Kind, Literal, RuleId, kinds};

const BYTE_ORDER_MARK: u32 = 0xFEFF;

/// What an expression may match. The greatest of its parts' decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Nothing,
    Blanks,
    Other,
}

impl Facts {
    /// For each rule, whether it is declared blank, serves only those that are, or matches nothing but blanks.
    pub fn blank_rules(&self, grammar: &Grammar) -> Vec<bool> {
        let mut blank = self.declared_blank_or_part(grammar);
        if grammar.input.is_tokens() {
            return blank;
        }
        let spaces = UnitSet::white_space(grammar.input.is_utf8()).union(&UnitSet::one(BYTE_ORDER_MARK));
        let mut contents: Vec<Content> =
            blank.iter().map(|is_blank| if *is_blank { Content::Blanks } else { Content::Other }).collect();
        for &id in &self.order {
            if !blank[id] {
                let reader = Reader { grammar, facts: self, spaces: &spaces, contents: &contents };
                contents[id] = reader.content(&grammar.rules[id].body);
                blank[id] = contents[id] == Content::Blanks;
            }
        }
        blank
    }

    /// The `_` rules and those with `#[blank]`, and the private rules to which every way leads through one of them.
    fn declared_blank_or_part(&self, grammar: &Grammar) -> Vec<bool> {
        let ids = 0..grammar.rules.len();
        let is_declared = |id: RuleId| grammar.rules[id].is_blank() || grammar.rules[id].attributes.blank;
        let inside = graph::reached(&self.calls, ids.clone().filter(|id| is_declared(*id)));
        let others = self.calls_between(&|id| !is_declared(id));
        let entries = ids.clone().filter(|id| !inside[*id] || !grammar.rules[*id].visibility.is_empty());
        let outside = graph::reached(&others, entries);
        ids.map(|id| is_declared(id) || !outside[id]).collect()
    }
}

struct Reader<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    spaces: &'a UnitSet,
    contents: &'a [Content],
}

impl Reader<'_> {
    fn content(&self, expr: &Expr) -> Content {
        let blanks = |is_all: bool| if is_all { Content::Blanks } else { Content::Other };
        let is_white = |literal: &Literal| literal.units.iter().all(|unit| self.spaces.contains(*unit));
        let is_within = |set: &UnitSet| set.minus(self.spaces).is_empty();
        match &expr.kind {
            Kind::Sequence(_) if !self.facts.of(self.grammar, expr).can_match => Content::Nothing,
            Kind::Literal(literal) => blanks(is_white(literal)),
            Kind::Words(words) => blanks(words.iter().all(is_white)),
            Kind::Class(set) => blanks(is_within(set)),
            Kind::Item(item) => blanks(is_within(&item.known.within(&self.grammar.input.all_units()))),
            Kind::Call(call) => self.contents[call.rule],
            Kind::Merged(_, inner) | Kind::Recover(inner, _) | Kind::Run { class: inner, .. } => self.content(inner),
            kinds!(Empty, Eof, Position, Fail, Action, Test, Ahead, Not, Cut) => Content::Nothing,
            kinds!(Spanned, Memo, Slice, Optional, Repeat, Bind, Sequence, Choice, Keyword, Padded) => {
                let mut parts = expr.children().into_iter().map(|child| self.content(child));
                parts
                    .try_fold(Content::Nothing, |all, part| (part != Content::Other).then_some(all.max(part)))
                    .unwrap_or(Content::Other)
            }
            kinds!(
                Unknown, Any, Verbatim, Symbol, Fixed, Param, Inside, Within, At, Capture, Climb, Operand, Operator
            ) => Content::Other,
        }
    }
}
