//! What the guard of `[c if …]` can let through, where it is made of the standard library's own tests.

use syn::{BinOp, Expr, Lit};

use crate::sets::UnitSet;
use crate::source::is_shallow;
use crate::tree::{Input, ItemPattern};

/// Every character for which `char::is_whitespace` holds.
const WHITE_SPACE: [(u32, u32); 10] = [
    (0x09, 0x0D),
    (0x20, 0x20),
    (0x85, 0x85),
    (0xA0, 0xA0),
    (0x1680, 0x1680),
    (0x2000, 0x200A),
    (0x2028, 0x2029),
    (0x202F, 0x202F),
    (0x205F, 0x205F),
    (0x3000, 0x3000),
];
/// A chain of `||` nests as deeply as it is long, so a guard of more tokens is not read.
const LONGEST: usize = 64;

/// The white space of this input. A byte beyond ASCII is none.
pub fn white_space(input: &Input) -> UnitSet {
    UnitSet::new(WHITE_SPACE.into_iter().filter(|(low, _)| input.is_utf8() || *low < 0x80))
}

/// A set that holds every character or byte that `item` matches, if one is proved.
pub fn units_within(item: &ItemPattern, input: &Input) -> Option<UnitSet> {
    let ([binder], Some(guard)) = (&item.binders[..], &item.guard) else { return None };
    let is_readable = is_shallow(&guard.tokens) && guard.source.tokens().len() <= LONGEST;
    if item.negated || input.is_tokens() || !is_readable {
        return None;
    }
    passing(&syn::parse2(guard.tokens.clone()).ok()?, &binder.ident)
}

#[expect(clippy::wildcard_enum_match_arm, reason = "syn's `Expr` is open-ended")]
fn passing(test: &Expr, name: &syn::Ident) -> Option<UnitSet> {
    let is_item = |expr: &Expr| matches!(expr, Expr::Path(path) if path.path.is_ident(name));
    match test {
        Expr::Paren(inner) => passing(&inner.expr, name),
        Expr::MethodCall(call) if is_item(&call.receiver) => match call.method.to_string().as_str() {
            "is_whitespace" | "is_ascii_whitespace" => {
                Some(white_space(if call.method == "is_whitespace" { &Input::Text } else { &Input::Bytes }))
            }
            "is_ascii_digit" => Some(UnitSet::new([('0'.into(), '9'.into())])),
            _ => None,
        },
        Expr::Binary(both) => match (both.op, &*both.right) {
            (BinOp::Or(_), right) => Some(passing(&both.left, name)?.union(&passing(right, name)?)),
            (BinOp::And(_), right) => passing(&both.left, name).or_else(|| passing(right, name)),
            (BinOp::Eq(_), Expr::Lit(right)) if is_item(&both.left) => match &right.lit {
                Lit::Char(unit) => Some(UnitSet::one(unit.value().into())),
                Lit::Byte(unit) => Some(UnitSet::one(unit.value().into())),
                _ => None,
            },
            _ => None,
        },
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::sets::UnitSet;
    use crate::tree::Input;

    #[test]
    fn white_space_is_that_of_the_standard_library() {
        let all = ('\0'..=char::MAX).filter(|unit| unit.is_whitespace()).map(|unit| (unit.into(), unit.into()));
        assert_eq!(super::white_space(&Input::Text), UnitSet::new(all));
    }
}
