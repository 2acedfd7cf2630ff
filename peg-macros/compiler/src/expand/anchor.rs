//! Parts that may be built in vain, and the anchors of those whose outcome depends on bindings. `peg_core` says how they work.

use proc_macro2::TokenStream;
use quote::quote;

use super::hidden;
use super::lower::Lowerer;
use super::piece::{Piece, Turn};
use super::sequence::{Part, Statement, in_block};
use super::site::Tried;
use super::tested::builds_for_test;
use crate::bindings::{bound_in, mentions_in};
use crate::facts::{Facts, graph};
use crate::tree::{Expr, Grammar, RuleId};

/// Where the bindings of an anchored parser come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bindings {
    /// It reads none from outside.
    Own,
    /// It reads outer ones, and runs at most once at each position under the anchor of those.
    Outer,
    /// Nothing tells what they are.
    Unknown,
}

/// For each rule, whether it has value parameters and may need its caller's anchor to stand for them.
///
/// Remembering what a rule has read is of no use unless the table `may_help` it.
pub(super) fn inheriting_rules(grammar: &Grammar, facts: &Facts, may_help: &dyn Fn(RuleId) -> bool) -> Vec<bool> {
    let callers: graph::Graph = graph::reversed(&facts.calls_between(&|id| grammar.rules[id].has_value_params()));
    let decides = |id: &RuleId| {
        let rule = &grammar.rules[*id];
        let is_decided = |expr: &Expr| {
            expr.region.disturbs_outer
                || (!expr.region.reads_outer.is_empty() && (may_help(*id) || builds_for_test(expr, rule)))
        };
        rule.has_value_params() && rule.body.any(&is_decided)
    };
    graph::reached(&callers, (0..grammar.rules.len()).filter(decides))
}

impl Lowerer<'_> {
    /// `piece`, which is tried, with its mismatches remembered if it may build much before one.
    pub(super) fn decided(&mut self, piece: Piece, parts: &[&Expr], tried: Tried) -> Piece {
        if !tried.is_costly {
            return piece;
        }
        let (is_anchored, key) = (!tried.is_replayable(), self.site_key(parts));
        self.needs_anchor |= is_anchored;
        self.decisions += 1;
        piece.within(quote!(__peg::Decided::<#is_anchored>::at(#key)))
    }

    /// What `lower` makes of `expr`, in an anchor if anything inside needs one.
    pub(super) fn anchored(
        &mut self,
        expr: &Expr,
        bindings: Bindings,
        lower: impl FnOnce(&mut Self) -> Piece,
    ) -> Piece {
        let (piece, needs_anchor) = self.apart(lower);
        if !needs_anchor {
            return piece;
        }
        let is_fresh: bool = bindings != Bindings::Outer;
        self.needs_anchor |= !is_fresh;
        let key: TokenStream =
            if bindings == Bindings::Unknown { quote!(__peg::Key::NONE) } else { self.site_key(&[expr]) };
        piece.within(quote!(__peg::Anchor::<#is_fresh>(#key)))
    }

    /// What `lower` makes, and whether that alone needs an anchor.
    pub(super) fn apart(&mut self, lower: impl FnOnce(&mut Self) -> Piece) -> (Piece, bool) {
        let outer = std::mem::take(&mut self.needs_anchor);
        let piece: Piece = lower(self);
        (piece, std::mem::replace(&mut self.needs_anchor, outer))
    }

    /// Whether a later one of a forced action's `inputs` may waste the value of a recursive one, and a probe can tell.
    pub(super) fn is_matched_first(&self, inputs: &[Part<'_>]) -> bool {
        let open: usize = inputs.iter().take_while(|input| !input.after_cut).count();
        let last: usize = inputs[..open].iter().rposition(|input| self.fact(input.expr).can_fail).unwrap_or(0);
        let stands_alone = |input: &Part<'_>| {
            input.markers().is_empty()
                && mentions_in(input.expr).is_empty()
                && bound_in(input.expr).iter().all(|id| self.rule.variables[*id].by_value)
        };
        inputs[..last].iter().any(|input| self.may_nest(input.expr)) && inputs.iter().all(stands_alone)
    }

    /// Mismatches where the `statements` of those `inputs` do, while the memo table is in use.
    pub(super) fn matched_first(&mut self, inputs: &[Part<'_>], statements: Vec<Statement>) -> Piece {
        let exprs: Vec<&Expr> = inputs.iter().map(|input| input.expr).collect();
        let (key, has_memo) = (self.site_key(&exprs), self.has_memo(&exprs));
        let probe = self.probe(Piece::unit(move |place| in_block(&statements, place, false, &|_| TokenStream::new())));
        Piece::empty().within_at(move |place| {
            let (mode, probe) = (place.turned(Turn::Read).mode(), probe(place));
            hidden!(__g.probed(#mode, __peg::Site { key: #key, undoes_log: false, replayable: false, has_memo: #has_memo }, #probe))
        })
    }
}
