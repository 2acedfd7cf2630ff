//! Parts that may be built in vain, and the anchors of those whose outcome depends on bindings. `peg_core` says how they work.

use proc_macro2::TokenStream;
use quote::quote;

use super::hooks::Hooks;
use super::lowerer::Lowerer;
use super::piece::{Other, Piece, Turn};
use super::quoting::hidden;
use super::sequence::Part;
use super::site::Tried;
use crate::bindings::{bound_in, mentions_in};
use crate::tree::Expr;

/// Each iteration that is rehearsed has a copy of those inside it, so only so many nest.
const MOST_REHEARSALS: usize = 4;

/// Where the bindings of an anchored parser come from.
#[derive(Clone)]
pub(super) enum Bindings {
    /// It reads none from outside.
    Own,
    /// It reads outer ones, and runs at most once at each position under the anchor of those.
    Outer,
    /// This key stands for those that it reads from outside.
    Keyed(TokenStream),
    /// Nothing tells what they are.
    Unknown,
}

impl Lowerer<'_> {
    /// `piece`, which is tried, with its mismatches remembered if it may build much before one.
    pub(super) fn decided(&mut self, piece: Piece, parts: &[&Expr], tried: Tried) -> Piece {
        if !tried.is_costly {
            return piece;
        }
        let (is_anchored, key) = (!tried.is_replayable(), self.key_if_needed(parts));
        self.needs_anchor |= is_anchored;
        self.decisions += 1;
        piece.within_when(quote!(__peg::Decided::<#is_anchored>::at(#key)), Hooks::DECIDED)
    }

    /// What `lower` makes of an `iteration`, rehearsed by itself if parts of it may be built in vain. The memo table may
    /// come into use while its loop runs, and so too late for a rehearsal of the rule.
    pub(super) fn rehearsed(
        &mut self,
        iteration: &Expr,
        tried: Tried,
        lower: impl FnOnce(&mut Self) -> Piece,
    ) -> Piece {
        let (decisions, outer) = (self.decisions, std::mem::take(&mut self.rehearsals));
        let piece = lower(self);
        let applies = self.decisions > decisions && tried.may_probe && self.rehearsals < MOST_REHEARSALS;
        self.rehearsals = outer.max(self.rehearsals + usize::from(applies));
        if !applies {
            return piece;
        }
        let (is_unit, key) = (piece.is_unit, self.key_if_needed(&[iteration]));
        let lent = self.lent(piece, Other::Probing, false);
        let piece = Piece::value(move |place| {
            let lent = lent(place);
            place.run(&quote!(__peg::Rehearsed(#key, #lent)))
        });
        self.always_naming(&[iteration], if is_unit { piece.dropped(false) } else { piece })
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
        let is_fresh = !matches!(bindings, Bindings::Outer);
        self.needs_anchor |= !is_fresh;
        let site = self.key_if_needed(&[expr]);
        let key = match bindings {
            Bindings::Own | Bindings::Outer => site,
            Bindings::Keyed(key) => quote!(#site.and(#key)),
            Bindings::Unknown => quote!(__peg::Key::NONE),
        };
        piece.within(quote!(__peg::Anchor::<#is_fresh>(#key)))
    }

    /// What `lower` makes, and whether that alone needs an anchor.
    pub(super) fn apart(&mut self, lower: impl FnOnce(&mut Self) -> Piece) -> (Piece, bool) {
        let outer = std::mem::take(&mut self.needs_anchor);
        let piece = lower(self);
        (piece, std::mem::replace(&mut self.needs_anchor, outer))
    }

    /// Whether a later one of a forced action's `inputs` may waste the value of a recursive one, and a probe can tell.
    pub(super) fn is_matched_first(&self, inputs: &[Part<'_>]) -> bool {
        let open = inputs.iter().take_while(|input| !input.after_cut).count();
        let last: usize = inputs[..open].iter().rposition(|input| self.fact(input.expr).can_fail).unwrap_or(0);
        let stands_alone = |input: &Part<'_>| {
            input.markers().is_empty()
                && mentions_in(input.expr).is_empty()
                && bound_in(input.expr).iter().all(|id| self.rule.variables[*id].by_value)
        };
        inputs[..last].iter().any(|input| self.may_nest(input.expr)) && inputs.iter().all(stands_alone)
    }

    /// Mismatches where `exprs` do, while the memo table is in use. `piece` runs them.
    pub(super) fn matched_first(&mut self, exprs: &[&Expr], piece: Piece, turn: Turn) -> Piece {
        let (key, has_memo) = (self.site_key(exprs), self.has_memo(exprs));
        let probe = self.probe(piece);
        Piece::empty().within_at(move |place| {
            let (mode, probe) = (place.turned(turn).mode(), probe(place));
            hidden!(__g.probed(#mode, __peg::Site { key: #key, undoes_log: false, replayable: false, has_memo: #has_memo }, #probe))
        })
    }
}
