//! Whether Rust code does nothing but make a value. This errs towards saying that it may do more.

use proc_macro2::TokenStream;
use syn::punctuated::Punctuated;
use syn::{BinOp, Expr, Path, Stmt, Token};

use crate::source::is_shallow;

/// Functions and methods of the standard library that change nothing, by their last name.
const PURE: [&str; 12] =
    ["new", "from", "into", "clone", "to_string", "to_owned", "len", "abs", "pow", "powf", "min", "max"];
const PURE_OWNERS: [&str; 17] = [
    "Box", "Rc", "Arc", "String", "Vec", "Value", "char", "f32", "f64", "i32", "i64", "i128", "u16", "u32", "u64",
    "u128", "usize",
];

/// Whether the block is one expression without effects, and other than `()`.
pub(super) fn only_makes_value(block: &TokenStream) -> bool {
    let parsed: Option<Expr> = is_shallow(block).then(|| syn::parse2(block.clone()).ok()).flatten();
    parsed.is_some_and(|expr| is_pure(&expr) && !matches!(expr, Expr::Tuple(unit) if unit.elems.is_empty()))
}

#[expect(clippy::wildcard_enum_match_arm, reason = "syn's `Expr` is open-ended")]
fn is_pure(expr: &Expr) -> bool {
    let is_value = |block: &syn::Block| matches!(&block.stmts[..], [Stmt::Expr(value, None)] if is_pure(value));
    match expr {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Binary(binary) => !assigns(binary.op) && is_pure(&binary.left) && is_pure(&binary.right),
        Expr::Unary(unary) => is_pure(&unary.expr),
        Expr::Paren(inner) => is_pure(&inner.expr),
        Expr::Cast(cast) => is_pure(&cast.expr),
        Expr::Reference(reference) => is_pure(&reference.expr),
        Expr::Field(field) => is_pure(&field.base),
        Expr::Tuple(tuple) => tuple.elems.iter().all(is_pure),
        Expr::Array(array) => array.elems.iter().all(is_pure),
        Expr::Range(range) => range.start.iter().chain(&range.end).all(|bound| is_pure(bound)),
        Expr::Struct(value) => value.rest.is_none() && value.fields.iter().all(|field| is_pure(&field.expr)),
        Expr::Block(inner) => is_value(&inner.block),
        Expr::If(test) => {
            is_pure(&test.cond)
                && is_value(&test.then_branch)
                && test.else_branch.as_ref().is_some_and(|(_, other)| is_pure(other))
        }
        Expr::Call(call) => {
            matches!(&*call.func, Expr::Path(name) if constructs(&name.path)) && call.args.iter().all(is_pure)
        }
        Expr::MethodCall(call) => {
            PURE.iter().any(|name| call.method == name) && is_pure(&call.receiver) && call.args.iter().all(is_pure)
        }
        Expr::Macro(call) if call.mac.path.is_ident("format") || call.mac.path.is_ident("vec") => call
            .mac
            .parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated)
            .is_ok_and(|parts| parts.iter().all(is_pure)),
        _ => false,
    }
}

fn assigns(operator: BinOp) -> bool {
    let sign = quote::quote!(#operator).to_string().replace(' ', "");
    sign.ends_with('=') && !["==", "!=", "<=", ">="].contains(&sign.as_str())
}

fn constructs(function: &Path) -> bool {
    let names: Vec<String> = function.segments.iter().map(|segment| segment.ident.to_string()).collect();
    match &names[..] {
        [.., last] if last.starts_with(char::is_uppercase) => true,
        [.., owner, last] => PURE_OWNERS.contains(&owner.as_str()) && PURE.contains(&last.as_str()),
        _ => false,
    }
}
