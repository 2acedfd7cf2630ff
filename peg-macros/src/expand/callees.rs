//! Naming a rule's callees before its tree, so that a deep grammar stays within rustc's recursion limit.
//!
//! The compiler finds the instances of generic functions depth first, and allows one function only 128 times on its
//! path. A path through the combinators would pass the same few in each rule. One that goes straight from rule to rule
//! passes each function once, and leaves nothing for the combinators to find.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::hidden;
use super::lower::{Lowerer, local};
use super::signature::Signature;
use crate::facts::Facts;
use crate::ordered::Set;
use crate::tree::{Call, Grammar};

/// A path through no more nodes of the grammar than this cannot reach the limit.
const SHALLOW: usize = 96;

/// A call, and the transitions of the mode on the way to it, the innermost first.
pub(super) struct Callee {
    parser: ParserType,
    transitions: Vec<&'static str>,
    /// It runs behind a pointer, where the transitions start from the dynamic modes.
    is_erased: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum ParserType {
    /// A unit struct.
    Named(Ident),
    /// That of a rule with arguments or generics. This local, a `Type`, learns it from the tree.
    Inferred(Ident),
}

/// The code by which a rule names its callees.
#[derive(Default)]
pub(super) struct Naming {
    /// The `Type`s that the function that makes the tree returns beside it.
    pub(super) inferred: Vec<Ident>,
    /// A statement that names each callee in its mode, and never runs.
    pub(super) statement: Option<TokenStream>,
}

/// For each rule, whether its callers have to name it.
pub(super) fn named_rules(grammar: &Grammar, facts: &Facts) -> Vec<bool> {
    // A path may visit all the rules of a cycle before it leaves.
    let mut own: Vec<usize> = vec![0; grammar.rules.len()];
    for (id, rule) in grammar.rules.iter().enumerate() {
        // The macro cannot see how deep an import is.
        let height: usize = if rule.import.is_some() { SHALLOW + 1 } else { rule.body.height() };
        own[facts.component[id]] += height;
    }
    let mut below: Vec<usize> = vec![0; own.len()];
    // A second sweep sees what the first one met before its cycle was complete.
    for id in facts.order.iter().chain(&facts.order) {
        let others = facts.calls[*id]
            .iter()
            .map(|callee| facts.component[*callee])
            .filter(|other| *other != facts.component[*id]);
        let deepest: usize = others.map(|other| own[other] + below[other]).max().unwrap_or(0);
        let known: &mut usize = &mut below[facts.component[*id]];
        *known = deepest.max(*known);
    }
    let depths: Vec<usize> = facts.component.iter().map(|component| own[*component] + below[*component]).collect();
    let is_deep: bool = depths.iter().any(|depth| *depth > SHALLOW);
    depths.iter().map(|depth| is_deep && *depth > SHALLOW / 3).collect()
}

impl Lowerer<'_> {
    /// Notes a call if it has to be named, and gives back its `parser`.
    pub(super) fn noted(&mut self, call: &Call, parser: TokenStream) -> TokenStream {
        if !self.shared.is_named[call.rule] || self.shared.grammar.rules[call.rule].import.is_some() {
            return parser;
        }
        let signature: &Signature = &self.shared.signatures[call.rule];
        let (written, parser): (ParserType, TokenStream) = if signature.is_plain() {
            (ParserType::Named(signature.hidden.clone()), parser)
        } else {
            let inferred: Ident = local("callee", self.number());
            (ParserType::Inferred(inferred.clone()), hidden!(#inferred.of(#parser)))
        };
        self.callees.push(Callee { parser: written, transitions: Vec::new(), is_erased: false });
        parser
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
        for callee in self.callees[first..].iter_mut().filter(|callee| !callee.is_erased) {
            // Each transition changes nothing the second time.
            if callee.transitions.last() != Some(&transition) {
                callee.transitions.push(transition);
            }
        }
    }

    /// `parser` behind a pointer. Its calls are those that have been noted from the `first` on.
    pub(super) fn erased(&mut self, parser: &TokenStream, first: usize) -> TokenStream {
        self.callees[first..].iter_mut().for_each(|callee| callee.is_erased = true);
        if self.shared.lends_patterns {
            return hidden!(__g.erase(#parser));
        }
        self.takes_mode = true;
        hidden!(__g.erase_for::<__D, _>(#parser))
    }

    pub(super) fn name_callees(&self) -> Naming {
        let (input, env): (&TokenStream, TokenStream) = (&self.shared.types.input, self.shared.env());
        let (mut naming, mut statements): (Naming, TokenStream) = Default::default();
        let mut named: Set<(&ParserType, &[&str], bool)> = Set::new();
        for Callee { parser, transitions, is_erased } in &self.callees {
            if !named.insert((parser, transitions, *is_erased)) {
                continue;
            }
            let (written, receiver): (TokenStream, TokenStream) = match parser {
                ParserType::Named(name) => (quote!(#name), quote!(__peg::never())),
                ParserType::Inferred(inferred) => {
                    naming.inferred.push(inferred.clone());
                    (quote!(_), quote!(&#inferred.never()))
                }
            };
            let modes: &[TokenStream] = match (*is_erased, self.shared.lends_patterns) {
                (true, true) => &[quote!(__peg::Dynamic<false>), quote!(__peg::Dynamic<true>)],
                (true, false) => &[quote!(__M::Erased)],
                (false, _) => &[quote!(__M)],
            };
            for start in modes {
                let transitions = transitions.iter().rev().map(|name| -> Ident { format_ident!("{name}") });
                let mode: TokenStream =
                    transitions.fold(start.clone(), |mode, next| quote!(<#mode as __peg::Mode>::#next));
                // The compiler walks the code that it keeps, where a pointer counts, and all other code, where only a call does.
                statements.extend(hidden! {
                    let __run = <#written as __peg::Parser<#input, #env>>::run::<#mode>;
                    if false { let _ = __run(#receiver, __peg::never(), __cx, __at); }
                    __peg::name(__run as *const ());
                });
            }
        }
        naming.statement = (!statements.is_empty()).then(|| hidden!(if __peg::Mode::is_never(__mode) { #statements }));
        naming
    }
}
