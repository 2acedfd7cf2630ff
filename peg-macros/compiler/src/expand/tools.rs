//! Letting `repair`, `syntax` and `complete` run a rule on text of their own.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{GenericArgument, PathArguments, Type};

use super::constants::text_type;
use super::expander::Expander;
use super::quoting::hidden;
use super::types::{input_lifetime, lifetimes_in, rename_lifetimes};
use crate::tree::{Rule, RuleId};

/// The standard types that may hold shorter references than they were made with.
const COVARIANT: [&str; 8] = ["Option", "Box", "Vec", "VecDeque", "HashSet", "HashMap", "BTreeSet", "BTreeMap"];

impl Expander<'_> {
    /// The items of a rule's `Parser` impl that only the tools use.
    pub(super) fn tool_items(&self, id: RuleId) -> TokenStream {
        let (index, env): (u16, TokenStream) = (id.try_into().unwrap_or(u16::MAX), self.env());
        let needs_method = self.reads_any_text(id) && borrows_input(&env);
        let rerun = needs_method.then(|| self.rerun(id)).flatten().map(|body| {
            hidden!(fn run_on_other<__M: __peg::Mode>(&self, __rerun: __peg::Rerun<'_, __M, #env>) -> __peg::Option<__peg::Recorded> { #body })
        });
        hidden!(#[inline] fn as_rule() -> __peg::Option<__peg::Rule> { __peg::Some(__peg::Rule(&__GRAMMAR, #index)) } #rerun)
    }

    /// The `parser` that the rule's function returns, made fit for the tools if its environment does not borrow the input.
    pub(super) fn offered_to_tools(&self, id: RuleId, parser: TokenStream) -> TokenStream {
        let private: &TokenStream = &self.private;
        if self.reads_any_text(id) && !borrows_input(&self.env()) {
            quote!(#private::OfAnyText(#parser))
        } else {
            parser
        }
    }

    fn reads_any_text(&self, id: RuleId) -> bool {
        let rule: &Rule = &self.grammar.rules[id];
        !(self.grammar.input.is_tokens() || rule.is_blank() || rule.broken || rule.has_pattern_params())
            && self.signatures[id].fixed_lifetimes.is_empty()
    }

    /// Runs the rule for another lifetime of the input, if an environment that borrows the input can be had for that.
    fn rerun(&self, id: RuleId) -> Option<TokenStream> {
        let (text, env) = (text_type(&self.grammar.input), self.env());
        let rule = self.called_from_rust(id, &hidden!(self), &quote!(__peg));
        if self.types.lifetimes.len() > 1 {
            return None;
        } else if syn::parse2(env.clone()).is_ok_and(|env| is_covariant(&env)) {
            return Some(hidden!(__rerun.run::<#text, _>(#rule)));
        }
        let env = rename_lifetimes(env, &[input_lifetime()], "__other");
        let family = hidden!(for<'__other> fn(&'__other ()) -> #env);
        let make = hidden!(__peg::maker(__peg::Inquiry::<#family>::NEW, |__inquiry| (&&__inquiry).making()));
        Some(hidden!(__rerun.run_afresh::<#text, _, _>(#rule, #make)))
    }
}

fn borrows_input(written: &TokenStream) -> bool {
    lifetimes_in(written.clone()).contains(&input_lifetime())
}

/// Whether the spelling of a type shows that a value of it for one input will do for a shorter-lived one.
fn is_covariant(written: &Type) -> bool {
    if let Type::Reference(reference) = written {
        reference.mutability.is_none() && is_covariant(&reference.elem)
    } else if let Type::Slice(slice) = written {
        is_covariant(&slice.elem)
    } else if let Type::Tuple(tuple) = written {
        tuple.elems.iter().all(is_covariant)
    } else if let Type::Path(path) = written
        && let Some(last) = path.path.segments.last().filter(|last| COVARIANT.iter().any(|name| last.ident == name))
        && path
            .path
            .segments
            .first()
            .is_some_and(|first| ["std", "alloc"].iter().chain(&COVARIANT).any(|name| first.ident == name))
        && let PathArguments::AngleBracketed(generics) = &last.arguments
    {
        generics.args.iter().all(|argument| matches!(argument, GenericArgument::Type(inner) if is_covariant(inner)))
    } else {
        !borrows_input(&quote!(#written)) && !matches!(written, Type::TraitObject(_) | Type::Macro(_))
    }
}
