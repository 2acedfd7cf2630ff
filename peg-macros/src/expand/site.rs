//! What the engine is told about each point that a parse can return to.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::anchor::Anchoring;
use super::hidden;
use super::lower::{Lowerer, Piece, Probing, Want, local};
use super::tested::builds_for_test;
use super::width::balanced_pairs;
use crate::bindings::{bound_in, mentions_in};
use crate::facts::Fact;
use crate::ordered::Set;
use crate::tree::{Access, Expr, Kind, Mention, Region, Variable, VariableId, kinds};

/// The findings about something that is tried, and may mismatch.
#[derive(Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "the findings are independent")]
pub(super) struct Tried {
    dirties_env: bool,
    logs: bool,
    /// It may build any amount before it mismatches.
    is_costly: bool,
    /// A run for its outcome leaves the rule's bindings as they were.
    may_probe: bool,
    reads_bindings: bool,
    builds_for_test: bool,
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
            builds_for_test: self.builds_for_test || other.builds_for_test,
        }
    }

    /// The same for `recover`, which also goes on after a cut.
    pub(super) fn containing_cuts(self, fact: Fact, is_costly: bool) -> Self {
        Self { dirties_env: fact.touches_env, is_costly, ..self }
    }

    /// Whether the outcome depends on no binding, and changes none that matters to a later one.
    pub(super) fn is_replayable(self) -> bool {
        self.may_probe && !self.reads_bindings
    }

    /// Whether there is anything to do before trying it.
    pub(super) fn has_work(self) -> bool {
        self.dirties_env || self.logs || self.is_worth_probing()
    }

    pub(super) fn is_worth_probing(self) -> bool {
        self.is_costly && self.may_probe
    }

    /// What it needs so that nothing is built in vain again and again: by itself, or by the tests in its probe.
    pub(super) fn anchoring(self) -> Anchoring {
        match () {
            () if self.is_costly && !self.may_probe => Anchoring::Rehearsal,
            () if self.is_costly && self.reads_bindings && self.builds_for_test => Anchoring::Anchor,
            () => Anchoring::Nothing,
        }
    }
}

pub(super) fn effects(env: bool, log: bool) -> TokenStream {
    if env || log { quote!(__peg::Effects { env: #env, log: #log }) } else { quote!(__peg::Effects::NONE) }
}

/// Whether the variable has a slot that a run for the outcome alone can do without.
pub(super) fn is_detachable(variable: &Variable) -> bool {
    !(variable.by_value || variable.demanded || variable.undone)
}

impl Lowerer<'_> {
    /// `piece`, which stands for `parts`, made where it runs, so that a probe can run it too.
    pub(super) fn deferred(&self, piece: Piece, parts: &[&Expr]) -> Piece {
        match piece.probing {
            Probing::Closure => self.deferred_by(&quote!(defer), piece, parts),
            Probing::Constant => piece.constant(),
            Probing::Nothing => piece,
        }
    }

    /// `piece` in a closure, which that `method` of the builder takes.
    pub(super) fn deferred_by(&self, method: &TokenStream, piece: Piece, parts: &[&Expr]) -> Piece {
        let mentioned = parts.iter().flat_map(|part| mentions_in(part)).filter_map(|mention| mention.variable);
        let used: Set<VariableId> = mentioned.chain(parts.iter().flat_map(|part| bound_in(part))).collect();
        let slots = used.into_iter().filter(|id| is_detachable(&self.rule.variables[*id])).map(|id| local("slot", id));
        let slots: TokenStream = balanced_pairs(&slots.collect::<Vec<Ident>>());
        let piece: Piece = piece.wrap(|parser| self.returnable(parser, parts));
        let piece: Piece = piece.wrap(|parser| hidden!(__g.#method(#slots, #[inline(always)] move |#slots| #parser)));
        Piece { probing: Probing::Nothing, ..piece }
    }

    pub(super) fn deferred_if(&self, is_probed: bool, piece: Piece, parts: &[&Expr]) -> Piece {
        if is_probed { self.deferred(piece, parts) } else { piece }
    }

    /// The findings about `parts`, which run in order and have that `fact` and that `region` together.
    /// The `want` is that of the last.
    pub(super) fn tried(&self, parts: &[&Expr], want: &Want, fact: Fact, region: &Region) -> Tried {
        let is_costly = |(last, earlier): (&&Expr, &[&Expr])| {
            earlier.iter().any(|part| self.may_build_much(part, false, self.rule))
                || self.may_waste_much(last, !matches!(want, Want::Nothing))
        };
        Tried {
            dirties_env: fact.fails_dirty,
            logs: fact.logs,
            is_costly: parts.split_last().is_some_and(is_costly),
            may_probe: !region.disturbs_outer,
            reads_bindings: !region.reads_outer.is_empty(),
            builds_for_test: parts.iter().any(|part| builds_for_test(part, self.rule)),
        }
    }

    /// A `Site` whose parsers are `parts`, with a bit in `probed` for each that is probed.
    pub(super) fn site(&mut self, parts: &[&Expr], tried: Tried, probed: u8, is_loop: bool) -> TokenStream {
        let replayable: bool = tried.is_replayable();
        let needs_key: bool = probed != 0 || (is_loop && replayable);
        let undoes: bool = tried.dirties_env || tried.logs;
        if !needs_key && !undoes {
            return quote!(());
        }
        // Such a rule is not memoised, so a probe would only add to its work.
        let has_key: bool = needs_key && (replayable || !self.shared.recurses_with_values[self.id]);
        let key: TokenStream = if has_key { self.site_key(parts) } else { quote!(__peg::Key::NONE) };
        let (Tried { dirties_env, logs, .. }, has_memo): (Tried, bool) = (tried, self.has_memo(parts));
        quote!(__peg::Site::<#probed, #dirties_env, #logs, #replayable, #has_memo>(#key))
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

    /// Whether an iteration of `parts` may be recursive, and can be abandoned at any point without harm to a binding.
    pub(super) fn may_retry(&self, parts: &[&Expr]) -> bool {
        let start: usize = parts.iter().map(|part| part.region.start).min().unwrap_or(0);
        let mentions: Vec<&Mention> = parts.iter().flat_map(|part| mentions_in(part)).collect();
        let is_private = |id: VariableId| {
            let uses = || mentions.iter().filter(|mention| mention.variable == Some(id));
            uses().count() == self.rule.variables[id].uses && uses().all(|mention| mention.born >= start)
        };
        parts.iter().any(|part| self.may_nest(part))
            && parts.iter().flat_map(|part| bound_in(part)).all(is_private)
            && mentions
                .iter()
                .all(|mention| mention.born >= start || mention.variable.is_none() || mention.access != Access::Move)
    }
}
