//! Actions and `$` forms whose values nothing reads, above all in a fold that forgets its `:name`.

use super::purity::only_makes_value;
use crate::diagnostic::{Lint, Report};
use crate::ordered::Set;
use crate::resolve::children_read;
use crate::tree::{Action, Capture, Expr, Grammar, Kind, LostFold, Param, Rule, Variable, VariableId, kinds};

pub(super) fn check(grammar: &mut Grammar, doubtful: &[bool], report: &mut Report) {
    let reads: Vec<Vec<bool>> =
        grammar.rules.iter().map(|rule| rule.params.iter().map(Param::is_read).collect()).collect();
    for (rule, _) in grammar.rules.iter_mut().zip(doubtful).filter(|(_, doubtful)| !**doubtful) {
        if !rule.attributes.allowed.contains(&Lint::UnusedValue) {
            let is_read: bool = rule.yields_value();
            let Rule { body, variables, attributes, .. } = rule;
            Search { reads: &reads, variables, is_spaced: attributes.spaced.is_some(), report }.visit(
                body,
                is_read,
                &Set::new(),
            );
        }
    }
}

struct Search<'a> {
    /// For each parameter of each rule, whether its value is read.
    reads: &'a [Vec<bool>],
    variables: &'a [Variable],
    is_spaced: bool,
    report: &'a mut Report,
}

impl Search<'_> {
    /// `totals` are the variables that the innermost loop or option could fold into.
    fn visit(&mut self, expr: &mut Expr, is_read: bool, totals: &Set<VariableId>) {
        // A binding that nothing reads has a warning of its own, and `:_` says that the value may go.
        let is_read: bool = is_read || matches!(expr.kind, kinds!(Bind, Climb)) || expr.source.is_followed_by(':');
        if !is_read {
            self.unread(expr, totals);
        }
        let own: Option<Set<VariableId>> = matches!(expr.kind, kinds!(Repeat, Optional)).then(|| self.totals(expr));
        let reads: Vec<bool> = children_read(expr, is_read, &|rule, index| self.reads[rule][index]);
        for (child, is_read) in expr.children_mut().into_iter().zip(reads) {
            self.visit(child, is_read, own.as_ref().unwrap_or(totals));
        }
    }

    /// The variables that are bound before `repeated`, read inside it and elsewhere, and not updated in it.
    fn totals(&self, repeated: &Expr) -> Set<VariableId> {
        let (mut uses, mut bound): (Vec<VariableId>, Vec<VariableId>) = (Vec::new(), Vec::new());
        repeated.walk(&mut |expr| {
            uses.extend(
                expr.codes().into_iter().flat_map(|code| &code.mentions).filter_map(|mention| mention.variable),
            );
            bound.extend(expr.binders().iter().filter_map(|binder| binder.variable));
        });
        let is_total = |id: &VariableId| {
            let variable: &Variable = &self.variables[*id];
            variable.param.is_none()
                && !bound.contains(id)
                && uses.iter().filter(|used| *used == id).count() < variable.uses
        };
        uses.iter().copied().filter(is_total).collect()
    }

    fn unread(&mut self, expr: &mut Expr, totals: &Set<VariableId>) {
        let text: String = expr.source.brief();
        if let (Kind::Capture(Capture::Symbol, _), false) = (&expr.kind, self.is_spaced) {
            let message: String = format!(
                "nothing reads the symbol that `{text}` makes\nhelp: remove the `$`, or bind its value, as in `$:name`"
            );
            return self.report.warn(Lint::UnusedValue, &[], &expr.source, message);
        }
        let Kind::Action(action, code) = &mut expr.kind else { return };
        let is_pure: bool = match action {
            Action::Datum(_) => true,
            Action::Block => only_makes_value(&code.tokens),
            Action::Try => false,
        };
        let total = code.mentions.iter().find(|mention| mention.variable.is_some_and(|id| totals.contains(&id)));
        let message: String = match total.map(|mention| &mention.ident) {
            Some(name) => format!(
                "nothing reads the value of `{text}`, so `{name}` keeps its first value\nhelp: to update it, write `{text}:{name}`"
            ),
            None => format!(
                "nothing reads the value of `{text}`\nhelp: bind it, as in `{text}:name`, or remove it. A sequence yields only its last value"
            ),
        };
        if let Some(total) = total.filter(|_| is_pure || code.env.is_none()) {
            code.lost_fold = Some(LostFold {
                name: total.name.clone(),
                warning: (!is_pure).then(|| Lint::UnusedValue.note(&message)),
            });
        }
        if is_pure {
            self.report.warn(Lint::UnusedValue, &[], &expr.source, message);
        }
    }
}
