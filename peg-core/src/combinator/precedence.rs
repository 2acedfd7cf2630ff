//! Operator tables, by precedence climbing.
//!
//! Levels count from 0, the loosest. One loop reads all the operators. The context's [`Window`] says
//! which of them may come next.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::vec::Vec;

use super::prelude::*;
use super::{Boxed, choice, fold, recursive, seq};
use crate::engine::context::Window;
use crate::engine::entry::Kind;

/// A call of a table, which takes in the operators of the level `lowest` and those above it.
///
/// If it `IS_RIGHT`, it is the operand that an operator ends with. What may not follow it may not follow that either.
#[derive(Clone, Copy)]
pub struct Operand<P, const IS_RIGHT: bool> {
    /// 0 for a call from outside the table.
    pub lowest: u32,
    /// A first operand, then the loop over the operators.
    pub table: P,
}

impl<I: Input, E, P: Parser<I, E>, const IS_RIGHT: bool> Parser<I, E> for Operand<P, IS_RIGHT> {
    type Output = P::Output;
    const MATCHES_EMPTY: bool = P::MATCHES_EMPTY;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let outer: Window = cx.window;
        cx.window = Window { lowest: self.lowest, ceiling: u32::MAX };
        let result: Step<M::Out<P::Output>> = self.table.run(mode, cx, at);
        cx.window = Window { ceiling: if IS_RIGHT { cx.window.ceiling } else { outer.ceiling }, ..outer };
        result
    }

    is_the_rule_of!(|this| &this.table);
}

/// The ceiling of an operator that no operand follows.
const POSTFIX: u32 = u32::MAX;

/// An operator, with the operand that follows it. In a table that is a rule, each use of it `IS_NODE` of that rule.
#[derive(Clone, Copy)]
pub struct Operator<P, const IS_NODE: bool> {
    /// `None` for a prefix operator, which may start any operand.
    pub level: Option<u32>,
    /// Only levels below this may follow.
    pub ceiling: u32,
    /// The operator, its operand and its action.
    pub parser: P,
}

impl<I: Input, E, P: Parser<I, E>, const IS_NODE: bool> Parser<I, E> for Operator<P, IS_NODE> {
    type Output = P::Output;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let Window { lowest, ceiling } = cx.window;
        if matches!(self.level, Some(level) if level < lowest || level >= ceiling) {
            return Err(Stop::Mismatch);
        }
        let result: Step<M::Out<P::Output>> = self.parser.run(mode, cx, at);
        cx.window.ceiling = match result {
            Err(_) => ceiling,
            Ok(_) if self.ceiling == POSTFIX => POSTFIX,
            // The operand's is lower if it ends with a looser prefix operator.
            Ok(_) => self.ceiling.min(cx.window.ceiling),
        };
        if const { M::OUTLINES && IS_NODE }
            && let Ok((_, end)) = result
        {
            cx.note_operator(if self.ceiling == POSTFIX { Kind::POSTFIX } else { Kind::OPERATOR }, end);
        }
        result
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
            let parser = seq((operator, Operand::<_, true> { lowest: level, table }))
                .map(move |(operator, operand)| apply(operator, operand));
            Built::Prefix(Operator::<_, false> { level: None, ceiling: level, parser }.boxed())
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
            let rest = seq((operator, Operand::<_, true> { lowest: level + operand_above, table }));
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
    Built::Suffix(Operator::<_, false> { level: Some(level), ceiling, parser }.boxed())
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
    Operand::<_, false> { lowest: 0, table }.boxed()
}
