//! The keys that tell places and calls apart in the memo table.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::lasting::lasting;
use super::lowerer::Lowerer;
use super::quoting::{hidden, local};
use crate::tree::{Expr, Kind, VariableId};

/// The rule's argument with that index.
pub(super) fn field(index: usize) -> TokenStream {
    let index: syn::Index = index.into();
    hidden!(self.args.#index)
}

/// `key`, told apart by each of the expressions that `add` something to `__key`, while anything needs keys.
fn valued(key: TokenStream, adds: &[TokenStream], otherwise: &TokenStream) -> TokenStream {
    if adds.is_empty() { key } else { if_needed(&key, adds, otherwise) }
}

fn if_needed(key: &TokenStream, adds: &[TokenStream], otherwise: &TokenStream) -> TokenStream {
    hidden!(if __cx.memoising || __M::RECORDS && __cx.has_items() { let __key = #key; #(let __key = #adds;)* __key } else { #otherwise })
}

pub(super) fn no_key() -> TokenStream {
    quote!(__peg::Key::NONE)
}

impl Lowerer<'_> {
    /// The key of one place in this rule, with the arguments that its `parts` use.
    pub(super) fn site_key(&mut self, parts: &[&Expr]) -> TokenStream {
        let mut params: BTreeSet<usize> = BTreeSet::new();
        for part in parts.iter().filter(|_| self.rule.has_pattern_params()) {
            part.walk(&mut |expr| params.extend(if let Kind::Param(index) = expr.kind { Some(index) } else { None }));
        }
        let site = self.constants.site();
        self.with_generics(&site, params)
    }

    /// The same for a key that is used at once or not at all. The optimiser would make it in any case.
    pub(super) fn key_if_needed(&mut self, parts: &[&Expr]) -> TokenStream {
        let key = self.site_key(parts);
        self.lazily(key)
    }

    /// Such a `key`, if it takes work.
    pub(super) fn lazily(&self, key: TokenStream) -> TokenStream {
        if self.rule.has_pattern_params() || !self.rule.generics.params.is_empty() {
            if_needed(&key, &[], &no_key())
        } else {
            key
        }
    }

    fn with_generics(&self, key: &TokenStream, params: BTreeSet<usize>) -> TokenStream {
        let fields = params.into_iter().map(field);
        let types = self.rule.generics.type_params().map(|param| &param.ident);
        let constants = self.rule.generics.const_params().map(|param| &param.ident);
        hidden!(#key #(.and(__g.identity(&#fields)))* #(.with_type::<#types>())* #(.with_value(&#constants))*)
    }

    /// The key of this instance of the rule.
    pub(super) fn instance(&mut self) -> TokenStream {
        let (rule, indices) = (self.rule, 0..self.rule.params.len());
        let patterns = indices.clone().filter(|index| rule.params[*index].is_pattern()).collect();
        let values = indices.filter(|index| !rule.params[*index].is_pattern() && rule.params[*index].decides);
        let adds: Vec<TokenStream> = values.map(|index| self.add_param(index)).collect();
        valued(self.with_generics(&quote!(__peg::Key::ROOT), patterns), &adds, &no_key())
    }

    /// The key of a place whose `parts` read those `variables` from outside. While nothing needs keys it may be `otherwise`.
    pub(super) fn valued_key(
        &mut self,
        parts: &[&Expr],
        variables: impl Iterator<Item = VariableId>,
        otherwise: &TokenStream,
    ) -> TokenStream {
        let deciding: BTreeSet<VariableId> = variables.filter(|id| self.rule.variables[*id].decides).collect();
        let adds: Vec<TokenStream> = deciding.into_iter().map(|id| self.add_variable(id)).collect();
        valued(self.site_key(parts), &adds, otherwise)
    }

    fn add_param(&mut self, index: usize) -> TokenStream {
        if self.rule.params[index].is_constant {
            return hidden!(__cx.key_with_entry(__key));
        }
        let (value, signature) = (field(index), &self.shared.signatures[self.id]);
        let lasting = lasting(Some(&signature.params[index]), false, signature, self.constants);
        hidden!(__peg::identify(__key, &#value, ((&&&__peg::Inquiry::about(&#value)).identifying(), #lasting), __cx, __at))
    }

    fn add_variable(&mut self, id: VariableId) -> TokenStream {
        let variable = &self.rule.variables[id];
        if let Some(index) = variable.param.filter(|_| variable.bindings == 1) {
            return self.add_param(index);
        }
        self.identified.insert(id);
        let (slot, answer) = (local("slot", id), local("identifying", id));
        let lasting = self.shared.lasting_variable(self.id, id, false, self.constants);
        hidden!(#slot.identify(__key, (#answer, #lasting), __cx, __at))
    }
}
