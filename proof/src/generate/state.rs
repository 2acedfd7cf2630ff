//! Drawing a grammar's kind of state, and the shapes that put it to the test.

use super::{Family, Generator};
use crate::tree::{CARRIED, Carried, Code, Env, EnvUse, Expr, Name, Type, Use};

impl Generator {
    pub(super) fn draw_state(&mut self) {
        use {Carried::*, Env::*};
        let env: Env = self.pick(&[Absent, Absent, Trail, Dial, Dial, Boxed, InertTrail, InertTrail, Ledger, Ledger]);
        let carried: Carried = self.pick(&[Constant, Constant, Inert, Inert, Flags, Pair, Word]);
        self.grammar.env = env;
        self.grammar.carried = self.chance(if env == Absent { 80 } else { 35 }).then_some(carried);
        self.grammar.blanks_write = self.family == Family::Spaced && self.may_write() && self.chance(60);
    }

    pub(super) fn may_write(&self) -> bool {
        match self.grammar.env {
            Env::Absent => false,
            Env::Trail | Env::Boxed => self.family != Family::Covered,
            Env::Dial | Env::InertTrail | Env::Ledger => true,
        }
    }

    /// The value for a call of `rule`. A carried parameter without one is passed on as it is.
    pub(super) fn value_for(&mut self, rule: usize) -> Option<Code> {
        let carried: Option<Carried> = self.grammar.carried;
        match carried {
            None => self.grammar.rules[rule].takes_value.then(|| self.code(false)),
            Some(Carried::Constant) => None,
            Some(kind) if kind != Carried::Inert && self.chance(40) => None,
            Some(_) if self.chance(25) => Some(self.code(false)),
            Some(_) => Some(self.new_code(vec![(CARRIED, Use::Lent)], EnvUse::None)),
        }
    }

    fn change(&mut self, how: EnvUse) -> Expr {
        Expr::Action(Type::Value, self.new_code(Vec::new(), how))
    }

    /// Now and then puts a change to `env` before `expr`, or a balanced pair around it, so that they stand everywhere.
    pub(super) fn with_changes(&mut self, expr: Expr, of: &Type) -> Expr {
        if self.family == Family::Any || !self.may_write() || !self.chance(20) {
            return expr;
        }
        if *of == Type::Nothing && self.chance(50) {
            return Expr::Sequence(vec![self.change(EnvUse::Shift(1)), expr, self.change(EnvUse::Shift(-1))]);
        }
        Expr::Sequence(vec![self.change(EnvUse::Write), expr])
    }

    /// Brackets around the current rule. With two kinds that open alike, it takes the memo table to stay linear.
    pub(super) fn nest(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let (open, kinds): (Expr, usize) = (self.literal(1, true), self.pick(&[1, 2, 2]));
        Expr::Choice(self.branches(kinds + 1, |generator, index| {
            if index == kinds {
                return generator.expr(of, consumes, depth - 1);
            }
            let mut elements: Vec<Expr> = Vec::new();
            // This keeps the optimiser from merging the two.
            if index == 1 {
                elements.push(Expr::Optional(Box::new(generator.literal(1, true))));
            }
            elements.push(open.clone());
            generator.bracketed(elements, of)
        }))
    }

    /// Continues after an opening bracket.
    fn bracketed(&mut self, mut elements: Vec<Expr>, of: &Type) -> Expr {
        self.at_left = false;
        let how: EnvUse = if self.may_write() { self.pick(&[EnvUse::Write, EnvUse::Shift(1)]) } else { EnvUse::None };
        elements.push(self.change(how));
        let inner: Expr = self.call_of(self.current, 0);
        let name: Name = self.introduce(of);
        elements.extend([inner.bound_to(name), self.literal(1, true)]);
        if how == EnvUse::Shift(1) {
            elements.push(self.change(EnvUse::Shift(-1)));
        }
        let made: Type = if *of == Type::Dynamic { Type::Value } else { of.clone() };
        elements.push(Expr::Action(made, self.code_taking(&[name])));
        self.scope[name] = Type::Nothing;
        Expr::Sequence(elements)
    }
}
