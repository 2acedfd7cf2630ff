//! `within`, `at` and counted bytes.

use proc_macro2::TokenStream;
use quote::quote;

use super::code::block;
use super::fetch::lend_env;
use super::leaf::Yield;
use super::lowerer::Lowerer;
use super::piece::{Piece, Turn};
use super::quoting::hidden;
use super::want::{Conversion, Plain, Want};
use crate::tree::{Code, Count, Expr, Input, Kind, Repeat};

impl Lowerer<'_> {
    /// `within(number, piece)`, or `at(number, piece)` if it `is_pointer`.
    pub(super) fn bounded_or_pointed(&self, piece: Piece, number: &Code, is_pointer: bool) -> Piece {
        let scope = if is_pointer { quote!(__peg::Pointer) } else { quote!(__peg::Field) };
        let (function, value) = (Self::path("integer", (&number.source).into()), block(number));
        let (scope, uses_env) =
            (self.with_bindings(number, &quote!(#scope::new(#function(#value)))), number.env.is_some());
        piece.sealed().within(hidden!(__bound)).refusing().around(move |code, place| {
            let env = uses_env.then(|| lend_env(place));
            hidden!({ let __bound = { #env #scope }; #code })
        })
    }

    /// Whether it is `.^(n)` over bytes, which needs no loop.
    pub(super) fn counts_bytes(&self, repeat: &Repeat) -> bool {
        matches!((&self.shared.grammar.input, &repeat.item.kind), (Input::Bytes, Kind::Any)) && !repeat.is_unbounded()
    }

    pub(super) fn counted_bytes(&self, repeat: &Repeat, want: &Want, expr: &Expr) -> Piece {
        let (count, uses_env) = self.count(&repeat.count);
        let bytes = Piece::value(move |place| {
            let (env, run) = (uses_env.then(|| lend_env(place)), place.run(&hidden!(__bytes)));
            hidden!({ let __bytes = __peg::Bytes({ #env #count }); #run })
        });
        if !want.is_read() {
            return bytes.dropped(false).under(Turn::Matching);
        }
        let Plain(_, conversions) = self.converted(quote!(), Yield::Items, want, expr);
        conversions.into_iter().fold(bytes, Conversion::of_piece)
    }

    /// The code for the fewest iterations and the most, and whether that uses `env`.
    pub(super) fn count(&self, count: &Count) -> (TokenStream, bool) {
        match count {
            Count::Fixed(least, Some(most)) => (quote!((#least, #most)), false),
            Count::Fixed(least, None) => (quote!((#least, __peg::usize::MAX)), false),
            Count::Rust(code) => {
                let (function, value) = (Self::path("count", (&code.source).into()), block(code));
                (self.with_bindings(code, &quote!(#function(#value))), code.env.is_some())
            }
        }
    }
}
