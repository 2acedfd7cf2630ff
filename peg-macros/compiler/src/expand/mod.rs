//! From a tree to Rust: a function for each rule, whose body is a tree of the core's combinators.

mod action;
mod anchor;
mod arguments;
mod as_written;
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
mod hooks;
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

mod tables;
mod tokens;
mod tools;
mod tuples;
mod types;
mod usage;
mod want;
mod wording;

pub use as_written::AsWritten;
pub use editor::{expand_for_editor, is_editor};

use proc_macro2::TokenStream;
use quote::quote;

use crate::check::Checked;
use crate::tree::{Origin, Rule};
use constants::Constants;
use expander::Expander;
use lowerer::Lowerer;

pub fn expand(krate: &TokenStream, checked: &Checked, as_written: &AsWritten, inlined: &[bool]) -> TokenStream {
    let Checked { grammar, assertions, doubts, .. } = checked;
    let expander = Expander::new(krate, checked, as_written, inlined);
    let (mut outer, mut inner, mut constants) = (TokenStream::new(), TokenStream::new(), Constants::default());
    for (id, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| rule.import.is_none()) {
        if let Some(stub) = expander.stub(id) {
            outer.extend((!rule.is_blank() && rule.origin == Origin::Written).then_some(stub));
            continue;
        }
        if rule.is_blank() || rule.origin != Origin::Written {
            // A rule's function names the blanks that it starts with.
            let is_named = grammar.blanks() == Some(id) && grammar.rules.iter().any(|rule| rule.follows_blanks);
            if is_named { &mut outer } else { &mut inner }.extend(expander.hidden_type(id, &expander.private));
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
    let name = |rule: &Rule| if rule.origin == Origin::Argument { String::new() } else { rule.label() };
    let ((written, added), tables) = (grammar.rules.split_at(as_written.rules), &as_written.tables);
    let names = written.iter().map(name).chain(as_written.fields.iter().cloned()).chain(added.iter().map(name));
    let count = grammar.rules.len() + as_written.fields.len();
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
