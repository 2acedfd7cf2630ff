//! The levels and the atom of an operator table, from the loop that `syntax::table` makes of it.

use std::collections::BTreeMap;

use crate::tree::{Expr, Kind};

/// The operators of one level.
pub(super) struct Level<'a> {
    pub(super) fixity: &'static str,
    pub(super) has_left_operand: bool,
    pub(super) has_right_operand: bool,
    /// Each without its operands.
    pub(super) operators: Vec<Vec<&'a Expr>>,
}

pub(super) fn levels(table: &Expr) -> BTreeMap<u32, Level<'_>> {
    let mut levels: BTreeMap<u32, Level<'_>> = BTreeMap::new();
    table.walk(&mut |expr| {
        let Kind::Operator { level, ceiling, body } = &expr.kind else { return };
        let operand_level =
            |element: &Expr| if let Kind::Operand(lowest, _) = element.unbound().kind { Some(lowest) } else { None };
        let operand = body.elements().iter().find_map(operand_level);
        let fixity = match (*level, operand) {
            (None, _) => "prefix",
            (_, None) => "postfix",
            _ if operand == *level => "groups to the right",
            _ if operand == Some(*ceiling) => "groups to the left",
            _ => "does not chain",
        };
        let empty = Level {
            fixity,
            has_left_operand: level.is_some(),
            has_right_operand: operand.is_some(),
            operators: vec![],
        };
        let written: Vec<&Expr> = body.elements().iter().filter(|element| operand_level(element).is_none()).collect();
        levels.entry(level.unwrap_or(*ceiling)).or_insert(empty).operators.push(written);
    });
    levels
}

/// The atom comes after the prefix operators, if there are any.
pub(super) fn atom(table: &Expr) -> Option<&Expr> {
    let start = table.elements().iter().map(Expr::unbound).find(|element| !matches!(element.kind, Kind::Position))?;
    let Kind::Choice(starts) = &start.kind else { return Some(start) };
    if starts.iter().any(|start| matches!(start.kind, Kind::Operator { .. })) { starts.last() } else { Some(start) }
}
