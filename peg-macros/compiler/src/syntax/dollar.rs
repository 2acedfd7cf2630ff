//! The forms that start with `$`.

use proc_macro2::{Delimiter, Group, Ident, TokenTree};

use super::cursor::Cursor;
use super::reader::Reader;
use crate::diagnostic::{Diagnostic, Report, Result};
use crate::hygiene::same_name;
use crate::source::{Source, are_apart};
use crate::tree::{Action, Binder, Capture, Code, Datum, Expr, Kind, Mention, kinds};

impl Reader<'_> {
    pub(super) fn dollar(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let start = cursor.at;
        cursor.at += 1;
        let is_number = cursor.eat("#");
        let sigil = cursor.since(start);
        let apart = are_apart(cursor.previous_span(), cursor.span());
        let name = cursor.ident_at(0).filter(|name| name.to_string().bytes().any(|byte| byte != b'_')).cloned();
        let is_group = cursor.group_at(0, Delimiter::Parenthesis).is_some();
        match name {
            Some(name)
                if self.names.is_pattern(self.rule, &name)
                    && (apart || !(is_number || self.bound.contains(&name) || is_call(cursor))) =>
            {
                let form = sigil.line();
                let meaning = if is_number { "the symbol" } else { "the binding" };
                let message = if apart {
                    format!(
                        "Rust's tokens do not tell `{form} {name}` from `{form}{name}`, {meaning}\nhelp: to go on with the rule `{name}`, bind the value first: `{form}:value {name} $value`"
                    )
                } else {
                    format!(
                        "`{name}` is a rule, not a binding\nhelp: bind its value first, as in `{name}:value $value`"
                    )
                };
                cursor.at += 1;
                Ok(self.mistake(&cursor.since(start), message))
            }
            Some(name) if is_number => {
                cursor.at += 1;
                Ok(datum(Datum::Symbol(Binder::new(&name).name), cursor.since(start)))
            }
            Some(name) => self.variable_or_call(&name, cursor, start),
            None if !is_number && !apart && cursor.sees("::") => path_call(cursor, start),
            None if !is_number && !apart && cursor.sees("<") => {
                let tuple = self.datum(cursor)?;
                Ok(datum(tuple, cursor.since(start)))
            }
            None if !is_number && !apart && is_group => {
                cursor.at += 1;
                let text = cursor.since(start + 1).line();
                let inner = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or("e");
                Ok(self.mistake(
                    &cursor.since(start),
                    format!(
                        "the text that an expression matched is written `<e>`, not `$(e)`\nhelp: write `<{inner}>`"
                    ),
                ))
            }
            None if self.grammar.input.is_tokens() => {
                let message = format!(
                    "`{}` reads text, but this grammar reads tokens\nhelp: bind the token's field with a pattern, as in `[Token::Int(n)] $n`",
                    sigil.line()
                );
                Ok(self.mistake(&sigil, message))
            }
            None => {
                let capture = if is_number { Capture::Number { after_cut: false } } else { Capture::Symbol };
                // `push_element` gives it the element before it.
                Ok(Kind::Capture(capture, Box::new(Expr::new(Kind::Cut, sigil))))
            }
        }
    }

    fn variable_or_call(&mut self, name: &Ident, cursor: &mut Cursor, start: usize) -> Result<Kind> {
        let group = cursor.group_at(1, Delimiter::Parenthesis).map(Group::span);
        let is_binding_and_group =
            group.is_some_and(|group| self.bound.contains(name) && are_apart(name.span(), group));
        if is_call(cursor) && !is_binding_and_group {
            return path_call(cursor, start);
        }
        cursor.at += 1;
        Ok(datum(Datum::Variable(name.clone()), cursor.since(start)))
    }

    /// A tuple, or one part of it.
    fn datum(&mut self, cursor: &mut Cursor) -> Result<Datum> {
        if cursor.eat("<") {
            let tuple = self.nested(cursor, Self::tuple)?;
            return if cursor.eat(">") { Ok(tuple) } else { Err(cursor.expected("`,` or `>`")) };
        }
        if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            let mut inside = Cursor::inside(&group);
            let tuple = self.nested(&mut inside, Self::tuple)?;
            return inside.expect_end("`,` or `)`").map(|()| tuple);
        }
        if cursor.eat("$") && cursor.sees("<") {
            return self.datum(cursor);
        }
        let is_symbol = cursor.eat("#");
        if let Some(name) = cursor.eat_ident() {
            return Ok(if is_symbol { Datum::Symbol(Binder::new(&name).name) } else { Datum::Variable(name) });
        }
        let error = cursor.expected("a binding, a `#SYMBOL`, an integer or a tuple");
        let sign = if cursor.eat("-") { "-" } else { "" };
        let Some(TokenTree::Literal(literal)) = cursor.next_token().filter(|_| !is_symbol) else { return Err(error) };
        let syn::Lit::Int(integer) = syn::Lit::new(literal) else { return Err(error) };
        let value = format!("{sign}{}", integer.base10_digits()).parse();
        value.map(Datum::Integer).map_err(|_| Diagnostic::new(integer.span(), "this integer does not fit in an `i64`"))
    }

    fn tuple(&mut self, cursor: &mut Cursor) -> Result<Datum> {
        let mut parts: Vec<Datum> = Vec::new();
        while !cursor.is_done() && !cursor.sees(">") {
            parts.push(self.datum(cursor)?);
            if !cursor.eat(",") {
                break;
            }
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Datum::Tuple(parts) })
    }
}

