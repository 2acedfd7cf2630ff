//! Operator tables, by precedence climbing.
//!
//! Levels count from 0, the loosest. One loop reads all the operators. The context's [`Window`] says
//! which of them may come next.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::prelude::*;
use super::scope::{Scope, in_scope};
use super::{Boxed, choice, fold, recursive, seq};
use crate::engine::checkpoint::Window;
use crate::engine::entry::Kind;
use crate::engine::limits::Limits;

/// The scope of a call of a table, which takes in the operators of one level and those above it.
///
/// If it `IS_RIGHT`, it is the operand that an operator ends with. What may not follow it may not follow that either.
#[derive(Clone)]
pub struct Operand<const IS_RIGHT: bool>(Window);

impl<const IS_RIGHT: bool> Operand<IS_RIGHT> {
    /// `lowest` is 0 for a call from outside the table.
    #[inline(always)]
    #[must_use]
    pub fn from_level(lowest: u32) -> Self {
        Self(Window { lowest, ceiling: u32::MAX })
    }
}

impl<I: Input, E, const IS_RIGHT: bool> Scope<I, E> for Operand<IS_RIGHT> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        self.0 = core::mem::replace(&mut cx.window, self.0);
        Ok(at)
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        cx.window = Window { ceiling: if IS_RIGHT { cx.window.ceiling } else { self.0.ceiling }, ..self.0 };
        outcome
    }
}

/// A table as a parser of an operand from that level on.
#[derive(Clone, Copy)]
pub struct Table<P, const IS_RIGHT: bool>(pub u32, pub P);

impl<I: Input, E, P: Parser<I, E>, const IS_RIGHT: bool> Parser<I, E> for Table<P, IS_RIGHT> {
    type Output = P::Output;
    const MATCHES_EMPTY: bool = P::MATCHES_EMPTY;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        in_scope(Operand::<IS_RIGHT>::from_level(self.0), &self.1, mode, cx, at)
    }

    #[inline]
    fn limits(&self) -> Limits {
        self.1.limits()
    }

    is_the_rule_of!(|this| &this.1);
}

/// The ceiling of an operator that no operand follows.
const POSTFIX: u32 = u32::MAX;

/// The scope of an operator with its operand. In a table that is a rule, each use of it `IS_NODE` of that rule.
#[derive(Clone, Copy)]
pub struct Operator<const IS_NODE: bool> {
    level: Option<u32>,
    ceiling: u32,
    outer_ceiling: u32,
}

impl<const IS_NODE: bool> Operator<IS_NODE> {
    /// A prefix operator has no `level`, and may start any operand. Only levels below `ceiling` may follow.
    #[inline(always)]
    #[must_use]
    pub fn new(level: Option<u32>, ceiling: u32) -> Self {
        Self { level, ceiling, outer_ceiling: 0 }
    }
}

impl<I: Input, E, const IS_NODE: bool> Scope<I, E> for Operator<IS_NODE> {
    #[inline(always)]
    fn enter<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, at: usize) -> Outcome {
        let Window { lowest, ceiling } = cx.window;
        self.outer_ceiling = ceiling;
        if matches!(self.level, Some(level) if level < lowest || level >= ceiling) {
            Err(Stop::Mismatch)
        } else {
            Ok(at)
        }
    }

    #[inline(always)]
    fn leave<M: Mode>(&mut self, cx: &mut Context<'_, I, E>, _: usize, outcome: Outcome) -> Outcome {
        cx.window.ceiling = match outcome {
            Err(_) => self.outer_ceiling,
            Ok(_) if self.ceiling == POSTFIX => POSTFIX,
            // The operand's is lower if it ends with a looser prefix operator.
            Ok(_) => self.ceiling.min(cx.window.ceiling),
        };
        if M::RECORDS
            && IS_NODE
            && let Ok(end) = outcome
        {
            cx.note_operator(if self.ceiling == POSTFIX { Kind::POSTFIX } else { Kind::OPERATOR }, end);
        }
        outcome
    }
}

/// An operator of a table that is built by hand.
struct Applied<P>(Operator<false>, P);

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Applied<P> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        in_scope(self.0, &self.1, mode, cx, at)
    }
}

/// An operator and its right operand, waiting for the left one.
type Suffix<'a, T> = Box<dyn FnOnce(T) -> T + 'a>;

enum Built<'a, I: Input, T, E> {
    Prefix(Boxed<'a, I, T, E>),
    Suffix(Boxed<'a, I, Suffix<'a, T>, E>),
}

/// Makes a level's parser from its number and the parser of the whole table.
type Builder<'a, I, T, E> = Box<dyn FnOnce(u32, Boxed<'a, I, T, E>) -> Built<'a, I, T, E> + 'a>;

