//! From a tree to Rust: a function for each rule, whose body is a tree of the core's combinators.

mod action;
mod anchor;
mod arguments;
mod body;
mod branch;
mod call;
mod callees;
mod constants;
mod cost;
mod docs;
mod editor;
mod fallible;
mod inlining;
mod inquiry;
mod items;
mod lasting;
mod leaf;
mod lent;
mod lexeme;
mod lower;
mod operands;
mod piece;
mod repeat;
mod sequence;
mod signature;
mod site;
mod stub;
mod tested;
mod tokens;
mod tools;
mod tuples;
mod types;
mod usage;
mod want;
mod wording;

pub use editor::{expand_for_editor, is_editor};

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::check::{Assertion, Checked, Condition};
use crate::facts::{Facts, graph};
use crate::tree::{Expr, Grammar, Kind, Rule};
use arguments::Arguments;
use constants::Constants;
use lower::Lowerer;
use signature::Signature;
use types::SharedTypes;
use usage::Usage;

/// `quote!` for code whose local variables the user's code cannot see.
macro_rules! hidden {
    ($($tokens:tt)*) => {
        quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*)
    };
}
use hidden;

/// What the expansions of all rules share.
struct Expander<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    inlined: &'a [bool],
    /// How many calls each rule has.
    calls: Vec<usize>,
    /// Whether each rule may get to a recursive call.
    may_nest: Vec<bool>,
    /// Whether each rule may get to a `memo`, as an import may.
    has_memo: Vec<bool>,
    /// Whether a test may read each rule's value.
    is_tested: Vec<bool>,
    /// Whether each rule needs its caller's anchor.
    inherits_anchor: Vec<bool>,
    /// Whether each rule can call itself through none but rules with value parameters.
    recurses_with_values: Vec<bool>,
    /// The path of `peg_core::__private`. Inside the grammar's block it is called `__peg`.
    private: TokenStream,
    types: SharedTypes,
    signatures: Vec<Signature>,
    usage: Usage,
    /// The rules work in any environment, so that a grammar that has one can pass them its patterns.
    has_any_env: bool,
    /// Whether a lexeme may call each rule.
    is_shallow: Vec<bool>,
    /// Rules have to name those that they call through the core.
    may_be_deep: bool,
    arguments: Arguments<'a>,
    /// The grammar has so many literals that its code is worth keeping small.
    is_large: bool,
    /// For each rule, the `word` that it or a rule that it leads to declares.
    words: Vec<Option<&'a Expr>>,
}

