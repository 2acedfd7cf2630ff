//! The code that puts nodes into the fields of a syntax tree. Only the modes that record have any of it.

use proc_macro2::TokenStream;
use quote::quote;

use super::lowerer::Lowerer;
use super::piece::Piece;
use super::quoting::hidden;
use crate::tree::Field;

impl Lowerer<'_> {
    pub(super) fn in_field(&self, piece: Piece, field: &Field) -> Piece {
        let close = match field {
            Field::Own(name) => {
                let field = self.field(name);
                hidden!(__cx.close_field(#field, __mark, __start..__at))
            }
            Field::Prefix => hidden!(__cx.close_prefix(__mark, __start..__at)),
            Field::OfPrefix(name) => {
                let field = name.as_ref().map(|name| self.field(name));
                let field = field.map_or_else(|| quote!(__peg::None), |field| quote!(__peg::Some(#field)));
                return piece.around(move |code, place| {
                    let mode = place.flags();
                    hidden!({ if <#mode>::RECORDS { __cx.name_prefix(#field) } #code })
                });
            }
        };
        piece.around(move |code, place| {
            let mode = place.flags();
            hidden!({
                let (__start, __mark) = (__at, __cx.mark_if::<#mode>());
                let __value = #code;
                if <#mode>::RECORDS { #close }
                __value
            })
        })
    }

    fn field(&self, name: &str) -> TokenStream {
        let index = self.shared.as_written.field_index(name);
        quote!(__peg::Rule(&__GRAMMAR, #index))
    }
}
