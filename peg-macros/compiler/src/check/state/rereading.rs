//! Recursion that reads its input twice at each level, where the memo table cannot cover it.
//!
//! It is reported only if two ways on from a fork are seen to read the same input up to the same recursive call.

use std::collections::BTreeSet;

use proc_macro2::Span;
use quote::ToTokens;
use syn::Type;
use syn::visit::{self, Visit};

use super::coverage::{Coverage, varying_params};
use super::doubt::{Doubt, Question};
use super::thread::{Place, Thread};
use super::twins::{Meeting, Twins};
use crate::check::quoted;
use crate::diagnostic::{Diagnostic, Lint, Report};
use crate::facts::Facts;
use crate::source::Source;
use crate::tree::{Grammar, Kind, Rule, RuleId, kinds};

/// How many calls deep a rule's forks are looked for. What follows a callee's fork may lie in its caller.
const DEEPEST: usize = 2;

pub(super) fn check(grammar: &Grammar, facts: &Facts, coverage: &Coverage, report: &mut Report) -> Vec<Doubt> {
    let roots: Vec<RuleId> = (0..grammar.rules.len()).filter(|id| coverage.may_blow_up(*id)).collect();
    if roots.is_empty() {
        return Vec::new();
    }
    let mut finder =
        Finder { twins: Twins::new(grammar, facts, coverage), reported: BTreeSet::new(), doubts: Vec::new(), report };
    // Each rule's own forks come first, so that one that a caller sees too is reported where it is.
    for depth in [0, DEEPEST] {
        for &root in &roots {
            finder.twins.root = root;
            finder.visit(&Place::body(grammar, root), &Thread::default(), depth);
        }
    }
    finder.doubts
}

struct Finder<'a, 'r> {
    twins: Twins<'a>,
    /// The rules that are read twice. One `memo` cures all the forks that lead to one.
    reported: BTreeSet<RuleId>,
    doubts: Vec<Doubt>,
    report: &'r mut Report,
}

impl<'a> Finder<'a, '_> {
    /// Looks for forks in `place`, which `rest` follows.
    fn visit(&mut self, place: &Place<'a>, rest: &Thread<'a>, depth: usize) {
        if !self.twins.spend() {
            return;
        }
        let parts = place.parts();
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
                let is_lookahead = matches!(place.expr.kind, kinds!(Ahead, Not));
                if self.twins.may_recurse(&parts[0]) {
                    for tried in Thread::tries(place) {
                        self.fork(place, tried, (None, rest.clone()), is_lookahead);
                    }
                }
                self.visit(&parts[0], &if is_lookahead { Thread::default() } else { rest.clone() }, depth);
            }
            kinds!(Call, Param) => {
                let inside = self.twins.enter(place).filter(|_| depth > 0 && self.twins.may_recurse(place));
                inside.inspect(|inside| self.visit(inside, rest, depth - 1));
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Eof, Position, Fail, Spanned, Memo,
                Slice, Inside, Within, At, Action, Test, Capture, Cut, Bind, Climb, Operand, Operator, Keyword, Padded,
                Run, Merged, Words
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
        let grammar = self.twins.grammar;
        let concerned = [at.rule, self.twins.root, meeting.rule];
        let is_allowed =
            concerned.iter().any(|id| grammar.rules[*id].attributes.allowed.contains(&Lint::ExponentialTime));
        if !self.reported.insert(meeting.rule) || is_allowed {
            return;
        }
        let (rule, lint) = (&grammar.rules[meeting.rule], Lint::ExponentialTime);
        let later = later.map_or_else(|| "what follows it".to_string(), |later| quoted(grammar, later.expr));
        let warn = |note: String, derives: Option<String>| {
            let message = format!(
                "this can take exponential time: {} and {later} both read `{}` at one place, at each level of nesting\n\
                 note: {note}\nhelp: {}{}",
                quoted(grammar, at.expr),
                rule.label(),
                derives.map(|derives| format!("{derives}; otherwise ")).unwrap_or_default(),
                remedy(rule, &meeting),
            );
            Diagnostic::new(&at.expr.source, message)
        };
        for (param, written) in varying_params(rule) {
            let note =
                format!("tests read the parameter `{}`, whose values the memo table cannot tell apart", param.name);
            let mut found = Mentions { rule, is_generic: false, borrows: false };
            found.visit_type(written);
            if found.is_generic {
                self.report.warnings.push((lint, warn(note, None)));
                continue;
            }
            let lifetimes = if found.borrows { ", and write its lifetime as `'input` or `'static`" } else { "" };
            let question = if found.borrows { Question::Exact } else { Question::Plain };
            let warning = warn(note, Some(derives(written) + lifetimes));
            self.doubts.push(Doubt { lint, warning, subject: written.clone(), question });
        }
        if let Some(env) = grammar.env.as_ref().filter(|_| meeting.writes_env || meeting.follows_write) {
            let note = format!("`{}` changes `env`, whose states the memo table cannot tell apart", rule.label());
            let warning = warn(note, Some(derives(env)));
            self.doubts.push(Doubt { lint, warning, subject: env.clone(), question: Question::PlainEnv });
        }
    }
}

/// What a parameter's type has of its rule's own.
struct Mentions<'a> {
    rule: &'a Rule,
    is_generic: bool,
    borrows: bool,
}

impl Visit<'_> for Mentions<'_> {
    fn visit_type(&mut self, written: &Type) {
        self.is_generic |= matches!(written, Type::ImplTrait(_));
        self.borrows |= matches!(written, Type::Reference(reference) if reference.lifetime.is_none());
        visit::visit_type(self, written);
    }

    fn visit_lifetime(&mut self, lifetime: &syn::Lifetime) {
        self.borrows |= lifetime.ident != "input" && lifetime.ident != "static";
    }

    fn visit_ident(&mut self, name: &syn::Ident) {
        let generics = &self.rule.generics;
        self.is_generic |= generics.type_params().any(|param| param.ident == *name)
            || generics.const_params().any(|param| param.ident == *name);
    }
}

fn derives(written: &Type) -> String {
    let written = Source::new(written.to_token_stream(), Span::call_site()).line();
    format!("if `{written}` is small and owns no memory, derive `Clone` and `PartialEq` for it")
}

fn remedy(rule: &Rule, meeting: &Meeting) -> String {
    if meeting.follows_write {
        "write the common start once, as in `a (b / c)`: `memo` cannot help, as `env` is changed before the call"
            .to_string()
    } else if rule.has_pattern_params() || rule.is_table() {
        format!("put `memo(…)` around both calls of `{}`", rule.label())
    } else {
        format!("put `memo` around its body: `{} memo(…);`", rule.source.before(&rule.body.source).line())
    }
}