pub fn expand(krate: &TokenStream, checked: &Checked, inlined: &[bool]) -> TokenStream {
    let Checked { grammar, assertions, .. } = checked;
    let expander: Expander<'_> = Expander::new(krate, checked, inlined);
    let (mut outer, mut inner, mut constants) = (TokenStream::new(), TokenStream::new(), Constants::default());
    for (id, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| rule.import.is_none()) {
        if let Some(stub) = expander.stub(id) {
            outer.extend((!rule.is_blank()).then_some(stub));
            continue;
        }
        // The rules for blanks are declared inside the block, so that each grammar has its own.
        if rule.is_blank() {
            inner.extend(expander.hidden_type(id, &quote!(__peg)));
        } else {
            outer.extend([expander.hidden_type(id, &expander.private), expander.function(id)]);
        }
        let lowered = Lowerer::new(&expander, id, &mut constants).run();
        inner.extend(expander.implementation(id, &lowered, &mut constants));
    }
    inner.extend(assertions.iter().map(|assertion| expander.assertion(assertion)));
    inner.extend(expander.type_names(&constants));
    let (private, constants): (&TokenStream, TokenStream) = (&expander.private, constants.declarations(&grammar.input));
    let tables: TokenStream = expander.tables();
    let (names, count) = (grammar.rules.iter().map(Rule::label), grammar.rules.len());
    quote! {
        #outer
        const _: () = {
            use #private as __peg;
            use #private::{Mode as _, OwnEnv as _, SharedEnv as _, WithWords as _, WithoutWords as _, inquiries::*};
            static __NAMES: [&__peg::str; #count] = [#(#names),*];
            #tables
            #constants
            #inner
        };
    }
}

impl<'a> Expander<'a> {
    fn new(krate: &TokenStream, checked: &'a Checked, inlined: &'a [bool]) -> Self {
        let Checked { grammar, facts, .. } = checked;
        let private: TokenStream = quote!(#krate::__private);
        let types: SharedTypes = SharedTypes::new(grammar, &private);
        let signatures: Vec<Signature> = grammar.rules.iter().map(|rule| Signature::new(rule, &types)).collect();
        let templates = || grammar.rules.iter().filter(|rule| rule.has_pattern_params());
        let has_any_env: bool =
            grammar.env.is_none() && templates().next().is_some() && templates().all(|rule| rule.import.is_none());
        let recursive =
            (0..grammar.rules.len()).filter(|id| facts.is_recursive(*id) || grammar.rules[*id].import.is_some());
        let may_be_memo = |expr: &Expr| matches!(expr.kind, Kind::Memo(_) | Kind::Unknown);
        let has_memo =
            facts.rules_that_reach((0..grammar.rules.len()).filter(|id| grammar.rules[*id].body.any(&may_be_memo)));
        let recurses_with_values = graph::on_cycles(&facts.calls_between(&|id| grammar.rules[id].has_value_params()));
        Self {
            grammar,
            facts,
            inlined,
            calls: facts.call_counts(),
            may_nest: facts.rules_that_reach(recursive),
            is_tested: tested::tested_rules(grammar, facts),
            inherits_anchor: anchor::inheriting_rules(grammar, facts, &|id| has_memo[id] || !recurses_with_values[id]),
            has_memo,
            recurses_with_values,
            private,
            types,
            signatures,
            usage: Usage::new(checked),
            has_any_env,
            is_shallow: lexeme::shallow_rules(facts),
            may_be_deep: callees::may_be_deep(grammar),
            arguments: Arguments::new(grammar, facts),
            words: items::words(grammar, facts),
            is_large: inlining::has_many_literals(grammar),
        }
    }

    fn assertion(&self, assertion: &Assertion) -> TokenStream {
        let (lifetimes, input) = (&self.types.lifetimes, &self.types.input);
        let env: TokenStream = self.types.env.clone().unwrap_or_else(|| quote!(()));
        let condition: TokenStream = self.condition(&assertion.condition);
        let (message, span): (&str, Span) = (&assertion.diagnostic.message, assertion.diagnostic.extent.start);
        let panic: TokenStream = quote_spanned!(span=> ::core::panic!(#message));
        hidden! {
            const _: () = {
                const fn __holds<#(#lifetimes),*>(_: __peg::Option<#input>) -> __peg::bool {
                    let __g = __peg::Builder::<#input, #env>::NEW;
                    #condition
                }
                if __holds(__peg::None) { #panic }
            };
        }
    }

    fn condition(&self, condition: &Condition) -> TokenStream {
        let parts = |parts: &[Condition]| parts.iter().map(|part| self.condition(part)).collect::<Vec<TokenStream>>();
        match condition {
            Condition::MatchesEmpty(import) => {
                let path: &Option<TokenStream> = &self.grammar.rules[*import].import;
                let parser: TokenStream = self.adapt_import(&quote!(#path()), &self.grammar.rules[*import]);
                hidden!(__peg::matches_empty(__g, &move || #parser))
            }
            Condition::All(all) => {
                let all: Vec<TokenStream> = parts(all);
                quote!((true #(&& #all)*))
            }
            Condition::Any(any) => {
                let any: Vec<TokenStream> = parts(any);
                quote!((false #(|| #any)*))
            }
        }
    }

    /// The parser of the blanks that `rule` skips, if it is spaced.
    fn blanks_of(&self, rule: &Rule) -> Option<TokenStream> {
        rule.attributes.spaced.as_ref()?;
        let is_blank =
            |(rule, signature): &(&Rule, &Signature)| rule.name == "_" && rule.import.is_none() && signature.is_plain();
        let hidden: &Ident = &self.grammar.rules.iter().zip(&self.signatures).find(is_blank)?.1.hidden;
        Some(quote!(&#hidden))
    }

    /// Fits an imported parser to this grammar's environment.
    fn adapt_import(&self, parser: &TokenStream, import: &Rule) -> TokenStream {
        let adapted: TokenStream = if self.grammar.env.is_some() && !import.has_pattern_params() {
            hidden!({ let __parser = #parser; (&__g.probe(&__parser)).adapter()(__parser) })
        } else if self.has_any_env {
            quote!(__peg::Lift(#parser))
        } else {
            parser.clone()
        };
        // Every call reports a parser that does not fit at the `use`, so the compiler shows it once.
        let (name, check) = (Ident::new("__import", import.name.span()), Ident::new("import", import.name.span()));
        hidden!({ let #name = #adapted; __peg::Builder::like(__g.loosely()).#check(#name) })
    }
}
