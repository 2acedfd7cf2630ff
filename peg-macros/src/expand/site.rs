//! What the engine is told about each point that a parse can return to.

use proc_macro2::TokenStream;
use quote::quote;

use super::lower::Lowerer;
use crate::facts::Fact;
use crate::tree::{Expr, Kind, Region, kinds};

/// The findings about something that is tried, and may mismatch.
#[derive(Clone, Copy)]
pub(super) struct Tried {
    dirties_env: bool,
    logs: bool,
    /// It may build any amount before it mismatches.
    is_costly: bool,
    /// A run for its outcome leaves the rule's bindings as they were.
    may_probe: bool,
    reads_bindings: bool,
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
        }
    }

    pub(super) fn is_worth_probing(self) -> bool {
        self.is_costly && self.may_probe
    }
}

pub(super) fn effects(env: bool, log: bool) -> TokenStream {
    if env || log { quote!(__peg::Effects { env: #env, log: #log }) } else { quote!(__peg::Effects::NONE) }
}

impl Lowerer<'_> {
    /// The findings about `parts`, which run in order and have that `fact` and that `region` together.
    pub(super) fn tried(&self, parts: &[&Expr], fact: Fact, region: &Region) -> Tried {
        Tried {
            dirties_env: fact.fails_dirty,
            logs: fact.logs,
            is_costly: parts.iter().any(|part| self.may_build_much(part)),
            may_probe: !region.disturbs_outer,
            reads_bindings: !region.reads_outer.is_empty(),
        }
    }

    /// A `Site` whose parsers are `parts`, with a bit in `probed` for each that is probed.
    pub(super) fn site(&mut self, parts: &[&Expr], tried: Tried, probed: u8, is_loop: bool) -> TokenStream {
        let replayable: bool = tried.may_probe && !tried.reads_bindings;
        let needs_key: bool = probed != 0 || (is_loop && replayable);
        if !needs_key && !tried.dirties_env && !tried.logs {
            return quote!(__peg::Site::PLAIN);
        }
        // Such a rule is not memoised, so a probe would only add to its work.
        let has_key: bool = needs_key && (replayable || !self.rule.has_value_params());
        let key: TokenStream = if has_key { self.site_key(parts) } else { quote!(__peg::Key::NONE) };
        let effects: TokenStream = effects(tried.dirties_env, tried.logs);
        quote!(__peg::Site { key: #key, effects: #effects, probed: #probed, replayable: #replayable })
    }

    /// Whether building `expr` may take more than a constant amount of work, besides what the memo table covers.
    fn may_build_much(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Call(call) => {
                let callee = &self.shared.grammar.rules[call.rule];
                let is_small: bool = self.shared.inlined[call.rule] && !self.may_build_much(&callee.body);
                !is_small && (callee.yields_value() || self.fact(expr).acts)
            }
            kinds!(Unknown, Param, Repeat, Run) => true,
            kinds!(
                Slice, Ahead, Not, Empty, Literal, Any, Class, Item, Symbol, Eof, Position, Fail, Action, Test, Cut,
                Words
            ) => false,
            Kind::Capture(_, text) => self.fact(text).acts,
            kinds!(
                Spanned, Memo, Recover, Inside, Optional, Bind, Sequence, Choice, Climb, Operand, Operator, Keyword,
                Padded, Merged
            ) => expr.children().into_iter().any(|child| self.may_build_much(child)),
        }
    }
}
