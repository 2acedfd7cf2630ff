//! The function of a rule whose input or parameters are in doubt. It takes anything, so that its callers get no error.

use proc_macro2::TokenStream;
use quote::quote;

use super::expander::Expander;
use super::signature::Written;
use super::types::{input_lifetime, lifetimes_in};
use crate::tree::{Param, ParamKind, Rule, RuleId};

impl Expander<'_> {
    pub(super) fn stub(&self, id: RuleId) -> Option<TokenStream> {
        let (rule, private): (&Rule, &TokenStream) = (&self.grammar.rules[id], &self.private);
        if !self.grammar.is_input_wrong && rule.unreadable_params.is_none() {
            return None;
        }
        let (output, env) = (self.output(id, private), self.types.env.clone().unwrap_or_else(|| quote!(())));
        let anything = quote!(impl ::core::marker::Sized);
        let type_of = |param: &Param| match &param.kind {
            ParamKind::Typed(written) if rule.generics.type_params().next().is_some() => {
                let written = Written::new(written).tokens;
                quote!(#private::Stub<#written, #env>)
            }
            ParamKind::Typed(_) | ParamKind::Untyped { .. } | ParamKind::Value(_) => anything.clone(),
        };
        let params: Vec<TokenStream> = rule
            .unreadable_params
            .map_or_else(|| rule.params.iter().map(type_of).collect(), |count| vec![anything.clone(); count]);
        let input = input_lifetime();
        let lifetimes = lifetimes_in(quote!(#input #output #env #(#params)*));
        let generics = self.signatures[id].generics.iter().map(|(_, declared)| declared);
        let (name, visibility) = (&rule.name, &rule.visibility);
        Some(quote! {
            #[allow(warnings)]
            #visibility fn #name<#(#lifetimes,)* #(#generics,)*>(#(_: #params),*) -> #private::Stub<#output, #env> {
                #private::never()
            }
        })
    }
}
