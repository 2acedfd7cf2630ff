//! What is known about each point that a parse can return to.

use proc_macro2::TokenStream;
use quote::quote;

use super::lowerer::Lowerer;
use super::piece::Piece;
use super::quoting::local;
use super::want::Want;
use crate::bindings::exposed_in;
use crate::facts::Fact;
use crate::tree::{Expr, Kind, Region, kinds};

/// The findings about something that is tried, and may mismatch.
#[derive(Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "the findings are independent")]
pub(super) struct Tried {
    dirties_env: bool,
    logs: bool,
    /// It may build any amount before it mismatches.
    pub(super) is_costly: bool,
    /// A run for its outcome leaves the rule's bindings as they were.
    pub(super) may_probe: bool,
    /// Its outcome may depend on a binding.
    reads_bindings: bool,
    /// It may depend on more than the position.
    has_context: bool,
}

impl Tried {
    /// The findings about a choice of the two.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            dirties_env: self.dirties_env || other.dirties_env,
            logs: self.logs || other.logs,
            is_costly: self.is_costly || other.is_costly,
            may_probe: self.may_probe && other.may_probe,
            reads_bindings: self.reads_bindings || other.reads_bindings,
            has_context: self.has_context || other.has_context,
        }
    }

    /// The same for `recover`, which also goes on after a cut.
    pub(super) fn containing_cuts(self, is_costly: bool) -> Self {
        Self { is_costly, ..self }
    }

    /// Whether the outcome depends on no binding, and changes none that matters to a later one.
    pub(super) fn is_replayable(self) -> bool {
        self.may_probe && !self.reads_bindings
    }

    /// Whether there is anything to do before trying it.
    pub(super) fn has_work(self) -> bool {
        self.dirties_env || self.logs || self.is_costly
    }
}

pub(super) fn effects(env: bool, log: bool) -> TokenStream {
    if env || log { quote!(__peg::Effects { env: #env, log: #log }) } else { quote!(__peg::Effects::NONE) }
}

/// `piece`, with its updates of bindings undone if it fails, or `always`.
pub(super) fn undoing(piece: Piece, region: &Region, always: bool) -> Piece {
    let slots: Vec<TokenStream> =
        region.undo.iter().map(|id| local("slot", id)).map(|slot| quote!(#slot.undoing(#always))).collect();
    if slots.is_empty() { piece } else { piece.within(balanced_pairs(&slots)) }
}

/// Any number of `items` as pairs of pairs, in few levels. One stands for itself.
fn balanced_pairs(items: &[TokenStream]) -> TokenStream {
    if items.len() < 2 {
        return items.iter().cloned().collect();
    }
    let (first, second) = items.split_at(items.len() / 2);
    let [first, second] = [first, second].map(balanced_pairs);
    quote!((#first, #second))
}

impl Lowerer<'_> {
    /// The findings about `parts`, which run in order and have that `fact` and that `region` together.
    /// The `want` is that of the last.
    pub(super) fn tried(&self, parts: &[&Expr], want: &Want, fact: Fact, region: &Region) -> Tried {
        let is_costly = |(last, earlier): (&&Expr, &[&Expr])| {
            earlier.iter().any(|part| self.may_build_much(part, false, self.rule))
                || self.may_waste_much(last, want.is_read())
        };
        Tried {
            dirties_env: fact.fails_dirty,
            logs: fact.logs,
            is_costly: parts.split_last().is_some_and(is_costly),
            may_probe: !region.disturbs_outer,
            reads_bindings: region.reads_outer.iter().any(|id| self.rule.variables[*id].decides),
            // A separator is left out of the first iteration.
            has_context: !(region.reads_outer.is_empty() && parts.len() == 1 && self.shared.is_context_free[self.id]),
        }
    }

    /// `piece`, with its changes to the environment and the log undone if it mismatches.
    pub(super) fn undone(&mut self, piece: Piece, Tried { dirties_env, logs, has_context, .. }: Tried) -> Piece {
        match () {
            () if dirties_env && self.shared.grammar.is_env_inert => {
                let site = self.constants.site();
                piece.within(quote!(__peg::Planned::<#logs, false>::at(#site, #has_context)))
            }
            () if dirties_env || logs => piece.within(quote!(__peg::Undoes::<#dirties_env, #logs>::NEW)),
            () => piece,
        }
    }

    /// The same for a part of `recover`, which undoes all that no plan covers.
    pub(super) fn contained(&mut self, piece: Piece, part: &Expr) -> Piece {
        if !(self.shared.grammar.is_env_inert && self.fact(part).touches_env) {
            return piece;
        }
        let site = self.constants.site();
        let has_context = !self.shared.is_context_free[self.id] || exposed_in(part).next().is_some();
        piece.within(quote!(__peg::Planned::<false, true>::at(#site, #has_context)))
    }

    /// The `Site` of a probe of `parts`.
    pub(super) fn site(&mut self, parts: &[&Expr], tried: Tried) -> TokenStream {
        let (replayable, logs) = (tried.is_replayable(), tried.logs);
        let is_probed = tried.is_costly && tried.may_probe;
        let key = if is_probed { self.site_key(parts) } else { quote!(__peg::Key::NONE) };
        let has_memo = is_probed && self.has_memo(parts);
        quote!(__peg::Site { key: #key, undoes_log: #logs, replayable: #replayable, has_memo: #has_memo })
    }

    /// Whether `parts` may get to a `memo`.
    pub(super) fn has_memo(&self, parts: &[&Expr]) -> bool {
        let leads_to_one = |expr: &Expr| {
            matches!(expr.kind, kinds!(Memo, Param))
                || matches!(&expr.kind, Kind::Call(call) if self.shared.has_memo[call.rule])
        };
        parts.iter().any(|part| part.any(&leads_to_one))
    }

    /// Whether `expr` may get to a recursive call.
    pub(super) fn may_nest(&self, expr: &Expr) -> bool {
        expr.any(&|part| {
            matches!(part.kind, Kind::Param(_))
                || matches!(&part.kind, Kind::Call(call) if self.shared.may_nest[call.rule])
        })
    }
}
