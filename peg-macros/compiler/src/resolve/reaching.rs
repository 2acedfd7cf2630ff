//! Reaching definitions: which bindings reach which uses.
//!
//! Bindings of one name that reach a common use form one variable. The others are separate
//! variables, and may have different types.

use std::collections::{BTreeMap, BTreeSet};

use syn::ext::IdentExt;

use crate::diagnostic::{Lint, Report};
use crate::spelling::nearest;
use crate::tree::{Action, Binder, Expr, Kind, Mention, Region, Repeat, Rule, Variable, VariableId, kinds};

/// A binding, or a point where several paths' bindings meet.
struct Node {
    /// The nodes that meet here.
    joined: Vec<usize>,
    born: usize,
    variable: Option<VariableId>,
}

/// The node that each name stands for. `None` if only some paths have bound it.
type Scope = BTreeMap<String, Option<usize>>;

struct Connector<'a> {
    nodes: Vec<Node>,
    used: Vec<usize>,
    clock: usize,
    /// Every name that the rule binds anywhere.
    names: BTreeSet<String>,
    report: &'a mut Report,
}

/// Finds the variables of `rule`, and reports the bindings and uses that do not connect.
pub fn connect(rule: &mut Rule, report: &mut Report) {
    let mut connector =
        Connector { nodes: Vec::new(), used: Vec::new(), clock: 0, names: bound_names(&rule.body), report };
    let values = rule.params.iter().enumerate().filter(|(_, param)| !param.is_pattern());
    let params: Vec<(usize, usize)> = values.map(|(index, _)| (index, connector.add(Vec::new()))).collect();
    let mut scope: Scope =
        params.iter().map(|(index, node)| (rule.params[*index].name.unraw().to_string(), Some(*node))).collect();
    connector.flow(&mut rule.body, &mut scope);

    let mut variables = vec![Variable { from_patterns: true, ..Variable::default() }; connector.number_variables()];
    let Connector { nodes, report, .. } = connector;
    for (index, node) in params {
        if let Some(variable) = nodes[node].variable {
            variables[variable] = Variable { param: Some(index), bindings: 1, ..Variable::default() };
        }
    }
    let allowed = &rule.attributes.allowed;
    rule.body.walk_mut(&mut |expr| {
        let is_pattern = matches!(expr.kind, Kind::Item(_));
        let is_tuple = matches!(&expr.kind, Kind::Bind(_, target) if target.whole().is_none());
        expr.region.exports = expr.region.exports.iter().filter_map(|node| nodes[*node].variable).collect();
        for mention in expr.codes_mut().into_iter().flat_map(|code| &mut code.mentions) {
            mention.variable = mention.variable.and_then(|node| nodes[node].variable);
            mention.variable.inspect(|variable| variables[*variable].uses += 1);
        }
        for binder in expr.binders_mut() {
            binder.variable = binder.variable.and_then(|node| nodes[node].variable);
            if let Some(variable) = binder.variable {
                variables[variable].bindings += 1;
                variables[variable].from_patterns &= is_pattern;
            } else if !binder.optional && !binder.name.starts_with('_') {
                let name = binder.ident.unraw();
                let help = if is_pattern || is_tuple {
                    format!("write `_` or `_{name}`")
                } else {
                    format!("remove `:{name}`, or use it in an action or as `${name}`")
                };
                report.warn(
                    Lint::UnusedBinding,
                    allowed,
                    binder.ident.span(),
                    format!("nothing reads this binding of `{name}`\nhelp: {help}"),
                );
            }
        }
    });
    rule.variables = variables;
}

fn bound_names(expr: &Expr) -> BTreeSet<String> {
    let mut names: BTreeSet<String> = BTreeSet::new();
    expr.walk(&mut |expr| names.extend(expr.binders().iter().map(|binder| binder.name.clone())));
    names
}

