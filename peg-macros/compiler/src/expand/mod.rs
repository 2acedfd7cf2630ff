//! From a tree to Rust: a function for each rule, whose body is a tree of the core's combinators.

mod action;
mod anchor;
mod arguments;
mod binary;
mod body;
mod branch;
mod builtins;
mod call;
mod callees;
mod code;
mod constants;
mod cost;
mod docs;
mod doubts;
mod editor;
mod expander;
mod fallible;
mod fetch;
mod fields;
mod inlining;
mod inquiry;
mod items;
mod keys;
mod lasting;
mod leaf;
mod lent;
mod lexeme;
mod lower;
mod lowerer;
mod operands;
mod pattern;
mod piece;
mod quoting;
mod repeat;
mod sequence;
mod signature;
mod site;
mod stub;
mod survey;

mod tokens;
mod tools;
mod tuples;
mod types;
mod usage;
mod want;
mod wording;

pub use editor::{expand_for_editor, is_editor};

use proc_macro2::TokenStream;
use quote::quote;

use crate::check::Checked;
use crate::tree::Rule;
use constants::Constants;
use expander::Expander;
use lowerer::Lowerer;

pub fn expand(krate: &TokenStream, checked: &Checked, inlined: &[bool]) -> TokenStream {
    let Checked { grammar, assertions, doubts, .. } = checked;
    let expander = Expander::new(krate, checked, inlined);
    let (mut outer, mut inner, mut constants) = (TokenStream::new(), TokenStream::new(), Constants::default());
    for (id, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| rule.import.is_none()) {
        if let Some(stub) = expander.stub(id) {
            outer.extend((!rule.is_blank()).then_some(stub));
            continue;
        }
        // The rules for blanks are declared inside the block, so that each grammar has its own.
        if rule.is_blank() {
            inner.extend(expander.hidden_type(id, &quote!(__peg)));
            inner.extend(expander.skipped(id));
        } else {
            outer.extend([expander.hidden_type(id, &expander.private), expander.function(id)]);
        }
        let lowered = Lowerer::new(&expander, id, &mut constants).run();
        inner.extend(expander.implementation(id, &lowered, &mut constants));
    }
    inner.extend(assertions.iter().map(|assertion| expander.assertion(assertion)));
    inner.extend(doubts.iter().map(Expander::doubt));
    inner.extend(expander.type_names(&constants));
    let (private, constants): (&TokenStream, TokenStream) = (&expander.private, constants.declarations(&grammar.input));
    let tables = expander.tables();
    let names = grammar.rules.iter().map(Rule::label).chain(expander.fields.iter().cloned());
    let count = grammar.rules.len() + expander.fields.len();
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
