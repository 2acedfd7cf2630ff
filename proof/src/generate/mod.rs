//! Random grammars that are well-formed by construction.
//!
//! Each expression is made to order: it has a type, and it may have to consume input. Until a rule has
//! consumed some, it calls only later rules, so there is no left recursion.

mod binary;
mod expression;
mod inert;
mod leaf;
mod scope;
mod sequence;
mod shapes;
mod state;

use fastrand::Rng;

use crate::seeds::FAMILIES;
use crate::tree::{BLANK_CODE, CodeId, Env, Expr, Grammar, Input, Label, Rule, Shape, Type};
pub use leaf::alphabet;

const MOST_RULES: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Family {
    /// Its grammars have to stay as they are, since some are known to have shown faults.
    Any,
    Spaced,
    Tokens,
    /// Without changes to an `env` of many states that tests read, or arguments that use their caller's bindings.
    Covered,
    /// The first rule is a nest of brackets.
    Nested,
    /// With `within`, `at` and numbers of a fixed width.
    Binary,
}

struct Generator {
    rng: Rng,
    family: Family,
    grammar: Grammar,
    /// The rule that is being written.
    current: usize,
    /// The rule may have consumed nothing so far.
    at_left: bool,
    /// The type of each name that is certainly bound, by number. `Nothing` marks one to leave alone.
    scope: Vec<Type>,
    /// The last piece of code.
    codes: CodeId,
}

