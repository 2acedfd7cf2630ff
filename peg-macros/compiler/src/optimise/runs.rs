//! Merging into classes, and scanning repeated classes many bytes at a time.
//!
//! A merged class and a shortcut are used only where neither values nor expectations are gathered, so
//! all that they have to keep is where a match ends.

use super::single::Singles;
use crate::sets::UnitSet;
use crate::tree::{Count, Expr, Kind, kinds};

/// Returns whether `expr` was replaced as a whole.
pub(super) fn replace(expr: &mut Expr, singles: &Singles<'_>) -> bool {
    let as_class = |like: &Expr, set: UnitSet| Box::new(Expr::new(Kind::Class(set), like.source.part_before()));
    let fast = match &mut expr.kind {
        Kind::Repeat(repeat) if repeat.separator.is_none() => {
            let Count::Fixed(least, None) = repeat.count else { return false };
            if matches!(&repeat.item.kind, Kind::Class(_) | Kind::Any)
                || matches!(&repeat.item.kind, Kind::Literal(literal) if literal.single && !literal.ignore_case)
            {
                expr.kind = Kind::Run { class: Box::new(repeat.item.clone()), least };
                return true;
            }
            let run = singles.class(&repeat.item).map(|set| Kind::Run { class: as_class(&repeat.item, set), least });
            // A shortcut passes over iterations without counting them.
            if least <= 1 {
                let single = singles.find(&repeat.item).filter(|single| !single.takes.is_empty());
                repeat.shortcut_hides_calls = single.as_ref().is_some_and(|single| single.calls);
                repeat.shortcut = single.map(|single| single.takes);
            }
            run
        }
        Kind::Choice(_) | Kind::Sequence(_) => singles.class(expr).map(Kind::Class),
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
            Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not,
            Cut, Bind, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
        ) => None,
    };
    let Some(fast) = fast else { return false };
    let fast = Box::new(Expr::new(fast, expr.source.part_before()));
    expr.wrap(|plain| Kind::Merged(fast, Box::new(plain)));
    true
}
