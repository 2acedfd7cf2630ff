//! Running an expression on a short input at compile time, as far as that needs none of the user's code.

use super::shapes::are_distinct;
use crate::facts::Piece;
use crate::tree::{Action, Arg, Call, Count, Expr, Grammar, Kind, Literal, Repeat, kinds};

/// The nodes that one run may visit, and how deep it may go.
const BUDGET: usize = 2048;
const DEEPEST: usize = 160;

/// How far a run has got.
#[derive(Clone, Copy)]
pub(super) struct Progress<'a> {
    pub(super) at: usize,
    /// The first `recover` on the way that has logged an error.
    pub(super) recovery: Option<&'a Expr>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    Mismatch,
    Cut,
    /// The outcome depends on something out of sight.
    Unknown,
}

pub(super) type Outcome<'a> = Result<Progress<'a>, Stop>;

pub(super) fn run<'a>(grammar: &'a Grammar, expr: &'a Expr, input: &[Piece<'a>]) -> Outcome<'a> {
    Trial { grammar, input, budget: BUDGET, depth: 0 }.run(expr, None, Progress { at: 0, recovery: None })
}

struct Trial<'a, 'i> {
    grammar: &'a Grammar,
    input: &'i [Piece<'a>],
    budget: usize,
    depth: usize,
}

/// The call whose arguments a rule's parameters stand for.
struct Caller<'a, 'c> {
    call: &'a Call,
    outer: Scope<'a, 'c>,
}

type Scope<'a, 'c> = Option<&'c Caller<'a, 'c>>;

impl<'a> Trial<'a, '_> {
    fn run(&mut self, expr: &'a Expr, caller: Scope<'a, '_>, from: Progress<'a>) -> Outcome<'a> {
        crate::steps::count();
        self.budget = self.budget.checked_sub(1).filter(|_| self.depth < DEEPEST).ok_or(Stop::Unknown)?;
        self.depth += 1;
        let outcome = self.form(expr, caller, from);
        self.depth -= 1;
        outcome
    }

    /// `None` for a mismatch.
    fn attempt(
        &mut self,
        expr: &'a Expr,
        caller: Scope<'a, '_>,
        from: Progress<'a>,
    ) -> Result<Option<Progress<'a>>, Stop> {
        self.run(expr, caller, from).map(Some).or_else(|stop| if stop == Stop::Mismatch { Ok(None) } else { Err(stop) })
    }

    /// The same, where a cut is contained too.
    fn contained(
        &mut self,
        expr: &'a Expr,
        caller: Scope<'a, '_>,
        from: Progress<'a>,
    ) -> Result<Option<Progress<'a>>, Stop> {
        self.attempt(expr, caller, from).or_else(|stop| if stop == Stop::Cut { Ok(None) } else { Err(stop) })
    }

    fn form(&mut self, expr: &'a Expr, caller: Scope<'a, '_>, from: Progress<'a>) -> Outcome<'a> {
        let next = self.input.get(from.at).copied();
        let step = |holds: bool, length: usize| {
            holds.then_some(Progress { at: from.at + length, ..from }).ok_or(Stop::Mismatch)
        };
        match &expr.kind {
            Kind::Literal(literal) => step(self.starts_with(literal, from.at), literal.units.len()),
            Kind::Class(set) => step(matches!(next, Some(Piece::Unit(unit)) if set.contains(unit)), 1),
            Kind::Any => step(next.is_some(), 1),
            Kind::Eof => step(next.is_none(), 0),
            Kind::Fail(_) => Err(Stop::Mismatch),
            Kind::Item(item) => match next {
                None => Err(Stop::Mismatch),
                Some(Piece::Token(token, _)) if are_distinct(item, token) => step(item.negated, 1),
                Some(Piece::Token(token, _))
                    if item.guard.is_none() && item.pattern.to_string() == token.pattern.to_string() =>
                {
                    step(!item.negated, 1)
                }
                Some(_) => Err(Stop::Unknown),
            },
            Kind::Call(call) => {
                self.run(&self.grammar.rules[call.rule].body, Some(&Caller { call, outer: caller }), from)
            }
            Kind::Param(index) => {
                let Caller { call, outer } = caller.ok_or(Stop::Unknown)?;
                let Arg::Pattern(argument) = &call.args[*index] else { return Err(Stop::Unknown) };
                self.run(argument, *outer, from)
            }
            Kind::Sequence(elements) => self.sequence(elements, caller, from),
            Kind::Choice(alternatives) => alternatives
                .iter()
                .find_map(|each| self.attempt(each, caller, from).transpose())
                .unwrap_or(Err(Stop::Mismatch)),
            Kind::Optional(inner) => Ok(self.attempt(inner, caller, from)?.unwrap_or(from)),
            Kind::Repeat(repeat) => self.repeat(repeat, caller, from),
            Kind::Ahead(inner) => step(self.contained(inner, caller, from)?.is_some(), 0),
            Kind::Not(inner) => step(self.contained(inner, caller, from)?.is_none(), 0),
            Kind::Recover(parser, skip) => {
                let logged = Progress { recovery: from.recovery.or(Some(expr)), ..from };
                self.contained(parser, caller, from)?
                    .map_or_else(|| self.contained(skip, caller, logged)?.ok_or(Stop::Mismatch), Ok)
            }
            // An input this short holds no operators whose levels matter, and no number that is too large.
            kinds!(Spanned, Memo, Slice, Capture, Bind, Climb, Operand, Operator, Keyword, Padded) => {
                self.run(expr.children()[0], caller, from)
            }
            Kind::Action(Action::Block | Action::Datum(_), _) | Kind::Empty | Kind::Position | Kind::Cut => Ok(from),
            kinds!(Unknown, Verbatim, Symbol, Fixed, Inside, Within, At, Action, Test, Run, Merged, Words) => {
                Err(Stop::Unknown)
            }
        }
    }

    fn starts_with(&self, literal: &Literal, at: usize) -> bool {
        let folded = |unit: u32| {
            char::from_u32(unit).filter(|_| literal.ignore_case).map_or(unit, |unit| unit.to_ascii_lowercase().into())
        };
        let is_next = |(index, wanted): (usize, &u32)| matches!(self.input.get(at + index), Some(Piece::Unit(unit)) if folded(*unit) == folded(*wanted));
        literal.units.iter().enumerate().all(is_next)
    }

    fn sequence(&mut self, elements: &'a [Expr], caller: Scope<'a, '_>, mut progress: Progress<'a>) -> Outcome<'a> {
        let mut mismatch = Stop::Mismatch;
        for element in elements {
            mismatch = if matches!(element.kind, Kind::Cut) { Stop::Cut } else { mismatch };
            progress = self.attempt(element, caller, progress)?.ok_or(mismatch)?;
        }
        Ok(progress)
    }

    fn repeat(&mut self, repeat: &'a Repeat, caller: Scope<'a, '_>, mut progress: Progress<'a>) -> Outcome<'a> {
        let Count::Fixed(least, most) = repeat.count else { return Err(Stop::Unknown) };
        let mut rounds = 0;
        while most != Some(rounds) {
            let separator = repeat.separator.as_ref().filter(|_| rounds > 0);
            let Some(start) =
                separator.map_or(Ok(Some(progress)), |separator| self.attempt(separator, caller, progress))?
            else {
                break;
            };
            let Some(end) = self.attempt(&repeat.item, caller, start)? else { break };
            (progress, rounds) = (end, rounds + 1);
        }
        if rounds >= least { Ok(progress) } else { Err(Stop::Mismatch) }
    }
}
