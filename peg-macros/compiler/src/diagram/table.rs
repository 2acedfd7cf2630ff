//! An operator table, drawn as a choice of its levels, loosest first, and then its atom.

use std::collections::BTreeMap;

use super::draw::Artist;
use super::layout::{Part, Room, captioned, or_rail};
use crate::tree::{Expr, Kind};

/// The operators of one level.
struct Level<'a> {
    fixity: &'static str,
    has_left_operand: bool,
    has_right_operand: bool,
    /// Each without its operands.
    operators: Vec<Vec<&'a Expr>>,
}

impl Artist<'_> {
    /// `table` is the loop that `syntax::table` makes.
    pub(super) fn table(&self, table: &Expr, room: Room) -> Part {
        let inner: Room = room.inside().inside();
        let mut rows: Vec<Part> = Vec::new();
        for (number, level) in levels(table) {
            let operators = level.operators.iter().map(|elements| {
                let each: Room = inner.inside().inside();
                or_rail(each.sequence(elements.iter().filter_map(|element| self.part(element, each)).collect()))
            });
            let row: [Option<Part>; 3] = [
                level.has_left_operand.then(|| self.own_name()),
                Some(inner.inside().choice(operators.collect())),
                level.has_right_operand.then(|| self.own_name()),
            ];
            let caption: String = format!("precedence {}, {}", number + 1, level.fixity);
            rows.push(captioned(&caption, inner.sequence(row.into_iter().flatten().collect())));
        }
        rows.push(or_rail(atom(table).and_then(|atom| self.part(atom, room.inside()))));
        Box::new(railroad::Choice::new(rows))
    }
}

fn levels(table: &Expr) -> BTreeMap<u32, Level<'_>> {
    let mut levels: BTreeMap<u32, Level<'_>> = BTreeMap::new();
    table.walk(&mut |expr| {
        let Kind::Operator { level, ceiling, body } = &expr.kind else { return };
        let operand_level =
            |element: &Expr| if let Kind::Operand(lowest, _) = element.unbound().kind { Some(lowest) } else { None };
        let operand: Option<u32> = body.elements().iter().find_map(operand_level);
        let fixity: &str = match (*level, operand) {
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
fn atom(table: &Expr) -> Option<&Expr> {
    let start: &Expr =
        table.elements().iter().map(Expr::unbound).find(|element| !matches!(element.kind, Kind::Position))?;
    let Kind::Choice(starts) = &start.kind else { return Some(start) };
    if starts.iter().any(|start| matches!(start.kind, Kind::Operator { .. })) { starts.last() } else { Some(start) }
}
