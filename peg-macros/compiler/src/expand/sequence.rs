//! Sequences and bindings.
//!
//! An action takes in the elements whose values go straight to it, and has those as locals. Other values are either the
//! sequence's own, or kept in a slot, or not read.

use proc_macro2::{Ident, Literal as Token, TokenStream};
use quote::{format_ident, quote};

use super::constants::bytes;
use super::hooks::Hooks;
use super::lowerer::Lowerer;
use super::piece::{Piece, Place, Turn};
use super::quoting::{hidden, local};
use super::signature::Written;
use super::tokens::Delimits;
use super::want::Want;
use crate::bindings::{bound_in, mentions_in};
use crate::facts::Emptiness;
use crate::spaced::stays;
use crate::tree::{Action, Capture, Expr, Kind, Literal, Target, VariableId, kinds};

/// An element of a sequence.
pub(super) struct Part<'e> {
    pub(super) expr: &'e Expr,
    pub(super) after_cut: bool,
    /// The elements that an action has taken in.
    pub(super) inputs: Vec<Part<'e>>,
    /// Where a `{? }` finds the start of its sequence, if that lies before its inputs, and a test that of its text.
    pub(super) start: Option<Ident>,
    /// Such a start is noted here, before this element.
    marks: Option<Ident>,
    delimits: Delimits,
    /// What the lookaheads just before it forbid.
    excluded: Vec<&'e Literal>,
    looks_back: LookBack<'e>,
    /// It and the elements after it that have to match before its value is worth building for a test.
    pub(super) wasting: Option<&'e [Expr]>,
}

/// The error that a `recover` logs may really lie in the elements before it.
#[derive(Clone, Default)]
struct LookBack<'e> {
    /// The local that notes that such elements start here.
    starts: Option<Ident>,
    /// That local, and those elements.
    follows: Option<(Ident, &'e [Expr])>,
}

impl<'e> Part<'e> {
    /// The elements in which the error of a `recover` in it may lie.
    pub(super) fn looks_back_at(&self) -> Option<&'e [Expr]> {
        self.looks_back.follows.as_ref().map(|(_, elements)| *elements)
    }

    pub(super) fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.inputs.iter().map(|input| input.expr).chain([self.expr])
    }

    /// The locals that note where it or its inputs start.
    pub(super) fn markers(&self) -> Vec<Ident> {
        let inner = self.inputs.iter().flat_map(Self::markers);
        self.marks.iter().chain(&self.looks_back.starts).cloned().chain(inner).collect()
    }
}

/// An element as a statement.
pub(super) struct Statement {
    pub(super) piece: Piece,
    /// The local that gets its value, and whether that may be tall.
    pub(super) local: Option<(Ident, bool)>,
}

