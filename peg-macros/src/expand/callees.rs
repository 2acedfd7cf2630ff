//! Naming a rule's callees before its tree, so that a deep grammar stays within rustc's recursion limit.
//!
//! The compiler finds the instances of generic functions depth first, and allows one function only 128 times on its
//! path. A path through the combinators would pass the same few in each rule. One that goes straight from rule to rule
//! passes each function once, and leaves nothing for the combinators to find.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use super::hidden;
use super::lower::Lowerer;
use super::signature::Signature;
use super::types::rename_lifetimes;
use crate::facts::Facts;
use crate::tree::{Arg, Call, Expr, Grammar, Kind};

/// A path through no more nodes of the grammar than this cannot reach the limit.
const SHALLOW: usize = 96;

/// A call, and the transitions of the mode on the way to it, the innermost first.
pub(super) struct Callee {
    /// The type of the callee's parser.
    parser: TokenStream,
    transitions: Vec<&'static str>,
}

/// For each rule, whether its callers have to name it.
pub(super) fn named_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    // A path may visit all the rules of a cycle before it leaves.
    let mut own: BTreeMap<usize, usize> = BTreeMap::new();
    for (id, rule) in grammar.rules.iter().enumerate() {
        *own.entry(facts.component[id]).or_default() += rule.body.height();
    }
    let mut below: BTreeMap<usize, usize> = BTreeMap::new();
    // A second sweep sees what the first one met before its cycle was complete.
    for id in facts.order.iter().chain(&facts.order) {
        let others = facts.calls[*id]
            .iter()
            .map(|callee| facts.component[*callee])
            .filter(|other| *other != facts.component[*id]);
        let deepest: usize = others.map(|other| own[&other] + below.get(&other).unwrap_or(&0)).max().unwrap_or(0);
        let known: &mut usize = below.entry(facts.component[*id]).or_default();
        *known = deepest.max(*known);
    }
    let depths: Vec<usize> = facts.component.iter().map(|component| own[component] + below[component]).collect();
    let is_deep: bool = depths.iter().any(|depth| *depth > SHALLOW);
    depths.iter().map(|depth| is_deep && *depth > SHALLOW / 3).collect()
}

impl Lowerer<'_> {
    /// Notes a call, unless its type cannot be written: that of an import, or one with generics or new patterns.
    pub(super) fn note_call(&mut self, call: &Call) {
        let (rule, signature) = (&self.shared.grammar.rules[call.rule], &self.shared.signatures[call.rule]);
        let Signature { hidden, own_lifetimes, generics, inferred, params, .. } = signature;
        let patterns: usize = rule.params.iter().filter(|param| param.is_pattern()).count();
        if !self.shared.is_named[call.rule]
            || rule.import.is_some()
            || !generics.is_empty()
            || inferred.len() > patterns
        {
            return;
        }
        let type_of = |(index, arg): (usize, &Arg)| match arg {
            Arg::Value(_) => Some(rename_lifetimes(params[index].clone(), own_lifetimes, "_")),
            Arg::Pattern(Expr { kind: Kind::Param(own), .. }) if self.is_passed_on(*own, &rule.params[index].kind) => {
                Some(self.shared.signatures[self.id].params[*own].clone())
            }
            Arg::Pattern(_) => None,
        };
        let Some(args) = call.args.iter().enumerate().map(type_of).collect::<Option<Vec<TokenStream>>>() else {
            return;
        };
        let lifetimes = own_lifetimes.iter().map(|lifetime| Lifetime::new("'_", lifetime.span()));
        let parser: TokenStream =
            if signature.is_plain() { quote!(#hidden) } else { quote!(#hidden<#(#lifetimes,)* (#(#args,)*)>) };
        self.callees.push(Callee { parser, transitions: Vec::new() });
    }

    /// What `lower` makes, which the caller puts under that transition of the mode.
    pub(super) fn under<T>(&mut self, transition: &'static str, lower: impl FnOnce(&mut Self) -> T) -> T {
        let first: usize = self.callees.len();
        let lowered: T = lower(self);
        self.put_under(transition, first);
        lowered
    }

    /// The same for the calls that have been noted from the `first` on.
    pub(super) fn put_under(&mut self, transition: &'static str, first: usize) {
        for callee in &mut self.callees[first..] {
            // Each transition changes nothing the second time.
            if callee.transitions.last() != Some(&transition) {
                callee.transitions.push(transition);
            }
        }
    }

    /// A statement that names each callee in its mode, and never runs.
    pub(super) fn name_callees(&self) -> Option<TokenStream> {
        let (input, env): (&TokenStream, TokenStream) = (&self.shared.types.input, self.shared.env());
        let mut named: BTreeSet<(String, &[&str])> = BTreeSet::new();
        let distinct =
            self.callees.iter().filter(|callee| named.insert((callee.parser.to_string(), &callee.transitions)));
        let instance = |Callee { parser, transitions }: &Callee| {
            let transitions = transitions.iter().rev().map(|name| -> Ident { format_ident!("{name}") });
            let mode: TokenStream = transitions.fold(quote!(__M), |mode, next| quote!(<#mode as __peg::Mode>::#next));
            quote!(<#parser as __peg::Parser<#input, #env>>::run::<#mode>)
        };
        let instances: Vec<TokenStream> = distinct.map(instance).collect();
        // The compiler walks the code that it keeps, where a pointer counts, and all other code, where only a call does.
        let statements = instances.iter().map(|instance| {
            hidden!(let __run = #instance; __peg::name(__run as *const ()); if false { let _ = __run(__peg::never(), __peg::never(), __cx, __at); })
        });
        (!instances.is_empty()).then(|| hidden!(if __peg::Mode::is_never(__mode) { #(#statements)* }))
    }
}
