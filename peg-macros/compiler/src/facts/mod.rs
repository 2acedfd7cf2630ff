//! What is true of each rule and expression on every input. The rules' facts are found once, as a
//! least fixed point.

mod blanks;
mod derive;
mod edge;
mod fact;
pub mod graph;

mod left;
mod shortest;

use std::collections::{BTreeMap, BTreeSet};

use crate::tree::{Expr, Grammar, Kind, RuleId};
use derive::Deriver;
pub use fact::{Emptiness, Fact, Instance, general};
use graph::Graph;

pub use left::LeftCall;
pub use shortest::{Piece, Shortest};

pub struct Facts {
    /// Instance `n` is rule `n` with arguments about which nothing is known. The others follow.
    known: Vec<Fact>,
    instances: BTreeMap<Instance, usize>,
    /// The rules that each rule calls, in its arguments too.
    pub calls: Graph,
    /// Each rule after those that it calls, except along cycles.
    pub order: Vec<RuleId>,
    /// Rules that can reach each other share a number.
    pub component: Vec<usize>,
}

/// Beyond this many instances for each rule, a call gets the facts that hold for any arguments.
const INSTANCES_PER_RULE: usize = 64;

impl Facts {
    pub fn new(grammar: &Grammar) -> Self {
        let calls: Graph = grammar.rules.iter().map(|rule| callees(&rule.body)).collect();
        let order = graph::postorder(&calls, 0..calls.len());
        let rank = graph::ranks(&order);
        let mut all: Vec<Instance> = (0..calls.len()).map(|id| general(grammar, id)).collect();
        let mut instances: BTreeMap<Instance, usize> = all.iter().cloned().zip(0..).collect();
        let mut facts = vec![Fact::NEVER; all.len()];
        let mut readers = vec![BTreeSet::new(); all.len()];
        // Sweeps go from callees to callers. A change against that direction waits for the next sweep.
        let mut pending: BTreeSet<(usize, usize, usize)> = (0..all.len()).map(|id| (0, rank[id], id)).collect();
        while let Some((sweep, position, current)) = pending.pop_first() {
            let (rule, args) = all[current].clone();
            let mut lookup = |callee: RuleId, args: Vec<Emptiness>| {
                let instance = (callee, args);
                if !instances.contains_key(&instance) && all.len() < INSTANCES_PER_RULE * rank.len() {
                    pending.insert((sweep, rank[callee], all.len()));
                    instances.insert(instance.clone(), all.len());
                    all.push(instance.clone());
                    facts.push(Fact::NEVER);
                    readers.push(BTreeSet::new());
                }
                let index = instances.get(&instance).copied().unwrap_or(callee);
                readers[index].insert(current);
                facts[index]
            };
            let derived = Deriver { grammar, args: &args, lookup: &mut lookup }.fact(&grammar.rules[rule].body);
            let fact = facts[current].join(derived);
            if std::mem::replace(&mut facts[current], fact) != fact {
                let later = |reader: &usize| {
                    (sweep + usize::from(rank[all[*reader].0] <= position), rank[all[*reader].0], *reader)
                };
                pending.extend(readers[current].iter().map(later));
            }
        }
        Self { known: facts, instances, component: graph::components(&calls), calls, order }
    }

    /// The facts of an expression, whatever the arguments of its rule.
    pub fn of(&self, grammar: &Grammar, expr: &Expr) -> Fact {
        self.given(grammar, &[], expr)
    }

    /// The facts of an expression in a rule whose arguments are as empty as `args` says.
    pub fn given(&self, grammar: &Grammar, args: &[Emptiness], expr: &Expr) -> Fact {
        Deriver { grammar, args, lookup: &mut |rule, args| self.instance(&(rule, args)) }.fact(expr)
    }

    pub fn instance(&self, instance: &Instance) -> Fact {
        self.known[self.instances.get(instance).copied().unwrap_or(instance.0)]
    }

    /// The facts of a rule, whatever its arguments.
    pub fn rule(&self, rule: RuleId) -> Fact {
        self.known[rule]
    }

    /// For each rule, whether it is one of `targets` or calls one, however indirectly.
    pub fn rules_that_reach(&self, targets: impl IntoIterator<Item = RuleId>) -> Vec<bool> {
        graph::reached(&graph::reversed(&self.calls), targets)
    }

    /// The calls from one `chosen` rule to another.
    pub fn calls_between(&self, chosen: &dyn Fn(RuleId) -> bool) -> Graph {
        let from = |(id, callees): (RuleId, &Vec<RuleId>)| {
            callees.iter().copied().filter(|callee| chosen(id) && chosen(*callee)).collect()
        };
        self.calls.iter().enumerate().map(from).collect()
    }

    /// How many calls each rule has in the grammar.
    pub fn call_counts(&self) -> Vec<usize> {
        let mut counts: Vec<usize> = vec![0; self.calls.len()];
        self.calls.iter().flatten().for_each(|callee| counts[*callee] += 1);
        counts
    }

    pub fn is_recursive(&self, rule: RuleId) -> bool {
        self.calls[rule].iter().any(|callee| self.component[*callee] == self.component[rule])
    }
}

/// One entry for each call.
fn callees(body: &Expr) -> Vec<RuleId> {
    let mut callees: Vec<RuleId> = Vec::new();
    body.walk(&mut |expr| {
        if let Kind::Call(call) = &expr.kind {
            callees.push(call.rule);
        }
    });
    callees
}
