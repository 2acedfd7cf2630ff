//! The recursive descent through an expression. The forms that hold no expression have files of their own.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::count::braced_count;
use super::cursor::Cursor;
use super::dollar;
use super::reader::{DEEPEST, Reader, TALLEST, too_deep};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::{Source, has_gap, parenthesise};
use crate::tree::{Action, Arg, Binder, Code, Count, Expr, Kind, Repeat, Target};

/// No expression needs more suffixes than this.
const MOST_SUFFIXES: usize = 8;

impl Reader<'_> {
    pub(super) fn choice(&mut self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        let alternatives = self.alternatives(cursor)?;
        if alternatives.is_empty() {
            return Ok(Expr::new(Kind::Fail("this is not supported in this build".to_string()), cursor.since(start)));
        }
        Ok(Expr::choice(alternatives, cursor.since(start)))
    }

    /// The sequences between `/`s, without those that `#[cfg]` turns off.
    pub(super) fn alternatives(&mut self, cursor: &mut Cursor) -> Result<Vec<Expr>> {
        let mut alternatives: Vec<Expr> = Vec::new();
        loop {
            if self.is_enabled(cursor) {
                alternatives.push(self.sequence(cursor)?);
            } else {
                cursor.take_rust_until(ends_sequence);
            }
            if !cursor.eat("/") && !cursor.eat("|") {
                return Ok(alternatives);
            }
        }
    }

    fn sequence(&mut self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        let mut elements: Vec<Expr> = Vec::new();
        while !cursor.is_done() && !ends_sequence(cursor) {
            let element = self.bound(cursor)?;
            dollar::push_element(&mut elements, element);
            if elements
                .last()
                .is_some_and(|last| matches!(last.unbound().kind, Kind::Capture(..)) && last.height() > TALLEST)
            {
                return Err(too_deep(&cursor.since(start)));
            }
        }
        Ok(Expr::sequence(elements, cursor.since(start)))
    }

    /// `e:name` and `e:(a, b)`
    fn bound(&mut self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        let mut element = self.prefixed(cursor)?;
        for _ in 0..DEEPEST {
            if !cursor.eat(":") {
                return Ok(element);
            }
            let colon = cursor.at;
            let mut binders: Vec<Binder> = Vec::new();
            let pattern = self.pattern(cursor, &mut binders)?;
            let name = cursor.since(colon).line();
            if !element.has_value() {
                let text = element.source.brief();
                let help = if let Kind::Ahead(inner) = &element.kind {
                    format!("\nhelp: bind inside the lookahead: `&({}:{name})`", inner.source.line())
                } else {
                    String::new()
                };
                self.report.error(&cursor.since(start), format!("`{text}` has no value to bind{help}"));
            }
            if !binders.is_empty() {
                self.bound.extend(binders.iter().map(|binder| binder.ident.clone()));
                element = Expr::new(Kind::Bind(Box::new(element), Target { binders, pattern }), cursor.since(start));
            }
        }
        Err(too_deep(&cursor.since(start)))
    }

    /// `&e`, `!e`, `&{ test }`, `!{ test }` and `~`
    fn prefixed(&mut self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        if cursor.eat("~") {
            return Ok(Expr::new(Kind::Cut, cursor.since(start)));
        }
        let wanted = cursor.eat("&");
        if !wanted && !cursor.eat("!") {
            return self.separated(cursor);
        }
        let operand = self.nested(cursor, Self::prefixed)?;
        let is_block =
            matches!(operand.source.tokens(), [TokenTree::Group(group)] if group.delimiter() == Delimiter::Brace);
        if let Kind::Cut = operand.kind {
            return Err(Diagnostic::new(&operand.source, "expected an expression to look ahead for, found `~`"));
        }
        let kind = if is_block && let Kind::Action(Action::Block, code) = operand.kind {
            Kind::Test(wanted, code)
        } else if wanted {
            Kind::Ahead(Box::new(operand))
        } else {
            Kind::Not(Box::new(operand))
        };
        Ok(Expr::new(kind, cursor.since(start)))
    }

    /// `e ** sep` and `e ++ sep`
    fn separated(&mut self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        let item = self.suffixed(cursor)?;
        let least = match () {
            () if cursor.eat("**") => 0,
            () if cursor.eat("++") => 1,
            () => return Ok(item),
        };
        if cursor.is_done() || ["/", "|", ":"].iter().any(|next| cursor.sees(next)) {
            return Err(cursor.expected("a separator, as in `item ** ','`"));
        }
        let separator = self.suffixed(cursor)?;
        Ok(Expr::new(
            Kind::Repeat(Box::new(Repeat::new(item, Some(separator), Count::Fixed(least, None)))),
            cursor.since(start),
        ))
    }

    fn suffixed(&mut self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        let mut expr = self.primary(cursor)?;
        for _ in 0..MOST_SUFFIXES {
            // In `e* ** sep` the first star is a suffix.
            let is_separator = ["**", "++"].iter().any(|sign| cursor.sees(sign) && !cursor.sees_at(1, sign));
            let count = match () {
                () if is_separator => return Ok(expr),
                () if cursor.eat("?") => {
                    expr = Expr::new(Kind::Optional(Box::new(expr)), cursor.since(start));
                    continue;
                }
                () if cursor.eat("*") => Count::Fixed(0, None),
                () if cursor.eat("+") => Count::Fixed(1, None),
                () if cursor.eat("^") => self.count(cursor)?,
                () => {
                    return cursor
                        .group_at(0, Delimiter::Brace)
                        .and_then(|group| braced_count(group, &expr))
                        .map_or(Ok(expr), Err);
                }
            };
            expr = Expr::new(Kind::Repeat(Box::new(Repeat::new(expr, None, count))), cursor.since(start));
        }
        Err(too_deep(&cursor.since(start)))
    }

    fn primary(&mut self, cursor: &mut Cursor) -> Result<Expr> {
        let start = cursor.at;
        let kind = match cursor.peek().cloned() {
            Some(TokenTree::Literal(_)) => self.literal(cursor)?,
            Some(TokenTree::Ident(_)) => self.call(cursor)?,
            Some(TokenTree::Group(group)) => {
                cursor.at += 1;
                match group.delimiter() {
                    Delimiter::Bracket => self.brackets(&group, &cursor.since(start))?,
                    Delimiter::Brace => action(&group, cursor.since(start))?,
                    Delimiter::Parenthesis | Delimiter::None => self.group(&group)?.kind,
                }
            }
            _ if cursor.sees("$") => self.dollar(cursor)?,
            _ if cursor.sees("..")
                && !has_gap(cursor.span(), cursor.peek_at(1).map_or(cursor.span(), TokenTree::span))
                && cursor.sees_at(2, "=") =>
            {
                return Err(Diagnostic::new(
                    cursor.span(),
                    "a range of characters goes in brackets: `['a'..='z']` or `[a-z]`",
                ));
            }
            _ if cursor.eat(".") => Kind::Any,
            _ if cursor.eat("<") => {
                let inner = self.nested(cursor, Self::choice)?;
                if !cursor.eat(">") {
                    return Err(cursor.expected("`>` to close the `<`"));
                }
                Kind::Slice(Box::new(inner))
            }
            _ if cursor.eat("@") => {
                let group = cursor
                    .eat_group(Delimiter::Parenthesis)
                    .ok_or_else(|| cursor.expected("`(` after `@`, as in `@(e)`"))?;
                let inner = self.group(&group)?;
                self.only_for_trees(Kind::Inside(Box::new(inner)), &cursor.since(start))
            }
            _ if cursor.eat("#") => {
                let name =
                    cursor.eat_ident().ok_or_else(|| cursor.expected("a symbol's name after `#`, as in `#ADD`"))?;
                self.only_for_trees(Kind::Symbol(Binder::new(&name).name), &cursor.since(start))
            }
            _ if cursor.sees("'") => {
                let message = "this quote is not closed: a character is `'a'`, and a string is `\"abc\"`";
                return Err(Diagnostic::new(cursor.span(), message));
            }
            _ if cursor.sees("-") => {
                return Err(Diagnostic::new(
                    cursor.span(),
                    "a range of characters goes in brackets, as in `['a'-'z']`, and a minus sign in quotes: `'-'`",
                ));
            }
            _ => return Err(cursor.expected("an expression")),
        };
        Ok(Expr::new(kind, cursor.since(start)))
    }

    fn group(&mut self, group: &Group) -> Result<Expr> {
        let mut inside = Cursor::inside(group);
        let inner = self.nested(&mut inside, Self::choice)?;
        if inside.sees(",") {
            return Err(Diagnostic::new(
                inside.span(),
                "unexpected `,`: the elements of a sequence are separated by blanks, and alternatives by `/`",
            ));
        }
        inside.expect_end("an expression, `/` or `)`")?;
        Ok(inner)
    }

    fn call(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let Some(callee) = self.callee(cursor)? else { return Ok(Kind::Unknown) };
        let mut args = Vec::new();
        let mut whole = callee.name.clone();
        if !callee.takes_pattern.is_empty()
            && let Some(group) = cursor.eat_group(Delimiter::Parenthesis)
        {
            whole = whole.to(&cursor.since(cursor.at - 1));
            let mut inside = Cursor::inside(&group);
            while !inside.is_done() {
                args.push(match callee.takes_pattern.get(args.len()) {
                    Some(true) => Arg::Pattern(self.nested(&mut inside, Self::choice)?),
                    Some(false) => Arg::Value(self.value(&mut inside)?),
                    None => {
                        Arg::Value(Code::new(TokenStream::new(), inside.take_rust_until(|cursor| cursor.sees(","))))
                    }
                });
                if !inside.eat(",") {
                    inside.expect_end("`,` or `)`")?;
                }
            }
        }
        self.apply(callee, args, &whole)
    }

    fn only_for_trees(&mut self, kind: Kind, source: &Source) -> Kind {
        if self.grammar.input.is_tokens() {
            return kind;
        }
        let help = if let Kind::Symbol(name) = kind {
            format!("to yield the symbol, write `$#{name}`; to read trees, declare `type Input = [Value];`")
        } else {
            "to read trees, declare `type Input = [Value];`".to_string()
        };
        self.mistake(
            source,
            format!("`{}` matches part of a tree, but this grammar reads text\nhelp: {help}", source.brief()),
        )
    }
}

fn ends_sequence(cursor: &Cursor) -> bool {
    ["/", "|", ",", ">", ";"].iter().any(|end| cursor.sees(end))
}

/// `{ rust }` and `{? rust }`
fn action(group: &Group, source: Source) -> Result<Kind> {
    let mut inside = Cursor::inside(group);
    let is_fallible = inside.eat("?");
    while !inside.is_done() {
        if inside.sees("~") {
            let message =
                "braces hold Rust code, and `~` is a cut: write a sequence with blanks alone, as in `name = a b;`";
            return Err(Diagnostic::new(inside.span(), message));
        }
        inside.at += 1;
    }
    let tokens: TokenStream = parenthesise(group.stream().into_iter().skip(usize::from(is_fallible)).collect());
    Ok(Kind::Action(if is_fallible { Action::Try } else { Action::Block }, Code::new(tokens, source)))
}
