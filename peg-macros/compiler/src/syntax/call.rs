//! Names in expressions: rules, parameters and the built-in rules, with their arguments.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;

use super::Cursor;
use super::expression::Reader;
use super::names::{Builtin, Meaning};
use crate::diagnostic::{Diagnostic, Result};
use crate::source::{Source, are_apart};
use crate::tree::{Arg, Call, Code, Expr, Kind, Param, Rule};

const PATH: &str = "a path cannot stand in an expression\nhelp: name another grammar's rule with `use path::rule;`, or call a function with `$path::f(x)`";

impl Reader<'_> {
    pub(super) fn name(&mut self, cursor: &mut Cursor) -> Result<Kind> {
        let start: usize = cursor.at;
        let name: Ident = cursor.eat_ident().ok_or_else(|| cursor.expected("a name"))?;
        let source: Source = cursor.since(start);
        if cursor.sees("!")
            && !are_apart(name.span(), cursor.span())
            && matches!(cursor.peek_at(1), Some(TokenTree::Group(_)))
            && self.names.meaning(self.rule, &name) == Meaning::Undefined
        {
            cursor.at += 2;
            let call: Source = cursor.since(start);
            let message: String = format!(
                "`{name}!` is not expanded inside a grammar\nhelp: if it gives a string, write `literal({})`",
                call.line()
            );
            return Ok(self.mistake(&call, message));
        }
        if cursor.sees("::") && !cursor.sees_at(2, "<") && self.grammar.input.is_tokens() {
            while cursor.eat("::") && cursor.eat_ident().is_some() {}
            return Ok(self.bare_token(cursor, start));
        } else if cursor.sees("::") && !cursor.sees_at(2, "<") {
            return Err(Diagnostic::new(&source, PATH));
        }
        let generics: Option<TokenStream> =
            if cursor.eat("::") { Some(cursor.angle_brackets()?.stream()) } else { None };
        match self.names.meaning(self.rule, &name) {
            Meaning::Rule(id) => {
                let callee: &Rule = &self.grammar.rules[id];
                let wanted: Vec<bool> = callee.params.iter().map(Param::is_pattern).collect();
                let args: Option<Vec<Arg>> = self.arguments(cursor, &source, &wanted, &|| signature(callee))?;
                Ok(args.map_or(Kind::Unknown, |args| Kind::Call(Call { rule: id, generics, args, nests: false })))
            }
            Meaning::Pattern(index) => {
                Ok(self.arguments(cursor, &source, &[], &String::new)?.map_or(Kind::Unknown, |_| Kind::Param(index)))
            }
            Meaning::Value => {
                let message: String = format!(
                    "`{name}` is a Rust value, not a pattern\nhelp: write `literal({name})` to match its text, or declare it as a pattern, without `: Type`"
                );
                Ok(self.mistake(&source, message))
            }
            Meaning::Builtin(builtin) => self.builtin(builtin, cursor, &source),
            Meaning::Unreadable => {
                self.is_tainted = true;
                cursor.eat_group(Delimiter::Parenthesis);
                Ok(Kind::Unknown)
            }
            Meaning::Disabled => {
                cursor.eat_group(Delimiter::Parenthesis);
                let help: &str =
                    "put the same `#[cfg]` on this rule or alternative, or define it for the other case too";
                Ok(self.mistake(&source, format!("the rule `{name}` is turned off by its `#[cfg]`\nhelp: {help}")))
            }
            Meaning::Undefined
                if self.grammar.input.is_tokens()
                    && name.to_string().starts_with(char::is_uppercase)
                    && self
                        .names
                        .suggestion(self.rule, &name)
                        .is_none_or(|near| !near.starts_with(char::is_uppercase)) =>
            {
                Ok(self.bare_token(cursor, start))
            }
            Meaning::Undefined => Ok(self.undefined(&name, cursor, &source)),
        }
    }

    /// `Token::Semi` or `Int(n)`, whose name has been read.
    fn bare_token(&mut self, cursor: &mut Cursor, start: usize) -> Kind {
        if !are_apart(cursor.previous_span(), cursor.span()) {
            cursor.eat_group(Delimiter::Parenthesis);
        }
        let source: Source = cursor.since(start);
        let text: String = source.line();
        let is_variant: bool = source
            .tokens()
            .iter()
            .rfind(|token| matches!(token, TokenTree::Ident(_)))
            .is_some_and(|last| last.to_string().starts_with(char::is_uppercase));
        let message: String = if is_variant {
            format!("`{text}` is not a rule: a token is matched by a pattern in brackets\nhelp: write `[{text}]`")
        } else {
            PATH.to_string()
        };
        self.mistake(&source, message)
    }

    fn undefined(&mut self, name: &Ident, cursor: &mut Cursor, source: &Source) -> Kind {
        let follows_colon: bool =
            cursor.sees(":") && (cursor.ident_at(1).is_none_or(|next| self.names.is_pattern(self.rule, next)));
        if follows_colon
            && cursor.peek_at(1).is_some()
            && self
                .names
                .suggestion(self.rule, name)
                .is_none_or(|_| name.to_string().len() < 3 || cursor.ident_at(1).is_none())
        {
            cursor.at += 1;
            let pattern: String = source.part(cursor.at..cursor.at + 1).line();
            return self.mistake(source, format!("there is no rule `{name}`: a binding's name comes after its expression\nhelp: write `{pattern}:{name}`"));
        }
        if !are_apart(source.span(), cursor.span()) {
            cursor.eat_group(Delimiter::Parenthesis);
        }
        let help: String = match self.names.suggestion(self.rule, name) {
            _ if self.bound.contains(name) => format!(
                "\nhelp: write `${name}` for the value of the binding, or `literal({name})` to match its text again"
            ),
            _ if name.to_string().bytes().all(|byte| byte == b'_') => {
                format!("\nhelp: define it, as in `{name} = [' ' '\\t' '\\r' '\\n']*;`, or write `.` for any item")
            }
            Some(near) => format!("\nhelp: did you mean `{near}`?"),
            None if name.to_string().len() > 1 && !name.to_string().contains(char::is_lowercase) => {
                format!("\nhelp: if it is a Rust string, write `literal({name})`")
            }
            None => String::new(),
        };
        self.mistake(source, format!("there is no rule `{name}`{help}"))
    }

    fn builtin(&mut self, builtin: Builtin, cursor: &mut Cursor, source: &Source) -> Result<Kind> {
        let wanted: &[bool] = match builtin {
            Builtin::Eof | Builtin::Position => &[],
            Builtin::Fail | Builtin::Literal => &[false],
            Builtin::Spanned | Builtin::Memo => &[true],
            Builtin::Recover => &[true, true],
            Builtin::Precedence => {
                let message: &str = "an operator table has to be the whole of its rule: `expr = precedence(atom, a, b) { left '+' { a + b }; };`";
                return Err(Diagnostic::new(source, message));
            }
        };
        let Some(args) = self.arguments(cursor, source, wanted, &|| builtin.signature().to_string())? else {
            return Ok(Kind::Unknown);
        };
        let mut patterns: Vec<Expr> = Vec::new();
        for arg in args {
            match arg {
                Arg::Pattern(pattern) => patterns.push(pattern),
                Arg::Value(text) if builtin == Builtin::Literal => return Ok(self.verbatim(text, source)),
                Arg::Value(code) => {
                    return Ok(Kind::Fail(
                        super::rust::<syn::LitStr>(&code.source, "a message in double quotes")?.value(),
                    ));
                }
            }
        }
        let mut patterns = patterns.into_iter().map(Box::new);
        Ok(match (builtin, patterns.next(), patterns.next()) {
            (Builtin::Recover, Some(parser), Some(skip)) => Kind::Recover(parser, skip),
            (Builtin::Spanned, Some(inner), _) => Kind::Spanned(inner),
            (Builtin::Memo, Some(inner), _) => Kind::Memo(inner),
            (Builtin::Position, ..) => Kind::Position,
            _ => Kind::Eof,
        })
    }

    fn verbatim(&mut self, mut text: Code, source: &Source) -> Kind {
        if self.grammar.input.is_tokens() {
            let help: &str = "compare a token's field in a guard, as in `[Token::Name(name) if name == text]`";
            return self
                .mistake(source, format!("`literal` matches text, but this grammar reads tokens\nhelp: {help}"));
        }
        // Borrowed, a binding is lent to the comparison rather than cloned.
        let (value, span): (TokenStream, Span) = (text.tokens, Span::mixed_site().located_at(text.source.span()));
        text.tokens = if text.source.tokens().len() == 1 {
            quote_spanned!(span=> &#value)
        } else {
            quote_spanned!(span=> &(#value))
        };
        Kind::Verbatim(text, None)
    }

    /// Reads an argument for each of `wanted`: a pattern where it is true, a Rust value where it is false.
    /// `None` if that failed with a report.
    fn arguments(
        &mut self,
        cursor: &mut Cursor,
        name: &Source,
        wanted: &[bool],
        signature: &dyn Fn() -> String,
    ) -> Result<Option<Vec<Arg>>> {
        if wanted.is_empty() {
            return Ok(self.no_arguments(cursor, name).then(Vec::new));
        }
        let mut args: Vec<Arg> = Vec::new();
        let mut whole: Source = name.clone();
        if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            whole = name.to(&cursor.since(cursor.at - 1));
            let mut inside: Cursor = Cursor::inside(&group);
            while !inside.is_done() {
                args.push(match wanted.get(args.len()) {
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
        if args.len() == wanted.len() {
            return Ok(Some(args));
        }
        let takes: String =
            if wanted.len() == 1 { "1 argument".to_string() } else { format!("{} arguments", wanted.len()) };
        let given: String = if args.is_empty() { "none".to_string() } else { args.len().to_string() };
        self.mistake(
            &whole,
            format!(
                "`{}` takes {takes}, but is given {given}\nhelp: it is declared as `{}`",
                name.brief(),
                signature()
            ),
        );
        Ok(None)
    }

    /// Parentheses after a name without parameters are a group, unless they were meant as a call.
    fn no_arguments(&mut self, cursor: &mut Cursor, name: &Source) -> bool {
        let looks_like_call = |group: &&Group| {
            let mut inside: Cursor = Cursor::inside(group);
            inside.take_rust_until(|cursor| cursor.sees(","));
            inside.sees(",") || (group.stream().is_empty() && !are_apart(name.span(), group.span()))
        };
        if cursor.group_at(0, Delimiter::Parenthesis).as_ref().is_none_or(|x| !looks_like_call(x)) {
            return true;
        }
        cursor.at += 1;
        let text: String = name.brief();
        self.mistake(
            &name.to(&cursor.since(cursor.at - 1)),
            format!("`{text}` takes no arguments\nhelp: write `{text}` without parentheses"),
        );
        false
    }

    /// A Rust expression, up to the comma that ends it.
    fn value(&mut self, inside: &mut Cursor) -> Result<Code> {
        let start: usize = inside.at;
        loop {
            while !inside.is_done() && !inside.sees(",") {
                inside.at += 1;
            }
            let source: Source = inside.since(start);
            let parsed: Result<syn::Expr> = super::rust(&source, "a Rust value for this parameter");
            if let Ok(syn::Expr::Path(path)) = &parsed
                && let Some(name) = path.path.get_ident()
                && !self.bound.contains(name)
                && self.names.is_pattern(self.rule, name)
            {
                self.mistake(&source, format!("`{name}` is a pattern, but this parameter takes a Rust value\nhelp: bind its value first, as in `{name}:n`, and pass `n`"));
            }
            // A comma may also lie inside the expression, as in `f::<A, B>()`.
            if parsed.is_ok() || !inside.eat(",") {
                return parsed.map(|_| Code::new(source.stream(), source));
            }
        }
    }
}

fn signature(rule: &Rule) -> String {
    let mut cursor: Cursor = Cursor::new(rule.source.clone());
    let start: usize = cursor.at;
    cursor.take_rust_until(|cursor| cursor.group_at(0, Delimiter::Parenthesis).is_some());
    cursor.eat_group(Delimiter::Parenthesis);
    cursor.since(start).line()
}
