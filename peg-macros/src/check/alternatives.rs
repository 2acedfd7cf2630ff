//! Alternatives that can never be chosen.

use super::cover::Cover;
use super::quoted;
use super::shapes::Shapes;
use crate::diagnostic::{Lint, Report};
use crate::tree::{Expr, Kind, Rule};

pub(super) fn check<'a>(shapes: &Shapes<'a>, rule: &'a Rule, report: &mut Report) {
    rule.body.walk(&mut |expr| {
        let Kind::Choice(alternatives) = &expr.kind else { return };
        let mut earlier: Cover<'_, 'a> = Cover::new(shapes);
        for (index, alternative) in alternatives.iter().enumerate() {
            let Some(hider) = earlier.hides(std::slice::from_ref(alternative)) else {
                earlier.add(alternative, index);
                continue;
            };
            let hider: &Expr = &alternatives[hider];
            let message: String = explain(shapes, hider, alternative);
            report.warn(Lint::UnreachableAlternative, &rule.attributes.allowed, &alternative.source, message);
            // One move cures all that follow.
            if !shapes.fact(hider).can_fail {
                break;
            }
        }
    });
}

fn explain<'a>(shapes: &Shapes<'a>, hider: &'a Expr, hidden: &'a Expr) -> String {
    let (first, second): (String, String) = (quoted(shapes.grammar, hider), quoted(shapes.grammar, hidden));
    let mut swapped: Cover<'_, 'a> = Cover::new(shapes);
    swapped.add(hidden, 0);
    let is_mutual: bool = swapped.hides(std::slice::from_ref(hider)).is_some();
    let has_cut: bool = hider.elements().iter().any(|element| matches!(element.kind, Kind::Cut));
    let (reason, help): (&str, String) = match (shapes.fact(hider).can_fail, is_mutual) {
        (false, false) => ("never fails", format!("move {first} to the end, or make it consume something")),
        (false, true) => ("never fails", format!("make {first} consume something, or remove one of them")),
        (true, true) => ("matches in the same places", "remove one of them".to_string()),
        (true, false) if has_cut => {
            ("reaches its cut wherever this would match", format!("move {second} before {first}"))
        }
        (true, false) => ("matches wherever this would", format!("move {second} before {first}")),
    };
    format!("{second} can never be chosen: {first} comes first, and {reason}\nhelp: {help}")
}
