//! Actions: `{ rust }`, `$name` and `$<…>`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;

use super::code::{apply, block, diverges, is_lone_error, is_one_expression};
use super::fetch::{Inputs, lend_env};
use super::lowerer::Lowerer;
use super::piece::{Piece, Turn};
use super::quoting::hidden;
use super::sequence::{Part, in_block};
use super::want::Want;
use crate::diagnostic::Extent;
use crate::hygiene::same_name;
use crate::source::has_word;
use crate::tree::{Action, Code, Datum, Expr, Mention};

impl Lowerer<'_> {
    pub(super) fn action(
        &mut self,
        action: &Action,
        code: &Code,
        part: &Part<'_>,
        inputs: Inputs,
        want: &Want,
    ) -> Piece {
        let watched: Option<Want> = if want.is_read() { None } else { self.watch_lost_value(code) };
        let want = watched.as_ref().unwrap_or(want);
        let uses_env = code.env.is_some() && !matches!(action, Action::Datum(_));

        let (expr, extent): (&Expr, Extent) = (part.expr.unbound(), (&code.source).into());
        let written: Option<&TokenStream> =
            if let Want::Written(written) = want { Some(&written.tokens) } else { None };
        if let Action::Try = action {
            // A lone `Err(…)` says nothing of the type that it does not yield.
            let unnamed: Option<TokenStream> = match want {
                Want::Nothing if is_lone_error(code) => Some(quote!(())),
                Want::Value if is_lone_error(code) => Some(quote!(__peg::Value)),
                Want::Nothing | Want::Any | Want::Value | Want::Written(_) | Want::Shared(_) => None,
            };
            // Otherwise what follows may decide its type, and with that the type of an error in it.
            let is_settled = !matches!(want, Want::Any | Want::Shared(_));
            let piece = self.fallible(code, part, (written.or(unnamed.as_ref()), is_settled), inputs);
            return if written.is_some() { piece } else { Self::coerce(piece, want, expr) };
        }
        let (value, is_value) = match action {
            Action::Datum(datum) => self.datum(datum, code, want),
            Action::Block if written.is_some() && is_one_expression(code) => (code.tokens.clone(), false),
            Action::Block | Action::Try => (block(code), false),
        };
        // A `return` would pass by a conversion inside the closure.
        let converter =
            Self::converter(want, extent).filter(|_| written.is_none() && !(is_value && matches!(want, Want::Value)));
        let has_return = has_word(code.tokens.clone(), "return");
        let converts_outside = converter.is_some() && (has_return || diverges(code));
        let any_value = quote!(__peg::Value);
        let written: Option<&TokenStream> =
            if matches!(want, Want::Value) && converts_outside && !has_return { Some(&any_value) } else { written };
        let value = converter
            .filter(|_| !converts_outside)
            .map_or_else(|| value.clone(), |converter| apply(&converter, value.clone(), extent));
        let body = self.evaluated(code, &value, written);
        let piece = Piece::value(move |place| {
            if inputs.turn == Turn::Fed {
                let code = place.feeding(&in_block(&inputs.statements, place, true, &|place| {
                    let (fed, mode) = (place.turned(Turn::Fed), place.mode());
                    let (runs, env, named) = (fed.builds(), lend_env(place), inputs.named(&fed));
                    hidden!(if #runs {
                        #env #named
                        let __value = #body;
                        __peg::yielded(__value, #mode, __cx, __first, __at)
                    } else {
                        #mode.nothing()
                    })
                }));
                return hidden!({ let __first = __at; #code });
            }
            if uses_env {
                let (result, mode) = (Self::forced(&inputs, &body, true, place), place.mode());
                return hidden!({ let __start = __at; __peg::yielded(#result, #mode, __cx, __start, __at) });
            }
            in_block(&inputs.statements, place, false, &|place| {
                let named = inputs.named(place);
                place.value(&hidden!({ #named #body }))
            })
        });
        if converts_outside { Self::coerce(piece, want, expr) } else { piece }
    }

    /// The expression of `$name`, `$#ADD` or `$<…>`, and whether it is a `Value`.
    fn datum(&self, datum: &Datum, code: &Code, want: &Want) -> (TokenStream, bool) {
        let rule_yields_values =
            self.shared.signatures[self.id].output.as_ref().is_none_or(super::signature::Written::is_value);
        let as_value = match want {
            Want::Value => true,
            Want::Written(written) => written.is_value(),
            Want::Nothing | Want::Any | Want::Shared(_) => rule_yields_values,
        };
        let as_value = as_value && (matches!(datum, Datum::Tuple(_)) || matches!(want, Want::Value));
        (datum_tokens(datum, as_value, code, &mut Vec::new()), as_value)
    }
}

/// `later` holds the names that the parts after this one use, so that all but the last use clone.
fn datum_tokens(datum: &Datum, as_value: bool, code: &Code, later: &mut Vec<String>) -> TokenStream {
    match datum {
        Datum::Variable(written) => {
            let spelt = || code.mentions.iter().filter(|mention| mention.ident.unraw() == written.unraw());
            let mention: Option<&Mention> =
                spelt().find(|mention| same_name(&mention.ident, written)).or_else(|| spelt().next());
            let (name, extent): (&Ident, Extent) =
                (mention.map_or(written, |mention| &mention.ident), written.span().into());
            let label: String = mention.map(|mention| mention.name.clone()).unwrap_or_default();
            let value = if later.contains(&label) {
                apply(&Lowerer::path("reuse", extent), quote!(&#name), extent)
            } else {
                quote!(#name)
            };
            later.push(label);
            if as_value { apply(&Lowerer::path("value", extent), value, extent) } else { value }
        }
        Datum::Symbol(name) => quote!(__peg::Value::symbol(#name)),
        Datum::Integer(integer) if as_value => quote!(__peg::Value::Int(#integer)),
        Datum::Integer(integer) => proc_macro2::Literal::i64_unsuffixed(*integer).into_token_stream(),
        Datum::Tuple(parts) => {
            let mut parts: Vec<TokenStream> =
                parts.iter().rev().map(|part| datum_tokens(part, as_value, code, later)).collect();
            parts.reverse();
            match (as_value, parts.is_empty()) {
                (true, true) => quote!(__peg::Value::Nil),
                (true, false) => quote!(__peg::Value::tuple([#(#parts),*])),
                (false, _) => quote_spanned!(Span::mixed_site().located_at(code.source.span())=> (#(#parts),*)),
            }
        }
    }
}
