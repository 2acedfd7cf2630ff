//! The grammar compiler behind `peg_core::grammar!`. Depend on `peg-core`, not on this crate.

mod check;
mod compile;
mod diagnostic;
mod diagram;
mod expand;
mod facts;
mod optimise;
mod resolve;
mod syntax;
mod tree;
mod units;
mod walk;
mod work;

/// Takes the path of `peg-core`, then the grammar in braces.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    compile::compile(input.into()).into()
}
