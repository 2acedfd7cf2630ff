//! What is true of each rule and expression on every input. The rules' facts are found once, as a
//! least fixed point.

mod blanks;
mod derive;
mod edge;
pub mod graph;
mod guards;
mod left;
mod shortest;

use std::collections::{BTreeMap, BTreeSet};

use crate::sets::ByteSet;
use crate::tree::{Expr, Grammar, Kind, RuleId};
use derive::Deriver;
use graph::Graph;
pub use guards::{units_within, white_space};
pub use left::LeftCall;

/// Whether an expression can match without consuming anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Emptiness {
    No,
    /// That depends on something out of sight: an import, an argument or a count in Rust.
    Maybe,
    /// Its form allows it. Lookaheads and tests are taken to be able to succeed.
    Yes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate fact")]
pub struct Fact {
    pub empty: Emptiness,
    /// Holds every first byte on which it may do more than mismatch or match nothing, leaving out
    /// what `left_params` add.
    pub first: ByteSet,
    /// The pattern parameters that may run at its start, and those that do so behind nothing but `Yes`.
    pub left_params: [u32; 2],
    /// If false, it never mismatches. It may still fail after a cut.
    pub can_fail: bool,
    /// If false, it never matches.
    pub can_match: bool,
    /// If false, it has no actions to run where its value is not read.
    pub acts: bool,
    /// If false, it leaves `env` as it was.
    pub touches_env: bool,
    /// If false, it leaves `env` as it was when it mismatches.
    pub fails_dirty: bool,
    /// If false, no `recover` in it logs an error.
    pub logs: bool,
    /// If false, only the pattern parameters of its rule can log one.
    logs_itself: bool,
}

impl Fact {
    /// Where the fixed point starts.
    const NEVER: Self = Self {
        empty: Emptiness::No,
        first: ByteSet::NONE,
        left_params: [0; 2],
        can_fail: false,
        can_match: false,
        acts: false,
        touches_env: false,
        fails_dirty: false,
        logs: false,
        logs_itself: false,
    };
    const EMPTY: Self = Self { empty: Emptiness::Yes, can_match: true, ..Self::NEVER };
    const OPAQUE: Self = Self {
        empty: Emptiness::Maybe,
        can_fail: true,
        acts: true,
        touches_env: true,
        fails_dirty: true,
        logs: true,
        logs_itself: true,
        ..Self::EMPTY
    };
    /// An argument that is no pattern.
    const VALUE: Self = Self { empty: Emptiness::Maybe, ..Self::EMPTY };

    fn item(first: ByteSet) -> Self {
        Self { first, can_fail: true, can_match: true, ..Self::NEVER }
    }

    /// What remains of a lookahead's operand: where it starts.
    fn peeked(self) -> Self {
        Self { first: self.first, left_params: self.left_params, ..Self::EMPTY }
    }

    /// The facts of the sequence `self next`.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        let reaches = |level: Emptiness, params: u32| if self.empty >= level { params } else { 0 };
        Self {
            empty: self.empty.min(next.empty),
            first: if self.empty == Emptiness::No { self.first } else { self.first.union(next.first) },
            left_params: [
                self.left_params[0] | reaches(Emptiness::Maybe, next.left_params[0]),
                self.left_params[1] | reaches(Emptiness::Yes, next.left_params[1]),
            ],
            can_match: self.can_match && next.can_match,
            fails_dirty: self.fails_dirty || next.fails_dirty || (self.touches_env && next.can_fail),
            ..self.join(next)
        }
    }

    /// The facts of the choice `self / next`.
    fn or(self, next: Self) -> Self {
        Self { can_fail: self.can_fail && next.can_fail, fails_dirty: next.fails_dirty, ..self.join(next) }
    }

    fn join(self, other: Self) -> Self {
        Self {
            empty: self.empty.max(other.empty),
            first: self.first.union(other.first),
            left_params: [self.left_params[0] | other.left_params[0], self.left_params[1] | other.left_params[1]],
            can_fail: self.can_fail || other.can_fail,
            can_match: self.can_match || other.can_match,
            acts: self.acts || other.acts,
            touches_env: self.touches_env || other.touches_env,
            fails_dirty: self.fails_dirty || other.fails_dirty,
            logs: self.logs || other.logs,
            logs_itself: self.logs_itself || other.logs_itself,
        }
    }

    /// The first bytes on which it is worth trying. On any other it mismatches without effect.
    pub fn viable(self) -> ByteSet {
        if self.empty == Emptiness::No && self.left_params[0] == 0 { self.first } else { ByteSet::ALL }
    }
}

/// A rule, and how empty each of its arguments is.
pub type Instance = (RuleId, Vec<Emptiness>);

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
        let order: Vec<RuleId> = graph::postorder(&calls, 0..calls.len());
        let rank: Vec<usize> = graph::ranks(&order);
        let mut all: Vec<Instance> = grammar
            .rules
            .iter()
            .enumerate()
            .map(|(id, rule)| (id, vec![Emptiness::Maybe; rule.params.len()]))
            .collect();
        let mut instances: BTreeMap<Instance, usize> = all.iter().cloned().zip(0..).collect();
        let mut facts: Vec<Fact> = vec![Fact::NEVER; all.len()];
        let mut readers: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); all.len()];
        // Sweeps go from callees to callers. A change against that direction waits for the next sweep.
        let mut pending: BTreeSet<(usize, usize, usize)> = (0..all.len()).map(|id| (0, rank[id], id)).collect();
        while let Some((sweep, position, current)) = pending.pop_first() {
            let (rule, args): Instance = all[current].clone();
            let mut lookup = |callee: RuleId, args: Vec<Emptiness>| {
                let instance: Instance = (callee, args);
                if !instances.contains_key(&instance) && all.len() < INSTANCES_PER_RULE * rank.len() {
                    pending.insert((sweep, rank[callee], all.len()));
                    instances.insert(instance.clone(), all.len());
                    all.push(instance.clone());
                    facts.push(Fact::NEVER);
                    readers.push(BTreeSet::new());
                }
                let index: usize = instances.get(&instance).copied().unwrap_or(callee);
                readers[index].insert(current);
                facts[index]
            };
            let derived: Fact = Deriver { grammar, args: &args, lookup: &mut lookup }.fact(&grammar.rules[rule].body);
            let fact: Fact = facts[current].join(derived);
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

    /// A rank for each rule, in which a recursive one is above those that it starts with.
    pub fn heights(&self, grammar: &Grammar) -> Vec<usize> {
        let left_callees = |id: usize| {
            let calls = if self.is_recursive(id) {
                self.left_calls(grammar, &(id, Vec::new()), Emptiness::Yes)
            } else {
                Vec::new()
            };
            calls.into_iter().map(|call| call.callee.0).collect()
        };
        let left: Graph = (0..grammar.rules.len()).map(left_callees).collect();
        graph::ranks(&graph::postorder(&left, self.order.iter().copied()))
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
