//! Claims about the types whose values the memo table keeps. A wrong one would not compile.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use super::constants::{Constants, text_type};
use super::expander::Expander;
use super::quoting::hidden;
use super::signature::{Signature, Written};
use super::types::{input_lifetime, is_static};
use crate::source::has_token;
use crate::tree::{Expr, Input, Kind, RuleId, VariableId, kinds};

/// The claim about a type, which may be `written`. One that is not has to borrow nothing if it `must_be_static`.
pub(super) fn lasting(
    written: Option<&TokenStream>,
    must_be_static: bool,
    signature: &Signature,
    constants: &mut Constants,
) -> TokenStream {
    let is_own = |token: &TokenTree| match token {
        TokenTree::Ident(name) => signature.inferred.contains(name) || signature.is_generic(name),
        // A macro could write any of them.
        TokenTree::Punct(punct) => punct.as_char() == '!' && !signature.is_plain(),
        TokenTree::Group(_) | TokenTree::Literal(_) => false,
    };
    let Some(written) = written.filter(|written| !has_token((*written).clone(), &is_own)) else {
        return quote!(__peg::Type::<__peg::Unnamed<#must_be_static>>::NEW);
    };
    let name = constants.type_name(written);
    quote!(__peg::Type::<__peg::Named<#name>>::NEW)
}

impl Expander<'_> {
    /// The claim about the values of a variable. If its type is inferred, that `must_last` or is left alone.
    pub(super) fn lasting_variable(
        &self,
        id: RuleId,
        variable: VariableId,
        must_last: bool,
        constants: &mut Constants,
    ) -> TokenStream {
        let (rule, signature) = (&self.grammar.rules[id], &self.signatures[id]);
        let mut types =
            Vec::from_iter(rule.variables[variable].param.map(|index| Some(signature.params[index].clone())));
        rule.body.walk(&mut |expr| {
            if expr.binders().iter().any(|binder| binder.variable == Some(variable)) {
                let is_whole = matches!(&expr.kind, Kind::Bind(_, target) if target.whole().is_some());
                types.push(self.written_type(expr).filter(|_| is_whole && !rule.is_dynamic()));
            }
        });
        let text = |written: &Option<TokenStream>| written.as_ref().map(ToString::to_string);
        let agreed = types.first().filter(|first| types.iter().all(|other| text(other) == text(first)));
        // A pattern parameter is generic too, but the types that it yields are written.
        let patterns = rule.params.iter().filter(|param| param.is_pattern()).count();
        let is_generic = signature.inferred.len() > patterns
            || !signature.own_lifetimes.is_empty()
            || rule.generics.type_params().next().is_some();
        lasting(agreed.and_then(Option::as_ref), must_last && !is_generic, signature, constants)
    }

    /// Declares the names that claims have asked for.
    pub(super) fn type_names(&self, constants: &Constants) -> TokenStream {
        let (lifetimes, input, env) = (&self.types.lifetimes, &self.types.input, self.env());
        let any_env = self.has_any_env.then(|| quote!(__E));
        let declare = |(name, written): &(Ident, TokenStream)| {
            let intern = is_static(written).then(|| {
                hidden!(#[inline] fn intern() -> __peg::Option<__peg::Intern<#written>> {
                    __peg::interner((&&__peg::Inquiry::<#written>::NEW).interning())
                })
            });
            quote! {
                struct #name;
                impl<#(#lifetimes,)* #any_env> __peg::TypeName<#input, #env> for #name { type Type = #written; #intern }
            }
        };
        constants.type_names().map(declare).collect()
    }

    /// The type of an expression in a typed rule, if the grammar writes it.
    fn written_type(&self, expr: &Expr) -> Option<TokenStream> {
        let (input, lifetime) = (&self.grammar.input, input_lifetime());
        let part = |index: usize| self.written_type(expr.children()[index]);
        match &expr.kind {
            Kind::Call(call) => {
                let signature = &self.signatures[call.rule];
                signature
                    .output
                    .clone()
                    .filter(|output| signature.is_concrete(output))
                    .map(|Written { tokens, .. }| tokens)
            }
            kinds!(Any, Item) if matches!(input, Input::Slice(_)) => {
                self.types.token.as_ref().map(|token| quote!(&#lifetime #token))
            }
            kinds!(Any, Item) => self.types.token.clone(),
            Kind::Slice(_) if matches!(input, Input::Slice(_)) => Some(self.types.input.clone()),
            kinds!(Slice, Verbatim, Words) if !input.is_tokens() => {
                let text = text_type(input);
                Some(quote!(&#lifetime #text))
            }
            Kind::Fixed(_, number) => Some(number.clone()),
            Kind::Optional(_) => part(0).map(|item| quote!(__peg::Option<#item>)),
            Kind::Repeat(_) => part(0).map(|item| quote!(__peg::Vec<#item>)),
            Kind::Spanned(_) => part(0).map(|item| quote!((#item, ::core::ops::Range<__peg::usize>))),
            kinds!(Bind, Memo, Recover, Inside, Within, At, Keyword, Padded, Choice) => part(0),
            Kind::Sequence(elements) => self.written_type(elements.iter().rfind(|element| element.has_value())?),
            kinds!(
                Unknown, Empty, Literal, Class, Verbatim, Symbol, Param, Eof, Position, Fail, Slice, Action, Test,
                Capture, Ahead, Not, Cut, Climb, Operand, Operator, Run, Merged, Words
            ) => None,
        }
    }
}

/// The `Keeper` for values of the type `output` in that rule.
pub(super) fn keeper(output: Option<&TokenStream>, signature: &Signature, constants: &mut Constants) -> TokenStream {
    let lasting = lasting(output, false, signature, constants);
    let Some(output) = output else { return quote!(__peg::Keeper(__peg::Type::<__peg::Plain>::NEW, #lasting)) };
    hidden!(__peg::Keeper((&&&__peg::Inquiry::<#output>::NEW).keeping(), #lasting))
}
