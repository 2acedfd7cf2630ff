//! The variables of a Rust pattern.

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::visit::{self, Visit};
use syn::{Expr, Pat};

/// The variables that a pattern binds. A capitalised name is taken for a constant or a variant.
pub fn pattern_variables(pattern: &Pat) -> Vec<Ident> {
    struct Collector(Vec<Ident>);

    impl Visit<'_> for Collector {
        fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
            if !pattern.ident.unraw().to_string().starts_with(char::is_uppercase) && !self.0.contains(&pattern.ident) {
                self.0.push(pattern.ident.clone());
            }
            visit::visit_pat_ident(self, pattern);
        }

        // None of these binds a name, and through them the visitor would be compiled for all of Rust.
        fn visit_expr(&mut self, _: &Expr) {}
        fn visit_block(&mut self, _: &syn::Block) {}
        fn visit_type(&mut self, _: &syn::Type) {}
        fn visit_path(&mut self, _: &syn::Path) {}
    }

    let mut collector = Collector(Vec::new());
    collector.visit_pat(pattern);
    collector.0
}
