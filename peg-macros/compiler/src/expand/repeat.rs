//! Loops.

use std::rc::Rc;

use quote::quote;

use super::anchor::Bindings;

use super::fetch::lend_env;
use super::keys::no_key;
use super::lowerer::Lowerer;
use super::piece::{Piece, Place, Placed};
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

/// The code of an iteration.
pub(super) struct Parts {
    pub(super) item: Piece,
    pub(super) separator: Option<Piece>,
    /// Those of each iteration, or of the separator if there is one. The first iteration then has its own.
    pub(super) gates: Vec<Placed>,
    pub(super) first_gates: Vec<Placed>,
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
        Parts { mut item, separator, mut gates, first_gates }: Parts,
        &Iteration { fact, tried, .. }: &Iteration,
        want: &Want,
    ) -> Piece {
        let (is_separated, region) = (separator.is_some(), &repeat.item.region);
        if let Some(separator) = separator {
            item = item.around(move |item, place| {
                let separator = separator.at(place);
                hidden!({ if __loop.is_later() { #separator } #item })
            });
            let both = [std::mem::take(&mut gates), first_gates];
            gates.push(Rc::new(move |place| {
                let [later, first] =
                    [0, 1].map(|index| both[index].iter().map(move |gate| gate(place)).collect::<Vec<_>>());
                hidden!(if __loop.is_later() { #(#later;)* } else { #(#first;)* })
            }));
        }
        if let Some(set) = &repeat.shortcut {
            let class = self.class(&Expr::new(Kind::Class(set.clone()), repeat.item.source.part_before()));
            let calls = repeat.shortcut_hides_calls;
            let pass_over = move |place: &Place| {
                let end = place.check(&hidden!(__loop.pass_over::<#calls, _, _>(#class, __cx)));
                hidden!(__at = #end)
            };
            gates.insert(0, Rc::new(pass_over));
        }
        let iteration = self.undone(undoing(item, region, false), tried).behind(gates);
        let (count, uses_env) = self.count(&repeat.count);
        let is_open = matches!(repeat.count, Count::Fixed(_, None));
        let key = if is_open && tried.may_probe {
            let parts: Vec<&Expr> = repeat.separator.iter().chain([&repeat.item]).collect();
            let key = self.valued_key(&parts, region.reads_outer.iter().copied(), &no_key());
            self.lazily(key)
        } else {
            no_key()
        };
        let must_advance = fact.empty == Emptiness::Maybe && !repeat.may_stall;
        let advances = is_open && self.fact(&repeat.item).empty == Emptiness::No;
        let is_read = want.is_read();
        Piece::new(!is_read, move |outer| {
            let place = &if is_read { outer.inner() } else { outer.clone() };
            let (mode_type, mode, label) = (place.mode_type(), place.mode(), place.labels());
            let (iteration, env) = (iteration.arm(place), uses_env.then(|| lend_env(place)));
            let take = if is_read { hidden!(__list.push(__item)) } else { quote!({}) };
            let all = hidden!(__peg::repeat!(
                #place #label __loop = __peg::Iterations::<#mode_type, #advances>::begin(
                    __peg::Loop { count: { #env #count }, key: #key, must_advance: #must_advance, separated: #is_separated },
                    #mode, __cx, __at,
                ),
                #iteration, __item => #take
            ));
            if !is_read {
                return all;
            }
            let all = outer.holding(&hidden!(__list.abandon(__cx, __start, __at)), &all);
            hidden!({
                let __start = __at;
                let mut __room = __peg::Room::new(#mode);
                let mut __list = __peg::List::new(&mut __room);
                #all;
                __list.finish()
            })
        })
    }
}
