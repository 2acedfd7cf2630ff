//! Proofs that wherever one expression does more than mismatch, so does another.
//!
//! A [`Cover`] is a trie of paths. A path is a run of steps, each one unit from a set or one match of
//! a [`Shape`], that is enough to keep an expression from mismatching. Another expression is covered
//! if every way through it follows such a path to its end. Both searches have a budget, and running
//! out of it only loses a proof.

use std::collections::BTreeMap;

use super::shapes::{Shape, Shapes, is_inert};
use crate::sets::UnitSet;
use crate::tree::{Capture, Count, Expr, Kind, Literal, kinds};

/// The nodes that one search may visit.
const BUDGET: usize = 96;
/// The elements of a sequence, the units of a literal and the sets at a node that a search looks at.
const WIDEST: usize = 64;
/// How many rounds of a loop are followed beyond its fewest.
const EXTRA_ROUNDS: usize = 2;
/// Of a wider choice in the middle of a path, only the first alternative is followed.
const FEW_ALTERNATIVES: usize = 8;

#[derive(Default)]
struct Node {
    /// The first expression for which the path to here is enough.
    owner: Option<usize>,
    units: BTreeMap<UnitSet, usize>,
    /// Those of `units` that hold more than one.
    sets: Vec<(UnitSet, usize)>,
    shapes: BTreeMap<Shape, usize>,
}

/// What is still to match, the last first.
type Rest<'a> = Vec<&'a Expr>;

pub(super) struct Cover<'s, 'a> {
    shapes: &'s Shapes<'a>,
    nodes: Vec<Node>,
    budget: usize,
    /// Reaching a cut is enough to keep an expression from mismatching.
    stops_at_cuts: bool,
    /// The search also takes the ways past options and out of loops.
    leaves_loops: bool,
}

impl<'s, 'a> Cover<'s, 'a> {
    pub(super) fn new(shapes: &'s Shapes<'a>) -> Self {
        Self { shapes, nodes: vec![Node::default()], budget: 0, stops_at_cuts: true, leaves_loops: false }
    }

    /// A cover of the places where the expressions really match.
    pub(super) fn ignoring_cuts(shapes: &'s Shapes<'a>) -> Self {
        Self { stops_at_cuts: false, ..Self::new(shapes) }
    }

