//! Each form of the notation as code.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::constants::Constants;
use super::operands::untyped_numbers;
use super::piece::{Piece, Turn};
use super::want::Want;
use super::{Expander, hidden, wording};
use crate::bindings::bound_in;
use crate::facts::Fact;
use crate::tree::{Capture, Expr, Kind, Rule, RuleId, VariableId, kinds};

pub(super) struct Lowerer<'a> {
    pub(super) shared: &'a Expander<'a>,
    pub(super) id: RuleId,
    pub(super) rule: &'a Rule,
    pub(super) constants: &'a mut Constants,
    /// The statements before the body.
    pub(super) statements: TokenStream,
    /// Numbers the locals.
    last_number: u32,
    /// The node is a copy that only explains an error.
    pub(super) is_looking_back: bool,
    /// The variables that take the rule's type for want of any other.
    pub(super) untyped_numbers: BTreeSet<VariableId>,
    /// What has been lowered needs an anchor of the nearest rule, iteration or argument around it.
    pub(super) needs_anchor: bool,
    /// How many parts so far may be built in vain.
    pub(super) decisions: usize,
    /// The variables whose clones count steps, and how many places have cloned one so far.
    pub(super) weighed: RefCell<(BTreeSet<VariableId>, usize)>,
    /// The variables that a `memo` reads.
    pub(super) compared: BTreeSet<VariableId>,
    /// The statements after the body, which ask about its types.
    pub(super) answers: TokenStream,
}

pub(super) fn local(prefix: &str, number: impl std::fmt::Display) -> Ident {
    format_ident!("__{}{}", prefix, number.to_string(), span = Span::mixed_site())
}

impl<'a> Lowerer<'a> {
    pub(super) fn new(shared: &'a Expander<'a>, id: RuleId, constants: &'a mut Constants) -> Self {
        Self {
            shared,
            id,
            rule: &shared.grammar.rules[id],
            constants,
            statements: TokenStream::new(),
            last_number: 0,
            is_looking_back: false,
            needs_anchor: false,
            decisions: 0,
            weighed: RefCell::default(),
            compared: BTreeSet::new(),
            answers: TokenStream::new(),
            untyped_numbers: untyped_numbers(&shared.grammar.rules[id], shared.signatures[id].output.as_ref()),
        }
    }

    pub(super) fn number(&mut self) -> u32 {
        self.last_number += 1;
        self.last_number
    }

    pub(super) fn fact(&self, expr: &Expr) -> Fact {
        self.shared.facts.of(self.shared.grammar, expr)
    }

