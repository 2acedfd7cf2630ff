//! Whether two tokens come from the same expansion of a `macro_rules!` macro, or both from none.

use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;

/// Stable Rust cannot compare spans, but two that lie at one place print alike only if their contexts are the same.
/// Where spans print in another way than the compiler's, all count as one context.
pub fn same_context(left: Span, right: Span) -> bool {
    let [left, right] = [left, right].map(|span| format!("{:?}", span.located_at(Span::call_site())));
    left == right || !left.starts_with('#')
}

/// Whether a local variable called `left` is the one that `right` names.
pub fn same_name(left: &Ident, right: &Ident) -> bool {
    left.unraw() == right.unraw() && same_context(left.span(), right.span())
}
