//! Choices, options and lookaheads.

use std::rc::Rc;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::constants::{bytes, dispatch_table};
use super::lowerer::Lowerer;
use super::piece::{Piece, Place, Placed, Token, Turn};
use super::quoting::hidden;
use super::site::{Tried, undoing};
use super::want::Want;
use crate::facts::Emptiness;
use crate::sets::{ByteSet, UnitSet};
use crate::tree::{Expr, Kind, kinds};

/// The most alternatives in one choice: one for each bit of a dispatch table's entries.
const WIDEST_CHOICE: usize = 8;
/// In a debug build each alternative adds to its function's frame, which has to fit what is left of the stack.
const MOST_IN_A_FRAME: usize = if cfg!(peg_core_strained) { 3 } else { 24 };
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

/// The first of `arms` that matches. `viable` gives the bits of those that are worth trying.
fn first_match(arms: Vec<Piece>, viable: impl Fn(&Place) -> TokenStream + 'static) -> Piece {
    Piece::new(arms.iter().all(|arm| arm.is_unit), move |place| {
        let (label, viable) = (place.labels(), viable(place));
        let (bits, arms) =
            ((0..arms.len()).map(|index| Literal::u8_unsuffixed(1 << index)), arms.iter().map(|arm| arm.arm(place)));
        hidden!(__peg::choice!(#place #label #viable; #(#bits #arms,)*))
    })
}

/// The entries of `tables` for the bytes from here on.
fn viable(tables: &[TokenStream], place: &Place) -> TokenStream {
    let mode = place.mode();
    match tables {
        [] => quote!(255),
        [first] => hidden!(__cx.viable(#mode, #first, __at)),
        [first, second, ..] => hidden!(__cx.viable(#mode, #first, __at) & __cx.viable(#mode, #second, __at + 1)),
    }
}

impl Lowerer<'_> {
    /// The choice of `alternatives`, which `pieces` run.
    pub(super) fn choice(&mut self, alternatives: &[Expr], pieces: Vec<Piece>, want: &Want) -> Piece {
        let mut lowered: Vec<Alternative<'_>> = Vec::new();
        for (expr, piece) in alternatives.iter().zip(pieces) {
            let fact = self.fact(expr);
            lowered.push(Alternative {
                piece,
                viable: [fact.viable(), self.second_bytes(expr)],
                tried: self.tried(&[expr], want, fact, &expr.region),
                parts: vec![expr],
            });
        }
        while lowered.len() > 1 {
            let mut rest = lowered.into_iter().peekable();
            lowered = Vec::new();
            while rest.peek().is_some() {
                let group = self.first_of(rest.by_ref().take(WIDEST_CHOICE).collect());
                let is_apart = alternatives.len() > MOST_IN_A_FRAME;
                lowered.extend(group.map(|group| Alternative {
                    piece: if is_apart { self.in_own_frame(group.piece) } else { group.piece },
                    ..group
                }));
            }
        }
        lowered.pop().map_or_else(Piece::empty, |only| only.piece)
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
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut,
                Choice, Climb, Operand, Padded, Run, Merged, Words
            ) => ByteSet::ALL,
        }
    }

    fn first_of<'e>(&mut self, mut group: Vec<Alternative<'e>>) -> Option<Alternative<'e>> {
        if group.len() < 2 {
            return group.pop();
        }
        let [first, second]: [Vec<ByteSet>; 2] =
            [0, 1].map(|place| group.iter().map(|alternative| alternative.viable[place]).collect());
        let narrow = |sets: &[ByteSet]| sets.iter().filter(|set| **set != ByteSet::ALL).count();
        let tables: Vec<TokenStream> = match (narrow(&first), narrow(&second)) {
            _ if self.shared.grammar.input.is_tokens() => Vec::new(),
            (0, _) => Vec::new(),
            (_, 0..FEWEST_STRINGS) => vec![dispatch_table(&first)],
            _ => vec![dispatch_table(&first), dispatch_table(&second)],
        };
        let mut arms = Vec::new();
        for (index, Alternative { piece, parts, tried, viable }) in group.iter().enumerate() {
            // An alternative that no later one can follow fails the whole choice, so what encloses that covers it.
            let is_followed = group[index + 1..].iter().any(|later| later.viable[0].overlaps(viable[0]));
            let piece = if is_followed { self.decided(piece.clone(), parts, *tried) } else { piece.clone() };
            arms.push(if index + 1 < group.len() { self.undone(piece, *tried) } else { piece });
        }
        Some(Alternative {
            piece: first_match(arms, move |place| viable(&tables, place)),
            viable: [first, second].map(|sets| sets.into_iter().fold(ByteSet::NONE, ByteSet::union)),
            tried: group.iter().map(|alternative| alternative.tried).reduce(Tried::or)?,
            parts: group.into_iter().flat_map(|alternative| alternative.parts).collect(),
        })
    }

    /// The table for what an option, a loop or a lookahead tries. That often fails at once, which should cost neither a call
    /// nor the bookkeeping of a site that `has_work`.
    fn prediction(&self, expr: &Expr, has_work: bool, follows_blanks: bool) -> Option<TokenStream> {
        let pays = match self.start_of(expr) {
            Start::Call => true,
            Start::Terminal => has_work,
            Start::Other => follows_blanks,
        };
        let viable = self.fact(expr).viable();
        (pays && viable != ByteSet::ALL && !self.shared.grammar.input.is_tokens()).then(|| dispatch_table(&[viable]))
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
                Unknown, Empty, Any, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail, Memo, Recover, Inside,
                Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Choice, Climb, Operand, Operator,
                Padded, Run, Literal, Class, Words, Merged
            ) => Start::Other,
        }
    }

    /// The gates of `expr`, which is tried after those `blanks`.
    pub(super) fn gates(&self, blanks: Option<Piece>, expr: &Expr, has_work: bool) -> Vec<Placed> {
        let table = self.prediction(expr, has_work, blanks.is_some());
        let blanks = blanks.map(|blanks| -> Placed { Rc::new(move |place| blanks.at(place)) });
        let predict = table.map(|table| -> Placed { Rc::new(move |place| hidden!(__peg::predict!(#place #table))) });
        blanks.into_iter().chain(predict).collect()
    }

    /// `(blanks inner)?`
    pub(super) fn optional(&mut self, blanks: Option<Piece>, inner: &Expr, piece: Piece, want: &Want) -> Piece {
        let tried = self.tried(&[inner], want, self.fact(inner), &inner.region);
        let (present, absent) = if want.is_read() {
            let present = piece.map(|value| quote!(__peg::Some(#value)));
            (present, Piece::value(|place| place.value(&quote!(__peg::None))))
        } else {
            (piece, Piece::empty())
        };
        let present = self.decided(present, &[inner], tried);
        let present = self.undone(present, tried);
        first_match(vec![present.behind(self.gates(blanks, inner, tried.has_work())), absent], |_| quote!(3))
    }

    /// `&inner`, or with its name in errors `!inner`.
    pub(super) fn lookahead(&self, inner: &Expr, piece: Piece, negated: Option<String>) -> Piece {
        let fact = self.fact(inner);
        let (env, log) = (fact.touches_env, fact.logs);
        let (is_wanted, reserves) = (negated.is_none(), negated.is_some() && self.starts_with_keyword(inner, 0));
        let has_effects = fact.touches_env || fact.logs;
        let parser = undoing(piece, &inner.region, true).under(Turn::Matching);
        let table = self.prediction(inner, has_effects, false);
        if let (Some(name), Some(token)) = (&negated, &parser.token)
            && !(table.is_some() || reserves || has_effects)
        {
            let parser = &token.parser;
            let parser = quote!(__peg::Not::<_, false> { name: #name, parser: #parser });
            return Piece::of_token(Token { parser, ..*token });
        }
        let binds = !inner.region.exports.is_empty();
        let scope = negated.map_or_else(
            || quote!(__peg::Lookahead::<#env, #log>::ahead(#binds)),
            |name| quote!(__peg::Lookahead::<#env, #log>::not(#name, #reserves)),
        );
        Piece::unit(move |place| {
            let (label, parser) = (place.inner().label(), parser.at(&place.inner()));
            let look = hidden!(__peg::look!(#place #label #scope, #parser));
            let Some(table) = &table else { return look };
            let mode = place.mode();
            if is_wanted {
                hidden!({ __peg::predict!(#place #table); #look })
            } else {
                hidden!(if __cx.viable(#mode, #table, __at) != 0 { #look })
            }
        })
    }
}
