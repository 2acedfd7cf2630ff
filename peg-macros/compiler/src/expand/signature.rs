//! The generics and the types of one rule.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Lifetime, Type};

use super::types::{SharedTypes, input_lifetime, lifetimes_in, name_lifetimes};
use crate::source::has_token;
use crate::tree::{Grammar, Origin, ParamKind, Rule, RuleId};

/// A rule's type, and its text for telling whether another is written the same.
#[derive(Clone)]
pub(super) struct Written {
    pub(super) tokens: TokenStream,
    pub(super) text: String,
}

impl Written {
    pub(super) fn new(written: &Type) -> Self {
        let tokens = name_lifetimes(written.to_token_stream(), &input_lifetime());
        Self { text: tokens.to_string().replace(' ', ""), tokens }
    }

    pub(super) fn is_value(&self) -> bool {
        self.text == "Value" || self.text.ends_with("peg_core::Value")
    }
}

pub(super) struct Signature {
    /// The hidden type that implements the rule, and the function that makes one.
    pub(super) hidden: Ident,
    /// `None` for a dynamic rule.
    pub(super) output: Option<Written>,
    /// The lifetimes of the rule's own, which the hidden type carries.
    pub(super) own_lifetimes: Vec<Lifetime>,
    /// The grammar's lifetimes that the rule's function has to fix. For the others it returns a parser of any.
    pub(super) fixed_lifetimes: Vec<Lifetime>,
    /// The type and const parameters that the user declared: their names, and their declarations without bounds.
    pub(super) generics: Vec<(Ident, TokenStream)>,
    /// The type parameters that stand for patterns and for `impl Trait`.
    pub(super) inferred: Vec<Ident>,
    /// The type of each parameter.
    pub(super) params: Vec<TokenStream>,
    /// The user's bounds.
    pub(super) bounds: Vec<TokenStream>,
}

impl Signature {
    pub(super) fn new(id: RuleId, grammar: &Grammar, shared: &SharedTypes) -> Self {
        let rule = &grammar.rules[id];
        let hidden = Ident::new(&hidden_name(id, grammar), Span::mixed_site().located_at(rule.name.span()));
        let (mut generics, mut inferred, mut params, mut bounds) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut own_lifetimes: Vec<Lifetime> = Vec::new();
        for param in &rule.generics.params {
            match param {
                GenericParam::Lifetime(param) => {
                    let (name, outlives) = (&param.lifetime, &param.bounds);
                    own_lifetimes.push(name.clone());
                    bounds.extend((!outlives.is_empty()).then(|| quote!(#name: #outlives)));
                }
                GenericParam::Type(param) => {
                    let (name, traits) = (&param.ident, &param.bounds);
                    generics.push((name.clone(), quote!(#name)));
                    bounds.extend((!traits.is_empty()).then(|| quote!(#name: #traits)));
                }
                GenericParam::Const(param) => {
                    let (name, written) = (&param.ident, &param.ty);
                    generics.push((name.clone(), quote!(const #name: #written)));
                }
            }
        }
        bounds.extend(
            rule.generics.where_clause.iter().flat_map(|clause| &clause.predicates).map(ToTokens::to_token_stream),
        );
        let elided = Lifetime::new("'__argument", Span::call_site());
        for (index, param) in rule.params.iter().enumerate() {
            let name = format_ident!("__P{index}");
            match &param.kind {
                ParamKind::Value(Type::ImplTrait(written)) => {
                    let traits = &written.bounds;
                    bounds.push(quote!(#name: #traits + ::core::clone::Clone));
                }
                ParamKind::Value(written) => {
                    params.push(name_lifetimes(written.to_token_stream(), &elided));
                    continue;
                }
                ParamKind::Typed(_) | ParamKind::Untyped { .. } => {}
            }
            params.push(quote!(#name));
            inferred.push(name);
        }
        let mentioned = lifetimes_in(quote!(#(#params)* #(#bounds)*));
        own_lifetimes.extend(mentioned.contains(&elided).then_some(elided));
        own_lifetimes.retain(|lifetime| !shared.lifetimes.contains(lifetime));
        let fixed_lifetimes: Vec<Lifetime> = shared
            .lifetimes
            .iter()
            .filter(|lifetime| rule.has_pattern_params() || mentioned.contains(lifetime))
            .cloned()
            .collect();
        Self {
            hidden,
            output: rule.output.as_ref().map(Written::new),
            own_lifetimes,
            fixed_lifetimes,
            generics,
            inferred,
            params,
            bounds,
        }
    }

    /// Whether the hidden type is a unit struct.
    pub(super) fn is_plain(&self) -> bool {
        self.params.is_empty() && self.generics.is_empty() && self.own_lifetimes.is_empty()
    }

    /// Whether this is one of the generics that the user declared, or a lifetime of a parameter.
    pub(super) fn is_generic(&self, name: &Ident) -> bool {
        let lifetimes = self.own_lifetimes.iter().map(|lifetime| &lifetime.ident);
        self.generics.iter().map(|(name, _)| name).chain(lifetimes).any(|own| own.unraw() == name.unraw())
    }

    /// Whether `written` means the same outside the rule.
    pub(super) fn is_concrete(&self, written: &Written) -> bool {
        self.is_plain()
            || !has_token(
                written.tokens.clone(),
                &|token| matches!(token, TokenTree::Ident(name) if self.is_generic(name)),
            )
    }
}

fn hidden_name(id: RuleId, grammar: &Grammar) -> String {
    let (rule, is_declared) = (&grammar.rules[id], |rule: &&Rule| !rule.is_blank() && rule.import.is_none());
    match rule.origin {
        Origin::Copy(_) | Origin::Argument => format!("__peg{id}_{}", rule.label()),
        // Each grammar in a module has its own rules for blanks.
        Origin::Written if rule.is_blank() => {
            format!(
                "__peg{id}_blanks_of_{}",
                grammar.rules.iter().find(is_declared).map(Rule::label).unwrap_or_default()
            )
        }
        Origin::Written => format!("__peg_{}", rule.label()),
    }
}

pub(super) fn is_integer(written: &TokenStream) -> bool {
    let text = written.to_string().replace(' ', "");
    let bits = text.trim_start_matches("__peg::").strip_prefix(['i', 'u']);
    matches!(bits, Some("8" | "16" | "32" | "64" | "128" | "size"))
}
