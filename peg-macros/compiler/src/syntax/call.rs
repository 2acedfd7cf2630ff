//! Names in expressions: rules, parameters and the built-in rules, with their arguments.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;

use super::cursor::Cursor;
use super::names::{Builtin, Meaning};
use super::reader::Reader;
use super::rust::rust;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::{Source, are_apart};
use crate::tree::{Arg, Call, Code, Expr, Input, Kind, Param, Rule, RuleId};

const PATH: &str = "a path cannot stand in an expression\nhelp: name another grammar's rule with `use path::rule;`, or call a function with `$path::f(x)`";

/// A name that has yet to get its arguments.
pub(super) struct Callee {
    pub(super) name: Source,
    /// For each parameter, whether it takes a pattern rather than a Rust value.
    pub(super) takes_pattern: Vec<bool>,
    target: Target,
}

enum Target {
    /// With the types between `::<` and `>`.
    Rule(RuleId, Option<TokenStream>),
    Param(usize),
    Builtin(Builtin),
    /// `be` or `le`, with its type.
    Fixed(bool, TokenStream),
}

impl Reader<'_> {
    /// `None` after a mistake.
    pub(super) fn callee(&mut self, cursor: &mut Cursor) -> Result<Option<Callee>> {
        let start = cursor.at;
        let name = cursor.eat_ident().ok_or_else(|| cursor.expected("a name"))?;
        let source = cursor.since(start);
        if cursor.sees("!")
            && !are_apart(name.span(), cursor.span())
            && matches!(cursor.peek_at(1), Some(TokenTree::Group(_)))
            && self.names.meaning(self.rule, &name) == Meaning::Undefined
        {
            cursor.at += 2;
            let call = cursor.since(start);
            let message = format!(
                "`{name}!` is not expanded inside a grammar\nhelp: if it gives a string, write `literal({})`",
                call.line()
            );
            self.report.error(&call, message);
            return Ok(None);
        }
        if cursor.sees("::") && !cursor.sees_at(2, "<") && self.grammar.input.is_tokens() {
            while cursor.eat("::") && cursor.eat_ident().is_some() {}
            self.bare_token(cursor, start);
            return Ok(None);
        } else if cursor.sees("::") && !cursor.sees_at(2, "<") {
            return Err(Diagnostic::new(&source, PATH));
        }
        let generics = if cursor.eat("::") { Some(cursor.angle_brackets()?.stream()) } else { None };
        let (target, takes_pattern) = match self.names.meaning(self.rule, &name) {
            Meaning::Rule(id) => {
                (Target::Rule(id, generics), self.grammar.rules[id].params.iter().map(Param::is_pattern).collect())
            }
            Meaning::Pattern(index) => (Target::Param(index), Vec::new()),
            Meaning::Builtin(Builtin::Precedence) => {
                let message = "an operator table has to be the whole of its rule: `expr = precedence(atom, a, b) { left '+' { a + b }; };`";
                return Err(Diagnostic::new(&source, message));
            }
            Meaning::Builtin(builtin @ (Builtin::Be | Builtin::Le)) => {
                let message = match generics.filter(|number| !number.is_empty()) {
                    _ if !matches!(self.grammar.input, Input::Bytes) => {
                        format!("`{name}` reads bytes, and this grammar does not\nhelp: declare `type Input = [u8];`")
                    }
                    None => {
                        let touches = cursor.sees("<") && !are_apart(name.span(), cursor.span());
                        let number = if touches { cursor.angle_brackets()?.line() } else { "u32".to_string() };
                        format!("`{name}` needs the type of its number\nhelp: write it as in `{name}::<{number}>`")
                    }
                    Some(number) if matches!(number.to_string().as_str(), "usize" | "isize") => format!(
                        "`{number}` has no fixed width\nhelp: name that of the format, as in `{name}::<u32>`; a length or a count may be any integer"
                    ),
                    Some(number) => {
                        let target = Target::Fixed(builtin == Builtin::Be, number);
                        let callee = Callee { name: cursor.since(start), takes_pattern: Vec::new(), target };
                        return Ok(self.no_arguments(cursor, &callee.name).then_some(callee));
                    }
                };
                self.mistake(&cursor.since(start), message);
                return Ok(None);
            }
            Meaning::Builtin(builtin) => (Target::Builtin(builtin), builtin.takes_pattern().to_vec()),
            Meaning::Value => {
                let message = format!(
                    "`{name}` is a Rust value, not a pattern\nhelp: write `literal({name})` to match its text, or declare it as a pattern, without `: Type`"
                );
                self.report.error(&source, message);
                return Ok(None);
            }
            Meaning::Unreadable => {
                self.is_tainted = true;
                cursor.eat_group(Delimiter::Parenthesis);
                return Ok(None);
            }
            Meaning::Disabled => {
                cursor.eat_group(Delimiter::Parenthesis);
                let help = "put the same `#[cfg]` on this rule or alternative, or define it for the other case too";
                self.report.error(&source, format!("the rule `{name}` is turned off by its `#[cfg]`\nhelp: {help}"));
                return Ok(None);
            }
            Meaning::Undefined
                if self.grammar.input.is_tokens()
                    && name.to_string().starts_with(char::is_uppercase)
                    && self
                        .names
                        .suggestion(self.rule, &name)
                        .is_none_or(|near| !near.starts_with(char::is_uppercase)) =>
            {
                self.bare_token(cursor, start);
                return Ok(None);
            }
            Meaning::Undefined => {
                self.undefined(&name, cursor, &source);
                return Ok(None);
            }
        };
        let is_sound = !takes_pattern.is_empty() || self.no_arguments(cursor, &source);
        Ok(is_sound.then_some(Callee { name: source, takes_pattern, target }))
    }

    /// The node for a call, which is written as `whole`.
    pub(super) fn apply(&mut self, callee: Callee, args: Vec<Arg>, whole: &Source) -> Result<Kind> {
        let wanted = callee.takes_pattern.len();
        let signature = match callee.target {
            Target::Param(index) => return Ok(Kind::Param(index)),
            Target::Fixed(is_big_endian, number) => return Ok(Kind::Fixed(is_big_endian, number)),
            Target::Rule(rule, generics) if args.len() == wanted => {
                return Ok(Kind::Call(Call { rule, generics, args, nests: false }));
            }
            Target::Builtin(builtin) if args.len() == wanted => return self.builtin(builtin, args, &callee.name),
            Target::Rule(rule, _) => signature(&self.grammar.rules[rule]),
            Target::Builtin(builtin) => builtin.signature().to_string(),
        };
        let name = callee.name.brief();
        let takes = if wanted == 1 { "1 argument".to_string() } else { format!("{wanted} arguments") };
        let given = if args.is_empty() { "none".to_string() } else { args.len().to_string() };
        Ok(self.mistake(
            whole,
            format!("`{name}` takes {takes}, but is given {given}\nhelp: it is declared as `{signature}`"),
        ))
    }

    /// `Token::Semi` or `Int(n)`, whose name has been read.
    fn bare_token(&mut self, cursor: &mut Cursor, start: usize) {
        if !are_apart(cursor.previous_span(), cursor.span()) {
            cursor.eat_group(Delimiter::Parenthesis);
        }
        let source = cursor.since(start);
        let text = source.line();
        let is_variant = source
            .tokens()
            .iter()
            .rfind(|token| matches!(token, TokenTree::Ident(_)))
            .is_some_and(|last| last.to_string().starts_with(char::is_uppercase));
        let message = if is_variant {
            format!("`{text}` is not a rule: a token is matched by a pattern in brackets\nhelp: write `[{text}]`")
        } else {
            PATH.to_string()
        };
        self.report.error(&source, message);
    }

    fn undefined(&mut self, name: &Ident, cursor: &mut Cursor, source: &Source) {
        let follows_colon =
            cursor.sees(":") && (cursor.ident_at(1).is_none_or(|next| self.names.is_pattern(self.rule, next)));
        if follows_colon
            && cursor.peek_at(1).is_some()
            && self
                .names
                .suggestion(self.rule, name)
                .is_none_or(|_| name.to_string().len() < 3 || cursor.ident_at(1).is_none())
        {
            cursor.at += 1;
            let pattern = source.part(cursor.at..cursor.at + 1).line();
            return self.report.error(source, format!("there is no rule `{name}`: a binding's name comes after its expression\nhelp: write `{pattern}:{name}`"));
        }
        if !are_apart(source.span(), cursor.span()) {
            cursor.eat_group(Delimiter::Parenthesis);
        }
        let help = match self.names.suggestion(self.rule, name) {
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
        self.report.error(source, format!("there is no rule `{name}`{help}"));
    }

    fn builtin(&mut self, builtin: Builtin, args: Vec<Arg>, source: &Source) -> Result<Kind> {
        let (mut patterns, mut number): (Vec<Expr>, Option<Code>) = (Vec::new(), None);
        for arg in args {
            match arg {
                Arg::Pattern(pattern) => patterns.push(pattern),
                Arg::Value(text) if builtin == Builtin::Literal => return Ok(self.verbatim(text, source)),
                Arg::Value(code) if builtin != Builtin::Fail => number = Some(code),
                Arg::Value(code) => {
                    return Ok(Kind::Fail(rust::<syn::LitStr>(&code.source, "a message in double quotes")?.value()));
                }
            }
        }
        let mut patterns = patterns.into_iter().map(Box::new);
        if let Some((number, inner)) = number.and_then(|number| Some((number, patterns.next()?))) {
            return Ok(if builtin == Builtin::At { Kind::At(number, inner) } else { Kind::Within(number, inner) });
        }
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
            let help = "compare a token's field in a guard, as in `[Token::Name(name) if name == text]`";
            return self
                .mistake(source, format!("`literal` matches text, but this grammar reads tokens\nhelp: {help}"));
        }
        // Borrowed, a binding is lent to the comparison rather than cloned.
        let value = text.tokens;
        let span = Span::mixed_site().located_at(text.source.span());
        text.tokens = if text.source.tokens().len() == 1 {
            quote_spanned!(span=> &#value)
        } else {
            quote_spanned!(span=> &(#value))
        };
        Kind::Verbatim(text, None)
    }

    /// Parentheses after a name without parameters are a group, unless they were meant as a call.
    fn no_arguments(&mut self, cursor: &mut Cursor, name: &Source) -> bool {
        let looks_like_call = |group: &&Group| {
            let mut inside = Cursor::inside(group);
            inside.take_rust_until(|cursor| cursor.sees(","));
            inside.sees(",") || (group.stream().is_empty() && !are_apart(name.span(), group.span()))
        };
        if cursor.group_at(0, Delimiter::Parenthesis).as_ref().is_none_or(|x| !looks_like_call(x)) {
            return true;
        }
        cursor.at += 1;
        let text = name.brief();
        self.mistake(
            &name.to(&cursor.since(cursor.at - 1)),
            format!("`{text}` takes no arguments\nhelp: write `{text}` without parentheses"),
        );
        false
    }

    /// A Rust expression, up to the comma that ends it.
    pub(super) fn value(&mut self, inside: &mut Cursor) -> Result<Code> {
        let start = inside.at;
        loop {
            while !inside.is_done() && !inside.sees(",") {
                inside.at += 1;
            }
            let source = inside.since(start);
            let parsed: Result<syn::Expr> = rust(&source, "a Rust value for this parameter");
            if let Ok(syn::Expr::Path(path)) = &parsed
                && let (None, [only]) = (path.path.leading_colon, &Vec::from_iter(&path.path.segments)[..])
                && !self.bound.contains(&only.ident)
                && (self.names.is_pattern(self.rule, &only.ident)
                    || !only.arguments.is_empty()
                        && matches!(self.names.meaning(self.rule, &only.ident), Meaning::Builtin(_)))
            {
                let name = source.line();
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
    let mut cursor = Cursor::new(rule.source.clone());
    let start = cursor.at;
    cursor.take_rust_until(|cursor| cursor.group_at(0, Delimiter::Parenthesis).is_some());
    cursor.eat_group(Delimiter::Parenthesis);
    cursor.since(start).line()
}