impl Connector<'_> {
    fn add(&mut self, joined: Vec<usize>) -> usize {
        self.clock += 1;
        let born = joined.iter().map(|node| self.nodes[*node].born).min().unwrap_or(self.clock);
        self.nodes.push(Node { joined, born, variable: None });
        self.nodes.len() - 1
    }

    /// Gives one number to all the nodes that are connected through uses. Returns how many there are.
    fn number_variables(&mut self) -> usize {
        let mut neighbours: Vec<Option<Vec<usize>>> = vec![None; self.nodes.len()];
        let mut pending = self.used.clone();
        let mut seen: BTreeSet<usize> = BTreeSet::new();
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                neighbours[node].get_or_insert_default().extend(&self.nodes[node].joined);
                for &joined in &self.nodes[node].joined {
                    neighbours[joined].get_or_insert_default().push(node);
                    pending.push(joined);
                }
            }
        }
        let mut count = 0;
        for first in seen {
            let is_new = neighbours[first].is_some();
            pending.push(first);
            while let Some(node) = pending.pop() {
                if let Some(next) = neighbours[node].take() {
                    self.nodes[node].variable = Some(count);
                    pending.extend(next);
                }
            }
            count += usize::from(is_new);
        }
        count
    }

    fn flow(&mut self, expr: &mut Expr, scope: &mut Scope) {
        self.clock += 1;
        expr.region = Region { start: self.clock, ..Region::default() };
        let is_datum = matches!(expr.kind, Kind::Action(Action::Datum(_), _));
        for code in expr.codes_mut() {
            code.mentions.retain_mut(|mention| self.mention(mention, scope, is_datum));
        }
        match &mut expr.kind {
            Kind::Choice(alternatives) => self.branches(alternatives.iter_mut().collect(), None, scope),
            Kind::Recover(parser, skip) => self.branches(vec![parser, skip], None, scope),
            Kind::Optional(inner) => self.branches(vec![inner], Some(scope.clone()), scope),
            Kind::Repeat(repeat) => self.repeat(repeat, scope),
            Kind::Ahead(inner) => self.sealed(inner, scope, true),
            Kind::Not(_) | Kind::Call(_) => {
                expr.children_mut().into_iter().for_each(|inner| self.sealed(inner, scope, false));
            }
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Param, Eof, Position, Fail,
                Spanned, Memo, Slice, Inside, Within, At, Action, Test, Capture, Cut, Bind, Sequence, Climb, Operand,
                Operator, Keyword, Padded, Run, Merged, Words
            ) => expr.children_mut().into_iter().for_each(|child| self.flow(child, scope)),
        }
        for binder in expr.binders_mut() {
            self.bind(binder, scope);
        }
    }

    fn bind(&mut self, binder: &mut Binder, scope: &mut Scope) {
        binder.variable = Some(self.add(Vec::new()));
        scope.insert(binder.name.clone(), binder.variable);
    }

    /// Returns whether the name is a binding's.
    fn mention(&mut self, mention: &mut Mention, scope: &Scope, is_datum: bool) -> bool {
        let name = mention.ident.unraw();
        let message = match scope.get(&mention.name) {
            Some(&Some(node)) => {
                (mention.variable, mention.born) = (Some(node), self.nodes[node].born);
                self.used.push(node);
                return true;
            }
            _ if mention.called => return false,
            Some(None) => format!(
                "`{name}` is not certainly bound here: some ways of getting here do not bind it\n\
                 help: bind it in every alternative, give it a first value before the loop or the option, or bind the whole, as in `e?:{name}`"
            ),
            None if self.names.contains(&mention.name) || !is_datum => {
                format!(
                    "`{name}` is not bound here: it is bound only later, or in another alternative\nhelp: bind it first, as in `e:{name}`"
                )
            }
            None => {
                let near = nearest(&mention.name, scope.keys().map(String::as_str));
                let help = near.map_or_else(
                    || format!("bind it first, as in `e:{name}`"),
                    |near| format!("did you mean `{near}`?"),
                );
                format!("there is no binding `{name}` in this rule\nhelp: {help}")
            }
        };
        self.report.error(mention.ident.span(), message);
        false
    }

    /// Any one of `branches` runs, or none if there is a scope for `otherwise`.
    fn branches(&mut self, branches: Vec<&mut Expr>, otherwise: Option<Scope>, scope: &mut Scope) {
        let mut exits: Vec<Scope> = otherwise.into_iter().collect();
        for branch in branches {
            let mut inside = scope.clone();
            self.flow(branch, &mut inside);
            if !branch.elements().iter().any(|element| matches!(element.kind, Kind::Fail(_))) {
                exits.push(inside);
            }
        }
        self.join(&exits, scope);
    }

    fn join(&mut self, exits: &[Scope], scope: &mut Scope) {
        for name in exits.iter().flat_map(Scope::keys).collect::<BTreeSet<&String>>() {
            let nodes: Option<BTreeSet<usize>> = exits.iter().map(|exit| exit.get(name).copied().flatten()).collect();
            let node = nodes.and_then(|nodes| {
                if nodes.len() == 1 { nodes.first().copied() } else { Some(self.add(nodes.into_iter().collect())) }
            });
            scope.insert(name.clone(), node);
        }
    }

    fn repeat(&mut self, repeat: &mut Repeat, scope: &mut Scope) {
        let before = scope.clone();
        let mut updated = bound_names(&repeat.item);
        updated.extend(repeat.separator.iter().flat_map(bound_names));
        let mut heads: Vec<(&String, usize)> = Vec::new();
        for name in &updated {
            if let Some(node) = scope.entry(name.clone()).or_default() {
                *node = self.add(vec![*node]);
                heads.push((name, *node));
            }
        }
        self.flow(&mut repeat.item, scope);
        let mut after_separator = scope.clone();
        if let Some(separator) = &mut repeat.separator {
            self.flow(separator, &mut after_separator);
        }
        for (name, head) in heads {
            self.nodes[head].joined.extend(after_separator.get(name).copied().flatten());
        }
        if repeat.least().is_none_or(|least| least == 0) {
            self.join(&[before, scope.clone()], scope);
        }
    }

    /// A lookahead or an argument, whose updates end with it. If it `exports`, its new names do not.
    fn sealed(&mut self, inner: &mut Expr, scope: &mut Scope, exports: bool) {
        let mut inside = scope.clone();
        self.flow(inner, &mut inside);
        for (name, node) in inside {
            let outer: &mut Option<usize> = scope.entry(name).or_default();
            if outer.is_none() && exports {
                *outer = node;
                inner.region.exports.extend(node);
            }
        }
    }
}
