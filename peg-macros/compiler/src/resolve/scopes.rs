//! Rust's own scopes: which names a piece of code takes from outside itself.

use proc_macro2::{Ident, TokenStream};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Block, Expr, Pat, Token};

use super::occurrences::occurrences;
use crate::hygiene::same_name;
use crate::source::is_shallow;
use crate::syntax::pattern_variables;

/// The names that `code` uses without declaring them. `None` if it is too deep to read, or is not valid Rust.
pub(super) fn free_names(code: TokenStream) -> Option<Vec<Ident>> {
    let code = Some(code).filter(is_shallow)?;
    let statements: Vec<syn::Stmt> = Block::parse_within.parse2(code).ok()?;
    let mut finder = Finder { declared: Vec::new(), free: Vec::new() };
    for statement in &statements {
        finder.visit_stmt(statement);
    }
    Some(finder.free)
}

struct Finder {
    declared: Vec<Ident>,
    free: Vec<Ident>,
}

impl Finder {
    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.declared.len();
        visit(self);
        self.declared.truncate(outer);
    }

    fn declare(&mut self, pattern: &Pat) {
        self.declared.extend(pattern_variables(pattern));
        // For its guard.
        self.visit_pat(pattern);
    }

    fn found(&mut self, name: &Ident) {
        if !self.declared.iter().chain(&self.free).any(|known| same_name(known, name)) {
            self.free.push(name.clone());
        }
    }
}

impl Visit<'_> for Finder {
    fn visit_expr_path(&mut self, path: &syn::ExprPath) {
        if let Some(name) = path.path.get_ident() {
            self.found(name);
        }
    }

    fn visit_block(&mut self, block: &Block) {
        self.scoped(|finder| visit::visit_block(finder, block));
    }

    fn visit_local(&mut self, local: &syn::Local) {
        if let Some(init) = &local.init {
            self.visit_local_init(init);
        }
        self.declare(&local.pat);
    }

    fn visit_expr_let(&mut self, binding: &syn::ExprLet) {
        self.visit_expr(&binding.expr);
        self.declare(&binding.pat);
    }

    fn visit_expr_if(&mut self, test: &syn::ExprIf) {
        self.scoped(|finder| {
            finder.visit_expr(&test.cond);
            finder.visit_block(&test.then_branch);
        });
        if let Some((_, otherwise)) = &test.else_branch {
            self.visit_expr(otherwise);
        }
    }

    fn visit_expr_while(&mut self, repetition: &syn::ExprWhile) {
        self.scoped(|finder| visit::visit_expr_while(finder, repetition));
    }

    fn visit_expr_for_loop(&mut self, repetition: &syn::ExprForLoop) {
        self.visit_expr(&repetition.expr);
        self.scoped(|finder| {
            finder.declare(&repetition.pat);
            finder.visit_block(&repetition.body);
        });
    }

    fn visit_expr_closure(&mut self, closure: &syn::ExprClosure) {
        self.scoped(|finder| {
            closure.inputs.iter().for_each(|input| finder.declare(input));
            finder.visit_expr(&closure.body);
        });
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scoped(|finder| {
            finder.declare(&arm.pat);
            finder.visit_expr(&arm.body);
        });
    }

    fn visit_item(&mut self, _: &syn::Item) {}

    fn visit_macro(&mut self, call: &syn::Macro) {
        let matches = |input: syn::parse::ParseStream<'_>| -> syn::Result<(Expr, TokenStream)> {
            Ok((input.parse()?, input.parse::<Token![,]>().and_then(|_| input.parse())?))
        };
        if call.path.is_ident("matches")
            && let Ok((subject, arm)) = matches.parse2(call.tokens.clone())
            && let Ok(as_match) = syn::parse2::<Expr>(quote::quote!(match (#subject) { #arm => () }))
        {
            return self.visit_expr(&as_match);
        }
        let arguments = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(call.tokens.clone());
        let mut named: Vec<String> = Vec::new();
        for argument in arguments.iter().flatten() {
            // `name = value` in a format macro declares the name for the format string.
            if let Expr::Assign(assignment) = argument
                && let Expr::Path(name) = &*assignment.left
            {
                named.extend(name.path.get_ident().map(ToString::to_string));
                self.visit_expr(&assignment.right);
            } else {
                self.visit_expr(argument);
            }
        }
        for occurrence in occurrences(call.tokens.clone(), true) {
            if (occurrence.in_string || arguments.is_err()) && !named.contains(&occurrence.mention.name) {
                self.found(&occurrence.mention.ident);
            }
        }
    }
}
