//! A large `env` that tests read, and whose changes may be undone. Each change may then cost a clone.

use super::coverage::Coverage;
use super::doubt::{Doubt, Question};
use crate::diagnostic::{Diagnostic, Lint};
use crate::facts::{Facts, graph};
use crate::tree::{Expr, Grammar, Kind, RuleId, kinds};

const MESSAGE: &str = "this change to `env` may have to be undone, by a clone of all that it holds, which can take quadratic time\n\
    help: keep a list in a `peg_core::Stack`, and a set or a table in a `peg_core::Map`, whose clones take constant time";

struct Finder<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    coverage: &'a Coverage,
    /// The rules whose failure something may go on from.
    tried: Vec<RuleId>,
    /// The first change that may be undone.
    found: Option<&'a Expr>,
}

/// How a failure of an expression is handled.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Return {
    Never,
    AfterMismatch,
    AfterAnyFailure,
}

pub(super) fn check(grammar: &Grammar, facts: &Facts, coverage: &Coverage) -> Option<Doubt> {
    let subject = grammar.env.clone().filter(|_| !grammar.is_env_inert)?;
    let mut finder = Finder { grammar, facts, coverage, tried: Vec::new(), found: None };
    grammar.rules.iter().for_each(|rule| finder.visit(&rule.body, Return::Never));
    let tried = graph::reached(&facts.calls, std::mem::take(&mut finder.tried));
    let mut rules =
        grammar.rules.iter().zip(tried).filter(|(rule, _)| !rule.attributes.allowed.contains(&Lint::LargeEnv));
    let change = rules.find_map(|(rule, is_tried)| {
        finder.found = None;
        finder.visit(&rule.body, if is_tried { Return::AfterMismatch } else { Return::Never });
        finder.found
    })?;
    let warning = Diagnostic::new(&change.source, MESSAGE);
    Some(Doubt { lint: Lint::LargeEnv, warning, subject, question: Question::Collection })
}

impl<'a> Finder<'a> {
    fn visit(&mut self, expr: &'a Expr, outer: Return) {
        let parts = expr.children();
        if let (Kind::Call(call), true) = (&expr.kind, outer != Return::Never) {
            self.tried.push(call.rule);
        }
        if let Kind::Sequence(_) = expr.kind {
            return self.sequence(&parts, outer);
        }
        for (index, part) in parts.iter().enumerate() {
            if matches!(expr.kind, kinds!(Ahead, Not)) && self.coverage.writes_env(part) {
                self.found.get_or_insert(part);
            }
            let is_tried = matches!(expr.kind, kinds!(Optional, Repeat, Call))
                || (matches!(expr.kind, Kind::Choice(_)) && index + 1 < parts.len());
            let own = match () {
                () if matches!(expr.kind, Kind::Recover(..)) => Return::AfterAnyFailure,
                () if is_tried => Return::AfterMismatch,
                () => Return::Never,
            };
            self.visit(part, own.max(outer));
        }
    }

    fn sequence(&mut self, elements: &[&'a Expr], mut handling: Return) {
        let mut change = None;
        for element in elements {
            if matches!(element.kind, Kind::Cut) && handling == Return::AfterMismatch {
                handling = Return::Never;
            }
            if handling != Return::Never && self.facts.of(self.grammar, element).can_fail {
                self.found = self.found.or(change);
            }
            self.visit(element, handling);
            change = change.or_else(|| self.coverage.writes_env(element).then_some(*element));
        }
    }
}
