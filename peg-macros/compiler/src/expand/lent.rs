//! The parts of a rule that the core runs as parsers: arguments, and those of `recover` and `memo`. Each is a closure.

use std::rc::Rc;

use proc_macro2::TokenStream;

use super::lowerer::Lowerer;
use super::piece::{Other, Piece, Place, Placed};
use super::quoting::hidden;

impl Lowerer<'_> {
    /// Makes a `Parser` of `piece`, for the place of a closure's body.
    fn lender(&self, piece: Piece) -> impl Fn(Place) -> TokenStream + use<> {
        let (piece, prologue) = (piece.valued(), self.shared.prologue());
        move |place| {
            let (mode, body) = (place.mode_type(), piece.at(&place));
            hidden!(__g.lend::<#mode, _, _>(|__mode, __cx, __at| { #prologue __peg::body!(#place #body) }))
        }
    }

    /// `piece` in a function of its own.
    pub(super) fn in_own_frame(&self, piece: Piece) -> Piece {
        let (is_unit, lend) = (piece.is_unit, self.lender(piece));
        let apart = Piece::value(move |place| place.run(&lend(place.of_closure(None))));
        if is_unit { apart.dropped(false) } else { apart }
    }

    /// A `Parser` that runs `piece` in the `other` mode, and unless that is `alone`, in that of its place.
    pub(super) fn lent(&self, piece: Piece, other: Other, alone: bool) -> Placed {
        let lend = self.lender(piece);
        Rc::new(move |place| match other {
            Other::Probing if place.is_copy => lend(place.of_closure(None)),
            _ if alone || place.is_copy => lend(place.of_closure(Some(other))),
            Other::Probing | Other::Erased | Other::Tracing => {
                let [own, other] = [None, Some(other)].map(|mode| lend(place.of_closure(mode)));
                hidden!(__g.twice(#own, #other))
            }
        })
    }

    /// A closure that finds the outcome of `piece`, in the mode that explains.
    pub(super) fn probe(&self, piece: Piece) -> Placed {
        let prologue = self.shared.prologue();
        Rc::new(move |place| {
            let place = place.of_closure(Some(Other::Probing));
            let (mode, body) = (place.mode_type(), piece.at(&place));
            hidden!(__g.outcome(|__cx, __at| {
                let __mode = <#mode>::needing(0);
                #prologue
                __peg::outcome(&__peg::body!(#place #body))
            }))
        })
    }
}
