//! The descent through a rule. It says what is wanted of each part, and has the other files put the parts' code together.

use std::borrow::Cow;

use quote::{ToTokens, quote};

use super::anchor::Bindings;
use super::call::argument_key;
use super::fetch::Inputs;
use super::hooks::Hooks;
use super::lowerer::Lowerer;
use super::piece::{Piece, Turn};
use super::quoting::{hidden, local};
use super::repeat::Parts;
use super::sequence::{Part, Statement, in_block};
use super::site::undoing;
use super::want::Want;
use super::wording;
use crate::bindings::bound_in;
use crate::tree::{Action, Arg, Call, Capture, Code, Datum, Expr, Kind, Repeat, kinds};

impl Lowerer<'_> {
    /// The piece yields a value just if one is wanted.
    pub(super) fn lower(&mut self, expr: &Expr, want: &Want) -> Piece {
        let token = if want.is_read() { None } else { self.as_token(expr) };
        let piece = token.unwrap_or_else(|| self.node(expr, want));
        let piece = expr.fields.iter().fold(piece, |piece, field| self.in_field(piece, field));
        self.as_wanted(piece, want, &[expr])
    }

    fn unread(&mut self, expr: &Expr) -> Piece {
        self.lower(expr, &Want::Nothing)
    }

    /// The `piece` of `exprs` with a value, or else without and in the cheapest mode that will do.
    fn as_wanted(&self, piece: Piece, want: &Want, exprs: &[&Expr]) -> Piece {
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
            Kind::Choice(alternatives) => {
                return self.agreeing(want, |lowerer, want| {
                    let pieces = alternatives.iter().map(|alternative| lowerer.branch(alternative, want)).collect();
                    lowerer.choice(alternatives, pieces, want)
                });
            }
            Kind::Recover(parser, skip) => {
                let piece = self.agreeing(want, |lowerer, want| {
                    let pieces = [parser, skip].map(|part| lowerer.branch(part, want));
                    lowerer.recover([parser, skip], pieces, want)
                });
                return self.naming(&[parser, skip], piece);
            }
            Kind::Memo(inner) if inner.region.disturbs_outer => return self.lower(inner, want),
            Kind::Memo(inner) => {
                // The core anchors it by its key.
                let piece = self.apart(|lowerer| lowerer.lower(inner, want)).0;
                let piece = self.memo(inner, piece, want);
                return self.naming(&[inner], piece);
            }
            Kind::Call(call) => return self.call(call, None, want, expr),
            Kind::Param(index) => return self.param(*index, want, expr),
            Kind::Capture(Capture::Number { after_cut }, text) => {
                return Self::number_of(self.unread(text), *after_cut, want, expr);
            }
            Kind::Inside(inner) => {
                return self.lower(inner, want).sealed().within(quote!(__peg::Elements::NEW)).refusing().sealed();
            }
            Kind::Within(number, inner) | Kind::At(number, inner) => {
                let piece = self.lower(inner, want);
                return self.bounded_or_pointed(piece, number, matches!(expr.kind, Kind::At(..)));
            }
            Kind::Repeat(repeat) if self.counts_bytes(repeat) => return self.counted_bytes(repeat, want, expr),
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
                    |piece| piece.within_when(quote!(__peg::Label::new(#name, false, __peg::Empty)), Hooks::EXPLAINING),
                );
            }
            Kind::Padded(may_end, inner) => return self.padded(*may_end, inner, want, expr),
            Kind::Merged(merged, written) if !want.is_read() => return self.merged(merged, written),
            Kind::Merged(_, written) => return self.lower(written, want),
            Kind::Optional(inner) => {
                let (blanks, inner) = self.after_blanks(inner);
                let piece = self.branch(&inner, &want.of_parts());
                self.optional(blanks, &inner, piece, &want.of_parts())
            }
            Kind::Repeat(repeat) => self.repetition(repeat, &want.of_parts()),
            Kind::Spanned(inner) if !want.is_read() => self.unread(inner),
            Kind::Spanned(inner) => self.lower(inner, &want.of_parts()).around(|code, place| {
                let (value, mode) = (place.built(&hidden!(__value)), place.mode());
                let pair =
                    place.value(&hidden!((#value, __cx.read_offset(#mode, __start)..__cx.read_offset(#mode, __at))));
                hidden!({ let __start = __at; let __value = #code; #pair })
            }),
            Kind::Ahead(inner) | Kind::Not(inner) => {
                let piece = self.unread(inner);
                self.lookahead(inner, piece, matches!(expr.kind, Kind::Not(_)).then(|| wording::negation(inner)))
            }
            Kind::Test(wanted, code) => self.test(*wanted, code, None),
            Kind::Slice(inner) => {
                let text = self.unread(inner).under(Turn::Matching);
                return self.text_of(text, want, expr);
            }
            Kind::Capture(Capture::Symbol, text) => return Self::symbol(self.unread(text), want, expr),
            Kind::Fail(message) => return Self::fail(message, false, want),
            kinds!(Unknown, Empty, Cut) => Piece::empty(),
            Kind::Verbatim(text, boundary) => {
                let boundary = boundary.as_ref().map(|boundary| self.unread(boundary));
                let parser = self.verbatim(text, boundary);
                let text = Piece::value(move |place| place.run(&parser(place))).dropped(false).under(Turn::Matching);
                return self.text_of(text, want, expr);
            }
            Kind::Run { .. } if !want.is_read() => Piece::skip(self.leaf(expr, want).parser(), false),
            kinds!(Literal, Any, Class, Item, Symbol, Fixed, Eof, Position, Run, Words) => {
                return self.leaf(expr, want).piece();
            }
        };
        Self::coerce(natural, want, expr)
    }

    /// One of several parsers that have to yield the same type.
    fn branch(&mut self, expr: &Expr, want: &Want) -> Piece {
        undoing(self.lower(expr, want), &expr.region, false)
    }

    /// The blanks that `expr` starts with, if nothing that they do has to be undone, and the rest.
    fn after_blanks<'e>(&mut self, expr: &'e Expr) -> (Option<Piece>, Cow<'e, Expr>) {
        let first = &expr.elements()[0];
        if first.is_inserted_blanks() && expr.fields.is_empty() && self.shared.are_blanks_pure {
            (Some(self.unread(first)), Cow::Owned(expr.without_first()))
        } else {
            (None, Cow::Borrowed(expr))
        }
    }

    fn repetition(&mut self, repeat: &Repeat, want: &Want) -> Piece {
        let iteration = self.iteration(repeat, want);
        let (blanks, first) = self.after_blanks(repeat.separator.as_ref().unwrap_or(&repeat.item));
        let mut repeated = |part: &Expr, want: &Want| {
            self.anchored(part, iteration.bindings.clone(), |lowerer| {
                let tried = lowerer.tried(&[part], want, iteration.fact, &repeat.item.region);
                let piece = lowerer.rehearsed(part, tried, |lowerer| lowerer.metered(&|it| it.lower(part, want)));
                lowerer.decided(piece, &[part], tried)
            })
        };
        let has_work = iteration.tried.has_work();
        let parts = match repeat.separator {
            None => Parts {
                item: repeated(&first, want),
                separator: None,
                gates: self.gates(blanks, &first, has_work),
                first_gates: Vec::new(),
            },
            Some(_) => Parts {
                item: repeated(&repeat.item, want),
                separator: Some(repeated(&first, &Want::Nothing)),
                gates: self.gates(blanks, &first, has_work),
                first_gates: self.gates(None, &repeat.item, false),
            },
        };
        self.repeat(repeat, parts, &iteration, want)
    }

    /// If the call is for the right operand of an operator, `lowest` is the first level that it may read.
    fn call(&mut self, call: &Call, lowest: Option<u32>, want: &Want, expr: &Expr) -> Piece {
        let argument = |(index, arg): (usize, &Arg)| match arg {
            Arg::Value(code) => self.value_argument(code, index),
            Arg::Pattern(pattern) => self.plain_argument(pattern, call, index).unwrap_or_else(|| {
                let (want, decisions) = (self.wanted_of(pattern, call, index), self.decisions);
                let bindings = Bindings::Keyed(argument_key(index).into_token_stream());
                let piece = self
                    .anchored(pattern, bindings, |lowerer| lowerer.metered(&|lowerer| lowerer.lower(pattern, &want)));
                self.lent_argument((pattern, piece), call, index, self.decisions > decisions)
            }),
        };
        let args = call.args.iter().enumerate().map(argument).collect();
        self.naming(&expr.children(), self.called(call, args, lowest, want, expr))
    }

    fn sequence(&mut self, elements: &[Expr], want: &Want, whole: &Expr) -> Piece {
        let delimiters = self.delimiters(elements);
        let parts = self.parts(elements, &delimiters);
        let read = parts.iter().rposition(|part| part.expr.has_value()).filter(|_| want.is_read());
        let mut piece = self.in_order(&parts, read, want);
        if read.is_none() {
            piece = Self::coerce(piece, want, whole);
        }
        let markers: Vec<_> = parts.iter().flat_map(Part::markers).collect();
        if !markers.is_empty() {
            piece = piece.around(move |code, _| hidden!({ #(let #markers;)* #code }));
        }
        if delimiters.iter().any(Option::is_some) {
            piece.within_constant(&quote!(__peg::Enclosing::NEW), Hooks::EXPLAINING)
        } else {
            piece
        }
    }

    /// Runs `parts`, and yields the value of the one that is `read`.
    fn in_order(&mut self, parts: &[Part<'_>], read: Option<usize>, want: &Want) -> Piece {
        let read = read.filter(|_| want.is_read());
        let mut statements = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let is_read = read == Some(index);
            let local = is_read.then(|| (local("value", ""), self.may_be_tall(part.expr)));
            statements.push(Statement { piece: self.part(part, if is_read { want } else { &Want::Nothing }), local });
        }
        let mut statements = self.joined(statements, parts);
        let last = statements.pop_if(|last| last.local.is_some() || read.is_none());
        if let (Some(only), []) = (&last, &statements[..]) {
            return only.piece.clone();
        }
        Piece::new(read.is_none(), move |place| {
            in_block(&statements, place, false, &|place| match &last {
                Some(last) => last.piece.at(place),
                None => read.map(|_| hidden!(__value)).unwrap_or_default(),
            })
        })
    }

    fn part(&mut self, part: &Part<'_>, want: &Want) -> Piece {
        let piece = self.element(part.expr, part, want);
        let mut piece = self.as_wanted(piece, want, &part.exprs().collect::<Vec<&Expr>>());
        if let Some(elements) = part.wasting {
            let probe = self.without_bindings(elements, part.expr);
            let probe = self.matched_first(&Vec::from_iter(elements), probe, Turn::Read);
            piece = piece.around(move |code, place| {
                let probe = probe.at(place);
                quote!({ #probe; #code })
            });
        }
        let earlier = part.looks_back_at().map(|elements| self.without_bindings(elements, part.expr));
        self.in_place(part, piece, earlier)
    }

    /// A second copy of some `elements`, for their outcome.
    fn without_bindings(&mut self, elements: &[Expr], whole: &Expr) -> Piece {
        let unbound: Vec<Expr> = elements.iter().map(|element| element.unbound().clone()).collect();
        let outer = std::mem::replace(&mut self.is_looking_back, true);
        let piece = self.sequence(&unbound, &Want::Nothing, whole);
        self.is_looking_back = outer;
        piece
    }

    fn element(&mut self, expr: &Expr, part: &Part<'_>, want: &Want) -> Piece {
        match &expr.kind {
            Kind::Bind(inner, target) => match target.variables().find(|id| !self.rule.variables[*id].by_value) {
                Some(id) => {
                    let value = self.element(inner, part, &self.wanted_by(target, inner, id));
                    self.stored(value, target, id, part)
                }
                None => self.element(inner, part, want),
            },
            Kind::Action(Action::Datum(Datum::Variable(_)), _) if !part.inputs.is_empty() => {
                self.pass_on(&part.inputs, want, expr)
            }
            Kind::Action(action, code) => {
                let inputs = self.inputs(code, part, code.env.is_some() || matches!(action, Action::Try));
                self.action(action, code, part, inputs, want)
            }
            Kind::Test(wanted, code) => Self::coerce(self.test(*wanted, code, part.start.clone()), want, expr),
            Kind::Fail(message) => Self::fail(message, part.after_cut, want),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position,
                Spanned, Memo, Recover, Slice, Inside, Within, At, Capture, Optional, Repeat, Ahead, Not, Cut,
                Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => self.lower(expr, want),
        }
    }

    /// `e:x … $x`, which needs no closure. The first of `inputs` is the binding.
    fn pass_on(&mut self, inputs: &[Part<'_>], want: &Want, variable: &Expr) -> Piece {
        let converts_first = self.rule.is_dynamic() && !matches!(want, Want::Nothing | Want::Value);
        let piece = self.in_order(inputs, Some(0), if converts_first { &Want::Value } else { want });
        if converts_first { Self::coerce(piece, want, variable) } else { piece }
    }

    /// The inputs of the action in `part`. If that `is_forced`, it runs in every mode.
    fn inputs(&mut self, code: &Code, part: &Part<'_>, is_forced: bool) -> Inputs {
        let turn = if self.shared.grammar.is_env_inert && code.env.is_some() { Turn::Fed } else { Turn::Read };
        let mut all = Inputs { statements: Vec::new(), turn, names: Vec::new() };
        let (is_probed, mut probe) = (is_forced && self.is_matched_first(&part.inputs), Vec::new());
        for input in &part.inputs {
            let Some(id) = self.passed(input.expr) else {
                let piece = self.part(input, &Want::Nothing);
                probe.push(Statement { piece: piece.clone(), local: None });
                all.statements.push(Statement { piece, local: None });
                continue;
            };
            let (mut piece, value) = (self.part(input, &self.wanted_for(id)), local("input", id));
            if is_probed {
                // The copy has to learn its type from the action too.
                let shared = local("type", self.number());
                self.statements.extend(hidden!(let #shared = __peg::Type::NEW;));
                piece = piece.map(move |value| quote!(#shared.of(#value)));
                probe.push(Statement { piece: piece.clone().dropped(false), local: None });
            }
            let piece = if is_forced { Self::for_a_test(piece, input, turn) } else { piece };
            let mention = code.mentions.iter().find(|mention| mention.variable == Some(id));
            all.names.push((mention.map(|mention| mention.ident.clone()), value.clone()));
            all.statements.push(Statement { piece, local: Some((value, self.may_be_tall(input.expr))) });
        }
        all.statements = self.joined(all.statements, &part.inputs);
        if is_probed {
            let exprs: Vec<&Expr> = part.inputs.iter().map(|input| input.expr).collect();
            let probe = Piece::unit(move |place| in_block(&probe, place, false, &|_| quote!()));
            all.statements.insert(0, Statement { piece: self.matched_first(&exprs, probe, turn), local: None });
        }
        all
    }

    fn padded(&mut self, may_end: bool, inner: &Expr, want: &Want, expr: &Expr) -> Piece {
        let (blanks, token) = inner.elements().split_at(1);
        let blanks = self.unread(&blanks[0]);
        self.sequence(token, want, expr).within(hidden!(__padded)).refusing().around(move |token, place| {
            let (mode, blanks) = (place.mode_type(), blanks.at(place));
            hidden!({ let __padded = __peg::Padded::<#may_end>::new::<_, _, #mode>(__cx, __at); #blanks; #token })
        })
    }

    /// A class or a run, and what it was merged from. That knows what to expect, and has the calls that an event log needs.
    fn merged(&mut self, merged: &Expr, written: &Expr) -> Piece {
        let hides_calls = written.any(&|part| matches!(part.kind, Kind::Call(_)));
        let (merged, written) = (self.unread(merged), self.unread(written));
        Piece::unit(move |place| {
            let (mode, merged, written) = (place.mode_type(), merged.at(place), written.at(place));
            let for_calls = hides_calls.then(|| hidden!(|| <#mode>::RECORDS && __cx.sees_calls::<#mode>()));
            hidden!(if <#mode>::EXPLAINS && __cx.explains::<#mode>() #for_calls { #written } else { #merged })
        })
    }
}
