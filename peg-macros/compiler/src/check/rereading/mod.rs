//! Recursion that reads its input twice at each level, where the memo table cannot cover it.
//!
//! It is reported only if two ways on from a fork are seen to read the same input up to the same recursive call.

mod coverage;
mod thread;
mod twins;

use std::collections::BTreeSet;

use super::quoted;
use crate::diagnostic::{Lint, Report};
use crate::facts::Facts;
use crate::tree::{Expr, Grammar, Kind, Rule, RuleId, kinds};
use coverage::Coverage;
use thread::{Place, Thread};
use twins::{Meeting, Twins};

/// How many calls deep a rule's forks are looked for. What follows a callee's fork may lie in its caller.
const DEEPEST: usize = 2;

/// Runs after common prefixes have been taken out, since those are read once.
pub fn check(grammar: &Grammar, facts: &Facts, report: &mut Report) {
    if !report.errors.is_empty() {
        return;
    }
    let coverage: Coverage = Coverage::new(grammar, facts);
    let roots: Vec<RuleId> = (0..grammar.rules.len()).filter(|id| coverage.may_blow_up(*id)).collect();
    if roots.is_empty() {
        return;
    }
    let mut finder = Finder { twins: Twins::new(grammar, facts, &coverage), reported: BTreeSet::new(), report };
    // Each rule's own forks come first, so that one that a caller sees too is reported where it is.
    for depth in [0, DEEPEST] {
        for &root in &roots {
            finder.twins.root = root;
            finder.visit(&Place::body(grammar, root), &Thread::default(), depth);
        }
    }
}

struct Finder<'a, 'r> {
    twins: Twins<'a>,
    /// The rules that are read twice. One `memo` cures all the forks that lead to one.
    reported: BTreeSet<RuleId>,
    report: &'r mut Report,
}

impl<'a> Finder<'a, '_> {
    /// Looks for forks in `place`, which `rest` follows.
    fn visit(&mut self, place: &Place<'a>, rest: &Thread<'a>, depth: usize) {
        if !self.twins.spend() {
            return;
        }
        let parts: Vec<Place<'a>> = place.parts();
        match &place.expr.kind {
            Kind::Sequence(_) => {
                parts.iter().rev().fold(rest.clone(), |rest, part| {
                    self.visit(part, &rest, depth);
                    rest.after(part.clone())
                });
            }
            Kind::Choice(_) | Kind::Recover(..) => {
                let recursive: Vec<&Place<'a>> = parts.iter().filter(|part| self.twins.may_recurse(part)).collect();
                for (index, first) in recursive.iter().enumerate() {
                    for second in &recursive[index + 1..] {
                        self.fork(
                            first,
                            Thread::default().after((*first).clone()),
                            (Some(second), rest.after((*second).clone())),
                            false,
                        );
                    }
                }
                for part in &parts {
                    self.visit(part, rest, depth);
                }
            }
            kinds!(Optional, Repeat, Ahead, Not) => {
                let is_lookahead: bool = matches!(place.expr.kind, kinds!(Ahead, Not));
                if self.twins.may_recurse(&parts[0]) {
                    for tried in Thread::tries(place) {
                        self.fork(place, tried, (None, rest.clone()), is_lookahead);
                    }
                }
                self.visit(&parts[0], &if is_lookahead { Thread::default() } else { rest.clone() }, depth);
            }
            kinds!(Call, Param) => {
                let inside: Option<Place<'a>> =
                    self.twins.enter(place).filter(|_| depth > 0 && self.twins.may_recurse(place));
                inside.inspect(|inside| self.visit(inside, rest, depth - 1));
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Eof, Position, Fail, Spanned, Memo, Slice,
                Inside, Action, Test, Capture, Cut, Bind, Climb, Operand, Operator, Keyword, Padded, Run, Merged,
                Words
            ) => parts.iter().for_each(|part| self.visit(part, rest, depth)),
        }
    }

    fn fork(
        &mut self,
        at: &Place<'a>,
        first: Thread<'a>,
        (later, second): (Option<&Place<'a>>, Thread<'a>),
        is_lookahead: bool,
    ) {
        let Some(meeting) = self.twins.meet(first, second, is_lookahead) else { return };
        let grammar: &Grammar = self.twins.grammar;
        if self.reported.insert(meeting.rule) {
            let concerned: [RuleId; 3] = [at.rule, self.twins.root, meeting.rule];
            let allowed: Vec<Lint> =
                concerned.iter().flat_map(|id| grammar.rules[*id].attributes.allowed.clone()).collect();
            let message: String = explain(grammar, at.expr, later.map(|later| later.expr), &meeting);
            self.report.warn(Lint::ExponentialTime, &allowed, &at.expr.source, message);
        }
    }
}

fn explain(grammar: &Grammar, first: &Expr, later: Option<&Expr>, meeting: &Meeting) -> String {
    let rule: &Rule = &grammar.rules[meeting.rule];
    let (name, first): (String, String) = (rule.label(), quoted(grammar, first));
    let later: String = later.map_or_else(|| "what follows it".to_string(), |later| quoted(grammar, later));
    let reason: &str = match () {
        () if rule.has_value_params() => "has value parameters",
        () if meeting.writes_env => "changes `env`",
        () => "is given a pattern that uses bindings",
    };
    let help: String = if meeting.follows_write {
        "`env` is changed before the call, so `memo` cannot help: write the common start once, as in `a (b / c)`"
            .to_string()
    } else if rule.has_pattern_params() || rule.body.any(&|expr| matches!(expr.kind, Kind::Climb(_))) {
        format!("put `memo(…)` around both calls of `{name}`")
    } else {
        format!("put `memo` around its body: `{} memo(…);`", rule.source.before(&rule.body.source).line())
    };
    format!(
        "this can take exponential time: {first} and {later} both read `{name}` at one place, at each level of nesting\n\
         note: `{name}` {reason}, so it is not memoised by itself\nhelp: {help}"
    )
}
