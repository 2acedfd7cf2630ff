//! What a grammar puts to the test, by which the quick set is chosen and checked.

use std::collections::BTreeSet;

use crate::bound::{Bound, bound};
use crate::generate;
use crate::tree::{CARRIED, Carried, Env, EnvUse, Expr, Grammar};

const PLACES: [&str; 9] = ["<e>", "&e", "!e", "recover", "skip", "separator", "table", "argument", "loop"];
const ENVS: [Env; 5] = [Env::Trail, Env::Dial, Env::Boxed, Env::InertTrail, Env::Ledger];
const CARRIED_KINDS: [Carried; 5] = [Carried::Constant, Carried::Inert, Carried::Flags, Carried::Pair, Carried::Word];

/// The features that the quick set has to have.
#[must_use]
pub fn wanted_features() -> BTreeSet<String> {
    let mut wanted: BTreeSet<String> = ENVS.iter().map(|env| format!("{env:?}")).collect();
    for env in [Env::InertTrail, Env::Ledger] {
        wanted.extend(PLACES.iter().chain(&["_"]).map(|place| format!("{env:?} in {place}")));
    }
    wanted.extend([Env::Trail, Env::Dial].map(|env| format!("{env:?} balanced")));
    wanted.extend([Env::Dial, Env::InertTrail, Env::Ledger].map(|env| format!("{env:?} linear")));
    wanted.extend(CARRIED_KINDS.map(|kind| format!("{kind:?}")));
    for kind in ["Constant", "Inert", "Small"] {
        wanted.extend(["in argument", "in loop", "linear"].map(|feature| format!("{kind} {feature}")));
    }
    wanted
}

/// The features of the grammar that `seed` gives: its kinds of state, and where it uses them.
#[must_use]
pub fn features(seed: u64) -> BTreeSet<String> {
    let grammar: Grammar = generate::grammar(seed);
    let env: String = format!("{:?}", grammar.env);
    let carried: String =
        grammar.carried.filter(|kind| !kind.is_small()).map_or("Small".into(), |kind| format!("{kind:?}"));
    let reads = |expr: &Expr| reads_carried(expr, grammar.carried);
    let is_linear: bool =
        bound(&grammar) == Bound::Linear && (0..grammar.rules.len()).any(|id| grammar.is_recursive(id));
    let mut features: BTreeSet<String> = BTreeSet::new();
    features.extend(grammar.blanks_write.then(|| format!("{env} in _")));
    let mut visit = |expr: &Expr| {
        if uses_env(expr) && (grammar.env.is_inert() || !matches!(expr, Expr::Action(..))) {
            features.insert(env.clone());
            features.extend(is_linear.then(|| format!("{env} linear")));
        }
        features.extend(expr.code().filter(|code| code.env == EnvUse::Shift(-1)).map(|_| format!("{env} balanced")));
        if let Some(kind) = grammar.carried.filter(|_| reads(expr)) {
            features.insert(format!("{kind:?}"));
            features.extend(is_linear.then(|| format!("{carried} linear")));
        }
        for (place, part) in places(expr) {
            features.extend(part.any(&uses_env).then(|| format!("{env} in {place}")));
            features.extend(part.any(&reads).then(|| format!("{carried} in {place}")));
        }
    };
    grammar.rules.iter().for_each(|rule| rule.body.walk(&mut visit));
    features
}

fn uses_env(expr: &Expr) -> bool {
    expr.code().is_some_and(|code| code.env != EnvUse::None)
}

/// Whether an action reads an inert parameter, or a test any other.
fn reads_carried(expr: &Expr, kind: Option<Carried>) -> bool {
    let is_action: bool = matches!(expr, Expr::Action(..));
    !matches!(expr, Expr::Call { .. }) && is_action == (kind == Some(Carried::Inert)) && expr.names().contains(&CARRIED)
}

/// The parts of `expr` that stand in one of [`PLACES`].
fn places(expr: &Expr) -> Vec<(&'static str, &Expr)> {
    let [slice, ahead, not, recover, skip, separator, table, argument, iteration] = PLACES;
    match expr {
        Expr::Slice(inner) => vec![(slice, inner)],
        Expr::Ahead(inner, _) => vec![(ahead, inner)],
        Expr::Not(inner) => vec![(not, inner)],
        Expr::Recover(first, second) => vec![(recover, first), (skip, second)],
        Expr::Repeat { .. } => [iteration, separator].into_iter().zip(expr.parts()).collect(),
        Expr::Table(..) => expr.parts().into_iter().skip(1).map(|operator| (table, operator)).collect(),
        Expr::Call { patterns, .. } => patterns.iter().map(|pattern| (argument, pattern)).collect(),
        _ => Vec::new(),
    }
}
