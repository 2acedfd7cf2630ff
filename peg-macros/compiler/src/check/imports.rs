//! Empty loops and left recursion that depend on whether an imported rule can match nothing.
//!
//! The macro cannot see an import, but the compiler can: each rule carries the answer as a constant.

use crate::diagnostic::{Diagnostic, Lint};
use crate::facts::graph::{self, Graph};
use crate::facts::{Emptiness, Facts, LeftCall};
use crate::tree::{Expr, Grammar, Kind, RuleId, kinds};

/// A condition follows no more calls than this. What it misses is caught when the parser runs.
const MOST_CALLS: usize = 32;

/// The diagnostic is an error if the condition holds.
pub struct Assertion {
    pub condition: Condition,
    pub diagnostic: Diagnostic,
}

pub enum Condition {
    MatchesEmpty(RuleId),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    fn first_import(&self) -> Option<RuleId> {
        match self {
            Self::MatchesEmpty(import) => Some(*import),
            Self::All(parts) | Self::Any(parts) => parts.iter().find_map(Self::first_import),
        }
    }
}

pub(super) fn assertions(grammar: &Grammar, facts: &Facts) -> Vec<Assertion> {
    let mut assertions: Vec<Assertion> = Vec::new();
    if grammar.rules.iter().all(|rule| rule.import.is_none()) {
        return assertions;
    }
    let mut assert = |parts: Vec<&Expr>, at: &Expr, message: &dyn Fn(String) -> String| {
        let mut calls_left = MOST_CALLS;
        let condition = Condition::All(
            parts.into_iter().map(|part| matches_empty(grammar, facts, part, &mut calls_left)).collect(),
        );
        if let Some(import) = condition.first_import() {
            assertions.push(Assertion {
                condition,
                diagnostic: Diagnostic::new(&at.source, message(grammar.rules[import].label())),
            });
        }
    };
    let left: Vec<Vec<LeftCall<'_>>> =
        (0..grammar.rules.len()).map(|id| facts.left_calls(grammar, &(id, Vec::new()), Emptiness::Maybe)).collect();
    let edges: Graph = left.iter().map(|calls| calls.iter().map(|call| call.callee.0).collect()).collect();
    let component = graph::components(&edges);
    let is_sure = |call: &LeftCall<'_>| {
        call.through.is_empty() && call.prefix.iter().all(|part| facts.of(grammar, part).empty == Emptiness::Yes)
    };
    let sure_edges: Graph = left
        .iter()
        .map(|calls| calls.iter().filter(|call| is_sure(call)).map(|call| call.callee.0).collect())
        .collect();
    for (id, rule) in grammar.rules.iter().enumerate().filter(|(_, rule)| !rule.broken) {
        for call in left[id].iter().filter(|call| component[call.callee.0] == component[id] && call.through.is_empty())
        {
            if graph::postorder(&sure_edges, [call.callee.0]).contains(&id) {
                let name = &rule.name;
                assert(call.prefix.clone(), call.call, &|import| {
                    format!("`{name}` is left-recursive: the imported `{import}` before this call can match nothing")
                });
            }
        }
        rule.body.walk(&mut |expr| {
            if matches!(&expr.kind, Kind::Repeat(repeat) if repeat.is_unbounded())
                && !rule.attributes.allowed.contains(&Lint::EmptyLoop)
            {
                assert(expr.children(), expr, &|import| {
                    format!("this loop would never end: the imported `{import}` can match nothing")
                });
            }
        });
    }
    assertions
}

/// A condition under which `expr` can match nothing. It errs towards false.
fn matches_empty(grammar: &Grammar, facts: &Facts, expr: &Expr, calls_left: &mut usize) -> Condition {
    let never = Condition::Any(Vec::new());
    match facts.of(grammar, expr).empty {
        Emptiness::Yes => return Condition::All(Vec::new()),
        Emptiness::No => return never,
        Emptiness::Maybe => {}
    }
    let parts = |calls_left: &mut usize| {
        expr.children().into_iter().map(|part| matches_empty(grammar, facts, part, calls_left)).collect()
    };
    match &expr.kind {
        Kind::Call(call)
            if call.args.is_empty() && call.generics.is_none() && grammar.rules[call.rule].import.is_some() =>
        {
            Condition::MatchesEmpty(call.rule)
        }
        Kind::Call(call) if *calls_left > 0 => {
            *calls_left -= 1;
            matches_empty(grammar, facts, &grammar.rules[call.rule].body, calls_left)
        }
        kinds!(Call, Param, Unknown, Within, At) => never,
        Kind::Repeat(repeat) if repeat.least().is_none() => never,
        Kind::Choice(_) | Kind::Recover(..) => Condition::Any(parts(calls_left)),
        kinds!(
            Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Eof, Position, Fail, Spanned, Memo, Slice,
            Inside, Action, Test, Capture, Optional, Repeat, Ahead, Not, Cut, Bind, Sequence, Climb, Operand, Operator,
            Keyword, Padded, Run, Merged, Words
        ) => Condition::All(parts(calls_left)),
    }
}