pub fn grammar(seed: u64) -> Grammar {
    let mut rng = Rng::with_seed(seed);
    let family: Family = [Family::Any, Family::Spaced, Family::Tokens, Family::Covered, Family::Nested, Family::Binary]
        [(seed / FAMILIES[1] % 6) as usize];
    let input: Input = match (family, rng.u8(..4)) {
        (Family::Tokens, 0 | 1) => Input::Slice,
        (Family::Tokens, _) => Input::Stream,
        (Family::Binary, 0) => [Input::Slice, Input::Stream][rng.usize(..2)],
        (Family::Binary, 1 | 2) | (_, 0) => Input::Bytes,
        _ => Input::Text,
    };
    let env: Env = if seed.is_multiple_of(4) { Env::Trail } else { Env::Boxed };
    let env: Env = if rng.u8(..5) < 2 { env } else { Env::Absent };
    let grammar = Grammar { input, env, carried: None, blanks_write: false, rules: Vec::new() };
    let mut generator =
        Generator { rng, family, grammar, current: 0, at_left: true, scope: Vec::new(), codes: BLANK_CODE };
    if family != Family::Any {
        generator.draw_state();
    }
    let output: Type = generator.pick(&[Type::Dynamic, Type::Dynamic, Type::Value, Type::Owned, Type::Int]);
    let consumes: bool = generator.chance(70);
    generator.declare(output, consumes);
    while generator.current < generator.grammar.rules.len() {
        generator.define();
        generator.current += 1;
    }
    inert::enforce(&mut generator.grammar);
    for id in 0..generator.grammar.rules.len() {
        let shape = generator.pick(&[Shape::Hidden, Shape::Collapse, Shape::Collapse, Shape::Token]);
        generator.grammar.rules[id].shape = if generator.chance(40) && id > 0 { shape } else { Shape::Node };
    }
    generator.grammar
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())].clone()
    }

    fn rule(&self) -> &Rule {
        &self.grammar.rules[self.current]
    }

    fn is_dynamic(&self) -> bool {
        self.rule().output == Type::Dynamic
    }

    fn is_spaced(&self) -> bool {
        self.rule().is_spaced
    }

    /// A slice of tokens cannot become a `Value`, so no code gets one.
    fn slice_type(&self) -> Type {
        if self.grammar.input.is_tokens() { Type::Item } else { Type::Slice }
    }

    /// A type that a typed rule can bind.
    fn concrete_type(&mut self) -> Type {
        // No `Int` inside another type, where nothing would tell the compiler what `$#` yields.
        let inner: Box<Type> = Box::new(self.pick(&[Type::Item, Type::Item, self.slice_type(), Type::Value]));
        match self.rng.u8(..20) {
            0..=2 => Type::List(inner),
            3 => Type::Option(inner),
            4 => Type::Spanned(inner),
            5 => Type::Offset,
            6..=9 => Type::Owned,
            10..=12 => Type::Int,
            13..=14 => Type::Value,
            _ => *inner,
        }
    }

    /// Adds a rule, whose body is written later.
    fn declare(&mut self, output: Type, consumes: bool) -> usize {
        let id: usize = self.grammar.rules.len();
        let kinds: [Type; 6] = [Type::Dynamic, Type::Dynamic, Type::Value, Type::Owned, Type::Int, self.slice_type()];
        let count: usize = if id == 0 { 0 } else { self.pick(&[0, 0, 0, 0, 0, 0, 1, 1, 2]) };
        let rule = Rule {
            output,
            patterns: (0..count).map(|_| self.pick(&kinds)).collect(),
            takes_value: id > 0 && self.grammar.carried.is_none() && self.chance(12),
            is_spaced: self.family == Family::Spaced && (id == 0 || self.chance(60)),
            label: if self.chance(25) { self.pick(&[Label::Expected, Label::Quiet]) } else { Label::None },
            shape: Shape::Node,
            allows_empty_loops: self.chance(5),
            consumes,
            body: Expr::Eof,
        };
        self.grammar.rules.push(rule);
        id
    }

    fn define(&mut self) {
        let Rule { output, consumes, takes_value, patterns, .. } = self.rule().clone();
        self.at_left = true;
        self.scope = if takes_value { vec![Type::Int] } else { Vec::new() };
        let depth: u8 = if self.current == 0 { 3 } else { self.pick(&[1, 1, 2, 2, 2]) };
        let folds: bool = matches!(output, Type::Dynamic | Type::Value | Type::Int | Type::Owned);
        let may_nest: bool = folds && self.family != Family::Any && (consumes || !self.is_spaced());
        let is_nested_start: bool = self.family == Family::Nested && self.current == 0;
        self.grammar.rules[self.current].body = if may_nest && (is_nested_start || self.chance(8)) {
            self.nest(&output, consumes, depth)
        } else if folds && !takes_value && self.chance(12) {
            self.table(&output)
        } else if (self.current == 0 || takes_value || !patterns.is_empty()) && self.chance(65) {
            self.sequence(Vec::new(), &output, consumes, depth)
        } else {
            self.expr(&output, consumes, depth)
        };
    }

    /// Whether a rule or a parameter that yields `given` can stand where `wanted` is.
    fn fits(given: &Type, wanted: &Type) -> bool {
        matches!((given, wanted), (_, Type::Nothing | Type::Dynamic) | (Type::Dynamic, Type::Value)) || given == wanted
    }

    /// A parameter, an existing rule or a new one. Every argument consumes input.
    fn call(&mut self, wanted: &Type, consumes: bool, depth: u8) -> Option<Expr> {
        let own: Vec<Type> = self.rule().patterns.clone();
        let params: Vec<usize> = (0..own.len()).filter(|index| Self::fits(&own[*index], wanted)).collect();
        if !params.is_empty() && self.chance(65) {
            return Some(Expr::Param(self.pick(&params)));
        }
        // The notation does not say whether a call that matches nothing keeps the blanks before it.
        let consumes: bool = consumes || self.is_spaced();
        let is_callable = |id: &usize| {
            let rule: &Rule = &self.grammar.rules[*id];
            // Arguments could grow without end if one rule with patterns went back to another.
            let may_go_back: bool =
                !self.at_left && (own.is_empty() || rule.patterns.is_empty() || *id == self.current);
            (*id > self.current || may_go_back) && Self::fits(&rule.output, wanted) && (rule.consumes || !consumes)
        };
        let callable: Vec<usize> = (0..self.grammar.rules.len()).filter(is_callable).collect();
        let rule: usize = if self.grammar.rules.len() < MOST_RULES && (callable.is_empty() || self.chance(55)) {
            let output: Type = match wanted {
                Type::Nothing | Type::Dynamic if self.chance(50) => self.concrete_type(),
                Type::Nothing | Type::Value if self.chance(40) => Type::Dynamic,
                _ => wanted.clone(),
            };
            let consumes: bool = consumes || self.chance(60);
            self.declare(output, consumes)
        } else {
            self.rng.choice(callable)?
        };
        Some(self.call_of(rule, depth))
    }

    fn call_of(&mut self, rule: usize, depth: u8) -> Expr {
        let value = self.value_for(rule);
        let patterns: Vec<Expr> = if rule == self.current {
            (0..self.rule().patterns.len()).map(Expr::Param).collect()
        } else {
            self.grammar.rules[rule].patterns.clone().into_iter().map(|of| self.argument(of, depth)).collect()
        };
        Expr::Call { rule, patterns, value }
    }

    fn argument(&mut self, of: Type, depth: u8) -> Expr {
        let of: Type = if of == Type::Dynamic && !self.is_dynamic() { self.concrete_type() } else { of };
        self.aside(|generator| {
            if generator.family == Family::Covered {
                generator.scope.fill(Type::Nothing);
            }
            if depth > 0 {
                return generator.expr(&of, true, depth - 1);
            }
            let form: Expr = generator.form(&of, true, 0);
            generator.with_state(form, &of)
        })
    }
}
