//! What the guard of `[c if …]` is known to do, where it is made of the standard library's own tests.

use syn::{BinOp, Expr, Ident, Lit, Pat, PatIdent, UnOp};

use crate::hygiene::same_name;
use crate::sets::UnitSet;
use crate::tree::{Input, Known};

/// A chain of `||` nests as deeply as it is long, so a guard of more tokens is not read.
pub(super) const LONGEST: usize = 64;

pub(super) fn known(pattern: &Pat, guard: &Expr, input: &Input) -> Known {
    let Pat::Ident(PatIdent { ident: name, subpat: None, .. }) = pattern else { return Known::default() };
    Guard { name, input }.read(guard)
}

struct Guard<'a> {
    name: &'a Ident,
    input: &'a Input,
}

impl Guard<'_> {
    /// A unit is in neither set where code of the user's may decide.
    #[expect(clippy::wildcard_enum_match_arm, reason = "syn's `Expr` is open-ended")]
    fn read(&self, test: &Expr) -> Known {
        match test {
            Expr::Paren(inner) => self.read(&inner.expr),
            Expr::Unary(not) if matches!(not.op, UnOp::Not(_)) => self.read(&not.expr).negated(),
            Expr::MethodCall(call) if self.is_item(&call.receiver) && call.args.is_empty() => {
                self.method(&call.method.to_string()).unwrap_or_default()
            }
            Expr::Binary(both) => match both.op {
                BinOp::Or(_) => self.read(&both.left).or(&self.read(&both.right)),
                BinOp::And(_) => self.read(&both.left).and(&self.read(&both.right)),
                BinOp::Eq(_) => self.equality(&both.left, &both.right).unwrap_or_default(),
                BinOp::Ne(_) => self.equality(&both.left, &both.right).unwrap_or_default().negated(),
                _ => Known::default(),
            },
            _ => Known::default(),
        }
    }

    fn is_item(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Path(path) if path.path.get_ident().is_some_and(|name| same_name(name, self.name)))
    }

    fn exactly(&self, takes: UnitSet) -> Known {
        Known { refuses: self.input.all_units().minus(&takes), takes }
    }

    fn equality(&self, left: &Expr, right: &Expr) -> Option<Known> {
        let (true, Expr::Lit(right)) = (self.is_item(left), right) else { return None };
        let unit = match (&right.lit, self.input.is_utf8()) {
            (Lit::Char(unit), true) => unit.value().into(),
            (Lit::Byte(unit), false) => unit.value().into(),
            _ => return None,
        };
        Some(self.exactly(UnitSet::one(unit)))
    }

    fn method(&self, name: &str) -> Option<Known> {
        let is_ascii_test = name.starts_with("is_ascii");
        let test: fn(&u8) -> bool = match name {
            "is_ascii" => u8::is_ascii,
            "is_ascii_alphabetic" | "is_alphabetic" => u8::is_ascii_alphabetic,
            "is_ascii_alphanumeric" | "is_alphanumeric" => u8::is_ascii_alphanumeric,
            "is_ascii_control" | "is_control" => u8::is_ascii_control,
            "is_ascii_digit" | "is_numeric" => u8::is_ascii_digit,
            "is_ascii_lowercase" | "is_lowercase" => u8::is_ascii_lowercase,
            "is_ascii_uppercase" | "is_uppercase" => u8::is_ascii_uppercase,
            "is_ascii_graphic" => u8::is_ascii_graphic,
            "is_ascii_hexdigit" => u8::is_ascii_hexdigit,
            "is_ascii_punctuation" => u8::is_ascii_punctuation,
            "is_ascii_whitespace" => u8::is_ascii_whitespace,
            "is_whitespace" if self.input.is_utf8() => return Some(self.exactly(UnitSet::white_space(true))),
            _ => return None,
        };
        let takes = UnitSet::new((0..0x80).filter(test).map(|byte| (byte.into(), byte.into())));
        if is_ascii_test {
            return Some(self.exactly(takes));
        }
        // Beyond ASCII the answers go with the version of Unicode. A byte has no such method but the user's own.
        self.input.is_utf8().then(|| Known { refuses: UnitSet::new([(0, 0x7F)]).minus(&takes), takes })
    }
}

#[cfg(test)]
mod tests {
    use super::known;
    use crate::sets::UnitSet;
    use crate::tree::Input;

    /// Compares what is known of each guard with what it does, and gives how many ASCII characters are left open.
    macro_rules! open {
        ($c:ident: $($guard:expr),+) => {[$({
            let guard = syn::parse_str(stringify!($guard)).unwrap();
            let found = known(&syn::parse_quote!($c), &guard, &Input::Text);
            let decides = |$c: &char| {
                let $c = *$c;
                let (takes, refuses) = (found.takes.contains($c.into()), found.refuses.contains($c.into()));
                assert!(!(if $guard { refuses } else { takes }), "{} on {:?}", stringify!($guard), $c);
                takes || refuses
            };
            ('\0'..'\u{3100}').filter(|unit| !decides(unit) && unit.is_ascii()).count()
        }),+]};
    }

    #[test]
    fn the_standard_tests_are_known_on_ascii() {
        let open = open!(c: c.is_ascii(), c.is_ascii_alphabetic(), c.is_alphabetic(), c.is_ascii_alphanumeric(),
            c.is_alphanumeric(), c.is_ascii_control(), c.is_control(), c.is_ascii_digit(), c.is_numeric(),
            c.is_ascii_lowercase(), c.is_lowercase(), c.is_ascii_uppercase(), c.is_uppercase(), c.is_ascii_graphic(),
            c.is_ascii_hexdigit(), c.is_ascii_punctuation(), c.is_ascii_whitespace(), c.is_whitespace(),
            c == '_' || c.is_alphabetic(), c != 'é' && !(c.is_whitespace() || c == ';'));
        assert_eq!(open, [0; 20]);
    }

    #[test]
    fn white_space_is_that_of_the_standard_library() {
        let all = ('\0'..=char::MAX).filter(|unit| unit.is_whitespace()).map(|unit| (unit.into(), unit.into()));
        assert_eq!(UnitSet::white_space(true), UnitSet::new(all));
        assert_eq!(UnitSet::white_space(false).ranges(), [(0x09, 0x0D), (0x20, 0x20)]);
    }

    #[test]
    fn other_code_is_left_to_decide() {
        let is_odd = |c: char| u32::from(c) % 2 == 1;
        let open = open!(c: is_odd(c), c == '_' || is_odd(c), is_odd(c) || c == '_', c.is_numeric() && is_odd(c),
            !c.is_ascii() && is_odd(c), c.is_digit(3));
        assert_eq!(open, [128, 127, 128, 10, 0, 128]);
    }
}
