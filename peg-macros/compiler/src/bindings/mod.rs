//! How each bound value gets to its uses.

mod influence;
mod liveness;
mod storage;

pub use storage::{bound_in, exposed_in, mentions_in};

use proc_macro2::{Ident, Span};

use crate::diagnostic::Report;
use crate::facts::Facts;
use crate::resolve::{children_read, connect};
use crate::source::Source;
use crate::tree::{Binder, Expr, Grammar, Kind, Rule, RuleId, Variable};

/// Decides for each binding where it is kept, and for each use whether it moves or clones.
pub fn plan(grammar: &mut Grammar, facts: &Facts) {
    let has_bindings =
        |rule: &Rule| !rule.broken && (rule.has_value_params() || rule.body.any(&|expr| !expr.binders().is_empty()));
    let planned: Vec<RuleId> = (0..grammar.rules.len()).filter(|id| has_bindings(&grammar.rules[*id])).collect();
    for &id in &planned {
        let rule = &mut grammar.rules[id];
        read_bound_results(rule);
        connect(rule, &mut Report::default());
        rule.body.walk(&mut |expr| storage::demand_across_modes(expr, &mut rule.variables));
    }
    influence::mark(grammar, facts);
    for id in planned {
        let rule = &mut grammar.rules[id];
        storage::classify(rule);
        let placeholder = rule.body.sibling(Kind::Unknown);
        let mut body = std::mem::replace(&mut rule.body, placeholder);
        let mut variables = std::mem::take(&mut rule.variables);
        liveness::analyse(&mut body, &mut variables, &|expr| facts.of(grammar, expr).can_fail);
        (grammar.rules[id].body, grammar.rules[id].variables) = (body, variables);
    }
}

/// Where the value of `e:name` is read too, adds `$name` at the end of its sequence. From then on a
/// binding yields nothing, and each value has one owner.
fn read_bound_results(rule: &mut Rule) {
    fn visit(expr: &mut Expr, read: bool, variables: &[Variable]) {
        let index = expr.elements().iter().rposition(Expr::has_value).filter(|_| read);
        let whole = |source: &Source| Binder::new(&Ident::new("__whole", Span::mixed_site().located_at(source.span())));
        // What follows the value may fail, and abandon it.
        if let Some([result, _, ..]) = index.map(|index| &mut expr.elements_mut()[index..])
            && !matches!(result.kind, Kind::Bind(..))
            && storage::takes_earlier_values(result, variables)
        {
            let whole = whole(&result.source);
            result.wrap(|result| result.bound_to(&whole).kind);
        }
        let result = index.map(|index| &mut expr.elements_mut()[index]);
        if let Some(Expr { kind: Kind::Bind(inner, target), source, .. }) = result {
            // A tuple pattern takes its value apart, so the whole needs a name of its own.
            let whole: Binder = target.whole().cloned().unwrap_or_else(|| {
                let whole = whole(source);
                inner.wrap(|inner| inner.bound_to(&whole).kind);
                whole
            });
            let variable = Expr::variable(&whole, source.clone());
            expr.wrap(|bound| Kind::Sequence(bound.into_elements().into_iter().chain([variable]).collect()));
        }
        let reads =
            if matches!(expr.kind, Kind::Bind(..)) { vec![true] } else { children_read(expr, read, &|_, _| true) };
        expr.children_mut().into_iter().zip(reads).for_each(|(child, read)| visit(child, read, variables));
    }
    let read = rule.yields_value();
    visit(&mut rule.body, read, &rule.variables);
}
