//! The checks that only Rust's compiler can finish, since they depend on imports or on types.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::expander::Expander;
use super::quoting::hidden;
use super::types::{lifetimes_in, name_lifetimes, rename_lifetimes};
use crate::check::{Assertion, Condition, Doubt, Question};

impl Expander<'_> {
    pub(super) fn assertion(&self, assertion: &Assertion) -> TokenStream {
        let (lifetimes, input) = (&self.types.lifetimes, &self.types.input);
        let env = self.types.env.clone().unwrap_or_else(|| quote!(()));
        let condition = self.condition(&assertion.condition);
        let (message, span): (&str, Span) = (&assertion.diagnostic.message, assertion.diagnostic.extent.start);
        let panic = quote_spanned!(span=> ::core::panic!(#message));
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
                let parser = self.adapt_import(&quote!(#path()), &self.grammar.rules[*import]);
                hidden!(__peg::matches_empty(__g, &move || #parser))
            }
            Condition::All(all) => {
                let all = parts(all);
                quote!((true #(&& #all)*))
            }
            Condition::Any(any) => {
                let any = parts(any);
                quote!((false #(|| #any)*))
            }
        }
    }

    /// The use of a constant that is deprecated just if the type is at fault.
    pub(super) fn doubt(Doubt { lint, warning, subject, question }: &Doubt) -> TokenStream {
        let subject = name_lifetimes(quote!(#subject), &syn::Lifetime::new("'static", Span::call_site()));
        let subject = rename_lifetimes(subject.clone(), &lifetimes_in(subject), "static");
        let owns = quote!(::core::mem::needs_drop::<#subject>());
        let has = |bounds: TokenStream| {
            quote!({
                trait __Lacks { const HAS: __peg::bool = false; }
                impl<T: ?::core::marker::Sized> __Lacks for T {}
                struct __Probe<T>(T);
                impl<T: #bounds> __Probe<T> { const HAS: __peg::bool = true; }
                <__Probe<#subject>>::HAS
            })
        };
        let (is_exact, is_comparable) = (has(quote!(__peg::Exact)), has(quote!(__peg::Clone + ::core::cmp::PartialEq)));
        let is_at_fault = match question {
            Question::Collection => has(quote!(__peg::Collection)),
            Question::PlainEnv => quote!(#owns || !#is_comparable),
            Question::Plain => quote!(!#is_exact && (#owns || !#is_comparable)),
            Question::Exact => quote!(!#is_exact),
        };
        let note = lint.note(&warning.message);
        let [declared, used] = [Span::call_site(), warning.extent.start].map(|span| Ident::new(lint.name(), span));
        quote! {
            #[allow(dead_code)]
            const _: () = {
                struct __Warning<const IS_AT_FAULT: __peg::bool>;
                impl __Warning<false> { const #declared: () = (); }
                impl __Warning<true> { #[deprecated(note = #note)] const #declared: () = (); }
                __Warning::<{ #is_at_fault }>::#used
            };
        }
    }
}
