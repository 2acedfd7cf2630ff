//! Sequences, which bind values, update them and hand them to actions.
//!
//! A value that is not `Clone` is moved only by the sequence that bound it, and only where the
//! notation promises a move: into the last action, or into one that binds its name again.

use super::Generator;
use crate::tree::{Count, Expr, Name, Type};

impl Generator {
    /// Continues `elements` with some more, and ends with a value of the type `of`.
    pub(super) fn sequence(&mut self, mut elements: Vec<Expr>, of: &Type, consumes: bool, depth: u8) -> Expr {
        let below: u8 = depth.saturating_sub(1);
        let count: usize = self.rng.usize(1..=usize::from(depth) + 1);
        let consuming: usize = self.rng.usize(..count);
        let mut own: Vec<Name> = Vec::new();
        for index in 0..count {
            if !elements.is_empty() && self.chance(7) {
                elements.push(Expr::Cut);
            }
            if (consumes && index == consuming) || self.chance(35) {
                elements.push(self.step(&mut own, true, below));
            } else {
                self.loose_steps(&mut elements, &mut own, below);
            }
        }
        elements.extend(self.chance(5).then_some(Expr::Cut));
        elements.push(self.result(of, &own, below));
        for name in own {
            if self.scope[name] == Type::Owned {
                self.scope[name] = Type::Nothing;
            }
        }
        if self.chance(10) {
            elements.push(self.lookahead(below));
        }
        Expr::Sequence(elements)
    }

    /// An element that is not read, or binds a new name, or updates one.
    fn step(&mut self, own: &mut Vec<Name>, consumes: bool, depth: u8) -> Expr {
        let updatable: Vec<Name> = self.updatable();
        match self.rng.u8(..100) {
            0..=29 if !updatable.is_empty() => {
                let name: Name = self.pick(&updatable);
                self.expr(&self.type_for(name), consumes, depth).bound_to(name)
            }
            0..=59 => {
                let of: Type = if self.is_dynamic() { Type::Dynamic } else { self.concrete_type() };
                let value: Expr = self.expr(&of, consumes, depth);
                own.push(self.introduce(&of));
                value.bound_to(self.scope.len() - 1)
            }
            _ => self.expr(&Type::Nothing, consumes, depth),
        }
    }

    fn updatable(&self) -> Vec<Name> {
        // In a dynamic rule only a value parameter is an `Int`, and a binding could not be one.
        self.names(|of| *of != Type::Owned && (*of != Type::Int || !self.is_dynamic()))
    }

    /// What an update of `name` has to yield.
    fn type_for(&self, name: Name) -> Type {
        if self.is_dynamic() { Type::Dynamic } else { self.scope[name].clone() }
    }

    /// Adds elements that need not consume anything.
    fn loose_steps(&mut self, elements: &mut Vec<Expr>, own: &mut Vec<Name>, depth: u8) {
        let foldable: Vec<Name> = (self.updatable().into_iter().chain(own.iter().copied()))
            .filter(|name| matches!(self.scope[*name], Type::Value | Type::Int | Type::Owned))
            .collect();
        match self.rng.u8(..100) {
            0..=29 if !foldable.is_empty() => {
                let name: Name = self.pick(&foldable);
                elements.push(self.fold(name, depth));
            }
            30..=57 => elements.push(self.lookahead(depth)),
            58..=65 => elements.push(self.action(&Type::Value, &[])),
            66..=73 if self.grammar.input.is_tokens() => elements.push(self.lookahead(depth)),
            70..=73 if self.is_spaced() => elements.push(self.lookahead(depth)),
            66..=69 => {
                elements.extend(self.digits(false));
                elements.push(Expr::Number.bound_to(self.introduce(&Type::Int)));
            }
            70..=73 => {
                let name: Name = self.introduce(&Type::Nothing);
                let digit = Expr::Class { ranges: vec![('0'.into(), '3'.into())], negated: false };
                let item: Expr = self.aside(|generator| generator.expr(&Type::Nothing, true, 0));
                elements.extend([digit, Expr::Number.bound_to(name), item.repeated(Count::Binding(name))]);
            }
            _ => elements.push(self.step(own, false, depth)),
        }
    }

    fn lookahead(&mut self, depth: u8) -> Expr {
        let known: usize = self.scope.len();
        match self.rng.u8(..20) {
            0 => Expr::Eof,
            1..=5 => Expr::Not(Box::new(self.aside(|generator| generator.step(&mut Vec::new(), true, depth)))),
            6..=11 => {
                let (at_left, consumes): (bool, bool) = (self.at_left, self.chance(50));
                let inner: Expr = self.step(&mut Vec::new(), consumes, depth);
                self.at_left = at_left;
                Expr::Ahead(Box::new(inner), (known..self.scope.len()).collect())
            }
            _ => Expr::Test(self.chance(70), self.code(true)),
        }
    }

    /// A loop or an option whose alternatives each replace `name` with a value made from it.
    fn fold(&mut self, name: Name, depth: u8) -> Expr {
        let of: Type = self.scope[name].clone();
        let alternative = |generator: &mut Self| {
            let mut own: Vec<Name> = Vec::new();
            let mut elements: Vec<Expr> = vec![generator.step(&mut own, true, depth.saturating_sub(1))];
            elements.extend(generator.chance(20).then(|| generator.lookahead(0)));
            own.push(name);
            let code = generator.code_taking(&own);
            elements.push(Expr::Action(of.clone(), code).bound_to(name));
            // A failure after the update needs the old value back.
            elements.extend((of != Type::Owned && generator.chance(40)).then(|| generator.plain_item()));
            Expr::Sequence(elements)
        };
        let mut alternatives: Vec<Expr> = (0..self.rng.u8(1..3)).map(|_| self.aside(alternative)).collect();
        let body: Expr = if alternatives.len() == 1 { alternatives.remove(0) } else { Expr::Choice(alternatives) };
        if self.chance(20) { Expr::Optional(Box::new(body)) } else { body.repeated(Count::Between(0, None)) }
    }

    /// The element that gives a sequence its value, from the bindings that are its `own` if it can.
    fn result(&mut self, of: &Type, own: &[Name], depth: u8) -> Expr {
        let is_open: bool = matches!(of, Type::Nothing | Type::Dynamic);
        let made: Type = if is_open { Type::Value } else { of.clone() };
        let is_made: bool = matches!(made, Type::Value | Type::Int | Type::Owned);
        // Nothing would tell the compiler the type of a `$#` that is only passed on.
        let mut same: Vec<Name> = self.names(|bound| *bound == made && made != Type::Int);
        same.retain(|name| made != Type::Owned || own.contains(name));
        match self.rng.u8(..100) {
            0..=19 if !same.is_empty() => Expr::Variable(self.pick(&same)),
            20..=26 if is_made && !own.is_empty() => Expr::Choice(self.branches(2, |generator, _| {
                Expr::Sequence(vec![generator.plain_item(), Expr::Action(made.clone(), generator.code_taking(own))])
            })),
            27..=33 if made != Type::Int && made != Type::Owned && (is_open || !self.is_dynamic()) => {
                let bound: Type = if self.is_dynamic() { Type::Dynamic } else { made };
                let value: Expr = self.expr(&bound, false, depth);
                value.bound_to(self.introduce(&bound))
            }
            0..=79 if is_made && (*of != Type::Nothing || self.chance(35)) => self.action(&made, own),
            _ => self.expr(of, false, depth),
        }
    }
}
