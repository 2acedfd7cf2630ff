//! The forms that backtrack: choices, options, loops, lookaheads and recovery.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::action::block;
use super::anchor::Bindings;
use super::constants::{bytes, dispatch_table};
use super::hidden;
use super::lower::{Lowerer, Piece, Probing, Want, local};
use super::site::{Tried, effects};
use super::width::balanced_pairs;
use crate::bindings::{bound_in, mentions_in};
use crate::facts::{Emptiness, Fact};
use crate::sets::{ByteSet, UnitSet};
use crate::tree::{Access, Count, Expr, Kind, Region, Repeat, VariableId, kinds};

/// The most alternatives in one choice: one for each bit of a dispatch table's entries.
pub(super) const WIDEST_CHOICE: usize = 8;
/// With fewer alternatives that start with strings, a table for the second byte costs more than it saves.
const FEWEST_STRINGS: usize = 4;

/// What an expression tries first.
#[derive(PartialEq)]
enum Start {
    Call,
    Terminal,
    Other,
}

struct Alternative<'e> {
    /// More than one where a wide choice is split.
    parts: Vec<&'e Expr>,
    piece: Piece,
    /// The first bytes on which it is worth trying, and the second.
    viable: [ByteSet; 2],
    tried: Tried,
}

/// The slots that a region has to restore, as nested pairs.
fn undo_list(region: &Region) -> TokenStream {
    balanced_pairs(&region.undo.iter().map(|id| local("slot", id)).collect::<Vec<Ident>>())
}

