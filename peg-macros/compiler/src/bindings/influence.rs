//! Which bindings, parameters and rules' values get to the code that decides an outcome, and whether `env` does.
//!
//! It errs towards saying that they do, which costs only speed. A rule whose value gets there counts as a whole.

use std::collections::BTreeMap;

use crate::facts::Facts;
use crate::tree::{Action, Arg, Code, Expr, Grammar, Kind, Rule, RuleId, Variable};

/// The code that the search starts from, besides tests, counts, literals and `{? }`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Roots {
    /// All that has to run for an outcome, which includes every argument. Actions that mention `env` are left out.
    Arguments,
    /// Those actions. A grammar that imports this one may test what they write.
    Writes,
}

struct Reach {
    roots: Roots,
    rules: Vec<bool>,
    params: Vec<Vec<bool>>,
    variables: Vec<Vec<bool>>,
    has_env: bool,
    has_changed: bool,
}

/// The variables that are `demanded` so far are those that one mode binds and another uses.
pub(super) fn mark(grammar: &mut Grammar, facts: &Facts) {
    let deciding = Reach::new(grammar, facts, Roots::Writes);
    // An import may share the environment.
    let is_in_sight = grammar.env.is_some() && grammar.rules.iter().all(|rule| rule.import.is_none() && !rule.broken);
    let needed = is_in_sight.then(|| Reach::new(grammar, facts, Roots::Arguments)).filter(|needed| !needed.has_env);
    let constants = constant_params(grammar);
    grammar.is_env_inert = needed.is_some();
    for (id, rule) in grammar.rules.iter_mut().enumerate() {
        rule.decides = deciding.rules[id];
        for (index, param) in rule.params.iter_mut().enumerate() {
            (param.decides, param.is_constant) = (deciding.params[id][index], constants[id][index]);
        }
        for (index, variable) in rule.variables.iter_mut().enumerate() {
            variable.decides = deciding.variables[id][index];
            variable.only_feeds_env = needed.as_ref().is_some_and(|needed| !needed.variables[id][index]);
        }
    }
}

impl Reach {
    fn new(grammar: &Grammar, facts: &Facts, roots: Roots) -> Self {
        let is_root = |variable: &Variable| roots == Roots::Arguments && variable.demanded;
        let mut reach = Self {
            roots,
            rules: vec![false; grammar.rules.len()],
            params: grammar.rules.iter().map(|rule| vec![rule.import.is_some(); rule.params.len()]).collect(),
            variables: grammar.rules.iter().map(|rule| rule.variables.iter().map(is_root).collect()).collect(),
            has_env: false,
            has_changed: true,
        };
        while std::mem::take(&mut reach.has_changed) {
            // What is known of parameters flows to callers, and of values to callees.
            for &id in facts.order.iter().chain(facts.order.iter().rev()).filter(|id| !grammar.rules[**id].broken) {
                reach.visit((id, &grammar.rules[id]), &grammar.rules[id].body, reach.rules[id]);
            }
        }
        reach
    }

    /// `is_reached` says whether the value of `expr` is.
    fn visit(&mut self, (id, rule): (RuleId, &Rule), expr: &Expr, is_reached: bool) {
        if let Kind::Call(call) = &expr.kind {
            self.has_changed |= is_reached && set(&mut self.rules[call.rule]);
            for (index, arg) in call.args.iter().enumerate().rev() {
                let is_reached = is_reached || self.params[call.rule][index];
                match arg {
                    Arg::Pattern(pattern) => self.visit((id, rule), pattern, is_reached),
                    Arg::Value(code) if is_reached || self.roots == Roots::Arguments => self.reach((id, rule), code),
                    Arg::Value(_) => {}
                }
            }
            return;
        }
        if let (Kind::Param(index), true) = (&expr.kind, is_reached) {
            self.has_changed |= set(&mut self.params[id][*index]);
        }
        let is_action = matches!(expr.kind, Kind::Action(Action::Block | Action::Datum(_), _));
        for code in expr.codes() {
            if is_reached || !is_action || (self.roots == Roots::Writes && code.env.is_some()) {
                self.reach((id, rule), code);
            }
        }
        let is_reached = is_reached
            || matches!(&expr.kind, Kind::Bind(_, target) if target.variables().any(|each| self.variables[id][each]));
        // Values flow forwards, so this settles soonest backwards.
        expr.children().into_iter().rev().for_each(|child| self.visit((id, rule), child, is_reached));
    }

    fn reach(&mut self, (id, rule): (RuleId, &Rule), code: &Code) {
        self.has_env |= code.env.is_some();
        for variable in code.mentions.iter().filter_map(|mention| mention.variable) {
            self.has_changed |= set(&mut self.variables[id][variable]);
            if let Some(index) = rule.variables[variable].param {
                self.has_changed |= set(&mut self.params[id][index]);
            }
        }
    }
}

/// Gives whether the flag was clear.
fn set(flag: &mut bool) -> bool {
    !std::mem::replace(flag, true)
}

/// The value parameters to which each call passes only its own rule's constant parameter of the same name.
fn constant_params(grammar: &Grammar) -> Vec<Vec<bool>> {
    let params = |rule: &Rule| rule.params.iter().map(|param| !param.is_pattern()).collect();
    let mut constants: Vec<Vec<bool>> = grammar.rules.iter().map(params).collect();
    // For each parameter, those that it is passed to.
    let (mut passes, mut varying) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (id, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| !rule.broken) {
        // An import may run its arguments within another call from Rust.
        let is_lent_out = |expr: &Expr| matches!(&expr.kind, Kind::Call(call) if grammar.rules[call.rule].import.is_some() && !expr.children().is_empty());
        let stays = !rule.has_value_params() || !rule.body.any(&is_lent_out);
        rule.body.walk(&mut |expr| {
            let Kind::Call(call) = &expr.kind else { return };
            for (index, arg) in call.args.iter().enumerate() {
                let Arg::Value(code) = arg else { continue };
                let name = &grammar.rules[call.rule].params[index].name;
                match own_param(rule, code).filter(|own| stays && rule.params[*own].name == *name) {
                    Some(own) => passes.entry((id, own)).or_default().push((call.rule, index)),
                    None => varying.push((call.rule, index)),
                }
            }
        });
    }
    while let Some((id, index)) = varying.pop() {
        constants[id][index] = false;
        varying.extend(passes.remove(&(id, index)).unwrap_or_default());
    }
    constants
}

/// The parameter that `code` is the bare name of, unless the rule binds that again.
fn own_param(rule: &Rule, code: &Code) -> Option<usize> {
    let [mention] = &code.mentions[..] else { return None };
    let variable = &rule.variables[mention.variable?];
    variable.param.filter(|_| variable.bindings == 1 && mention.ident == code.tokens.to_string())
}
