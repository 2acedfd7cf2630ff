//! The parts of a grammar that follow Rust's own syntax.

use proc_macro2::Ident;

use crate::diagnostic::{Diagnostic, Result};
use crate::source::{Source, is_shallow};

/// Reads Rust syntax with syn.
pub(super) fn rust<T: syn::parse::Parse>(source: &Source, what: &str) -> Result<T> {
    if !is_shallow(&source.stream()) {
        return Err(Diagnostic::new(source, format!("this is nested too deeply for {what}: give a part of it a name")));
    }
    syn::parse2(source.stream()).map_err(|_| match source.tokens() {
        [] => Diagnostic::new(source, format!("expected {what}")),
        _ => Diagnostic::new(source, format!("expected {what}, found `{}`", source.brief())),
    })
}

/// Checks that a rule, a parameter or a binding can be called `name` in Rust.
pub(super) fn usable_name(name: &Ident) -> Result<()> {
    const RESERVED: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for if \
        impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof unsafe \
        unsized use virtual where while yield";
    let text = name.to_string();
    if matches!(text.as_str(), "self" | "Self" | "super" | "crate" | "$crate") {
        return Err(Diagnostic::new(name.span(), format!("`{text}` is a Rust keyword: choose another name")));
    }
    if RESERVED.split(' ').any(|keyword| keyword == text) {
        return Err(Diagnostic::new(name.span(), format!("`{text}` is a Rust keyword: write `r#{text}`")));
    }
    Ok(())
}
