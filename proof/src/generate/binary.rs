//! Fields, pointers and numbers of a fixed width.

use super::Generator;
use crate::tree::{Code, Count, Expr, Input, Name, Type, Use};

impl Generator {
    pub(super) fn binary(&mut self, of: &Type, consumes: bool, depth: u8) -> Option<Expr> {
        let is_open: bool = matches!(of, Type::Nothing | Type::Dynamic);
        Some(match self.rng.u8(..10) {
            0 | 1 if is_open && self.grammar.input == Input::Bytes => Expr::Fixed { is_big_endian: self.chance(50) },
            _ if depth == 0 => return None,
            0..=2 => self.pointer(of, depth - 1),
            _ => {
                let length: Code = self.code(true);
                let mut elements: Vec<Expr> = vec![self.expr(of, consumes, depth - 1)];
                // Little else would fill a field exactly.
                elements.extend((is_open && self.chance(70)).then(|| Expr::Any.repeated(Count::Between(0, None))));
                Expr::Within(length, Box::new(Expr::sequence(elements)))
            }
        })
    }

    /// It leads forwards or backwards, but not before the item in front of it. So there is no circle.
    fn pointer(&mut self, of: &Type, depth: u8) -> Expr {
        let (base, item): (Name, Expr) = (self.introduce(&Type::Nothing), self.plain_item());
        let mut offset: Code = self.code(true);
        offset.uses.insert(0, (base, Use::Borrowed));
        let consumes: bool = self.chance(50);
        let inner: Expr = self.expr(of, consumes, depth);
        self.at_left = false;
        Expr::Sequence(vec![Expr::Position.bound_to(base), item, Expr::At(offset, Box::new(inner))])
    }
}
