//! Which code feeds what has to run for an outcome. This errs towards saying that it does.

use std::collections::BTreeSet;

use crate::tree::{BLANK_CODE, CodeId, EnvUse, Expr, Grammar, LEFT, Name, RIGHT};

struct Search {
    /// Whether the actions that mention `env` have to run.
    needs_env: bool,
    /// The rules that have `_` between their tokens.
    spaced: Vec<bool>,
    rules: BTreeSet<usize>,
    /// Pattern parameters and bindings, each with its rule.
    patterns: BTreeSet<(usize, usize)>,
    names: BTreeSet<(usize, Name)>,
    codes: BTreeSet<CodeId>,
}

/// The code whose value gets to a test, a count, a `{? }` or an argument, or out of `<e>` or `&e`.
/// With `needs_env`, also the actions that mention `env`, and what gets to them.
pub fn feeding(grammar: &Grammar, needs_env: bool) -> BTreeSet<CodeId> {
    let (rules, patterns, names, codes) = Default::default();
    let spaced: Vec<bool> = grammar.rules.iter().map(|rule| rule.is_spaced).collect();
    let mut search = Search { needs_env, spaced, rules, patterns, names, codes };
    for (id, rule) in grammar.rules.iter().enumerate() {
        search.names.extend(shared_by_modes(&rule.body).into_iter().map(|name| (id, name)));
    }
    loop {
        let known: usize = search.len();
        for (id, rule) in grammar.rules.iter().enumerate() {
            let feeds_operand: bool = matches!(rule.body, Expr::Table(..))
                && [LEFT, RIGHT].iter().any(|name| search.names.contains(&(id, *name)));
            search.visit(id, &rule.body, feeds_operand || search.rules.contains(&id));
        }
        if search.len() == known {
            return search.codes;
        }
    }
}

/// The names that are bound in one mode and may be read in another.
fn shared_by_modes(body: &Expr) -> BTreeSet<Name> {
    let count = |within: &Expr, name: Name| {
        let mut count: usize = 0;
        within.walk(&mut |part| count += usize::from(part.binds() == Some(name) || part.names().contains(&name)));
        count
    };
    let mut names: BTreeSet<Name> = BTreeSet::new();
    body.walk(&mut |expr| match expr {
        Expr::Slice(inner) | Expr::Ahead(inner, _) => {
            inner.walk(&mut |part| names.extend(part.binds().filter(|name| count(inner, *name) < count(body, *name))));
        }
        Expr::Call { patterns, .. } => names.extend(patterns.iter().flat_map(Expr::free_names)),
        _ => {}
    });
    names
}

impl Search {
    fn len(&self) -> usize {
        self.rules.len() + self.patterns.len() + self.names.len() + self.codes.len()
    }

    /// `feeds` says whether the value of `expr` does.
    fn visit(&mut self, rule: usize, expr: &Expr, feeds: bool) {
        let feeds: bool = feeds
            || matches!(expr, Expr::Bind(_, name) if self.names.contains(&(rule, *name)))
            || matches!(expr, Expr::Action(_, code) if self.needs_env && code.env != EnvUse::None);
        if feeds || !matches!(expr, Expr::Action(..) | Expr::Variable(_) | Expr::Tuple(_)) {
            self.names.extend(expr.names().into_iter().map(|name| (rule, name)));
        }
        if feeds {
            self.codes.extend(self.spaced[rule].then_some(BLANK_CODE));
            self.codes.extend(expr.code().map(|code| code.id));
            self.names.extend(expr.binds().map(|name| (rule, name)));
            self.rules.extend(if let Expr::Call { rule, .. } = expr { Some(*rule) } else { None });
            self.patterns.extend(if let Expr::Param(index) = expr { Some((rule, *index)) } else { None });
        }
        for (index, part) in expr.parts().into_iter().enumerate() {
            let is_read: bool = matches!(expr, Expr::Call { rule, .. } if self.patterns.contains(&(*rule, index)));
            self.visit(rule, part, feeds || is_read);
        }
    }
}
