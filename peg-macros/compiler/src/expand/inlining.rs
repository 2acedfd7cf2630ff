//! How much of a rule's call is left: none if it is copied into its callers, and little if it finds no blanks.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::constants::dispatch_table;
use super::expander::Expander;
use crate::sets::{ByteSet, UnitSet};
use crate::tree::{Expr, Kind, Rule, RuleId};

/// A small rule with more calls than this is compiled once for the modes that explain.
const FEW_CALLS: usize = 8;

impl Expander<'_> {
    /// The attribute that has the rule copied into its callers.
    ///
    /// The optimiser obeys `always` before it has folded the tree, and so folds each copy anew. It takes a hint afterwards.
    pub(super) fn inlining(&self, id: RuleId) -> Option<TokenStream> {
        if !(self.inlined[id] || self.is_only_an_operand(id)) {
            return None;
        }
        let is_generic_caller =
            |caller: RuleId| !self.signatures[caller].is_plain() && self.facts.calls[caller].contains(&id);
        let is_hinted = self.is_large
            && self.signatures[id].is_plain()
            && !self.facts.is_recursive(id)
            && (self.calls[id] > 1 || (0..self.calls.len()).any(is_generic_caller));
        let attribute = if is_hinted { quote!(inline) } else { quote!(inline(always)) };
        Some(quote!(#[cfg_attr(not(debug_assertions), #attribute)]))
    }

    /// Whether the rule's one call is in an operator table, where each operand would otherwise cost two calls.
    fn is_only_an_operand(&self, id: RuleId) -> bool {
        let is_table = |id: RuleId| self.grammar.rules[id].is_table();
        let is_caller = |caller: &RuleId| self.facts.calls[*caller].contains(&id);
        self.calls[id] == 1 && (0..self.calls.len()).find(is_caller).is_some_and(is_table) && !is_table(id)
    }

    /// Whether copies of the rule add so much code that only a first pass should have them.
    pub(super) fn is_copied_often(&self, id: RuleId) -> bool {
        self.inlined[id] && self.calls[id] > FEW_CALLS
    }

    /// The name of what a call of a plain rule runs.
    pub(super) fn plain_callee(&self, id: RuleId, mut hidden: Ident) -> Ident {
        if self.is_skipped(id) {
            hidden = format_ident!("__SKIPPED_{id}", span = hidden.span());
        }
        hidden
    }

    /// Whether a call of the rule is a `Skipped`.
    pub(super) fn is_skipped(&self, id: RuleId) -> bool {
        self.blanks_to_look_for(id).is_some()
    }

    /// The first bytes of a rule for blanks that is more than one run.
    fn blanks_to_look_for(&self, id: RuleId) -> Option<ByteSet> {
        self.first_of_blanks(id).filter(|first| *first != ByteSet::ALL && !is_one_run(&self.grammar.rules[id].body))
    }

    /// The constant for such a rule behind a look at the next bytes.
    pub(super) fn skipped(&self, id: RuleId) -> Option<TokenStream> {
        let rule = &self.grammar.rules[id];
        let first = self.blanks_to_look_for(id)?;
        // The second bit of the table is for a byte that is a blank by itself, and the third if another rule takes that.
        let mut sets = [first, ByteSet::NONE, ByteSet::NONE];
        let takes_spaces = |part: &&Expr| self.facts.of(self.grammar, part).first.overlaps(space());
        if let Some(calls) = rule.body.elements().iter().find(takes_spaces).and_then(|part| self.takes_one_space(part))
        {
            (sets[0], sets[1 + usize::from(calls)]) = (first.without(space()), space());
        }
        let (table, hidden) = (dispatch_table(&sets), &self.signatures[id].hidden);
        let name = self.plain_callee(id, hidden.clone());
        Some(quote!(const #name: __peg::Skipped<#hidden> = __peg::Skipped(#table, #hidden);))
    }

    /// If `expr` matches just a space, without effects, where what follows that starts no blanks: whether a call does so.
    fn takes_one_space(&self, expr: &Expr) -> Option<bool> {
        let is_viable = |part: &&Expr| self.facts.of(self.grammar, part).viable().overlaps(space());
        if let Kind::Class(set) = &expr.kind {
            set.contains(' '.into()).then_some(false)
        } else if let Kind::Literal(literal) = &expr.kind {
            (literal.units == [u32::from(' ')]).then_some(false)
        } else if let Kind::Choice(alternatives) = &expr.kind {
            self.takes_one_space(alternatives.iter().find(is_viable)?)
        } else if let Kind::Repeat(repeat) = &expr.kind {
            let is_plain = repeat.is_unbounded() && repeat.least() <= Some(1) && repeat.separator.is_none();
            self.takes_one_space(&repeat.item).filter(|_| is_plain)
        } else if let Kind::Call(call) = &expr.kind
            && !self.facts.is_recursive(call.rule)
        {
            self.takes_one_space(&self.grammar.rules[call.rule].body).map(|_| true)
        } else if let Kind::Run { class: part, least: 0 | 1 } | Kind::Merged(_, part) = &expr.kind {
            self.takes_one_space(part)
        } else {
            None
        }
    }

    fn first_of_blanks(&self, id: RuleId) -> Option<ByteSet> {
        let rule: &Rule = &self.grammar.rules[id];
        if !rule.is_blank() || rule.broken || !self.signatures[id].is_plain() || self.grammar.input.is_tokens() {
            return None;
        }
        let starts = |element: &Expr| optional_part(element).map(|part| self.facts.of(self.grammar, part).viable());
        rule.body.elements().iter().try_fold(ByteSet::NONE, |all, element| Some(all.union(starts(element)?)))
    }
}

/// What `expr` tries first, if it matches nothing where that mismatches.
fn optional_part(expr: &Expr) -> Option<&Expr> {
    if let Kind::Merged(_, written) = &expr.kind {
        optional_part(written)
    } else if let Kind::Repeat(repeat) = &expr.kind {
        (repeat.is_unbounded() && repeat.least() == Some(0)).then_some(&repeat.item)
    } else if let Kind::Run { class: part, least: 0 } | Kind::Optional(part) = &expr.kind {
        Some(part)
    } else {
        None
    }
}

fn space() -> ByteSet {
    UnitSet::one(' '.into()).first_bytes(false)
}

fn is_one_run(body: &Expr) -> bool {
    matches!(&body.kind, Kind::Run { .. }) || matches!(&body.kind, Kind::Merged(fast, _) if is_one_run(fast))
}