pub(super) fn undoing(piece: Piece, region: &Region, always: bool) -> Piece {
    if region.undo.is_empty() {
        return piece;
    }
    let bindings: TokenStream = undo_list(region);
    piece.wrap(|parser| quote!(__peg::Undoing { bindings: #bindings, always: #always, parser: #parser }))
}

impl Lowerer<'_> {
    /// One of several parsers that have to yield the same type.
    fn branch(&mut self, expr: &Expr, want: &Want) -> Piece {
        let piece: Piece = if let Want::Nothing = want { self.unread(expr) } else { self.lower(expr, want) };
        undoing(piece, &expr.region, false)
    }

    pub(super) fn choice(&mut self, alternatives: &[Expr], want: &Want) -> Piece {
        self.agreeing(want, |lowerer, want| lowerer.agreed_choice(alternatives, want))
    }

    fn agreed_choice(&mut self, alternatives: &[Expr], want: &Want) -> Piece {
        let mut lowered: Vec<Alternative<'_>> = Vec::new();
        for expr in alternatives {
            let fact: Fact = self.fact(expr);
            lowered.push(Alternative {
                piece: self.branch(expr, want),
                viable: [fact.viable(), self.second_bytes(expr)],
                tried: self.tried(&[expr], want, fact, &expr.region),
                parts: vec![expr],
            });
        }
        while lowered.len() > 1 {
            let mut rest = lowered.into_iter().peekable();
            lowered = Vec::new();
            while rest.peek().is_some() {
                lowered.extend(self.first_of(rest.by_ref().take(WIDEST_CHOICE).collect()));
            }
        }
        lowered.pop().map_or_else(|| Piece::unit(quote!(__peg::Empty)), |only| only.piece)
    }

    /// What an alternative that starts with a string needs of the second byte.
    fn second_bytes(&self, expr: &Expr) -> ByteSet {
        match &expr.kind {
            Kind::Literal(literal) if !literal.ignore_case => {
                let second: Option<u8> = bytes(literal, &self.shared.grammar.input).get(1).copied();
                second.map_or(ByteSet::ALL, |byte| UnitSet::one(byte.into()).first_bytes(false))
            }
            Kind::Sequence(_) | Kind::Bind(..) | Kind::Slice(_) | Kind::Keyword(..) | Kind::Operator { .. } => {
                self.second_bytes(expr.children()[0])
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Call, Param, Eof, Position, Fail, Spanned,
                Memo, Recover, Inside, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Choice, Climb,
                Operand, Padded, Run, Merged, Words
            ) => ByteSet::ALL,
        }
    }

    fn first_of<'e>(&mut self, mut group: Vec<Alternative<'e>>) -> Option<Alternative<'e>> {
        let earlier: &[Alternative<'_>] = group.split_last()?.1;
        let Some(tried) = earlier.iter().map(|alternative| alternative.tried).reduce(Tried::or) else {
            return group.pop();
        };
        // An alternative that no later one can follow fails the whole choice, so the enclosing site's probe covers it.
        let is_followed =
            |index: usize| group[index + 1..].iter().any(|later| later.viable[0].overlaps(group[index].viable[0]));
        let is_probed = |index: &usize| group[*index].tried.is_worth_probing() && is_followed(*index);
        let probed: u8 = (0..earlier.len()).filter(is_probed).map(|index| 1 << index).sum();
        let parts: Vec<&Expr> = group.iter().flat_map(|alternative| alternative.parts.clone()).collect();
        let site: TokenStream = self.site(&parts, tried, probed, false);
        let [first, second]: [Vec<ByteSet>; 2] =
            [0, 1].map(|place| group.iter().map(|alternative| alternative.viable[place]).collect());
        let narrow = |sets: &[ByteSet]| sets.iter().filter(|set| **set != ByteSet::ALL).count();
        let table: TokenStream = match (narrow(&first), narrow(&second)) {
            _ if self.shared.grammar.input.is_tokens() => quote!(()),
            (0, _) => quote!(()),
            (_, 0..FEWEST_STRINGS) => dispatch_table(&first),
            _ => {
                let tables = [&first, &second].map(|sets| dispatch_table(sets));
                quote!([#(#tables),*])
            }
        };
        let pieces = group.iter().enumerate().map(|(index, Alternative { piece, parts, tried, .. })| {
            let piece: Piece =
                if is_followed(index) { self.decided(piece.clone(), parts, *tried) } else { piece.clone() };
            self.deferred_if(probed >> index & 1 != 0, piece, parts)
        });
        let is_unit: bool = group.iter().all(|alternative| alternative.piece.is_unit);
        Some(Alternative {
            piece: Piece {
                tokens: quote!(__peg::Choice { dispatch: #table, site: #site, alternatives: (#(#pieces,)*) }),
                is_unit,
                probing: Probing::Closure,
            },
            viable: [first, second].map(|sets| sets.into_iter().fold(ByteSet::NONE, ByteSet::union)),
            tried: tried.or(group.last()?.tried),
            parts,
        })
    }

    /// The dispatch for what an option, a loop or a lookahead tries. That often fails at once, which should cost neither a call
    /// nor the bookkeeping of a site that `has_work`.
    fn prediction(&self, expr: &Expr, has_work: bool) -> TokenStream {
        let pays: bool = match self.start_of(expr) {
            Start::Call => true,
            Start::Terminal => has_work,
            Start::Other => false,
        };
        match self.fact(expr).viable() {
            viable if pays && viable != ByteSet::ALL && !self.shared.grammar.input.is_tokens() => {
                dispatch_table(&[viable])
            }
            _ => quote!(()),
        }
    }

    fn start_of(&self, expr: &Expr) -> Start {
        match &expr.kind {
            // Trying such a call is what makes the innermost brackets count as a level.
            Kind::Call(call) if call.nests => Start::Other,
            Kind::Call(call) if self.shared.inlined[call.rule] => {
                self.start_of(&self.shared.grammar.rules[call.rule].body)
            }
            Kind::Call(_) => Start::Call,
            kinds!(Sequence, Bind, Slice, Spanned, Keyword) => self.start_of(expr.children()[0]),
            Kind::Choice(alternatives) if alternatives.iter().all(|part| self.start_of(part) != Start::Other) => {
                Start::Terminal
            }
            kinds!(Literal, Class, Words, Run, Merged) if self.fact(expr).empty == Emptiness::No => Start::Terminal,
            kinds!(
                Unknown, Empty, Any, Item, Verbatim, Symbol, Param, Eof, Position, Fail, Memo, Recover, Inside, Action,
                Test, Capture, Optional, Repeat, Ahead, Not, Cut, Choice, Climb, Operand, Operator, Padded, Run,
                Literal, Class, Words, Merged
            ) => Start::Other,
        }
    }

    pub(super) fn optional(&mut self, inner: &Expr, want: &Want) -> Piece {
        let tried: Tried = self.tried(&[inner], want, self.fact(inner), &inner.region);
        let site: TokenStream = self.site(&[inner], tried, tried.is_worth_probing().into(), false);
        let parser: Piece = undoing(self.lower(inner, want), &inner.region, false);
        let parser: Piece = self.decided(parser, &[inner], tried);
        let parser: Piece = self.deferred_if(tried.is_worth_probing(), parser, &[inner]);
        let dispatch: TokenStream = self.prediction(inner, tried.has_work());
        Piece::value(quote!(__peg::Optional { dispatch: #dispatch, site: #site, parser: #parser }))
    }

    pub(super) fn recover(&mut self, parser: &Expr, skip: &Expr, want: &Want) -> Piece {
        let recover: Piece = self.agreeing(want, |lowerer, want| lowerer.agreed_recover(parser, skip, want));
        // Its cold path takes its address, so it is kept out of the tree.
        recover.wrap(|recover| hidden!(__g.lazy(#[inline(always)] move |_| #recover)))
    }

    fn agreed_recover(&mut self, parser: &Expr, skip: &Expr, want: &Want) -> Piece {
        let fact: Fact = self.fact(parser);
        let is_costly: bool = self.may_build_much(parser, !matches!(want, Want::Nothing), self.rule);
        let tried: Tried = self.tried(&[parser], want, fact, &parser.region).containing_cuts(fact, is_costly);
        let probed: u8 = tried.is_worth_probing().into();
        let site: TokenStream = self.site(&[parser], tried, probed, false);
        let bound: Vec<VariableId> = [parser, skip].into_iter().flat_map(bound_in).collect();
        let may_run_twice: bool = [parser, skip].into_iter().flat_map(mentions_in).all(|mention| {
            let is_outer: bool = mention.born < parser.region.start;
            let matters: Option<VariableId> =
                mention.variable.filter(|id| is_outer && self.rule.variables[*id].demanded);
            matters.is_none_or(|id| mention.access != Access::Move && !bound.contains(&id))
        });
        let [parser, skip]: [Piece; 2] = [(parser, Some(tried)), (skip, None)].map(|(part, tried)| {
            let piece: Piece = self.branch(part, want);
            let piece: Piece = if let Some(tried) = tried { self.decided(piece, &[part], tried) } else { piece };
            self.deferred(piece, &[part])
        });
        let (is_unit, runs_once): (bool, bool) = (parser.is_unit && skip.is_unit, !may_run_twice);
        let recover = quote!(__peg::Recover::<_, _, _, #runs_once> { site: #site, parser: #parser, skip: #skip });
        Piece { is_unit, ..Piece::value(recover) }
    }

    /// `&inner`, or with its name in errors `!inner`.
    pub(super) fn lookahead(&mut self, inner: &Expr, negated: Option<String>) -> Piece {
        let fact: Fact = self.fact(inner);
        let effects: TokenStream = effects(fact.touches_env, fact.logs);
        let reserves: bool = negated.is_some() && self.starts_with_keyword(inner, 0);
        let parser: Piece =
            undoing(self.under("Matching", |lowerer| lowerer.lower(inner, &Want::Nothing)), &inner.region, true);
        let dispatch: TokenStream = self.prediction(inner, fact.touches_env || fact.logs);
        Piece::unit(if let Some(name) = negated {
            quote!(__peg::Not { dispatch: #dispatch, name: #name, reserves: #reserves, effects: #effects, parser: #parser })
        } else {
            quote!(__peg::Ahead { dispatch: #dispatch, effects: #effects, parser: #parser })
        })
    }

    pub(super) fn repeat(&mut self, repeat: &Repeat, want: &Want) -> Piece {
        let region: &Region = &repeat.item.region;
        let iteration: Fact = repeat
            .separator
            .iter()
            .map(|separator| self.fact(separator))
            .fold(self.fact(&repeat.item), |item, separator| separator.then(item));
        let (undo, separated): (TokenStream, bool) = (undo_list(region), repeat.separator.is_some());
        let parts: Vec<&Expr> = repeat.separator.iter().chain([&repeat.item]).collect();
        let tried: Tried = self.tried(&parts, want, iteration, region);
        let site: TokenStream = self.site(&parts, tried, tried.is_worth_probing().into(), repeat.is_unbounded());
        let may_retry: bool = self.may_retry(&parts);
        let must_advance: bool = iteration.empty == Emptiness::Maybe && !repeat.may_stall;
        let shortcut: TokenStream = repeat.shortcut.as_ref().map_or_else(
            || quote!(()),
            |set| {
                let class = self.class(&Expr::new(Kind::Class(set.clone()), repeat.item.source.part_before()));
                if repeat.shortcut_hides_calls { quote!(__peg::OverCalls(#class)) } else { quote!(#class) }
            },
        );
        // Otherwise two iterations could start at one place, with different bindings.
        let stops_if_empty: bool = repeat.is_unbounded() && !separated && repeat.least() == Some(0);
        let bindings: Bindings = match () {
            () if tried.is_replayable() && tried.is_worth_probing() => Bindings::OwnAndProbed,
            () if tried.is_replayable() => Bindings::Own,
            () if self.fact(&repeat.item).empty == Emptiness::No || stops_if_empty => Bindings::Outer,
            () => Bindings::Unknown,
        };
        let mut repeated = |part: &Expr, lower: &dyn Fn(&mut Self) -> Piece| {
            self.anchored(part, bindings, |lowerer| {
                let piece: Piece = lowerer.metered(lower);
                lowerer.decided(piece, &[part], lowerer.tried(&[part], want, iteration, region))
            })
        };
        let item: Piece = repeated(&repeat.item, &|lowerer| lowerer.lower(&repeat.item, want));
        let separator: Option<(Piece, &Expr)> = repeat
            .separator
            .as_ref()
            .map(|separator| (repeated(separator, &|lowerer| lowerer.unread(separator)), separator));
        let item: Piece = self.deferred_if(tried.is_worth_probing(), item, &[&repeat.item]);
        let dispatch: TokenStream = self.prediction(&repeat.item, tried.has_work() && !separated);
        let separator: Piece = separator.map_or(Piece::unit(quote!(__peg::Empty)), |(piece, separator)| {
            self.deferred_if(tried.is_worth_probing(), piece, &[separator])
        });
        let planned = |plan: TokenStream| quote!(__peg::Repeat { plan: #plan, dispatch: #dispatch, undo: #undo, shortcut: #shortcut, item: #item, separator: #separator });
        let repeat_with = |count: TokenStream| {
            planned(
                quote!(__peg::Loop { count: #count, site: #site, must_advance: #must_advance, may_retry: #may_retry, separated: #separated }),
            )
        };
        Piece::value(match &repeat.count {
            Count::Fixed(least, Some(most)) => repeat_with(quote!((#least, #most))),
            Count::Fixed(least, None) => {
                let whole: Piece = Piece::value(if self.fact(&repeat.item).empty == Emptiness::No {
                    planned(quote!(__peg::Star::<_, #least, #separated, #may_retry>(#site)))
                } else {
                    repeat_with(quote!((#least, __peg::usize::MAX)))
                });
                if !tried.is_replayable() {
                    return whole;
                }
                let whole: Piece = self.deferred_by(&quote!(defer_loop), whole, &parts);
                let viable: ByteSet = self.fact(&repeat.item).viable();
                let is_seldom: bool = self.is_copied_often()
                    && *least == 0
                    && repeat.shortcut.is_none()
                    && self.start_of(&repeat.item) == Start::Call
                    && viable != ByteSet::ALL
                    && !self.shared.grammar.input.is_tokens();
                if is_seldom {
                    let table = dispatch_table(&[viable]);
                    return whole.wrap(|whole| quote!(__peg::Seldom { first_bytes: #table, whole: #whole }));
                }
                return whole;
            }
            Count::Rust(code) => {
                let (function, value): (TokenStream, TokenStream) =
                    (Self::path("count", (&code.source).into()), block(code));
                let (count, parser): (TokenStream, TokenStream) =
                    (self.with_bindings(code, &quote!(#function(#value))), repeat_with(hidden!(__count)));
                hidden!(__g.lazy(move |__env| { let __count = #count; #parser }))
            }
        })
    }
}
