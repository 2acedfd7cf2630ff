//! A short input that an expression is likely to match. [`super::trial`] finds out whether it does.

use crate::sets::UnitSet;
use crate::tree::{Arg, Call, Expr, Grammar, ItemPattern, Kind, RuleId, kinds};

/// The nodes that one search may visit.
const BUDGET: usize = 256;
/// The members of a class that read best in a message.
const READABLE: &str = "a0A_";

/// One item of a made-up input.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Unit(u32),
    /// Any token that fits the pattern, and how that is written.
    Token(&'a ItemPattern, &'a Expr),
}

/// The call whose arguments a rule's parameters stand for.
#[derive(Clone, Copy)]
pub(super) struct Caller<'a, 'c> {
    pub(super) call: &'a Call,
    pub(super) outer: Option<&'c Self>,
}

impl<'a> Caller<'a, '_> {
    pub(super) fn argument(&self, index: usize) -> Option<&'a Expr> {
        if let Arg::Pattern(pattern) = &self.call.args[index] { Some(pattern) } else { None }
    }
}

pub(super) fn sample<'a>(grammar: &'a Grammar, expr: &'a Expr) -> Option<Vec<Piece<'a>>> {
    let mut sampler = Sampler { grammar, pieces: Vec::new(), open: Vec::new(), budget: BUDGET };
    sampler.add(expr, None).map(|()| sampler.pieces)
}

/// The input as a message shows it.
pub(super) fn show(pieces: &[Piece<'_>]) -> String {
    let text = |piece: &Piece<'_>| match piece {
        Piece::Unit(unit) => char::from_u32(*unit).unwrap_or_default().to_string(),
        Piece::Token(_, written) => written.source.brief() + " ",
    };
    let text: String = pieces.iter().map(text).collect();
    if matches!(pieces, [Piece::Token(..), ..]) { format!("`{}`", text.trim_end()) } else { format!("{text:?}") }
}

struct Sampler<'a> {
    grammar: &'a Grammar,
    pieces: Vec<Piece<'a>>,
    /// The rules that are being sampled. A shortest input calls none of them again.
    open: Vec<RuleId>,
    budget: usize,
}

impl<'a> Sampler<'a> {
    fn add(&mut self, expr: &'a Expr, caller: Option<&Caller<'a, '_>>) -> Option<()> {
        crate::steps::count();
        self.budget = self.budget.checked_sub(1)?;
        match &expr.kind {
            Kind::Literal(literal) => self.pieces.extend(literal.units.iter().copied().map(Piece::Unit)),
            Kind::Class(set) => self.pieces.push(Piece::Unit(member(set)?)),
            Kind::Any if !self.grammar.input.is_tokens() => self.pieces.push(Piece::Unit('a'.into())),
            Kind::Item(item) if !item.negated && item.guard.is_none() => self.pieces.push(Piece::Token(item, expr)),
            Kind::Call(call) => return self.call(call, caller),
            Kind::Param(index) => return self.add(caller?.argument(*index)?, caller?.outer),
            Kind::Choice(alternatives) => {
                let known: usize = self.pieces.len();
                return alternatives.iter().find_map(|alternative| {
                    self.pieces.truncate(known);
                    self.add(alternative, caller)
                });
            }
            Kind::Recover(parser, _) => return self.add(parser, caller),
            Kind::Repeat(repeat) => {
                for round in 0..repeat.least()? {
                    let mut parts = repeat.separator.iter().filter(|_| round > 0).chain([&repeat.item]);
                    parts.try_for_each(|part| self.add(part, caller))?;
                }
            }
            kinds!(Spanned, Memo, Slice, Capture, Bind, Sequence, Climb, Operand, Operator, Keyword, Padded) => {
                return expr.children().into_iter().try_for_each(|child| self.add(child, caller));
            }
            kinds!(Empty, Eof, Position, Action, Test, Optional, Ahead, Not, Cut) => {}
            kinds!(Unknown, Any, Item, Verbatim, Symbol, Fail, Inside, Run, Merged, Words) => return None,
        }
        Some(())
    }

    fn call(&mut self, call: &'a Call, outer: Option<&Caller<'a, '_>>) -> Option<()> {
        let rule = &self.grammar.rules[call.rule];
        let follows_word: bool = matches!(self.pieces.last(), Some(Piece::Unit(last)) if char::from_u32(*last).is_some_and(char::is_alphanumeric));
        if rule.is_blank() && follows_word {
            self.pieces.push(Piece::Unit(' '.into()));
            return Some(());
        } else if self.open.contains(&call.rule) && call.args.is_empty() {
            return None;
        }
        self.open.push(call.rule);
        let added: Option<()> = self.add(&rule.body, Some(&Caller { call, outer }));
        self.open.pop();
        added
    }
}

fn member(set: &UnitSet) -> Option<u32> {
    READABLE.chars().map(u32::from).find(|unit| set.contains(*unit)).or(set.ranges().first().map(|(low, _)| *low))
}
