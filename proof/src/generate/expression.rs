//! Expressions of a given type.

use super::{Family, Generator};
use crate::tree::{Code, Count, Expr, Name, Type};

impl Generator {
    pub(super) fn expr(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let made: Option<Expr> = match self.rng.u8(..100) {
            _ if self.family == Family::Binary && self.chance(25) => self.binary(of, consumes, depth),
            0..=17 => self.call(of, consumes, depth),
            18..=39 if !self.rule().patterns.is_empty() => self.call(of, consumes, depth),
            _ if depth == 0 => None,
            18..=45 => Some(self.sequence(Vec::new(), of, consumes, depth)),
            46..=59 => Some(self.choice(of, consumes, depth)),
            60..=64 => Some(self.common_prefix(of, consumes, depth)),
            65..=66 => Some(self.wide_choice(of)),
            67..=69 => Some(Expr::Memo(Box::new(self.expr(of, consumes, depth - 1)))),
            70..=73 => Some(self.recover(of, consumes, depth)),
            74..=79 => self.reread(of, depth),
            _ => None,
        };
        let expr: Expr = made.unwrap_or_else(|| self.form(of, consumes, depth));
        self.at_left &= !consumes;
        self.with_state(expr, of)
    }

    fn choice(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let count: usize = self.pick(&[2, 2, 2, 3]);
        let mut alternatives: Vec<Expr> = self.branches(count, |generator, index| {
            // An early alternative that matches nothing would leave the others untested.
            let consumes: bool = consumes || (index + 1 < count && generator.chance(80));
            generator.expr(of, consumes, depth - 1)
        });
        if self.chance(10) {
            let mut elements: Vec<Expr> = self.chance(50).then(|| self.plain_item()).into_iter().collect();
            elements.push(Expr::Fail(self.rng.u32(..100)));
            alternatives.push(Expr::sequence(elements));
        }
        Expr::Choice(alternatives)
    }

    fn recover(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let consumes: bool = consumes || self.is_spaced();
        let mut parts: Vec<Expr> =
            self.branches(2, |generator, index| generator.expr(of, consumes, if index == 0 { depth - 1 } else { 0 }));
        Expr::Recover(Box::new(parts.remove(0)), Box::new(parts.remove(0)))
    }

    /// One of the forms that yield the type `of` by themselves.
    pub(super) fn form(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let below: u8 = depth.saturating_sub(1);
        let has_text: bool = !self.grammar.input.is_tokens();
        // The notation leaves open where the blanks go if these match nothing.
        let consumes: bool =
            consumes || (self.is_spaced() && matches!(of, Type::Slice | Type::Spanned(_) | Type::Offset));
        match of {
            Type::Offset if self.is_spaced() => Expr::Sequence(vec![self.plain_item(), Expr::Position]),
            Type::Nothing | Type::Dynamic => self.any_form(of, consumes, depth),
            Type::Item => self.item(),
            Type::Slice if has_text && self.chance(4) => self.words(),
            Type::Slice if depth == 0 || self.chance(40) => self.string(consumes),
            // Where a keyword may or may not end its token is left to the tests of `#[spaced]`.
            Type::Slice if self.is_spaced() => {
                let first: Expr = self.expr(&Type::Nothing, false, below);
                let last: Expr = if self.chance(50) { self.string(true) } else { self.plain_item() };
                Expr::Slice(Box::new(Expr::Sequence(vec![first, last])))
            }
            Type::Slice => Expr::Slice(Box::new(self.expr(&Type::Nothing, consumes, below))),
            Type::List(item) => self.repeat(item, consumes, below),
            Type::Spanned(inner) => Expr::Spanned(Box::new(self.expr(inner, consumes, below))),
            Type::Int if has_text && self.chance(40) => {
                Expr::Sequence([self.digits(consumes), vec![Expr::Number]].concat())
            }
            Type::Value if has_text && self.chance(15) => Expr::Sequence(vec![self.item(), Expr::Symbol]),
            _ if consumes => {
                let first: Expr = self.expr(&Type::Nothing, true, 0);
                Expr::Sequence(vec![first, self.form(of, false, depth)])
            }
            Type::Offset => Expr::Position,
            Type::Option(inner) => {
                let consumes: bool = self.chance(85);
                Expr::Optional(Box::new(self.aside(|generator| generator.expr(inner, consumes, below))))
            }
            Type::Value | Type::Int | Type::Owned => self.action(of, &[]),
        }
    }

    /// Where types need not agree.
    fn any_form(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let inner: Box<Type> = Box::new(of.clone());
        let values: Vec<Name> = self.names(|of| *of == Type::Value);
        let chosen: Type = match self.rng.u8(..if depth == 0 { 50 } else { 100 }) {
            0..=29 => Type::Item,
            39..=42 => Type::List(Box::new(Type::Item)),
            43..=45 if !consumes && self.is_dynamic() && !values.is_empty() => {
                return Expr::Tuple((0..self.rng.u8(1..3)).map(|_| self.pick(&values)).collect());
            }
            43..=46 => self.pick(&[Type::Value, Type::Value, Type::Owned, Type::Offset]),
            47..=49 if *of == Type::Nothing => return self.scan(consumes),
            47..=49 if self.grammar.input.is_tokens() => Type::Item,
            47..=49 => return Expr::Sequence([self.digits(consumes), vec![Expr::Number]].concat()),
            50..=79 => Type::List(inner),
            80..=89 => Type::Option(inner),
            90..=92 => Type::Spanned(inner),
            _ => Type::Slice,
        };
        self.form(&chosen, consumes, depth)
    }

    /// An action that moves each of `taken`.
    pub(super) fn action(&mut self, of: &Type, taken: &[Name]) -> Expr {
        let code: Code = self.code_taking(taken);
        if self.chance(22) { Expr::Try(of.clone(), code) } else { Expr::Action(of.clone(), code) }
    }

    fn repeat(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let fewest: usize = consumes.into();
        let least: usize = self.rng.usize(fewest..2);
        let count: Count = match self.rng.u8(..20) {
            0 | 1 if self.is_spaced() => Count::Between(least, None),
            0 if !consumes => Count::Exactly(self.code(true)),
            1 if !consumes => Count::AtMost(self.code(true)),
            2 => Count::Between(2, None),
            3..=5 => Count::Between(self.rng.usize(fewest..3), Some(self.rng.usize(2..4))),
            _ => Count::Between(least, None),
        };
        let may_stall: bool = self.rule().allows_empty_loops || !matches!(count, Count::Between(_, None));
        let advances: bool = consumes || !may_stall || self.chance(50);
        let is_separated: bool = matches!(count, Count::Between(0 | 1, None)) && self.chance(25);
        let make = |generator: &mut Self| {
            let item: Box<Expr> = Box::new(generator.expr(of, advances, depth));
            let separator = is_separated.then(|| {
                let consumes: bool = generator.chance(80);
                Box::new(generator.aside(|generator| generator.expr(&Type::Nothing, consumes, depth.min(1))))
            });
            (item, separator)
        };
        let (item, separator) = if matches!(count, Count::Between(1.., _)) { make(self) } else { self.aside(make) };
        Expr::Repeat { item, separator, count }
    }
}
