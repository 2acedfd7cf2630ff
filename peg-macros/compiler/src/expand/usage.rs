//! Lets the compiler report unused rules. Only it knows which ones Rust code calls.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Span, TokenStream};
use quote::quote;

use crate::check::Checked;
use crate::source::has_word;
use crate::tree::{Grammar, Rule, RuleId};

#[derive(Clone, Copy)]
enum Use {
    /// Other rules call it, so it is used if they are.
    Called,
    /// Only Rust code can call it.
    Root,
    /// It is in a cycle that no other rule calls. Its function mentions the next one's, so that using any uses all.
    Ring(RuleId),
}

pub(super) struct Usage(Vec<Use>);

impl Usage {
    pub(super) fn new(checked: &Checked) -> Self {
        let Checked { grammar, facts, report, .. } = checked;
        let mut uses = vec![Use::Called; grammar.rules.len()];
        // A rule with a mistake may have lost its calls.
        if !report.errors.is_empty() {
            return Self(uses);
        }
        let edges =
            facts.calls.iter().enumerate().flat_map(|(from, callees)| callees.iter().map(move |to| (from, *to)));
        let called: BTreeSet<usize> = edges
            .map(|(from, to)| (facts.component[from], facts.component[to]))
            .filter(|(from, to)| from != to)
            .map(|(_, to)| to)
            .collect();
        let mut roots: BTreeMap<usize, Vec<RuleId>> = BTreeMap::new();
        for id in (0..uses.len()).filter(|id| !called.contains(&facts.component[*id]) && !grammar.rules[*id].is_blank())
        {
            roots.entry(facts.component[id]).or_default().push(id);
        }
        let can_be_named = |id: &RuleId| {
            let rule: &Rule = &grammar.rules[*id];
            !rule.has_pattern_params()
                && rule.generics.params.is_empty()
                && rule.params.is_empty()
                && rule.attributes.everywhere.is_empty()
                && !has_word(rule.attributes.function.clone(), "deprecated")
        };
        for (_, members) in roots {
            if let [only] = members[..] {
                uses[only] = Use::Root;
            } else if members.iter().all(can_be_named) {
                members.iter().zip(members.iter().cycle().skip(1)).for_each(|(id, next)| uses[*id] = Use::Ring(*next));
            }
        }
        Self(uses)
    }

    /// The span for a rule's function, and a statement for its body. The compiler reports no unused function that
    /// another crate's macro has written. An `#[allow]` would not compile where the user forbids the lint.
    pub(super) fn span_and_peer(&self, grammar: &Grammar, id: RuleId) -> (Span, Option<TokenStream>) {
        let rule = &grammar.rules[id];
        let is_used = matches!(self.0[id], Use::Called);
        let span = if is_used { rule.name.span().resolved_at(Span::call_site()) } else { rule.name.span() };
        let Use::Ring(next) = self.0[id] else { return (span, None) };
        let mut next = grammar.rules[next].name.clone();
        // This hygiene sees the function even where a local variable has its name.
        next.set_span(Span::mixed_site());
        (span, Some(quote!(let _ = #next;)))
    }
}
