//! The expansion for rust-analyzer, which is read and never run.
//!
//! The editor knows a token by what it becomes. In a tree of combinators a call is a hidden type, and a binding is a new
//! local in each action. Here a call is one of the rule's function, and a binding is one local.
//!
//! It reports nothing, and leaves that to `cargo check`: the editor may have dropped tokens, such as `"select"i`.
//!
//! To complete a word, the editor expands the grammar again with a marker in that word, and takes the marker's offset
//! for one in the first expansion. So the bodies come first, before the docs that would quote the marker.

mod body;
mod locals;
mod names;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};

use super::expander::Expander;
use crate::check::Checked;
use crate::tree::{Grammar, Rule, RuleId};
use body::Sketch;

/// Whether rust-analyzer is running the macro. Only its spans print with an anchor.
pub fn is_editor() -> bool {
    format!("{:?}", Span::call_site()).contains("anchor: SpanAnchor")
}

/// `written` is the same grammar as `checked`, before any rewriting.
pub fn expand_for_editor(krate: &TokenStream, checked: &Checked, written: &Grammar) -> TokenStream {
    let inlined = vec![false; written.rules.len()];
    let as_written = super::AsWritten::new(checked);
    let expander = Expander::new(krate, checked, &as_written, &inlined);
    let private: &TokenStream = &expander.private;
    let (mut inner, mut outer) = (TokenStream::new(), TokenStream::new());
    for (id, rule) in written.rules.iter().enumerate() {
        if rule.import.is_some() {
            inner.extend(names::import(rule));
            continue;
        }
        inner.extend(expander.sketch(id, rule));
        let function: TokenStream = expander.stub(id).unwrap_or_else(|| {
            let (attributes, header): (TokenStream, TokenStream) =
                (Expander::function_attributes(rule), expander.header(id, rule.name.span()));
            quote!(#attributes #[allow(warnings)] #header { #private::never() })
        });
        match () {
            () if rule.name == "_" => {}
            () if rule.is_blank() => inner.extend(function),
            () => outer.extend(function),
        }
    }
    let builtins = names::builtins(written);
    let pages: &TokenStream = &checked.pages;
    quote! {
        #[allow(warnings)]
        const _: () = {
            use #private as __peg;
            #builtins
            #inner
        };
        #outer #pages
    }
}

impl Expander<'_> {
    /// A function with the rule's generics and parameters, whose statements are the parts of its body.
    fn sketch(&self, id: RuleId, rule: &Rule) -> TokenStream {
        let signature = &self.signatures[id];
        let (shared, own, inferred) = (&self.types.lifetimes, &signature.own_lifetimes, &signature.inferred);
        let declared = signature.generics.iter().map(|(_, declared)| declared);
        let env = self.types.env.clone().unwrap_or_else(|| quote!(()));
        let bounds = self.bounds(id, &env, &quote!(__peg));
        let (names, types) = (rule.params.iter().map(|param| locals::mutable(&param.name)), &signature.params);
        let (name, body) = (format_ident!("__rule{id}"), Sketch::of(self, id, rule));
        quote! {
            fn #name<#(#shared,)* #(#own,)* #(#declared,)* #(#inferred,)*>(#(#names: #types),*) where #(#bounds,)* {
                #body
            }
        }
    }
}
