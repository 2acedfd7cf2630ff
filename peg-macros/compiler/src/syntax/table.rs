//! Operator tables, which are read as the loop that they stand for:
//!
//! ```text
//! (prefix self:b action / atom):a (infix self:b action:a / postfix action:a)* $a
//! ```

use proc_macro2::{Delimiter, Ident, Span};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;

use super::cursor::Cursor;
use super::dollar::datum;
use super::names::{Builtin, Meaning};
use super::reader::Reader;
use super::rust::usable_name;
use crate::diagnostic::{Diagnostic, Result};
use crate::hygiene::same_name;
use crate::source::Source;
use crate::tree::{Action, Arg, Binder, Code, Count, Datum, Expr, Kind, Repeat};

const LEVELS: &str = "`left`, `right`, `nonassoc`, `prefix` or `postfix`";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

impl Reader<'_> {
    pub(super) fn sees_table(&self, cursor: &Cursor) -> bool {
        cursor
            .ident_at(0)
            .is_some_and(|name| self.names.meaning(self.rule, name) == Meaning::Builtin(Builtin::Precedence))
    }

    pub(super) fn table(&mut self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        cursor.at += 1;
        let head = cursor
            .eat_group(Delimiter::Parenthesis)
            .ok_or_else(|| cursor.expected("`(atom, a, b)` after `precedence`"))?;
        let mut head = Cursor::inside(&head);
        let atom = self.choice(&mut head)?;
        let (left, right) = (operand_name(&mut head)?, operand_name(&mut head)?);
        let span = head.sees(",").then(|| operand_name(&mut head)).transpose()?;
        head.expect_end("`)`")?;
        if let Some(span) = span.as_ref().filter(|span| same_name(span, &left) || same_name(span, &right)) {
            return Err(Diagnostic::new(span.span(), "the span needs another name than the operands"));
        }
        if same_name(&left, &right) {
            return Err(Diagnostic::new(right.span(), "the two operands need different names"));
        }
        self.bound.extend([left.clone(), right.clone()].into_iter().chain(span.clone()));
        let levels = cursor
            .eat_group(Delimiter::Brace)
            .ok_or_else(|| cursor.expected("the levels in braces, as in `{ left '+' { a + b }; }`"))?;
        let source = cursor.since(start);

        let mut starts = vec![atom];
        let mut suffixes: Vec<Expr> = Vec::new();
        let mut inside = Cursor::inside(&levels);
        let mut level: u32 = 0;
        let mut needs_start = false;
        while !inside.is_done() {
            if !self.is_enabled(&mut inside) {
                inside.skip_item();
                continue;
            }
            let fixity = fixity(&mut inside)?;
            let mut operators: Vec<Expr> = Vec::new();
            for written in self.alternatives(&mut inside)? {
                // Only the operators that may read the span pay for it.
                let span = span
                    .as_ref()
                    .filter(|span| written.source.stream().to_string().contains(&span.unraw().to_string()));
                needs_start |= span.is_some();
                operators.push(self.operator(written, fixity, level, (&left, &right, span))?);
            }
            // Tighter operators are tried first, as they are in a grammar with a rule for each level.
            (if fixity == Fixity::Prefix { &mut starts } else { &mut suffixes }).splice(0..0, operators);
            if !inside.eat(";") {
                inside.expect_end("`/` or `;`")?;
            }
            level += 1;
        }
        let mut elements: Vec<Expr> = needs_start.then(|| mark("__start", &source)).into_iter().collect();
        elements.push(Expr::choice(starts, source.clone()).bound_to(&Binder::new(&left)));
        if !suffixes.is_empty() {
            let repeat = Repeat::new(Expr::choice(suffixes, source.clone()), None, Count::Fixed(0, None));
            elements.push(Expr::new(Kind::Repeat(Box::new(repeat)), source.clone()));
        }
        elements.push(Expr::variable(&Binder::new(&left), source.clone()));
        Ok(Expr::new(Kind::Climb(Box::new(Expr::sequence(elements, source.clone()))), source))
    }

    fn operator(
        &mut self,
        written: Expr,
        fixity: Fixity,
        level: u32,
        (left, right, span): (&Ident, &Ident, Option<&Ident>),
    ) -> Result<Expr> {
        let source = written.source.clone();
        let mut elements = written.into_elements();
        let Some(action) = elements.pop().filter(|last| matches!(last.kind, Kind::Action(..))) else {
            return Err(Diagnostic::new(
                &source,
                format!(
                    "an operator ends with the action that applies it, as in `'+' {{ {left} + {right} }}`, and a level ends with `;`"
                ),
            ));
        };
        let (operand, ceiling) = match fixity {
            Fixity::Left => (Some(level + 1), level + 1),
            Fixity::Nonassoc => (Some(level + 1), level),
            Fixity::Right | Fixity::Prefix => (Some(level), level),
            Fixity::Postfix => (None, u32::MAX),
        };
        elements.extend(operand.map(|lowest| {
            action.sibling(Kind::Operand(lowest, Box::new(self.own_call(&source)))).bound_to(&Binder::new(right))
        }));
        if let Some(span) = span {
            elements.extend([mark("__end", &source), self.range(&source).bound_to(&Binder::new(span))]);
        }
        let is_prefix = fixity == Fixity::Prefix;
        elements.push(if is_prefix { action } else { action.bound_to(&Binder::new(left)) });
        let body = Box::new(Expr::sequence(elements, source.clone()));
        Ok(Expr::new(Kind::Operator { level: (!is_prefix).then_some(level), ceiling, body }, source))
    }

    /// The action that yields the range between the two marks.
    fn range(&self, source: &Source) -> Expr {
        let [start, end] = ["__start", "__end"].map(|name| Ident::new(name, Span::mixed_site()));
        let kind = if self.rule.is_dynamic() {
            datum(Datum::Tuple(vec![Datum::Variable(start), Datum::Variable(end)]), source.clone())
        } else {
            Kind::Action(Action::Block, Code::new(quote!(#start..#end), source.clone()))
        };
        Expr::new(kind, source.clone())
    }

    /// A call of this rule with its own parameters.
    fn own_call(&self, source: &Source) -> Expr {
        let args = self.rule.params.iter().enumerate().map(|(index, param)| {
            if param.is_pattern() {
                Arg::Pattern(Expr::new(Kind::Param(index), source.clone()))
            } else {
                Arg::Value(Code::new(param.name.to_token_stream(), source.clone()))
            }
        });
        Expr::call(self.id, args.collect(), source.clone())
    }
}

/// `position:name`
fn mark(name: &str, source: &Source) -> Expr {
    Expr::new(Kind::Position, source.clone()).bound_to(&Binder::new(&Ident::new(name, Span::mixed_site())))
}

fn operand_name(head: &mut Cursor) -> Result<Ident> {
    let name = if head.eat(",") { head.eat_ident().filter(|name| name != "_") } else { None };
    let name =
        name.ok_or_else(|| head.expected("names for the left and the right operand, as in `precedence(atom, a, b)`"))?;
    usable_name(&name).map(|()| name)
}

fn fixity(cursor: &mut Cursor) -> Result<Fixity> {
    let words = [
        ("left", Fixity::Left),
        ("right", Fixity::Right),
        ("nonassoc", Fixity::Nonassoc),
        ("prefix", Fixity::Prefix),
        ("postfix", Fixity::Postfix),
    ];
    let found = words.into_iter().find(|(word, _)| cursor.eat_word(word)).map(|(_, fixity)| fixity);
    found.ok_or_else(|| cursor.expected(LEVELS))
}
