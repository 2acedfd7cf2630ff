//! Operator tables, and the shapes that the optimiser looks for.

use super::Generator;
use crate::tree::{Count, Expr, Fixity, LEFT, Name, RIGHT, Type};

impl Generator {
    /// One item, at times in a way that can be merged into a class.
    pub(super) fn item(&mut self) -> Expr {
        match self.rng.u8(..20) {
            0 => self.guarded_item(),
            1..=2 => Expr::Choice((0..self.rng.u8(2..4)).map(|_| self.plain_item()).collect()),
            3 => Expr::Sequence(vec![Expr::Not(Box::new(self.plain_item())), self.plain_item()]),
            4 if self.chance(40) => {
                Expr::Sequence(vec![Expr::Ahead(Box::new(self.class()), Vec::new()), self.plain_item()])
            }
            _ => self.plain_item(),
        }
    }

    /// A loop that mostly takes one item at a time, like the inside of a string or a comment.
    pub(super) fn scan(&mut self, consumes: bool) -> Expr {
        let other: Expr = self.aside(|generator| generator.expr(&Type::Nothing, true, 1));
        let body: Expr = match self.rng.u8(..3) {
            0 => Expr::Sequence(vec![Expr::Not(Box::new(other)), self.plain_item()]),
            1 => Expr::Choice(vec![other, self.class()]),
            _ => Expr::Choice(vec![self.class(), other]),
        };
        body.repeated(Count::Between(consumes.into(), None))
    }

    pub(super) fn words(&mut self) -> Expr {
        let word = |generator: &mut Self| {
            let length: usize = generator.rng.usize(2..5) - usize::from(generator.chance(5));
            generator.literal(length, false)
        };
        Expr::Choice((0..self.rng.u8(48..60)).map(|_| word(self)).collect())
    }

    /// Alternatives that their first bytes mostly tell apart.
    pub(super) fn wide_choice(&mut self, of: &Type) -> Expr {
        let count: usize = self.rng.usize(4..15);
        Expr::Choice(self.branches(count, |generator, _| {
            let first: Expr = if generator.chance(50) { generator.plain_item() } else { generator.string(true) };
            generator.at_left = false;
            Expr::Sequence(vec![first, generator.expr(of, false, 0)])
        }))
    }

    /// Alternatives that start alike.
    pub(super) fn common_prefix(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let bound: Type = if self.is_dynamic() { Type::Dynamic } else { self.pick(&[Type::Value, self.slice_type()]) };
        let call: Option<Expr> = if self.chance(70) { self.call(&bound, true, 0) } else { None };
        let keeps_type: bool = call.is_some() || self.is_dynamic();
        let (prefix, bound): (Expr, Type) = if let Some(call) = call {
            (call, bound)
        } else {
            let items: Expr = self.plain_item().repeated(Count::Between(1, None));
            let (prefix, own) = if self.grammar.input.is_tokens() {
                (items, Type::List(Box::new(Type::Item)))
            } else {
                (Expr::Slice(Box::new(items)), Type::Slice)
            };
            (prefix, if keeps_type { bound } else { own })
        };
        let (count, binds): (usize, u8) = (self.rng.usize(2..4), self.pick(&[0, 50, 100]));
        Expr::Choice(self.branches(count, |generator, index| {
            let first: Expr = if generator.chance(binds) {
                prefix.clone().bound_to(generator.introduce(&bound))
            } else {
                prefix.clone()
            };
            generator.at_left = false;
            if index + 1 == count && Self::fits(&bound, of) && generator.chance(50) {
                return first;
            }
            generator.sequence(vec![first], of, consumes, depth.min(2) - 1)
        }))
    }

    /// A call that runs first in a lookahead, which hides its failures and effects, and then for real.
    pub(super) fn reread(&mut self, of: &Type, depth: u8) -> Option<Expr> {
        let call: Expr = self.call(&Type::Nothing, true, 0)?;
        let mut parts: Vec<Expr> = self.branches(2, |generator, index| {
            generator.at_left &= index == 0;
            generator.expr(of, index == 0, depth.min(2) - 1)
        });
        let ahead: Option<Expr> = self.chance(40).then(|| Expr::Ahead(Box::new(call.clone()), Vec::new()));
        Some(Expr::Choice(vec![
            Expr::Sequence(vec![Expr::Not(Box::new(call.clone())), parts.remove(0)]),
            Expr::Sequence(ahead.into_iter().chain([call, parts.remove(0)]).collect()),
        ]))
    }

    pub(super) fn table(&mut self, of: &Type) -> Expr {
        self.scope = vec![Type::Nothing; 2];
        let (atom, names): (Expr, usize) = self.aside(|generator| (generator.expr(of, true, 1), generator.scope.len()));
        // What the atom binds may still be visible in an operator, which would have to bind it to the same type.
        self.scope.resize(names, Type::Nothing);
        let operand: Type = if *of == Type::Dynamic { Type::Value } else { of.clone() };
        let level = |generator: &mut Self| {
            let fixity: Fixity =
                generator.pick(&[Fixity::Left, Fixity::Right, Fixity::Nonassoc, Fixity::Prefix, Fixity::Postfix]);
            let count: u8 = generator.pick(&[1, 1, 2]);
            (fixity, (0..count).map(|_| generator.aside(|generator| generator.operator(fixity, &operand))).collect())
        };
        Expr::Table(Box::new(atom), (0..self.rng.u8(1..5)).map(|_| level(self)).collect())
    }

    fn operator(&mut self, fixity: Fixity, operand: &Type) -> Expr {
        let mut operands: Vec<Name> = Vec::new();
        if fixity != Fixity::Prefix {
            self.scope[LEFT] = operand.clone();
            operands.push(LEFT);
        }
        let depth: u8 = self.chance(25).into();
        let mut elements: Vec<Expr> = vec![self.expr(&Type::Nothing, true, depth)];
        elements.extend(self.chance(10).then_some(Expr::Cut));
        if fixity != Fixity::Postfix {
            self.scope[RIGHT] = operand.clone();
            operands.push(RIGHT);
            elements.push(Expr::Operand.bound_to(RIGHT));
        }
        elements.push(if *operand == Type::Owned {
            Expr::Action(Type::Owned, self.code_taking(&operands))
        } else {
            self.action(operand, &operands)
        });
        Expr::Sequence(elements)
    }
}
