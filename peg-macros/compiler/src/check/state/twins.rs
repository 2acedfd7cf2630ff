//! Following two threads over the same input, until both call the same rule.

use std::collections::VecDeque;

use super::coverage::{Coverage, varying_params};
use super::thread::{Place, Thread};
use crate::facts::{Fact, Facts};
use crate::sets::UnitSet;
use crate::tree::{Action, Count, Expr, Grammar, Kind, RuleId, kinds};

/// The pairs of threads that are looked at for one fork, and the work for each rule of the grammar.
const PAIRS_PER_FORK: usize = 400;
const FUEL_PER_RULE: usize = 2000;

/// The recursive call that both threads make at one position.
pub(super) struct Meeting {
    pub(super) rule: RuleId,
    pub(super) writes_env: bool,
    /// A thread has changed `env` since the fork, so the two calls see different states of it.
    pub(super) follows_write: bool,
}

pub(super) struct Twins<'a> {
    pub(super) grammar: &'a Grammar,
    facts: &'a Facts,
    coverage: &'a Coverage,
    /// The rule that the call has to lead back to.
    pub(super) root: RuleId,
    /// Each rule is higher than those that it starts with.
    heights: Vec<usize>,
    fuel: usize,
}

impl<'a> Twins<'a> {
    pub(super) fn new(grammar: &'a Grammar, facts: &'a Facts, coverage: &'a Coverage) -> Self {
        Self {
            grammar,
            facts,
            coverage,
            root: 0,
            heights: facts.heights(grammar),
            fuel: FUEL_PER_RULE * grammar.rules.len(),
        }
    }

