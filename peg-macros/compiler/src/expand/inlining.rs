//! How much of a rule's call is left: none if it is copied into its callers, and little if it finds no blanks.

use proc_macro2::TokenStream;
use quote::quote;

use super::constants::dispatch_table;
use super::expander::Expander;
use super::quoting::hidden;
use crate::sets::ByteSet;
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
        let is_hinted: bool = self.is_large
            && self.signatures[id].is_plain()
            && !self.facts.is_recursive(id)
            && (self.calls[id] > 1 || (0..self.calls.len()).any(is_generic_caller));
        let attribute: TokenStream = if is_hinted { quote!(inline) } else { quote!(inline(always)) };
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

    /// The statement by which a counted rule for blanks returns at once, if the first byte tells that there are none.
    pub(super) fn unless_absent(&self, id: RuleId) -> Option<TokenStream> {
        let first = self.first_of_blanks(id).filter(|first| *first != ByteSet::ALL && !self.inlined[id])?;
        let table: TokenStream = dispatch_table(&[first]);
        Some(hidden! {
            if !__M::RECORDS && !__mode.builds() && __cx.viable(__mode, #table, __at) == 0 {
                return __peg::Ok((__mode.nothing(), __at));
            }
        })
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