/// Whether the name at the cursor starts a path, or has arguments.
fn is_call(cursor: &Cursor) -> bool {
    cursor.sees_at(1, "::") || cursor.group_at(1, Delimiter::Parenthesis).is_some()
}

/// `$path::f(n, m)`, or a path alone, such as `$Ast::Nil`.
fn path_call(cursor: &mut Cursor, start: usize) -> Result<Kind> {
    cursor.eat_ident();
    while cursor.eat("::") {
        if cursor.sees("<") {
            cursor.angle_brackets()?;
        } else {
            cursor.eat_ident().ok_or_else(|| cursor.expected("a name after `::`"))?;
        }
    }
    cursor.eat_group(Delimiter::Parenthesis);
    Ok(Kind::Action(Action::Block, Code::new(cursor.since(start + 1).stream(), cursor.since(start))))
}

pub(super) fn datum(datum: Datum, source: Source) -> Kind {
    fn collect(datum: &Datum, mentions: &mut Vec<Mention>) {
        match datum {
            Datum::Variable(name) if mentions.iter().all(|earlier| !same_name(&earlier.ident, name)) => {
                mentions.push(Mention::new(name));
            }
            Datum::Tuple(parts) => parts.iter().for_each(|part| collect(part, mentions)),
            Datum::Variable(_) | Datum::Symbol(_) | Datum::Integer(_) => {}
        }
    }
    let mut code = Code::new(proc_macro2::TokenStream::new(), source);
    collect(&datum, &mut code.mentions);
    Kind::Action(Action::Datum(datum), code)
}

/// The operand of a `$#` or a `$` that has none yet, through any bindings of it.
fn open_capture(element: &mut Expr) -> Option<(&mut Capture, &mut Expr)> {
    match &mut element.kind {
        Kind::Bind(inner, _) => open_capture(inner),
        Kind::Capture(capture, operand) if matches!(operand.kind, Kind::Cut) => Some((capture, operand)),
        kinds!(
            Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
            Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not,
            Cut, Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
        ) => None,
    }
}

/// Adds an element to a sequence. A `$#` or a `$` takes in the element before it.
pub(super) fn push_element(elements: &mut Vec<Expr>, mut element: Expr) {
    let before = open_capture(&mut element).and_then(|_| elements.iter().rposition(Expr::has_value));
    let (Some(before), Some((capture, operand))) = (before, open_capture(&mut element)) else {
        return elements.push(element);
    };
    let taken = elements.split_off(before);
    let cut = taken.iter().find(|taken| matches!(taken.kind, Kind::Cut)).cloned();
    if let Capture::Number { after_cut } = capture {
        *after_cut = cut.is_some() || elements.iter().any(|earlier| matches!(earlier.kind, Kind::Cut));
    }
    let source = taken[0].source.to(&taken[taken.len() - 1].source);
    *operand = Expr::sequence(taken, source.clone());
    let mut widened = &mut element;
    loop {
        widened.source = source.to(&widened.source);
        let Kind::Bind(inner, _) = &mut widened.kind else { break };
        widened = inner;
    }
    elements.push(element);
    // The cut also holds for the rest of the sequence.
    elements.extend(cut.map(|cut| Expr::new(Kind::Cut, cut.source.part_before())));
}

pub(super) fn report_stray_captures(body: &mut Expr, report: &mut Report) {
    body.walk_mut(&mut |expr| {
        if matches!(expr.kind, Kind::Capture(..)) && open_capture(expr).is_some() {
            let form = expr.source.brief();
            report.error(&expr.source, format!("`{form}` reads the text of the element before it, and there is none\nhelp: put it straight after that element, as in `[0-9]+ {form}`"));
            expr.kind = Kind::Unknown;
        }
    });
}
