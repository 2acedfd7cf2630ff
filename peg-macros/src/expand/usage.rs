//! Lets the compiler report unused rules. Only it knows which ones Rust code calls.

use proc_macro2::{Span, TokenStream};
use quote::quote;

use crate::check::Checked;
use crate::diagnostic::Lint;
use crate::ordered::{Map, Set};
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
        let mut uses: Vec<Use> = vec![Use::Called; grammar.rules.len()];
        // A rule with a mistake may have lost its calls.
        if !report.errors.is_empty() {
            return Self(uses);
        }
        let edges =
            facts.calls.iter().enumerate().flat_map(|(from, callees)| callees.iter().map(move |to| (from, *to)));
        let called: Set<usize> = edges
            .map(|(from, to)| (facts.component[from], facts.component[to]))
            .filter(|(from, to)| from != to)
            .map(|(_, to)| to)
            .collect();
        let mut roots: Map<usize, Vec<RuleId>> = Map::new();
        for id in (0..uses.len()).filter(|id| !called.contains(&facts.component[*id]) && !grammar.rules[*id].is_blank())
        {
            roots.get_or_insert(facts.component[id], Vec::new()).push(id);
        }
        let can_be_named = |id: &RuleId| {
            let rule: &Rule = &grammar.rules[*id];
            !rule.has_pattern_params()
                && rule.generics.params.is_empty()
                && rule.params.is_empty()
                && rule.attributes.everywhere.is_empty()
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

    /// The attribute for a rule's function, and a statement for its body.
    pub(super) fn attribute_and_peer(&self, grammar: &Grammar, id: RuleId) -> (TokenStream, Option<TokenStream>) {
        let is_allowed: bool = grammar.rules[id].attributes.allowed.contains(&Lint::UnusedRule);
        let attribute: TokenStream = if is_allowed || matches!(self.0[id], Use::Called) {
            quote!(#[allow(dead_code)])
        } else {
            TokenStream::new()
        };
        let Use::Ring(next) = self.0[id] else { return (attribute, None) };
        let mut next = grammar.rules[next].name.clone();
        // This hygiene sees the function even where a local variable has its name.
        next.set_span(Span::mixed_site());
        (attribute, Some(quote!(#[allow(deprecated)] let _ = #next;)))
    }
}
