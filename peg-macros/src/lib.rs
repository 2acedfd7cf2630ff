//! The procedural macro behind `peg_core::grammar!`. Depend on `peg-core`, not on this crate.

use proc_macro::TokenStream;

/// Takes the path of `peg-core`, then the grammar in braces.
#[doc(hidden)]
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    peg_core_compiler::compile(input.into()).into()
}

/// Takes just the grammar. rust-analyzer drops a literal such as `"select"i` on its way through `macro_rules!`.
#[doc(hidden)]
#[proc_macro]
pub fn grammar_for_editor(rules: TokenStream) -> TokenStream {
    peg_core_compiler::compile_rules(rules.into()).into()
}
