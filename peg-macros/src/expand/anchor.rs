//! Anchors, for the backtracking whose outcome depends on bindings. `peg_core` says how they work.

use proc_macro2::TokenStream;
use quote::quote;

use super::lower::{Lowerer, Piece};
use super::sequence::Part;
use super::site::Tried;
use super::tested::builds_for_test;
use crate::bindings::{bound_in, mentions_in};
use crate::facts::{Facts, graph};
use crate::tree::{Expr, Grammar, Rule};

/// What the code that has been lowered needs of the nearest rule, iteration or argument around it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Anchoring {
    #[default]
    Nothing,
    Anchor,
    /// No probe can run it on its own.
    Rehearsal,
}

/// Where the bindings of an anchored parser come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bindings {
    /// It reads none from outside.
    Own,
    /// The same, and a probe runs it anyway.
    OwnAndProbed,
    /// It reads outer ones, and runs at most once at each position under the anchor of those.
    Outer,
    /// Nothing tells what they are.
    Unknown,
}

/// For each rule, whether it has value parameters and may need its caller's anchor to stand for them.
pub(super) fn inheriting_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    let callers: graph::Graph = graph::reversed(&facts.calls_between(&|id| grammar.rules[id].has_value_params()));
    let decides = |rule: &Rule| {
        let is_decided = |expr: &Expr| {
            expr.region.disturbs_outer || (!expr.region.reads_outer.is_empty() && builds_for_test(expr, rule))
        };
        rule.has_value_params() && rule.body.any(&is_decided)
    };
    graph::reached(&callers, (0..grammar.rules.len()).filter(|id| decides(&grammar.rules[*id])))
}

impl Lowerer<'_> {
    /// `piece`, which is tried, with its mismatches remembered if a probe cannot find them cheaply.
    pub(super) fn decided(&mut self, piece: Piece, parts: &[&Expr], tried: Tried) -> Piece {
        let needs: Anchoring = tried.anchoring();
        if needs == Anchoring::Nothing {
            return piece;
        }
        self.anchoring = self.anchoring.max(needs);
        let key: TokenStream = self.site_key(parts);
        piece.wrap(|parser| quote!(__peg::Decided { key: #key, parser: #parser }))
    }

    /// What `lower` makes of `expr`, in an anchor if anything inside needs one.
    pub(super) fn anchored(
        &mut self,
        expr: &Expr,
        bindings: Bindings,
        lower: impl FnOnce(&mut Self) -> Piece,
    ) -> Piece {
        let (piece, needs): (Piece, Anchoring) = self.apart(lower);
        if needs == Anchoring::Nothing {
            return piece;
        }
        let piece: Piece = if bindings == Bindings::Own { self.rehearsed(piece, expr, needs) } else { piece };
        if bindings == Bindings::Outer {
            self.anchoring = self.anchoring.max(needs);
        }
        let key: TokenStream =
            if bindings == Bindings::Unknown { quote!(__peg::Key::NONE) } else { self.site_key(&[expr]) };
        let is_fresh: bool = bindings != Bindings::Outer;
        piece.wrap(|parser| quote!(__peg::Anchor::<_, #is_fresh> { key: #key, parser: #parser }))
    }

    /// What `lower` makes, and what that alone needs.
    pub(super) fn apart(&mut self, lower: impl FnOnce(&mut Self) -> Piece) -> (Piece, Anchoring) {
        let outer: Anchoring = std::mem::take(&mut self.anchoring);
        let piece: Piece = lower(self);
        (piece, std::mem::replace(&mut self.anchoring, outer))
    }

    /// The `parser` of the `inputs` of a `{? }`, probed before they are built if a later one may waste a recursive one.
    pub(super) fn matched_first(&mut self, parser: TokenStream, inputs: &[Part<'_>]) -> TokenStream {
        let exprs: Vec<&Expr> = inputs.iter().map(|input| input.expr).collect();
        let open: usize = inputs.iter().take_while(|input| !input.after_cut).count();
        let last: usize = exprs[..open].iter().rposition(|expr| self.fact(expr).can_fail).unwrap_or(0);
        let has_no_slots = |expr: &&Expr| {
            mentions_in(expr).is_empty() && bound_in(expr).iter().all(|id| self.rule.variables[*id].by_value)
        };
        if !exprs[..last].iter().any(|expr| self.may_nest(expr)) || !exprs.iter().all(has_no_slots) {
            return parser;
        }
        self.probed(Piece::value(parser), &exprs).tokens
    }

    pub(super) fn rehearsed(&mut self, piece: Piece, expr: &Expr, needs: Anchoring) -> Piece {
        if needs < Anchoring::Rehearsal { piece } else { self.probed(piece, &[expr]) }
    }

    fn probed(&mut self, piece: Piece, parts: &[&Expr]) -> Piece {
        let (key, has_memo): (TokenStream, bool) = (self.site_key(parts), self.has_memo(parts));
        self.deferred(piece, parts)
            .wrap(|parser| quote!(__peg::Rehearsed::<_, #has_memo> { key: #key, parser: #parser }))
    }
}
