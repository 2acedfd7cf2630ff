//! The leaves that hold Rust code: `literal(text)`, `[c if test]` and `[Pattern]`.

use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::code::apply;
use super::lowerer::Lowerer;
use super::piece::{Other, Piece, Placed};
use super::quoting::{hidden, local};
use super::want::Want;
use super::wording;
use crate::diagnostic::Extent;
use crate::tree::{Binder, Code, Input, ItemPattern};

impl Lowerer<'_> {
    /// `literal(text)`
    pub(super) fn verbatim(&self, text: &Code, boundary: Option<Piece>) -> Placed {
        let unit = if self.shared.grammar.input.is_utf8() { quote!(__peg::str) } else { quote!([__peg::u8]) };
        let (extent, value): (Extent, &TokenStream) = ((&text.source).into(), &text.tokens);
        let comparison = hidden!(__comparison);
        let compared = quote_spanned!(extent.start=> __peg::spell::<#unit, _, _>(#value, #comparison));
        let body = self.with_bindings(text, &compared);
        let boundary = boundary.map(|piece| self.lent(piece, Other::Probing, false));
        Rc::new(move |place| {
            let boundary = boundary.as_ref().map_or_else(|| quote!(__peg::Empty), |boundary| boundary(place));
            hidden!(__g.literal(|__comparison, __env| #body, #boundary))
        })
    }

    /// `[c if test]` and `[Pattern]`
    pub(super) fn item(&self, item: &ItemPattern) -> TokenStream {
        let ItemPattern { pattern, negated, binders, guard, .. } = item;
        let input: &Input = &self.shared.grammar.input;
        let is_string = matches!(pattern.clone().into_iter().next(), Some(TokenTree::Literal(first)) if first.to_string().starts_with(['"', 'r']));
        let subject = match input {
            _ if is_string => hidden!(__peg::AsRef::<__peg::str>::as_ref(__item)),
            Input::Text | Input::Slice(_) => hidden!(*__item),
            Input::Bytes => hidden!(**__item),
            Input::Stream(_) => hidden!(__item),
        };
        let stores = binders.iter().map(|binder| self.keep_variable(binder));
        let condition: Option<TokenStream> = guard.as_ref().map(|guard| {
            let test: &TokenStream = &guard.tokens;
            quote!(if #test)
        });
        let matched = !negated;
        let decision = hidden!(match #subject { #pattern #condition => { #(#stores)* #matched } _ => #negated });
        let body = guard.as_ref().map_or_else(|| quote!({ #decision }), |guard| self.with_bindings(guard, &decision));
        let name = wording::item(item, input);
        let parser = hidden!(__g.item(#name, |__item, __env, __is_read| -> __peg::bool #body));
        if let Input::Bytes = input { hidden!(__g.convert(#parser, __peg::reuse)) } else { parser }
    }

    /// The statement that keeps one of a pattern's variables.
    fn keep_variable(&self, binder: &Binder) -> TokenStream {
        let name: &Ident = &binder.ident;
        let Some(id) = binder.variable else { return quote!(let _ = &#name;) };
        let (want, extent): (Want, Extent) = (self.wanted_for(id), name.span().into());
        let value = match (&self.shared.grammar.input, &want) {
            (Input::Bytes, Want::Value) => quote!(__peg::byte_value(#name)),
            (Input::Stream(_), _) | (Input::Slice(_), Want::Value) => {
                quote_spanned!(Span::mixed_site().located_at(extent.start)=> #name.clone())
            }
            _ => quote!(#name),
        };
        let value = Self::converter(&want, extent)
            .map_or_else(|| value.clone(), |converter| apply(&converter, value.clone(), extent));
        let slot = local("slot", id);
        if self.rule.variables[id].demanded {
            hidden!(#slot.set(#value);)
        } else {
            hidden!(if __is_read { #slot.set(#value); })
        }
    }
}
