//! Loops.

use proc_macro2::TokenStream;
use quote::quote;

use super::anchor::Bindings;
use super::branch::Start;

use super::fetch::lend_env;
use super::lowerer::Lowerer;
use super::piece::{Piece, Place};
use super::quoting::hidden;
use super::site::{Tried, undoing};
use super::want::Want;
use crate::facts::{Emptiness, Fact};
use crate::tree::{Count, Expr, Kind, Repeat};

/// What is known of an iteration, with its separator.
pub(super) struct Iteration {
    pub(super) fact: Fact,
    pub(super) tried: Tried,
    pub(super) bindings: Bindings,
}

/// What comes before each iteration.
struct Gates {
    /// A class whose members would each be an iteration, and whether those would call rules.
    shortcut: Option<(TokenStream, bool)>,
    prediction: Option<TokenStream>,
    is_separated: bool,
}

impl Gates {
    fn at(&self, place: &Place) -> Vec<TokenStream> {
        let mode = place.mode();
        let shortcut =
            self.shortcut.iter().map(|(class, calls)| hidden!(__loop.pass_over::<#calls, _, _>(#class, __cx)));
        let prediction = self.prediction.iter().map(|table| {
            let predicted = hidden!(__cx.predict(#mode, #table, __at));
            if self.is_separated {
                hidden!(if __loop.is_later() { __peg::Ok(__at) } else { #predicted })
            } else {
                predicted
            }
        });
        shortcut.chain(prediction).collect()
    }
}

impl Lowerer<'_> {
    /// The findings about one iteration of `repeat`.
    pub(super) fn iteration(&self, repeat: &Repeat, want: &Want) -> Iteration {
        let separators = repeat.separator.iter().map(|separator| self.fact(separator));
        let fact = separators.fold(self.fact(&repeat.item), |item, separator| separator.then(item));
        let parts: Vec<&Expr> = repeat.separator.iter().chain([&repeat.item]).collect();
        let tried = self.tried(&parts, want, fact, &repeat.item.region);
        // Otherwise two iterations could start at one place, with different bindings.
        let stops_if_empty = repeat.is_unbounded() && repeat.separator.is_none() && repeat.least() == Some(0);
        let bindings = match () {
            () if tried.is_replayable() => Bindings::Own,
            () if self.fact(&repeat.item).empty == Emptiness::No || stops_if_empty => Bindings::Outer,
            () => Bindings::Unknown,
        };
        Iteration { fact, tried, bindings }
    }

    pub(super) fn repeat(
        &mut self,
        repeat: &Repeat,
        (mut item, separator): (Piece, Option<Piece>),
        &Iteration { fact, tried, .. }: &Iteration,
        want: &Want,
    ) -> Piece {
        let (is_separated, region) = (separator.is_some(), &repeat.item.region);
        if let Some(separator) = separator {
            item = item.around(move |item, place| {
                let separator = separator.at(place);
                hidden!({ if __loop.is_later() { #separator } #item })
            });
        }
        let iteration = self.undone(undoing(item, region, false), tried);
        let shortcut = repeat.shortcut.as_ref().map(|set| {
            let class = self.class(&Expr::new(Kind::Class(set.clone()), repeat.item.source.part_before()));
            (quote!(#class), repeat.shortcut_hides_calls)
        });
        let gates = Gates {
            shortcut,
            prediction: self.prediction(&repeat.item, tried.has_work() && !is_separated),
            is_separated,
        };
        let is_seldom = self.shared.is_copied_often(self.id)
            && tried.may_probe
            && region.reads_outer.is_empty()
            && matches!(repeat.count, Count::Fixed(0, None))
            && gates.shortcut.is_none()
            && self.start_of(&repeat.item) == Start::Call;
        let seldom = gates.prediction.clone().filter(|_| is_seldom && !want.is_read());
        let (count, uses_env) = self.count(&repeat.count);
        let is_open = matches!(repeat.count, Count::Fixed(_, None));
        let key = if is_open && tried.may_probe {
            let parts: Vec<&Expr> = repeat.separator.iter().chain([&repeat.item]).collect();
            self.valued_key(&parts, region.reads_outer.iter().copied())
        } else {
            quote!(__peg::Key::NONE)
        };
        let must_advance = fact.empty == Emptiness::Maybe && !repeat.may_stall;
        let advances = is_open && self.fact(&repeat.item).empty == Emptiness::No;
        let is_read = want.is_read();
        let whole = Piece::new(!is_read, move |outer| {
            let place = &if is_read { outer.inner() } else { outer.clone() };
            let (mode_type, mode, label) = (place.mode_type(), place.mode(), place.inner().label());
            let (gates, iteration, env) = (gates.at(place), iteration.arm(place), uses_env.then(|| lend_env(place)));
            let (builds, item) = (place.builds(), place.built(&hidden!(__item)));
            let take = if is_read { hidden!(if #builds { __list.push(#item) }) } else { quote!({}) };
            let all = hidden!(__peg::repeat!(
                #place #label __loop = __peg::Iterations::<#mode_type, #advances>::begin(
                    __peg::Loop { count: { #env #count }, key: #key, must_advance: #must_advance, separated: #is_separated },
                    #mode, __cx, __at,
                ),
                [#(#gates),*] #iteration, __item => #take
            ));
            if !is_read {
                return all;
            }
            // Both ways leave the list empty, and the call that would drop it is not free.
            let abandon = hidden!(if #builds { __list.abandon(__cx, __start, __at) } __peg::forget(__list));
            let (all, list) = (outer.holding(&abandon, &all), outer.value(&hidden!(__list.finish())));
            hidden!({
                let __start = __at;
                let mut __list = __peg::List::new(#mode);
                #all;
                let __all = #list;
                __peg::forget(__list);
                __all
            })
        });
        match seldom {
            Some(table) => self.apart_unless_absent(whole, table),
            None => whole,
        }
    }

    /// A loop in a rule that is copied often. It gets a function of its own, which runs only if `table` allows an iteration.
    fn apart_unless_absent(&self, whole: Piece, table: TokenStream) -> Piece {
        let prologue = self.shared.prologue();
        Piece::unit(move |place| {
            let (inner, mode) = (place.of_closure(None), place.mode());
            let whole = whole.at(&inner);
            let end = place.check(&hidden!(__peg::apart(
                |__cx, __at| { let __mode = #mode; #prologue __peg::outcome(&__peg::body!(#inner #whole)) },
                __cx,
                __at,
            )));
            hidden!(if __cx.viable(#mode, #table, __at) != 0 { __at = #end; })
        })
    }
}
