//! Operators of a table that another one hides.

use super::cover::Cover;
use super::quoting::is_written;
use super::shapes::Shapes;
use crate::diagnostic::{Lint, Report};
use crate::source::Source;
use crate::tree::{Expr, Kind, Rule};

/// A table with more prefix operators than this is checked against its first ones.
const MOST_PREFIXES: usize = 16;

struct Operator<'a> {
    /// `None` for a prefix.
    level: Option<u32>,
    is_nonassoc: bool,
    body: &'a Expr,
    /// What comes before its operand or its action.
    sign: &'a [Expr],
    has_operand: bool,
}

impl<'a> Operator<'a> {
    fn new(expr: &'a Expr) -> Option<Self> {
        let Kind::Operator { level, ceiling, body } = &expr.kind else { return None };
        let elements = body.elements();
        let lowest =
            |element: &Expr| if let Kind::Operand(lowest, _) = element.unbound().kind { Some(lowest) } else { None };
        let operand = elements.iter().position(|element| lowest(element).is_some());
        let is_late = |element: &Expr| {
            !is_written(element) || matches!(element.unbound().kind, Kind::Action(..) | Kind::Position)
        };
        let end = elements[..operand.unwrap_or(elements.len())].iter().rposition(|element| !is_late(element))? + 1;
        let is_nonassoc = *level == Some(*ceiling) && elements.iter().find_map(lowest) == Some(ceiling + 1);
        Some(Self { level: *level, is_nonassoc, body, sign: &elements[..end], has_operand: operand.is_some() })
    }

    fn source(&self) -> Source {
        let first = self.sign.iter().find(|element| is_written(element)).unwrap_or(self.body);
        first.source.to(&self.sign[self.sign.len() - 1].source)
    }

    /// Its sign, as it has to be written after `!`.
    fn lookahead(&self) -> String {
        let written = self.sign.iter().filter(|element| is_written(element));
        match &written.map(|element| element.unbound().source.line()).collect::<Vec<String>>()[..] {
            [only] => only.clone(),
            all => format!("({})", all.join(" ")),
        }
    }
}

pub(super) fn check<'a>(shapes: &Shapes<'a>, rule: &'a Rule, report: &mut Report) {
    // They stand in the order in which they are tried.
    let mut all: Vec<Operator<'a>> = Vec::new();
    rule.body.walk(&mut |expr| all.extend(Operator::new(expr)));
    let (prefixes, suffixes): (Vec<&Operator<'a>>, Vec<&Operator<'a>>) =
        all.iter().partition(|each| each.level.is_none());
    for operators in [&prefixes, &suffixes] {
        // A nonassoc operator may be refused where a looser one is allowed, so it hides only those of its level.
        let (mut earlier, mut same_level) = (Cover::new(shapes), Cover::new(shapes));
        for (index, operator) in operators.iter().enumerate() {
            if index > 0 && operators[index - 1].level != operator.level {
                same_level = Cover::new(shapes);
            }
            let body = std::slice::from_ref(operator.body);
            if let Some(hider) = earlier.hides(body).or_else(|| same_level.hides(body)) {
                let message = explain(shapes, operators[hider % operators.len()], operator);
                if hider < operators.len() {
                    report.warn(Lint::HiddenOperator, &rule.attributes.allowed, &operator.source(), message);
                } else {
                    // Its text is read as two other operators, so the parse succeeds with the wrong value.
                    report.refuse(Lint::HiddenOperator, &rule.attributes.named, &operator.source(), message);
                }
                continue;
            }
            let cover = if operator.is_nonassoc { &mut same_level } else { &mut earlier };
            cover.add(&[operator.body], index);
            for prefix in
                prefixes.iter().take(MOST_PREFIXES).filter(|_| operator.has_operand && is_final(shapes, operator))
            {
                add_with_prefix(shapes, cover, operator, prefix, operators.len() + index);
            }
        }
    }
}

/// Whether the operator applies once its operand has matched.
fn is_final<'a>(shapes: &Shapes<'a>, operator: &Operator<'a>) -> bool {
    operator.body.elements().last().is_some_and(|action| !shapes.fact(action).can_fail)
}

/// Adds the operator with an operand that starts with `prefix` at once, as `&` and `&x` look like `&&x`.
fn add_with_prefix<'a>(
    shapes: &Shapes<'a>,
    cover: &mut Cover<'_, 'a>,
    operator: &Operator<'a>,
    prefix: &Operator<'a>,
    index: usize,
) {
    let elements = prefix.body.elements();
    let start = elements.iter().take_while(|element| !is_written(element)).count();
    let blanks = &operator.body.elements()[operator.sign.len()];
    let is_blank_first = !is_written(blanks) && shapes.fact(blanks).first.overlaps(shapes.fact(&elements[start]).first);
    if !is_blank_first {
        cover.add(&operator.sign.iter().chain(&elements[start..]).collect::<Vec<&Expr>>(), index);
    }
}

fn explain<'a>(shapes: &Shapes<'a>, hider: &Operator<'a>, hidden: &Operator<'a>) -> String {
    let (first, second) = (hider.source().line(), hidden.source().line());
    let mut swapped = Cover::new(shapes);
    swapped.add(&hidden.sign.iter().collect::<Vec<&Expr>>(), 0);
    let (reason, help) = match () {
        () if swapped.hides(hider.sign).is_some() && hider.has_operand == hidden.has_operand => {
            ("matches wherever this would", "remove this one, or give it another sign".to_string())
        }
        () if swapped.hides(hider.sign).is_some() => (
            "needs no operand",
            "put a lookahead after the postfix operator, for what cannot start an operand".to_string(),
        ),
        () if hider.level == hidden.level && hider.level.is_some() => {
            ("takes the start of it", format!("move `{second}` before `{first}`"))
        }
        () => ("takes the start of it", format!("write the shorter one as `!{} {first}`", hidden.lookahead())),
    };
    format!("the operator `{second}` can never be chosen: `{first}` is tried first, and {reason}\nhelp: {help}")
}
