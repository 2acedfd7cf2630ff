//! Actions and `$` forms whose values nothing reads, above all in a fold that forgets its `:name`.

use std::collections::BTreeSet;

use super::purity::only_makes_value;
use crate::diagnostic::{Lint, Report};
use crate::resolve::children_read;
use crate::tree::{
    Action, Attributes, Binder, Capture, Expr, Grammar, Kind, LostFold, Mention, Param, Rule, Variable, VariableId,
    kinds,
};

pub(super) fn check(grammar: &mut Grammar, doubtful: &[bool], report: &mut Report) {
    let reads: Vec<Vec<bool>> =
        grammar.rules.iter().map(|rule| rule.params.iter().map(Param::is_read).collect()).collect();
    for (rule, _) in grammar.rules.iter_mut().zip(doubtful).filter(|(_, doubtful)| !**doubtful) {
        if !rule.attributes.named.contains(&Lint::UnusedValue) {
            let is_read = rule.yields_value();
            let Rule { body, variables, attributes, .. } = rule;
            Search { reads: &reads, variables, attributes, report }.visit(body, is_read, &BTreeSet::new());
        }
    }
}

struct Search<'a> {
    /// For each parameter of each rule, whether its value is read.
    reads: &'a [Vec<bool>],
    variables: &'a [Variable],
    attributes: &'a Attributes,
    report: &'a mut Report,
}

impl Search<'_> {
    /// `totals` are the variables that the innermost loop or option could fold into.
    fn visit(&mut self, expr: &mut Expr, is_read: bool, totals: &BTreeSet<VariableId>) {
        if !is_read {
            self.misbound(expr, totals);
        }
        // A binding that nothing reads has a warning of its own, and `:_` says that the value may go.
        let is_read = is_read || matches!(expr.kind, kinds!(Bind, Climb)) || expr.source.is_followed_by(':');
        if !is_read {
            self.unread(expr, totals);
        }
        let own = matches!(expr.kind, kinds!(Repeat, Optional)).then(|| self.totals(expr));
        let reads = children_read(expr, is_read, &|rule, index| self.reads[rule][index]);
        for (child, is_read) in expr.children_mut().into_iter().zip(reads) {
            self.visit(child, is_read, own.as_ref().unwrap_or(totals));
        }
    }

    /// The variables that are bound before `repeated`, read inside it and elsewhere, and not updated in it.
    fn totals(&self, repeated: &Expr) -> BTreeSet<VariableId> {
        let mut uses: Vec<VariableId> = Vec::new();
        let mut bound: Vec<VariableId> = Vec::new();
        repeated.walk(&mut |expr| {
            uses.extend(
                expr.codes().into_iter().flat_map(|code| &code.mentions).filter_map(|mention| mention.variable),
            );
            bound.extend(expr.binders().iter().filter_map(|binder| binder.variable));
        });
        let is_total = |id: &VariableId| {
            !bound.contains(id) && uses.iter().filter(|used| *used == id).count() < self.variables[*id].uses
        };
        uses.iter().copied().filter(is_total).collect()
    }

    /// A fold that binds its result to a name that nothing reads.
    fn misbound(&mut self, expr: &Expr, totals: &BTreeSet<VariableId>) {
        let Kind::Bind(inner, target) = &expr.kind else { return };
        let is_unread =
            |binder: &&Binder| binder.variable.is_none() && !binder.optional && !binder.name.starts_with('_');
        if let Kind::Action(_, code) = &inner.kind
            && target.whole().as_ref().is_some_and(is_unread)
            && let Some(total) = code.mentions.iter().find(|mention| is_among(mention, totals))
            && is_pure(inner)
        {
            self.report.refuse(Lint::UnusedValue, &[], &expr.source, lost_fold(inner, total));
        }
    }

    fn unread(&mut self, expr: &mut Expr, totals: &BTreeSet<VariableId>) {
        let text = expr.source.brief();
        let allowed = &self.attributes.allowed;
        if let (Kind::Capture(Capture::Symbol, _), None) = (&expr.kind, &self.attributes.spaced) {
            let message = format!(
                "nothing reads the symbol that `{text}` makes\nhelp: remove the `$`, or bind its value, as in `$:name`"
            );
            return self.report.warn(Lint::UnusedValue, allowed, &expr.source, message);
        }
        let Kind::Action(_, code) = &expr.kind else { return };
        let is_pure = is_pure(expr);
        // Code with effects may well be there for what it does to `env` or to a parameter.
        let is_local = |mention: &Mention| mention.variable.is_some_and(|id| self.variables[id].param.is_none());
        let could_update =
            |mention: &&Mention| is_among(mention, totals) && (is_pure || (code.env.is_none() && is_local(mention)));
        let updated: Vec<&Mention> = code.mentions.iter().filter(could_update).collect();
        let Some(first) = updated.first() else {
            if is_pure {
                let message = format!(
                    "nothing reads the value of `{text}`\nhelp: bind it, as in `{}:name`, or remove it. A sequence yields only its last value",
                    expr.source.line()
                );
                self.report.warn(Lint::UnusedValue, allowed, &expr.source, message);
            }
            return;
        };
        let mut fold = LostFold { name: first.name.clone(), errors: Vec::new(), warning: None };
        if is_pure {
            self.report.refuse(Lint::UnusedValue, &[], &expr.source, lost_fold(expr, first));
        } else {
            let error = |total: &&Mention| (total.name.clone(), Lint::UnusedValue.refusal(&lost_fold(expr, total)));
            fold.errors = updated.iter().map(error).collect();
            let message = format!(
                "nothing reads the value of `{text}`, and `{}` keeps its first value\nhelp: bind it, or write `{}:_` if only its effect counts",
                first.ident,
                expr.source.line()
            );
            fold.warning = (!allowed.contains(&Lint::UnusedValue)).then(|| Lint::UnusedValue.note(&message));
        }
        if let Kind::Action(_, code) = &mut expr.kind {
            code.lost_fold = Some(fold);
        }
    }
}

fn is_among(mention: &Mention, totals: &BTreeSet<VariableId>) -> bool {
    mention.variable.is_some_and(|id| totals.contains(&id))
}

fn is_pure(action: &Expr) -> bool {
    matches!(&action.kind, Kind::Action(Action::Datum(_), _))
        || matches!(&action.kind, Kind::Action(Action::Block, code) if only_makes_value(&code.tokens))
}

fn lost_fold(action: &Expr, total: &Mention) -> String {
    let (brief, whole, name) = (action.source.brief(), action.source.line(), &total.ident);
    format!(
        "nothing reads the value of `{brief}`, so `{name}` keeps its first value\nhelp: to update it, write `{whole}:{name}`"
    )
}