    pub(super) fn is_blank(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, Kind::Call(call) if self.shared.grammar.rules[call.rule].is_blank() && call.args.is_empty())
    }

    /// The piece yields a value just if one is wanted.
    pub(super) fn lower(&mut self, expr: &Expr, want: &Want) -> Piece {
        let token = if want.is_read() { None } else { self.as_token(expr) };
        let piece = token.unwrap_or_else(|| self.node(expr, want));
        self.as_wanted(piece, want, &[expr])
    }

    pub(super) fn unread(&mut self, expr: &Expr) -> Piece {
        self.lower(expr, &Want::Nothing)
    }

    /// The `piece` of `exprs` with a value, or else without and in the cheapest mode that will do.
    pub(super) fn as_wanted(&self, piece: Piece, want: &Want, exprs: &[&Expr]) -> Piece {
        if want.is_read() {
            return piece.valued();
        }
        if piece.token.is_some() {
            return piece;
        }
        let has_slots = !self.rule.variables.is_empty()
            && exprs.iter().flat_map(|expr| bound_in(expr)).any(|id| !self.rule.variables[id].by_value);
        let piece = piece.dropped(exprs.iter().any(|expr| self.may_be_tall(expr)));
        match () {
            () if has_slots => piece,
            () if exprs.iter().any(|expr| self.fact(expr).acts) => piece.under(Turn::Acts),
            () => piece.under(Turn::Matching),
        }
    }

    fn node(&mut self, expr: &Expr, want: &Want) -> Piece {
        let natural: Piece = match &expr.kind {
            Kind::Sequence(elements) => return self.sequence(elements, want, expr),
            Kind::Action(..) | Kind::Bind(..) => return self.sequence(std::slice::from_ref(expr), want, expr),
            Kind::Choice(alternatives) => return self.choice(alternatives, want),
            Kind::Recover(parser, skip) => {
                let piece = self.recover(parser, skip, want);
                return self.naming(&[parser, skip], piece);
            }
            Kind::Memo(inner) => {
                let piece = self.memo(inner, want);
                return self.naming(&[inner], piece);
            }
            Kind::Call(call) => return self.call(call, None, want, expr),
            Kind::Param(index) => return self.param(*index, want, expr),
            Kind::Capture(Capture::Number { after_cut }, text) => return self.number_of(text, *after_cut, want, expr),
            Kind::Inside(inner) => {
                return self.lower(inner, want).sealed().within(quote!(__peg::Elements::NEW)).refusing().sealed();
            }
            Kind::Climb(inner) => return self.lower(inner, want),
            Kind::Operand(lowest, inner) => {
                let Kind::Call(call) = &inner.kind else { return self.lower(inner, want) };
                return self.call(call, Some(*lowest), want, inner);
            }
            Kind::Operator { level, ceiling, body } => {
                let level = level.map_or_else(|| quote!(__peg::None), |level| quote!(__peg::Some(#level)));
                return self.lower(body, want).within(quote!(__peg::Operator::<true>::new(#level, #ceiling)));
            }
            Kind::Keyword(name, inner) => {
                return self.lower(inner, want).wrapped(
                    |parser| quote!(__peg::Labelled { name: #name, quiet: false, parser: #parser }),
                    |piece| piece.within(quote!(__peg::Label::new(#name, false, __peg::Empty))),
                );
            }
            Kind::Padded(may_end, inner) => return self.padded(*may_end, inner, want, expr),
            Kind::Merged(merged, written) if !want.is_read() => return self.merged(merged, written),
            Kind::Merged(_, written) => return self.lower(written, want),
            Kind::Optional(inner) => self.optional(inner, &want.of_parts()),
            Kind::Repeat(repeat) => self.repeat(repeat, &want.of_parts()),
            Kind::Spanned(inner) if !want.is_read() => self.unread(inner),
            Kind::Spanned(inner) => self.lower(inner, &want.of_parts()).around(|code, place| {
                let value = place.built(&hidden!(__value));
                let pair = place.value(&hidden!((#value, __cx.offset(__start)..__cx.offset(__at))));
                hidden!({ let __start = __at; let __value = #code; #pair })
            }),
            Kind::Ahead(inner) => self.lookahead(inner, None),
            Kind::Not(inner) => self.lookahead(inner, Some(wording::negation(inner))),
            Kind::Test(wanted, code) => self.test(*wanted, code, None),
            Kind::Slice(inner) => return self.slice(inner, want, expr),
            Kind::Capture(Capture::Symbol, text) => return self.symbol(text, want, expr),
            Kind::Fail(message) => return Self::fail(message, false, want),
            kinds!(Unknown, Empty, Cut) => Piece::empty(),
            Kind::Verbatim(text, boundary) => {
                let parser = self.verbatim(text, boundary.as_deref());
                let text = Piece::value(move |place| place.run(&parser(place))).dropped(false).under(Turn::Matching);
                return self.text_of(text, want, expr);
            }
            Kind::Run { .. } if !want.is_read() => Piece::skip(self.leaf(expr, want).parser(), false),
            kinds!(Literal, Any, Class, Item, Symbol, Eof, Position, Run, Words) => {
                return self.leaf(expr, want).piece();
            }
        };
        Self::coerce(natural, want, expr)
    }

    fn padded(&mut self, may_end: bool, inner: &Expr, want: &Want, expr: &Expr) -> Piece {
        let (blanks, token) = inner.elements().split_at(1);
        let blanks = self.unread(&blanks[0]);
        self.sequence(token, want, expr).within(hidden!(__padded)).refusing().around(move |token, place| {
            let (mode, blanks) = (place.mode_type(), blanks.at(place));
            hidden!({ let __padded = __peg::Padded::<#may_end>::new::<_, _, #mode>(__cx, __at); #blanks; #token })
        })
    }

    /// A class or a run, and what it was merged from. That knows what to expect, and has the calls that a tape needs.
    fn merged(&mut self, merged: &Expr, written: &Expr) -> Piece {
        let hides_calls = written.any(&|part| matches!(part.kind, Kind::Call(_)));
        let (merged, written) = (self.unread(merged), self.unread(written));
        Piece::unit(move |place| {
            let (mode, merged, written) = (place.mode_type(), merged.at(place), written.at(place));
            let for_calls = hides_calls.then(|| hidden!(|| <#mode>::OUTLINES && __cx.sees_calls::<#mode>()));
            hidden!(if <#mode>::EXPLAINS && __cx.explains::<#mode>() #for_calls { #written } else { #merged })
        })
    }
}