/// One level of [`precedence`]: its operators, and how to apply one to its operands.
pub struct Level<'a, I: Input, T, E = ()>(Builder<'a, I, T, E>);

impl<'a, I: Input + 'a, T: 'a, E: 'a> Level<'a, I, T, E> {
    /// Infix operators that group to the left.
    pub fn left<O: 'a>(operator: impl Parser<I, E, Output = O> + 'a, apply: impl Fn(T, O, T) -> T + 'a) -> Self {
        Self::infix(1, 1, operator, apply)
    }

    /// Infix operators that group to the right.
    pub fn right<O: 'a>(operator: impl Parser<I, E, Output = O> + 'a, apply: impl Fn(T, O, T) -> T + 'a) -> Self {
        Self::infix(0, 0, operator, apply)
    }

    /// Infix operators that do not chain, so that `a < b < c` is an error.
    pub fn nonassoc<O: 'a>(operator: impl Parser<I, E, Output = O> + 'a, apply: impl Fn(T, O, T) -> T + 'a) -> Self {
        Self::infix(1, 0, operator, apply)
    }

    /// Prefix operators.
    pub fn prefix<O>(operator: impl Parser<I, E, Output = O> + 'a, apply: impl Fn(O, T) -> T + 'a) -> Self {
        Self(Box::new(move |level, table| {
            let parser = seq((operator, Table::<_, true>(level, table)))
                .map(move |(operator, operand)| apply(operator, operand));
            Built::Prefix(Applied(Operator::new(None, level), parser).boxed())
        }))
    }

    /// Postfix operators.
    pub fn postfix<O: 'a>(operator: impl Parser<I, E, Output = O> + 'a, apply: impl Fn(T, O) -> T + 'a) -> Self {
        Self(Box::new(move |level, _| suffix(level, POSTFIX, operator, apply)))
    }

    fn infix<O: 'a>(
        operand_above: u32,
        ceiling_above: u32,
        operator: impl Parser<I, E, Output = O> + 'a,
        apply: impl Fn(T, O, T) -> T + 'a,
    ) -> Self {
        Self(Box::new(move |level, table| {
            let rest = seq((operator, Table::<_, true>(level + operand_above, table)));
            suffix(level, level + ceiling_above, rest, move |left, (operator, right)| apply(left, operator, right))
        }))
    }
}

fn suffix<'a, I: Input + 'a, T: 'a, E: 'a, O: 'a>(
    level: u32,
    ceiling: u32,
    rest: impl Parser<I, E, Output = O> + 'a,
    apply: impl Fn(T, O) -> T + 'a,
) -> Built<'a, I, T, E> {
    let apply = Rc::new(apply);
    let parser = rest.map(move |rest| -> Suffix<'a, T> {
        let apply = Rc::clone(&apply);
        Box::new(move |left| apply(left, rest))
    });
    Built::Suffix(Applied(Operator::new(Some(level), ceiling), parser).boxed())
}

/// An operator table over `atom`, with its levels from the loosest to the tightest.
///
/// ```
/// use peg_core::combinator::{Class, Level, character, number, precedence};
/// use peg_core::Parser;
///
/// fn expr<'a>() -> impl Parser<&'a str, Output = i64> {
///     precedence(number(Class::of(&[('0', '9')]).at_least(1)), [
///         Level::left(character('-'), |a, _, b| a - b),
///         Level::left(character('*'), |a, _, b| a * b),
///         Level::prefix(character('-'), |_, a: i64| -a),
///     ])
/// }
/// assert_eq!(expr().parse("1-2*-3-4"), Ok(3));
/// ```
pub fn precedence<'a, I: Input + 'a, T: 'a, E: 'a>(
    atom: impl Parser<I, E, Output = T> + 'a,
    levels: impl IntoIterator<Item = Level<'a, I, T, E>>,
) -> Boxed<'a, I, T, E> {
    let table: Boxed<'a, I, T, E> = recursive(|table| {
        let (mut starts, mut suffixes) = (Vec::from([atom.boxed()]), Vec::new());
        // Tighter operators are tried first, as they are in a grammar with a rule for each level.
        for (number, level) in (0..).zip(levels) {
            match level.0(number, table.clone()) {
                Built::Prefix(prefix) => starts.insert(0, prefix),
                Built::Suffix(suffix) => suffixes.insert(0, suffix),
            }
        }
        fold(choice(starts), choice(suffixes), |left, suffix: Suffix<'a, T>| suffix(left))
    });
    Table::<_, false>(0, table).boxed()
}
