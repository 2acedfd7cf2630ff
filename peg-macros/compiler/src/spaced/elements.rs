//! What the form of an element says about the blanks around it.

use crate::tree::{Expr, Kind, kinds};

/// `<e>`, `e $#` and a repeated class have no blanks inside them.
pub(super) fn is_one_token(expr: &Expr) -> bool {
    matches!(expr.kind, kinds!(Slice, Capture, Verbatim)) || is_run(expr)
}

/// Whether it is a repeated class.
pub fn is_run(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Repeat(repeat) if repeat.separator.is_none() && matches!(repeat.item.kind, Kind::Class(_)))
}

/// Whether the blanks before it are gone for good, although it consumes nothing.
pub(super) fn is_final(element: &Expr) -> bool {
    matches!(element.kind, kinds!(Eof, Fail))
}

pub(super) fn is_position(element: &Expr) -> bool {
    matches!(element.unbound().kind, Kind::Position)
}

/// Whether `element` never moves the position.
pub fn stays(element: &Expr) -> bool {
    match element.unbound().kind {
        kinds!(Empty, Position, Action, Test, Ahead, Not, Cut) => true,
        kinds!(
            Unknown, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Fail, Spanned, Memo,
            Recover, Slice, Inside, Within, At, Capture, Optional, Repeat, Bind, Sequence, Choice, Climb, Operand,
            Operator, Keyword, Padded, Run, Merged, Words
        ) => false,
    }
}
