//! Bindings, and the code that uses them.

use super::Generator;
use crate::tree::{CARRIED, Code, Env, EnvUse, Expr, Name, Type, Use};

impl Generator {
    /// Makes something that may not match, or whose bindings end with it.
    pub(super) fn aside<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let before: (Vec<Type>, bool) = (self.scope.clone(), self.at_left);
        let result: T = make(self);
        (self.scope, self.at_left) = before;
        result
    }

    /// Makes alternatives. The names that all of them bind stay in scope.
    pub(super) fn branches(&mut self, count: usize, mut make: impl FnMut(&mut Self, usize) -> Expr) -> Vec<Expr> {
        let (branches, scopes): (Vec<Expr>, Vec<Vec<Type>>) =
            (0..count).map(|index| self.aside(|generator| (make(generator, index), generator.scope.clone()))).unzip();
        let common = |left: Vec<Type>, right: Vec<Type>| -> Vec<Type> {
            left.into_iter().zip(right).map(|(left, right)| if left == right { left } else { Type::Nothing }).collect()
        };
        self.scope = scopes.into_iter().reduce(common).unwrap_or_default();
        branches
    }

    /// A name that is not in scope, for a value of the type `of`.
    pub(super) fn introduce(&mut self, of: &Type) -> Name {
        self.scope.push(if self.is_dynamic() && *of != Type::Nothing { Type::Value } else { of.clone() });
        self.scope.len() - 1
    }

    pub(super) fn names(&self, accepts: impl Fn(&Type) -> bool) -> Vec<Name> {
        (0..self.scope.len()).filter(|name| self.scope[*name] != Type::Nothing && accepts(&self.scope[*name])).collect()
    }

    /// Code over some of the bindings. Only a predicate or a count `may_lend` one that is not `Clone`.
    pub(super) fn code(&mut self, may_lend: bool) -> Code {
        let mut names: Vec<Name> = self.names(|of| may_lend || *of != Type::Owned);
        self.rng.shuffle(&mut names);
        names.truncate(self.pick(&[0, 1, 1, 2, 2, 3]));
        let how = |name: Name| match self.scope[name] {
            Type::Owned => (name, Use::Lent),
            Type::Int => (name, Use::Int),
            _ => (name, self.pick(&[Use::Moved, Use::Borrowed])),
        };
        let mut uses: Vec<(Name, Use)> = names.into_iter().map(how).collect();
        if self.grammar.carried.is_some() && self.chance(60) {
            uses.push((CARRIED, Use::Lent));
        }
        let uses_env: bool = self.grammar.env != Env::Absent && self.chance(50);
        let env: EnvUse = if uses_env { self.pick(&[EnvUse::Read, EnvUse::Write]) } else { EnvUse::None };
        self.new_code(uses, if uses_env && !self.may_write() { EnvUse::Read } else { env })
    }

    pub(super) fn new_code(&mut self, uses: Vec<(Name, Use)>, env: EnvUse) -> Code {
        self.codes += 1;
        Code { id: self.codes, tag: self.rng.u32(..100), uses, env }
    }

    /// Code that certainly moves each of `names`.
    pub(super) fn code_taking(&mut self, names: &[Name]) -> Code {
        let mut code: Code = self.code(false);
        code.uses.retain(|(name, _)| !names.contains(name));
        let how = |name: &Name| (*name, if self.scope[*name] == Type::Int { Use::Int } else { Use::Moved });
        code.uses.extend(names.iter().map(how));
        code
    }
}
