//! Drawing a grammar's kind of state, and the shapes that put it to the test.

use super::{Family, Generator};
use crate::tree::{CARRIED, Carried, Code, Count, Env, EnvUse, Expr, Name, Type, Use};

impl Generator {
    pub(super) fn draw_state(&mut self) {
        use Carried::{Constant, Flags, Inert, Pair, Word};
        use Env::{Absent, Boxed, Dial, InertTrail, Ledger, Trail};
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

    /// Now and then puts a use of the state before `expr`, or a balanced pair of changes around it.
    pub(super) fn with_state(&mut self, expr: Expr, of: &Type) -> Expr {
        let has_state: bool = self.may_write() || self.grammar.carried.is_some();
        if self.family == Family::Any || !has_state || !self.chance(22) {
            return expr;
        }
        Expr::Sequence(match self.rng.u8(..4) {
            0 if self.may_write() && *of == Type::Nothing => {
                vec![self.change(EnvUse::Shift(1)), expr, self.change(EnvUse::Shift(-1))]
            }
            0 | 1 if self.may_write() => vec![self.change(EnvUse::Write), expr],
            _ => vec![self.placed(), expr],
        })
    }

    /// A use of the state in one of the places that the engine treats apart. It seldom keeps an input from matching.
    fn placed(&mut self) -> Expr {
        let (first, often): (Box<Expr>, Count) = (Box::new(self.touch()), Count::Between(0, None));
        let optional = |expr: Expr| Expr::Optional(Box::new(expr));
        match self.rng.u8(..6) {
            0 => optional(Expr::Slice(first)),
            1 => Expr::Ahead(Box::new(Expr::Optional(first)), Vec::new()),
            2 => Expr::Not(first),
            3 => optional(Expr::Recover(first, Box::new(self.touch()))),
            4 => Expr::Repeat { item: Box::new(self.literal(1, true)), separator: Some(first), count: often },
            _ => first.repeated(often),
        }
    }

    /// Code between two items, so that it may run in an attempt that then fails.
    fn touch(&mut self) -> Expr {
        let uses: Vec<(Name, Use)> = self.grammar.carried.iter().map(|_| (CARRIED, Use::Lent)).collect();
        let mut elements: Vec<Expr> = vec![self.literal(1, true)];
        if self.grammar.carried.is_some_and(|kind| kind != Carried::Inert) {
            elements.push(Expr::Test(true, self.new_code(uses.clone(), EnvUse::None)));
        }
        elements.extend(self.test_of_env());
        // What feeds `env` is not inert.
        let writes: bool = self.may_write() && (self.grammar.carried != Some(Carried::Inert) || self.chance(50));
        let code: Code = self.new_code(uses, if writes { EnvUse::Write } else { EnvUse::None });
        elements.extend([Expr::Action(Type::Value, code), self.literal(1, true)]);
        Expr::Sequence(elements)
    }

    /// Without one, the macro would find that an `env` of any kind is inert.
    fn test_of_env(&mut self) -> Option<Expr> {
        let is_tested: bool = self.grammar.env != Env::Absent && !self.grammar.env.is_inert();
        is_tested.then(|| Expr::Test(true, self.new_code(Vec::new(), EnvUse::Read)))
    }

    /// Brackets around the current rule. With two kinds that open alike, it takes the memo table to stay linear.
    pub(super) fn nest(&mut self, of: &Type, consumes: bool, depth: u8) -> Expr {
        let (open, kinds): (Expr, usize) = (self.literal(1, true), self.pick(&[1, 2, 2]));
        Expr::Choice(self.branches(kinds + 1, |generator, index| {
            if index == kinds {
                return generator.expr(of, consumes, depth.min(2) - 1);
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
        // Its position tells the runs of this action at each level apart.
        let at: Name = self.introduce(&Type::Nothing);
        self.codes += 1;
        let code = Code { id: self.codes, tag: 0, uses: vec![(at, Use::Moved)], env: EnvUse::None };
        elements.extend([Expr::Position.bound_to(at), Expr::Action(Type::Value, code)]);
        let inner: Expr = self.call_of(self.current, 0);
        let name: Name = self.introduce(of);
        elements.push(inner.bound_to(name));
        // So the outcome depends on the state that the call has left, even if the memo table replays it.
        if let Some(test) = self.test_of_env() {
            elements.push(Expr::Optional(Box::new(Expr::Sequence(vec![test, self.literal(1, true)]))));
        }
        elements.push(self.literal(1, true));
        if how == EnvUse::Shift(1) {
            elements.push(self.change(EnvUse::Shift(-1)));
        }
        let made: Type = if *of == Type::Dynamic { Type::Value } else { of.clone() };
        elements.push(Expr::Action(made, self.code_taking(&[name])));
        self.scope[name] = Type::Nothing;
        Expr::Sequence(elements)
    }
}