    pub(super) fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    pub(super) fn enter(&self, place: &Place<'a>) -> Option<Place<'a>> {
        place.inside(
            self.grammar,
            place.call().is_some() && place.expr.children().is_empty() && self.coverage.is_memoised(place.expr),
        )
    }

    pub(super) fn may_recurse(&self, place: &Place<'a>) -> bool {
        place.expr.any(&|expr| {
            matches!(expr.kind, Kind::Param(_))
                || matches!(&expr.kind, Kind::Call(call) if self.facts.component[call.rule] == self.facts.component[self.root])
        })
    }

    fn fact(&self, place: &Place<'a>) -> Fact {
        self.facts.of(self.grammar, place.expr)
    }

    /// The parser backs out of `first` if that mismatches, or always if it `is_lookahead`, and then runs `second`.
    pub(super) fn meet(&mut self, first: Thread<'a>, second: Thread<'a>, is_lookahead: bool) -> Option<Meeting> {
        let mut pending: VecDeque<[Thread<'a>; 2]> = VecDeque::from([[first, second]]);
        for _ in 0..PAIRS_PER_FORK {
            let threads: [Thread<'a>; 2] = pending.pop_front().filter(|_| self.spend())?;
            let (Some((left, left_rest)), Some((right, right_rest))) = (threads[0].split(), threads[1].split()) else {
                continue;
            };
            let are_exclusive = threads.iter().all(|thread| thread.is_conditional);
            if are_exclusive || !self.fact(left).viable().overlaps(self.fact(right).viable()) {
                continue;
            }
            if let Some(meeting) = self.meeting([left, right], [&left_rest, &right_rest], is_lookahead) {
                return Some(meeting);
            }
            let are_alike = self.are_alike(left, right);
            if are_alike {
                pending.push_back([self.past(left, left_rest.clone()), self.past(right, right_rest.clone())]);
            }
            // Whatever two calls of one rule could meet at inside it, they would have met at here.
            let is_same_call = left.call().is_some() && left.expr.children().is_empty();
            if are_alike && (is_same_call || !self.may_recurse(left)) {
                continue;
            }
            // Calls are opened last, so that one thread does not pass a call that the other is about to reach.
            let is_left_first = (Self::eagerness(left), self.rank(left)) >= (Self::eagerness(right), self.rank(right));
            if is_left_first {
                let is_final = matches!(left.expr.kind, Kind::Cut) && !is_lookahead;
                let steps: Vec<Thread<'a>> = if is_final { Vec::new() } else { self.open(left, &left_rest) };
                pending.extend(steps.into_iter().map(|step| [step, threads[1].clone()]));
            } else {
                pending.extend(self.open(right, &right_rest).into_iter().map(|step| [threads[0].clone(), step]));
            }
        }
        None
    }

    fn meeting(&self, calls: [&Place<'a>; 2], rests: [&Thread<'a>; 2], is_lookahead: bool) -> Option<Meeting> {
        let rule = calls[0].call()?.rule;
        if calls[1].call()?.rule != rule {
            return None;
        }
        let follows_write = rests.iter().any(|rest| rest.has_written) && self.coverage.are_writing(self.root, rule);
        let is_uncovered = self.coverage.are_uncovered(self.root, rule)
            && calls.iter().all(|call| !call.is_covered && !self.coverage.is_memoised(call.expr));
        let writes_env = self.coverage.writes_env(calls[0].expr);
        // The table does hold the mismatch of a rule that changes `env`.
        let repeats_mismatch =
            follows_write || !writes_env || varying_params(&self.grammar.rules[rule]).next().is_some();
        let mut until_cut = rests[0].places().take_while(|place| !matches!(place.expr.kind, Kind::Cut));
        let backs_out = is_lookahead
            || (repeats_mismatch && self.fact(calls[0]).can_fail)
            || until_cut.any(|place| self.fact(place).can_fail);
        (backs_out && (is_uncovered || follows_write)).then_some(Meeting { rule, writes_env, follows_write })
    }

    /// Whether there is input that both match alike.
    fn are_alike(&self, left: &Place<'a>, right: &Place<'a>) -> bool {
        if let (Some(left), Some(right)) = (self.units(left.expr), self.units(right.expr)) {
            return !left.intersection(&right).is_empty();
        }
        let is_same_text = || left.expr.source.line() == right.expr.source.line();
        match (&left.expr.kind, &right.expr.kind) {
            (Kind::Literal(left), Kind::Literal(right)) => left.units == right.units,
            (Kind::Call(first), Kind::Call(second)) => {
                first.rule == second.rule && (first.args.is_empty() || is_same_text())
            }
            (
                kinds!(
                    Any, Item, Verbatim, Symbol, Fixed, Param, Eof, Test, Optional, Repeat, Ahead, Not, Slice, Capture,
                    Inside, Within, At, Keyword
                ),
                other,
            ) => std::mem::discriminant(&left.expr.kind) == std::mem::discriminant(other) && is_same_text(),
            (
                kinds!(
                    Unknown, Empty, Literal, Class, Call, Position, Fail, Spanned, Memo, Recover, Action, Cut, Bind,
                    Sequence, Choice, Climb, Operand, Operator, Padded, Run, Merged, Words
                ),
                _,
            ) => false,
        }
    }

    /// What an expression that matches one character or byte takes.
    fn units(&self, expr: &Expr) -> Option<UnitSet> {
        if let Kind::Literal(literal) = &expr.kind {
            return (literal.units.len() == 1).then(|| UnitSet::one(literal.units[0]));
        }
        let is_any = matches!(expr.kind, Kind::Any) && !self.grammar.input.is_tokens();
        if let Kind::Class(set) = &expr.kind {
            Some(set.clone())
        } else {
            is_any.then(|| self.grammar.input.all_units())
        }
    }

    fn past(&self, place: &Place<'a>, mut rest: Thread<'a>) -> Thread<'a> {
        rest.has_written |= self.coverage.writes_env(place.expr);
        rest
    }

    fn eagerness(place: &Place<'a>) -> u8 {
        match place.expr.kind {
            kinds!(
                Unknown, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Eof, Fail, Ahead, Not, Inside, Within, At,
                Run, Merged, Words
            ) => 0,
            Kind::Call(_) => 1,
            kinds!(Test, Optional, Repeat, Slice, Capture, Keyword, Choice, Recover) => 2,
            kinds!(
                Empty, Position, Action, Cut, Param, Spanned, Memo, Bind, Sequence, Climb, Operand, Operator, Padded
            ) => 3,
        }
    }

    /// Of two calls, the one that starts with the other has to be opened.
    fn rank(&self, place: &Place<'a>) -> usize {
        place.call().map_or(0, |call| self.heights[call.rule])
    }

    /// The ways in which a thread can go on without reading anything.
    fn open(&self, place: &Place<'a>, rest: &Thread<'a>) -> Vec<Thread<'a>> {
        let parts = place.parts();
        match &place.expr.kind {
            kinds!(
                Unknown, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Eof, Fail, Ahead, Not, Inside, Within, At,
                Run, Merged, Words
            ) => Vec::new(),
            kinds!(Call, Param) => self.enter(place).map(|inside| rest.after(inside)).into_iter().collect(),
            kinds!(Choice, Recover) => parts.into_iter().map(|part| rest.after(part)).collect(),
            Kind::Repeat(repeat) if !matches!(repeat.count, Count::Fixed(0 | 1, _)) => Vec::new(),
            Kind::Repeat(repeat) if repeat.least() == Some(1) => vec![rest.after(parts[0].clone())],
            kinds!(Optional, Repeat) => vec![rest.after(parts[0].clone()), rest.clone()],
            kinds!(Empty, Position, Action, Test, Cut) => {
                let mut rest = self.past(place, rest.clone());
                rest.is_conditional |= matches!(place.expr.kind, Kind::Test(..) | Kind::Action(Action::Try, _));
                vec![rest]
            }
            kinds!(Spanned, Memo, Slice, Capture, Bind, Sequence, Climb, Operand, Operator, Keyword, Padded) => {
                vec![parts.into_iter().rev().fold(rest.clone(), |rest, part| rest.after(part))]
            }
        }
    }
}
