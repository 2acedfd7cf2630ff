//! Names that the user's code cannot see.

use proc_macro2::{Ident, Span};
use quote::format_ident;

/// `quote!` for code whose local variables the user's code cannot see.
macro_rules! hidden {
    ($($tokens:tt)*) => {
        quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*)
    };
}
pub(super) use hidden;

pub(super) fn local(prefix: &str, number: impl std::fmt::Display) -> Ident {
    format_ident!("__{}{}", prefix, number.to_string(), span = Span::mixed_site())
}
