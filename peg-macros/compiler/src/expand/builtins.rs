//! `recover` and `memo`, whose parts the core runs.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::lasting::keeper;
use super::lowerer::Lowerer;
use super::piece::{Other, Piece};
use super::quoting::{hidden, local};
use super::site::effects;
use super::want::Want;
use crate::bindings::{bound_in, mentions_in};
use crate::tree::{Access, Expr, VariableId};

impl Lowerer<'_> {
    pub(super) fn recover(&mut self, [parser, skip]: [&Expr; 2], [first, second]: [Piece; 2], want: &Want) -> Piece {
        let (fact, is_costly) = (self.fact(parser), self.may_build_much(parser, want.is_read(), self.rule));
        let tried = self.tried(&[parser], want, fact, &parser.region).containing_cuts(is_costly);
        let (site, effects) = (self.site(&[parser], tried), effects(fact.touches_env, fact.logs));
        let bound: Vec<VariableId> = [parser, skip].into_iter().flat_map(bound_in).collect();
        let runs_once: bool = [parser, skip].into_iter().flat_map(mentions_in).any(|mention| {
            let is_outer: bool = mention.born < parser.region.start;
            let matters = mention.variable.filter(|id| is_outer && self.rule.variables[*id].demanded);
            matters.is_some_and(|id| mention.access == Access::Move || bound.contains(&id))
        });
        let other = if runs_once { Other::Erased } else { Other::Probing };

        let first = self.decided(first, &[parser], tried);
        let pieces = [self.contained(first, parser), self.contained(second, skip)];
        let [parser, skip] = pieces.map(|piece| self.lent(piece, other, runs_once));
        Piece::value(move |place| {
            let (parser, skip) = (parser(place), skip(place));
            place.run(&quote!(__peg::Recover::<_, _, #runs_once> { site: #site, effects: #effects, parser: #parser, skip: #skip }))
        })
    }

    /// `memo(inner)`
    pub(super) fn memo(&mut self, inner: &Expr, piece: Piece, want: &Want) -> Piece {
        let mut key = self.site_key(&[inner]);
        // The value that is kept for a test depends on all of them.
        let is_tested = self.shared.is_tested[self.id];
        for id in inner.region.reads_outer.iter().filter(|id| is_tested || self.rule.variables[**id].decides) {
            let (slot, method) = (local("slot", id), Ident::new("add_to", inner.source.span()));
            let comparison = self.comparison(*id);
            key = hidden!(#slot.#method(#key, #comparison, __cx));
        }
        let output: Option<TokenStream> = match want {
            Want::Value => Some(quote!(__peg::Value)),
            Want::Written(written) => Some(written.tokens.clone()),
            Want::Nothing | Want::Any | Want::Shared(_) => None,
        };
        let output = output.filter(|_| self.shared.keeps_values(self.id));
        let keeper = keeper(output.as_ref(), &self.shared.signatures[self.id], self.constants);
        let parser = self.lent(piece, Other::Probing, false);
        Piece::value(move |place| {
            let parser = parser(place);
            place.run(&hidden!(__g.memo(|__cx| #key, #keeper, #parser)))
        })
    }
}
