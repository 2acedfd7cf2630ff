//! The grammar compiler behind `peg_core::grammar!`. Depend on `peg-core`, not on this crate.

// A `_` arm would take in a new form of `Kind` unseen. `tree::kinds!` lists the forms instead.
#![warn(clippy::wildcard_enum_match_arm)]

mod bindings;
mod check;
mod compile;
mod diagnostic;
mod diagram;
mod expand;
mod facts;
mod hygiene;
mod listing;
mod optimise;
mod ordered;
mod resolve;
mod sets;
mod source;
mod spaced;
mod spelling;
mod steps;
mod syntax;
mod tree;

/// Takes the path of `peg-core`, then the grammar in braces.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    compile::compile(input.into()).into()
}

/// Takes just the grammar. rust-analyzer drops a literal such as `"select"i` on its way through `macro_rules!`.
#[doc(hidden)]
#[proc_macro]
pub fn grammar_for_editor(rules: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let rules: proc_macro2::TokenStream = rules.into();
    compile::compile(quote::quote!(::peg_core { #rules })).into()
}