/// A block of `statements`, and of what `last` gives for the place where they end. That may fail too if `last_may_fail`.
pub(super) fn in_block(
    statements: &[Statement],
    place: &Place,
    last_may_fail: bool,
    last: &dyn Fn(&Place) -> TokenStream,
) -> TokenStream {
    let mut code = TokenStream::new();
    for (index, Statement { piece, local }) in statements.iter().enumerate() {
        let (piece, rest) = (piece.at(place), &statements[index + 1..]);
        match local {
            None => code.extend(hidden!(#piece;)),
            Some((local, true)) if last_may_fail || !rest.is_empty() => {
                let rest = in_block(rest, &place.inner(), last_may_fail, last);
                let rest = place.holding(&hidden!(__cx.abandon(#local, __start, __at)), &rest);
                return hidden!({ #code let __start = __at; let #local = #piece; #rest });
            }
            Some((local, _)) => code.extend(hidden!(let #local = #piece;)),
        }
    }
    let last = last(place);
    hidden!({ #code #last })
}

impl Lowerer<'_> {
    pub(super) fn parts<'e>(&mut self, elements: &'e [Expr], delimiters: &[Delimits]) -> Vec<Part<'e>> {
        let (mut parts, mut after_cut): (Vec<Part<'e>>, bool) = (Vec::new(), false);
        let mut start: Option<Ident> = None;
        let mut looks_back = self.looks_back(elements);
        for (index, (expr, delimits)) in elements.iter().zip(delimiters.iter().copied()).enumerate() {
            if let Kind::Cut = expr.kind {
                after_cut = true;
                continue;
            }
            let guards = elements[..index].iter().rev().take_while(|earlier| stays(earlier) && !stays(expr));
            let excluded = guards.flat_map(|guard| &guard.rules_out).collect();
            let looks_back = std::mem::take(&mut looks_back[index]);
            let (inputs, wasting) = (Vec::new(), self.wasting(&elements[index..]).filter(|_| !after_cut));
            let mut part =
                Part { expr, after_cut, inputs, start: None, marks: None, delimits, excluded, looks_back, wasting };
            if let Kind::Action(action, _) = &expr.unbound().kind {
                let first = parts.iter().position(|earlier| self.passed(earlier.expr).is_some()).unwrap_or(parts.len());
                part.inputs = parts.split_off(first);
                let leading_blanks = parts.iter().take_while(|earlier| self.is_blank(earlier.expr)).count();
                if let (Action::Try, Some(first)) = (action, parts.get_mut(leading_blanks)) {
                    part.start = Some(start.get_or_insert_with(|| self.start_marker(first)).clone());
                }
            } else if let Kind::Test(_, code) = &expr.kind {
                let is_mentioned = |id: VariableId| code.mentions.iter().any(|mention| mention.variable == Some(id));
                let binds = |earlier: &Part<'_>| earlier.exprs().flat_map(bound_in).any(is_mentioned);
                let reads = |earlier: &Part<'_>| earlier.exprs().any(|expr| !stays(expr));
                let end = parts.iter().rposition(binds).map_or(parts.len(), |last| last + 1);
                let tested = parts[..end].iter().rposition(reads);
                part.start = tested.map(|index| self.start_marker(&mut parts[index]));
            }
            parts.push(part);
        }
        parts
    }

    /// The first of `elements` and those after it that may waste its value, if that is built for a test and may be recursive.
    fn wasting<'e>(&self, elements: &'e [Expr]) -> Option<&'e [Expr]> {
        let Kind::Bind(_, target) = &elements[0].kind else { return None };
        let is_tested = |id: VariableId| self.rule.variables[id].decides && !self.rule.variables[id].by_value;
        if !target.variables().any(is_tested) || !self.may_nest(&elements[0]) {
            return None;
        }
        let stands_alone = |expr: &&Expr| {
            !expr.unbound().any(&|part| matches!(part.kind, kinds!(Cut, Bind)) || !part.codes().is_empty())
        };
        let open = &elements[..elements.iter().take_while(stands_alone).count()];
        let last = open.iter().rposition(|expr| self.fact(expr).can_fail).filter(|last| *last > 0)?;
        Some(&open[..=last])
    }

    /// Pairs each element that may start with a `recover` with the last one before it that reads, and the optional ones between.
    fn looks_back<'e>(&mut self, elements: &'e [Expr]) -> Vec<LookBack<'e>> {
        let mut found = vec![LookBack::default(); elements.len()];
        let (rule, grammar, facts) = (self.rule, self.shared.grammar, self.shared.facts);
        let is_demanded = |id: VariableId| rule.variables[id].demanded;
        let may_run_again = |expr: &&Expr| {
            !matches!(expr.unbound().kind, kinds!(Action, Test))
                && !mentions_in(expr).iter().filter_map(|mention| mention.variable).any(is_demanded)
                && !bound_in(expr.unbound()).into_iter().any(is_demanded)
        };
        let recovers = |expr: &Expr| {
            facts.of(grammar, expr).logs
                && facts.left_edge(grammar, expr).iter().any(|first| matches!(first.kind, Kind::Recover(..)))
        };
        for index in (1..elements.len()).filter(|index| !stays(&elements[*index]) && recovers(&elements[*index])) {
            let earliest = index - elements[..index].iter().rev().take_while(may_run_again).count();
            let reading = (earliest..index).rfind(|index| self.fact(&elements[*index]).empty == Emptiness::No);
            let Some(first) = reading.or_else(|| (earliest..index).find(|index| !stays(&elements[*index]))) else {
                continue;
            };
            let may_backtrack = |expr: &Expr| matches!(expr.kind, kinds!(Call, Param, Choice, Optional, Repeat));
            if !self.is_looking_back
                && elements[first..index].iter().any(|expr| !self.is_blank(expr) && expr.any(&may_backtrack))
            {
                let marker = found[first].starts.get_or_insert_with(|| local("before", self.number()));
                found[index].follows = Some((marker.clone(), &elements[first..index]));
            }
        }
        found
    }

    /// `piece` with what its neighbours change about its errors.
    fn among_neighbours(&self, part: &Part<'_>, mut piece: Piece, earlier: Option<Piece>) -> Piece {
        if !part.excluded.is_empty() {
            let texts = part.excluded.iter().map(|text| Token::byte_string(&bytes(text, &self.shared.grammar.input)));
            piece = piece.within_constant(&quote!(__peg::Excluding(&[#(#texts),*])), Hooks::EXPLAINING);
        }
        if let Some(((marker, _), earlier)) = part.looks_back.follows.clone().zip(earlier) {
            let earlier = self.probe(earlier);
            piece = piece
                .within_at(move |place| {
                    let earlier = earlier(place);
                    hidden!(#marker.followed(#earlier))
                })
                .refusing();
        }
        match part.looks_back.starts.clone() {
            Some(marker) => piece.around(move |code, _| hidden!({ #marker = __peg::Before::note(__cx, __at); #code })),
            None => piece,
        }
    }

    /// An element in its place: after the note of the start, and committed if it follows a cut. `earlier` is the piece of the
    /// elements that it looks back at.
    pub(super) fn in_place(&self, part: &Part<'_>, piece: Piece, earlier: Option<Piece>) -> Piece {
        let mut piece = self.among_neighbours(part, piece, earlier);
        if let Some(role) = part.delimits.map(|role| format_ident!("{role}")) {
            piece = piece.within_constant(&quote!(__peg::Delimits::#role), Hooks::DELIMITS);
        }
        // An action's inputs may lie before the cut, so it commits for itself.
        if part.after_cut && !matches!(part.expr.unbound().kind, Kind::Action(..)) && self.fact(part.expr).can_fail {
            piece = piece.within_constant(&quote!(__peg::Committed::NEW), Hooks::COMMITTED);
        }
        match part.marks.clone() {
            Some(marker) => piece.around(move |code, _| hidden!({ #marker = __at; #code })),
            None => piece,
        }
    }

    fn start_marker(&mut self, first: &mut Part<'_>) -> Ident {
        first.marks.get_or_insert_with(|| local("start", self.number())).clone()
    }

    /// The variable that `expr` binds, if that goes straight to the next action.
    pub(super) fn passed(&self, expr: &Expr) -> Option<VariableId> {
        let Kind::Bind(_, target) = &expr.kind else { return None };
        target.whole()?.variable.filter(|variable| self.rule.variables[*variable].by_value)
    }

    /// What `target`, of whose variables `first` is one, needs of `inner`.
    pub(super) fn wanted_by(&self, target: &Target, inner: &Expr, first: VariableId) -> Want {
        match target.whole() {
            Some(_) => self.wanted_from(inner, first),
            None if self.rule.is_dynamic() => Want::Value,
            None => Want::Any,
        }
    }

    /// Keeps `value` in the slots of `target`.
    pub(super) fn stored(&self, value: Piece, target: &Target, first: VariableId, part: &Part<'_>) -> Piece {
        let (value, stores) = (value.valued(), self.stores(target, first));
        let piece = Piece::unit(move |place| {
            let (value, builds, whole) = (value.at(place), place.builds(), place.built(&hidden!(__value)));
            hidden!({ let __start = __at; let __value = #value; if #builds { let __whole = #whole; #stores } })
        });
        let demanded = || target.variables().map(|id| &self.rule.variables[id]).filter(|variable| variable.demanded);
        match () {
            () if demanded().next().is_none() => piece,
            () if demanded().all(|variable| variable.only_feeds_env) => {
                Self::for_a_test(piece, part, Turn::Fed).around(|code, place| place.feeding(&code))
            }
            () => Self::for_a_test(piece, part, Turn::Read),
        }
    }

    /// The `piece` of `part`, built in every mode.
    pub(super) fn for_a_test(piece: Piece, part: &Part<'_>, turn: Turn) -> Piece {
        let piece = piece.under(turn);
        if !part.exprs().any(|expr| expr.any(&|inner| matches!(inner.kind, kinds!(Call, Param, Memo)))) {
            return piece;
        }
        piece.within_at(|place| {
            let mode = place.mode();
            quote!(__peg::ForATest::new(#mode))
        })
    }

    /// What a binding of the variable `id` needs of `bound`.
    fn wanted_from(&self, bound: &Expr, id: VariableId) -> Want {
        let result = bound.elements().iter().rfind(|element| element.has_value());
        match (self.wanted_for(id), result.map(|result| &result.kind)) {
            // A count may be of any integer type, so it would leave that of `$#` open.
            (Want::Any, Some(Kind::Capture(Capture::Number { .. }, _))) if self.rule.variables[id].is_count => {
                Want::Written(Written { tokens: quote!(__peg::usize), text: "usize".to_string() })
            }
            (other, _) => other,
        }
    }
}
