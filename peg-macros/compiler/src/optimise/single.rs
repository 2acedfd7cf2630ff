//! On which characters or bytes an expression acts like a class.

use crate::facts::Facts;
use crate::sets::UnitSet;
use crate::tree::{Action, Expr, Grammar, Kind, Known, Shape, kinds};

/// Both sets err towards being smaller.
#[derive(Clone, Default)]
pub(super) struct Single {
    /// Where one of these is next, the expression matches just it, and has no effect.
    pub(super) takes: UnitSet,
    /// Where one of these is next, it mismatches.
    refuses: UnitSet,
    /// It mismatches at the end of the input.
    needs_input: bool,
    /// It may take a unit through a call that a syntax tree shows.
    pub(super) calls: bool,
}

pub(super) struct Singles<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    rules: Vec<Option<Single>>,
    all: UnitSet,
    is_blank: Vec<bool>,
}

impl<'a> Singles<'a> {
    pub(super) fn new(grammar: &'a Grammar, facts: &'a Facts) -> Self {
        let mut singles = Self {
            grammar,
            facts,
            rules: vec![None; grammar.rules.len()],
            all: grammar.input.all_units(),
            is_blank: facts.blank_rules(grammar),
        };
        for &id in facts.order.iter().filter(|id| grammar.rules[**id].params.is_empty() && !grammar.rules[**id].broken)
        {
            singles.rules[id] = singles.find(&grammar.rules[id].body);
        }
        singles
    }

    /// The class that `expr` is the same as, if there is one.
    pub(super) fn class(&self, expr: &Expr) -> Option<UnitSet> {
        let single = self.find(expr)?;
        (single.needs_input && !single.takes.is_empty() && single.takes.union(&single.refuses) == self.all)
            .then_some(single.takes)
    }

    /// `None` if it takes nothing.
    pub(super) fn find(&self, expr: &Expr) -> Option<Single> {
        let class =
            |set: UnitSet| Some(Single { refuses: self.all.minus(&set), takes: set, needs_input: true, calls: false });
        match &expr.kind {
            Kind::Any => class(self.all.clone()),
            Kind::Class(set) => class(set.clone()),
            Kind::Literal(literal) if literal.units.len() == 1 && !literal.ignore_case => {
                class(UnitSet::one(literal.units[0]))
            }
            Kind::Call(call) => self.rules[call.rule].clone().map(|single| {
                let is_node =
                    self.grammar.rules[call.rule].attributes.shape != Shape::Hidden || self.is_blank[call.rule];
                Single { calls: single.calls || (is_node && !single.takes.is_empty()), ..single }
            }),
            Kind::Item(item)
                if item.binders.iter().all(|binder| binder.variable.is_none())
                    && item.guard.as_ref().is_some_and(|guard| guard.env.is_none()) =>
            {
                let Known { takes, refuses } = item.known.clone();
                Some(Single { takes, refuses, needs_input: true, calls: false })
            }
            Kind::Slice(inner) => self.find(inner),
            Kind::Choice(alternatives) => self.choice(alternatives),
            Kind::Sequence(elements) => self.sequence(elements),
            kinds!(
                Unknown, Empty, Literal, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail, Spanned, Memo,
                Recover, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Climb,
                Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => None,
        }
    }

    /// What the first bytes alone say of an expression that takes nothing.
    fn by_first_bytes(&self, expr: &Expr) -> Single {
        let viable = self.facts.of(self.grammar, expr).viable().units(self.grammar.input.is_utf8());
        Single { refuses: self.all.minus(&viable), ..Single::default() }
    }

    /// An alternative takes a unit only if all before it refuse that unit.
    fn choice(&self, alternatives: &[Expr]) -> Option<Single> {
        let found: Vec<Option<Single>> = alternatives.iter().map(|alternative| self.find(alternative)).collect();
        if found.iter().all(Option::is_none) {
            return None;
        }
        let mut whole =
            Single { takes: UnitSet::default(), refuses: self.all.clone(), needs_input: true, calls: false };
        for (alternative, found) in alternatives.iter().zip(found) {
            let single = found.unwrap_or_else(|| self.by_first_bytes(alternative));
            whole.takes = whole.takes.union(&single.takes.intersection(&whole.refuses));
            whole.refuses = whole.refuses.intersection(&single.refuses);
            whole.needs_input &= single.needs_input;
            whole.calls |= single.calls;
        }
        Some(whole)
    }

    /// Lookaheads, then one unit.
    fn sequence(&self, elements: &[Expr]) -> Option<Single> {
        let is_inert =
            |element: &&Expr| matches!(&element.kind, Kind::Action(Action::Datum(_), code) if code.mentions.is_empty());
        let (last, guards) =
            elements[..elements.len() - elements.iter().rev().take_while(is_inert).count()].split_last()?;
        if !guards.iter().all(|guard| matches!(guard.kind, Kind::Ahead(_) | Kind::Not(_))) {
            return None;
        }
        let mut whole = self.find(last)?;
        for guard in guards {
            let (Kind::Ahead(inner) | Kind::Not(inner)) = &guard.kind else { continue };
            let seen = self.find(inner).unwrap_or_else(|| self.by_first_bytes(inner));
            let (passes, blocks) = if matches!(guard.kind, Kind::Not(_)) {
                (seen.refuses, seen.takes)
            } else {
                (seen.takes, seen.refuses)
            };
            whole.takes = whole.takes.intersection(&passes);
            whole.refuses = whole.refuses.union(&blocks);
        }
        Some(whole)
    }
}
