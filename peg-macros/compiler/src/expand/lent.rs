//! The parts of a rule that the core runs as parsers: arguments, and those of `recover` and `memo`. Each is a closure.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::hidden;
use super::lower::{Lowerer, local};
use super::piece::{Other, Piece, Place, Placed};
use super::site::effects;
use super::tested::keeper;
use super::want::Want;
use crate::bindings::{bound_in, mentions_in};
use crate::tree::{Access, Expr, VariableId};

impl Lowerer<'_> {
    /// Makes a `Parser` of `piece`, for the place of a closure's body.
    fn lender(&self, piece: Piece) -> impl Fn(Place) -> TokenStream + use<> {
        let (piece, prologue) = (piece.valued(), self.shared.prologue());
        move |place| {
            let (mode, body) = (place.mode_type(), piece.at(&place));
            hidden!(__g.lend::<#mode, _, _>(|__mode, __cx, __at| { #prologue __peg::body!(#place #body) }))
        }
    }

    /// `piece` in a function of its own.
    pub(super) fn in_own_frame(&self, piece: Piece) -> Piece {
        let (is_unit, lend) = (piece.is_unit, self.lender(piece));
        let apart = Piece::value(move |place| place.run(&lend(place.of_closure(None))));
        if is_unit { apart.dropped(false) } else { apart }
    }

    /// A `Parser` that runs `piece` in the `other` mode, and unless that is `alone`, in that of its place.
    pub(super) fn lent(&self, piece: Piece, other: Other, alone: bool) -> Placed {
        let lend = self.lender(piece);
        Rc::new(move |place| match other {
            Other::Probing if place.is_copy => lend(place.of_closure(None)),
            _ if alone || place.is_copy => lend(place.of_closure(Some(other))),
            Other::Probing | Other::Erased | Other::Tracing => {
                let [own, other] = [None, Some(other)].map(|mode| lend(place.of_closure(mode)));
                hidden!(__g.twice(#own, #other))
            }
        })
    }

    /// A closure that finds the outcome of `piece`, in the mode that explains.
    pub(super) fn probe(&self, piece: Piece) -> Placed {
        let prologue = self.shared.prologue();
        Rc::new(move |place| {
            let place = place.of_closure(Some(Other::Probing));
            let (mode, body) = (place.mode_type(), piece.at(&place));
            hidden!(__g.outcome(|__cx, __at| {
                let __mode = <#mode>::needing(0);
                #prologue
                __peg::outcome(&__peg::body!(#place #body))
            }))
        })
    }

    pub(super) fn recover(&mut self, parser: &Expr, skip: &Expr, want: &Want) -> Piece {
        self.agreeing(want, |lowerer, want| lowerer.agreed_recover(parser, skip, want))
    }

    fn agreed_recover(&mut self, parser: &Expr, skip: &Expr, want: &Want) -> Piece {
        let (fact, is_costly) = (self.fact(parser), self.may_build_much(parser, want.is_read(), self.rule));
        let tried = self.tried(&[parser], want, fact, &parser.region).containing_cuts(is_costly);
        let (site, effects) = (self.site(&[parser], tried), effects(fact.touches_env, fact.logs));
        let bound: Vec<VariableId> = [parser, skip].into_iter().flat_map(bound_in).collect();
        let runs_once: bool = [parser, skip].into_iter().flat_map(mentions_in).any(|mention| {
            let is_outer: bool = mention.born < parser.region.start;
            let matters: Option<VariableId> =
                mention.variable.filter(|id| is_outer && self.rule.variables[*id].demanded);
            matters.is_some_and(|id| mention.access == Access::Move || bound.contains(&id))
        });
        let other = if runs_once { Other::Erased } else { Other::Probing };
        let first = self.branch(parser, want);
        let first = self.decided(first, &[parser], tried);
        let [parser, skip] = [first, self.branch(skip, want)].map(|piece| self.lent(piece, other, runs_once));
        Piece::value(move |place| {
            let (parser, skip) = (parser(place), skip(place));
            place.run(&quote!(__peg::Recover::<_, _, #runs_once> { site: #site, effects: #effects, parser: #parser, skip: #skip }))
        })
    }

    /// `memo(inner)`
    pub(super) fn memo(&mut self, inner: &Expr, want: &Want) -> Piece {
        if inner.region.disturbs_outer {
            return self.lower(inner, want);
        }
        // The core anchors it by its key.
        let piece = self.apart(|lowerer| lowerer.lower(inner, want)).0;
        let mut key: TokenStream = self.site_key(&[inner]);
        for id in &inner.region.reads_outer {
            let (slot, method): (Ident, Ident) = (local("slot", id), Ident::new("add_to", inner.source.span()));
            let comparison: TokenStream = self.comparison(*id);
            key = hidden!(#slot.#method(#key, #comparison, __cx));
        }
        let output: Option<TokenStream> = match want {
            Want::Value => Some(quote!(__peg::Value)),
            Want::Written(written) => Some(written.tokens.clone()),
            Want::Nothing | Want::Any | Want::Shared(_) => None,
        };
        let output: Option<TokenStream> = output.filter(|_| self.shared.is_tested[self.id]);
        let keeper: TokenStream = keeper(output.as_ref(), &self.shared.signatures[self.id], self.constants);
        let parser = self.lent(piece, Other::Probing, false);
        Piece::value(move |place| {
            let parser = parser(place);
            place.run(&hidden!(__g.memo(|__cx| #key, #keeper, #parser)))
        })
    }
}