    /// Adds the sequence `elements`, under the number `owner`.
    pub(super) fn add(&mut self, elements: &[&'a Expr], owner: usize) {
        // Each search has its own budget, so that neither starves the other.
        for leaves_loops in [false, true] {
            (self.budget, self.leaves_loops) = (BUDGET, leaves_loops);
            self.insert(0, elements.iter().rev().copied().collect(), owner);
        }
    }

    /// If the sequence `elements` mismatches wherever all that was added does, the first owner that it takes.
    pub(super) fn hides(&mut self, elements: &'a [Expr]) -> Option<usize> {
        self.budget = BUDGET;
        self.follow(0, cut_short(&[], elements))
    }

    fn spend(&mut self) -> Option<()> {
        crate::steps::count();
        self.budget = self.budget.checked_sub(1)?;
        Some(())
    }

    fn insert(&mut self, node: usize, mut rest: Rest<'a>, owner: usize) -> Option<()> {
        self.spend()?;
        let shapes = self.shapes;
        let Some(last_fallible) = rest.iter().position(|expr| shapes.fact(expr).can_fail) else {
            self.nodes[node].owner.get_or_insert(owner);
            return Some(());
        };
        rest.drain(..last_fallible);
        let expr = rest.pop()?;
        if is_inert(expr) || matches!(expr.kind, Kind::Cut) {
            return self.insert(node, rest, owner);
        }
        if let Some(sets) = self.units(expr) {
            let end = sets.into_iter().fold(node, |node, set| self.unit_edge(node, set));
            return self.insert(end, rest, owner);
        }
        if self.leaves_loops {
            for parts in ways_out(shapes, expr, &rest) {
                self.insert(node, rest.iter().copied().chain(parts.into_iter().rev()).collect(), owner);
            }
        }
        if let Some(shape) = shapes.shape(expr).filter(|_| !matches!(expr.kind, Kind::Bind(..) | Kind::Sequence(_))) {
            let fresh = self.nodes.len();
            let next = *self.nodes[node].shapes.entry(shape).or_insert(fresh);
            self.nodes.resize_with(fresh.max(next + 1), Node::default);
            self.insert(next, rest.clone(), owner);
        }
        // With nothing after it that can fail, it does not matter where it ends.
        let is_last = rest.is_empty();
        let parts: Vec<&Expr> = match &expr.kind {
            Kind::Sequence(elements) => {
                let is_needed = |element: &&Expr| !(is_last && self.stops_at_cuts && matches!(element.kind, Kind::Cut));
                Some(elements.iter().take_while(is_needed).take(WIDEST + 1).collect::<Vec<&Expr>>())
                    .filter(|needed| needed.len() <= WIDEST)?
            }
            Kind::Choice(alternatives) if is_last => {
                for alternative in alternatives.iter().take(self.budget) {
                    self.insert(node, vec![alternative], owner);
                }
                return Some(());
            }
            Kind::Choice(alternatives) => vec![alternatives.first()?],
            Kind::Optional(inner) => vec![inner],
            Kind::Repeat(repeat) => match repeat.count {
                Count::Fixed(1, _) if is_last => vec![&repeat.item],
                Count::Fixed(least @ ..=WIDEST, most)
                    if repeat.separator.is_none() && (is_last || most == Some(least)) =>
                {
                    vec![&repeat.item; least]
                }
                Count::Fixed(..) | Count::Rust(_) => return None,
            },
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Ahead, Not, Cut, Bind, Climb,
                Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => vec![self.transparent(expr)?],
        };
        rest.extend(parts.into_iter().rev());
        self.insert(node, rest, owner)
    }

    fn unit_edge(&mut self, node: usize, set: UnitSet) -> usize {
        if let Some(next) = self.nodes[node].units.get(&set) {
            return *next;
        }
        let next = self.nodes.len();
        self.nodes.push(Node::default());
        if !matches!(set.ranges(), [(low, high)] if low == high) && self.nodes[node].sets.len() < WIDEST {
            self.nodes[node].sets.push((set.clone(), next));
        }
        self.nodes[node].units.insert(set, next);
        next
    }

    /// Where `rest` runs out, nothing more is known of the input.
    fn follow(&mut self, node: usize, mut rest: Rest<'a>) -> Option<usize> {
        if let Some(owner) = self.nodes[node].owner {
            return Some(owner);
        }
        self.spend()?;
        let expr = rest.pop()?;
        if let Some(sets) = self.units(expr) {
            return self.follow_units(node, &sets, &rest);
        }
        if let Some(next) = self.shapes.shape(expr).and_then(|shape| self.nodes[node].shapes.get(&shape).copied())
            && let Some(owner) = self.follow(next, rest.clone())
        {
            return Some(owner);
        }
        let then = |first: &'a Expr| rest.iter().copied().chain([first]).collect::<Rest<'a>>();
        match &expr.kind {
            Kind::Sequence(elements) => self.follow(node, cut_short(&rest, elements)),
            Kind::Choice(alternatives) => {
                alternatives.iter().take(BUDGET).try_fold(usize::MAX, |first, alternative| {
                    Some(first.min(self.follow(node, then(alternative))?)).filter(|_| alternatives.len() <= BUDGET)
                })
            }
            Kind::Optional(inner) => Some(self.follow(node, then(inner))?.min(self.follow(node, rest)?)),
            Kind::Repeat(repeat) => match repeat.count {
                Count::Fixed(0, _) => Some(self.follow(node, vec![&repeat.item])?.min(self.follow(node, rest)?)),
                Count::Fixed(least @ ..=WIDEST, most) if repeat.separator.is_none() => {
                    rest.truncate(if most == Some(least) { rest.len() } else { 0 });
                    rest.extend(vec![&repeat.item; least]);
                    self.follow(node, rest)
                }
                Count::Fixed(..) => self.follow(node, vec![&repeat.item]),
                Count::Rust(_) => None,
            },
            // These at most narrow what it matches.
            Kind::Capture(Capture::Number { after_cut: false }, inner) => self.follow(node, then(inner)),
            Kind::Not(_) | Kind::Ahead(_) | Kind::Eof | Kind::Empty | Kind::Position => self.follow(node, rest),
            Kind::Action(_, code) | Kind::Test(_, code) if code.env.is_none() => self.follow(node, rest),
            kinds!(
                Unknown, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Fail, Spanned, Memo, Recover,
                Slice, Inside, Within, At, Action, Test, Capture, Cut, Bind, Climb, Operand, Operator, Keyword, Padded,
                Run, Merged, Words
            ) => self.follow(node, then(self.transparent(expr)?)),
        }
    }

    fn follow_units(&mut self, node: usize, sets: &[UnitSet], rest: &Rest<'a>) -> Option<usize> {
        let mut reached = vec![node];
        for set in sets {
            let successors = |node: &usize| {
                crate::steps::count();
                let node = &self.nodes[*node];
                let wider = node.sets.iter().filter(|(wider, _)| wider != set && set.minus(wider).is_empty());
                node.units.get(set).into_iter().chain(wider.map(|(_, next)| next)).copied()
            };
            reached = reached.iter().flat_map(successors).take(WIDEST).collect();
            if let Some(owner) = reached.iter().filter_map(|node| self.nodes[*node].owner).min() {
                return Some(owner);
            }
        }
        reached.into_iter().find_map(|node| self.follow(node, rest.clone()))
    }

    /// What a wrapper or a call stands for. Under `<e>` an action may be skipped, so `env` must not be in play.
    fn transparent(&self, expr: &'a Expr) -> Option<&'a Expr> {
        let skips_actions = matches!(expr.kind, Kind::Slice(_) | Kind::Capture(..));
        self.shapes.inside(expr).filter(|inner| !(skips_actions && self.shapes.fact(inner).touches_env))
    }

    /// The set for each unit, if that is all there is to the expression.
    fn units(&self, expr: &Expr) -> Option<Vec<UnitSet>> {
        let input = &self.shapes.grammar.input;
        match &expr.kind {
            Kind::Literal(literal) => literal_units(literal),
            Kind::Class(set) => Some(vec![set.clone()]),
            Kind::Any if !input.is_tokens() => Some(vec![input.all_units()]),
            kinds!(
                Unknown, Empty, Any, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail, Spanned, Memo,
                Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind,
                Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => None,
        }
    }
}

/// The sequences that an option, a loop or a choice is known to match, because what it would try next cannot match.
fn ways_out<'a>(shapes: &Shapes<'a>, expr: &'a Expr, rest: &Rest<'a>) -> Vec<Vec<&'a Expr>> {
    let next: Vec<&Expr> = rest.iter().rev().take(WIDEST).copied().collect();
    match &expr.kind {
        Kind::Optional(inner) if shapes.rules_out(&next, inner) => vec![Vec::new()],
        Kind::Repeat(repeat) => {
            let Count::Fixed(least @ ..=WIDEST, most) = repeat.count else { return Vec::new() };
            let stops = |count: &usize| {
                let tried = repeat.separator.as_ref().filter(|_| *count > 0).unwrap_or(&repeat.item);
                most.is_none_or(|most| *count <= most) && shapes.rules_out(&next, tried)
            };
            let rounds = |count: usize| {
                let later = std::iter::repeat_n(repeat.separator.iter().chain([&repeat.item]), count.saturating_sub(1));
                (count > 0).then_some(&repeat.item).into_iter().chain(later.flatten()).collect()
            };
            (least..=least + EXTRA_ROUNDS).filter(stops).map(rounds).collect()
        }
        Kind::Choice(alternatives) if !rest.is_empty() && alternatives.len() <= FEW_ALTERNATIVES => {
            let is_reached = |index: &usize| {
                alternatives[..*index].iter().all(|earlier| shapes.rules_out(&[&alternatives[*index]], earlier))
            };
            (1..alternatives.len()).filter(is_reached).map(|index| vec![&alternatives[index]]).collect()
        }
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
            Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Ahead, Not, Cut, Bind,
            Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
        ) => Vec::new(),
    }
}

fn literal_units(literal: &Literal) -> Option<Vec<UnitSet>> {
    let set = |unit: &u32| match u8::try_from(*unit) {
        Ok(byte) if literal.ignore_case && byte.is_ascii_alphabetic() => {
            Some(UnitSet::one(*unit).union(&UnitSet::one(*unit ^ 0x20)))
        }
        _ => (!literal.ignore_case || *unit < 0x80).then(|| UnitSet::one(*unit)),
    };
    literal.units.iter().take(WIDEST + 1).map(set).collect::<Option<Vec<UnitSet>>>().filter(|sets| sets.len() <= WIDEST)
}

/// `elements` and then `rest`, or only the first elements if they are too many.
fn cut_short<'a>(rest: &[&'a Expr], elements: &'a [Expr]) -> Rest<'a> {
    let rest = if elements.len() > WIDEST { &[] } else { rest };
    rest.iter().copied().chain(elements.iter().take(WIDEST).rev()).collect()
}
