//! `a b / a c` as `a (b / c)`.
//!
//! A PEG matches the same way at the same place, so the second `a` would only repeat the first.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Span};

use crate::resolve::children_read;
use crate::tree::{Action, Arg, Binder, Expr, Field, Kind, Rule, kinds};

/// Each prefix that is taken out nests the tree one level deeper.
const DEEPEST: usize = 8;

struct Factorer<'a> {
    /// The rules whose calls may differ in their inferred types, though they are written alike.
    is_generic: &'a [bool],
    /// How often the rule binds each name.
    bindings: BTreeMap<String, usize>,
}

pub(super) fn common_prefixes(rule: &mut Rule, is_generic: &[bool]) {
    let mut bindings: BTreeMap<String, usize> =
        rule.params.iter().map(|param| (Binder::new(&param.name).name, 1)).collect();
    rule.body.walk(&mut |expr| {
        expr.binders().iter().for_each(|binder| *bindings.entry(binder.name.clone()).or_default() += 1);
    });
    let read = rule.yields_value();
    Factorer { is_generic, bindings }.visit(&mut rule.body, read, 0);
}

impl Factorer<'_> {
    fn visit(&mut self, expr: &mut Expr, read: bool, depth: usize) {
        let mut deeper = depth;
        if let (Kind::Choice(alternatives), true) = (&mut expr.kind, depth < DEEPEST) {
            let count = alternatives.len();
            let mut groups: Vec<Vec<Expr>> = Vec::new();
            for alternative in std::mem::take(alternatives) {
                match groups.last_mut() {
                    Some(group) if self.share_prefix(&group[0], &alternative) => group.push(alternative),
                    _ => groups.push(vec![alternative]),
                }
            }
            let merged: Vec<Expr> = groups.into_iter().flat_map(|group| self.merge(group, read)).collect();
            deeper += usize::from(merged.len() < count);
            expr.kind = Expr::choice(merged, expr.source.clone()).kind;
        }
        // The type of an argument is the callee's business.
        if !matches!(expr.kind, Kind::Call(_)) {
            let reads = children_read(expr, read, &|_, _| true);
            expr.children_mut().into_iter().zip(reads).for_each(|(child, read)| self.visit(child, read, deeper));
        }
    }

    fn share_prefix(&self, earlier: &Expr, later: &Expr) -> bool {
        let (first, second) = (&earlier.elements()[0], &later.elements()[0]);
        self.are_same(first.unbound(), second.unbound())
            && earlier.fields == later.fields
            // Repeating a literal costs less than the bookkeeping would.
            && first.any(&|part| matches!(part.kind, Kind::Call(_) | Kind::Param(_) | Kind::Repeat(_)))
            && can_be_split(earlier)
            && can_be_split(later)
    }

    /// Whether two expressions without code, bindings or cuts are the same.
    fn are_same(&self, left: &Expr, right: &Expr) -> bool {
        let same_node = match (&left.kind, &right.kind) {
            (Kind::Literal(left), Kind::Literal(right)) => left == right,
            (Kind::Class(first), Kind::Class(second)) => first == second && left.source.line() == right.source.line(),
            (Kind::Param(left), Kind::Param(right)) => left == right,
            (Kind::Call(left), Kind::Call(right)) => {
                left.rule == right.rule
                    && !self.is_generic[left.rule]
                    && left.args.iter().all(|arg| matches!(arg, Arg::Pattern(_)))
            }
            (Kind::Repeat(left), Kind::Repeat(right)) => {
                left.is_unbounded() && right.is_unbounded() && left.least() == right.least()
            }
            (kinds!(Any, Slice, Optional, Ahead, Not, Sequence, Choice), _) => {
                std::mem::discriminant(&left.kind) == std::mem::discriminant(&right.kind)
            }
            (
                kinds!(
                    Unknown, Empty, Literal, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                    Spanned, Memo, Recover, Inside, Within, At, Action, Test, Capture, Repeat, Cut, Bind, Climb,
                    Operand, Operator, Keyword, Padded, Run, Merged, Words
                ),
                _,
            ) => false,
        };
        same_node && {
            let (left, right) = (left.children(), right.children());
            left.len() == right.len() && left.into_iter().zip(right).all(|(left, right)| self.are_same(left, right))
        }
    }

    /// The group as one alternative, or as it is if its alternatives name the prefix differently.
    fn merge(&mut self, group: Vec<Expr>, read: bool) -> Vec<Expr> {
        let binders: Vec<&Binder> = group.iter().flat_map(|alternative| alternative.elements()[0].binders()).collect();
        // Binding the name for all of them must not hide another binding of it.
        let agree = binders.iter().all(|binder| {
            binder.name == binders[0].name
                && (group.len() == binders.len() || self.bindings.get(&binder.name) == Some(&binders.len()))
        });
        if group.len() == 1 || !agree {
            return group;
        }
        let source = group[0].source.to(&group[group.len() - 1].source);
        let fresh = || Ident::new(&format!("__prefix{}", self.bindings.len()), Span::mixed_site());
        let name = binders.first().map_or_else(|| Binder::new(&fresh()), |binder| (*binder).clone());
        self.bindings.entry(name.name.clone()).or_insert(1);
        let field = |alternative: &Expr| {
            if let Kind::Bind(_, target) = &alternative.elements()[0].kind { target.field() } else { None }
        };
        let (is_mixed, fields) = (group.iter().any(|each| field(each) != field(&group[0])), group[0].fields.clone());
        let prefix = group[0].elements()[0].unbound().clone();
        let prefix = Expr { fields: Vec::from_iter(is_mixed.then_some(Field::Prefix)), ..prefix }.bound_to(&name);
        let rests = group.into_iter().map(|alternative| {
            let (source, field) = (alternative.source.clone(), field(&alternative));
            let mut rest = alternative.into_elements();
            let prefix = rest.remove(0);
            if read && !rest.iter().any(Expr::has_value) {
                rest.push(Expr::variable(&name, prefix.source));
            }
            let rest = Expr::sequence(rest, source);
            Expr { fields: Vec::from_iter(is_mixed.then_some(Field::OfPrefix(field))), ..rest }
        });
        vec![Expr { fields, ..Expr::sequence(vec![prefix, Expr::choice(rests.collect(), source.clone())], source) }]
    }
}

/// Only a last action that cannot fail may read the prefix's value, which would otherwise need `Clone`
/// for the next alternative. No `{? }` may measure its span from the prefix.
fn can_be_split(alternative: &Expr) -> bool {
    let Some((prefix, rest)) = alternative.elements().split_first() else { return false };
    let name = prefix.binders().first().map(|binder| &binder.name);
    let ([middle @ .., Expr { kind: Kind::Action(Action::Block | Action::Datum(_), _), .. }] | middle) = rest;
    let interferes = |part: &Expr| {
        matches!(part.kind, Kind::Action(Action::Try, _))
            || part.codes().iter().flat_map(|code| &code.mentions).any(|mention| Some(&mention.name) == name)
            || part.binders().iter().any(|binder| Some(&binder.name) == name)
    };
    let is_bound_twice = prefix.children().iter().any(|inner| matches!(inner.kind, Kind::Bind(..)));
    let is_taken_apart = matches!(&prefix.kind, Kind::Bind(_, target) if target.whole().is_none());
    prefix.has_value() && !is_taken_apart && !is_bound_twice && !middle.iter().any(|element| element.any(&interferes))
}
