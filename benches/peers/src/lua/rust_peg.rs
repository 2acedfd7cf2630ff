//! Lua by rust-peg. Each token skips the blanks after it, so they are read once. It stops at the first error.

use std::borrow::Cow;

use common::lua::literal;
use common::lua::tree::{
    Binary, Block, Chain, Expr, Field, Function, FunctionName, Head, Local, Loop, Name, Parameters, Statement, Suffix,
    Unary,
};

peg::parser! {
    grammar lua() for [u8] {
        pub rule chunk() -> Block<'input> = "\u{FEFF}"? ("#" [^ b'\n']*)? _ b:block() { b }

        rule block() -> Block<'input> = statement()*

        rule statement() -> Statement<'input>
            = "local" w() s:local_statement() { s }
            / "if" w() clauses:clause() ++ ("elseif" w()) otherwise:("else" w() b:block() { b })? "end" w() {
                Statement::If(clauses, otherwise)
            }
            / "return" w() values:expression() ** ("," _) (";" _)? &block_end() { Statement::Return(values) }
            / "function" w() path:name() ++ ("." _) method:(":" _ n:name() { n })? f:function() {
                Statement::Function(FunctionName { path, method }, f)
            }
            / "for" w() head:loop_head() "do" w() b:block() "end" w() { Statement::For(Box::new(head), b) }
            / "while" w() c:expression() "do" w() b:block() "end" w() { Statement::While(c, b) }
            / "do" w() b:block() "end" w() { Statement::Do(b) }
            / "repeat" w() b:block() "until" w() c:expression() { Statement::Repeat(b, c) }
            / at:position!() "break" w() { Statement::Break(at..at + 5) }
            / "goto" w() n:name() { Statement::Goto(n) }
            / "::" _ n:name() "::" _ { Statement::Label(n) }
            / ";" _ { Statement::Empty }
            / first:chain() rest:assignment()? {?
                match rest {
                    None if first.is_call() => Ok(Statement::Call(first)),
                    Some((mut targets, values)) if first.is_variable() => {
                        targets.insert(0, first);
                        Ok(Statement::Assign(targets, values))
                    }
                    _ => Err("an assignment or a call"),
                }
            }

        rule block_end() = ("end" / "elseif" / "else" / "until") !name_char() / ![_]
        rule clause() -> (Expr<'input>, Block<'input>) = c:expression() "then" w() b:block() { (c, b) }

        rule assignment() -> (Vec<Chain<'input>>, Vec<Expr<'input>>)
            = targets:("," _ c:chain() {? if c.is_variable() { Ok(c) } else { Err("a variable") } })*
              equals() values:expressions() { (targets, values) }

        rule local_statement() -> Statement<'input>
            = "function" w() n:name() f:function() { Statement::LocalFunction(n, f) }
            / names:local() ++ ("," _) values:(equals() v:expressions() { v })? {
                Statement::Local(names, values.unwrap_or_default())
            }
        rule local() -> Local<'input>
            = name:name() attribute:("<" _ a:name() ">" !"=" _ { a })? { Local { name, attribute } }

        rule loop_head() -> Loop<'input>
            = name:name() equals() start:expression() "," _ limit:expression() step:("," _ e:expression() { e })? {
                Loop::Numeric { name, start, limit, step }
            }
            / names:name() ++ ("," _) "in" w() values:expressions() { Loop::Generic { names, values } }

        rule function() -> Box<Function<'input>>
            = "(" _ parameters:parameters() ")" _ body:block() "end" w() { Box::new(Function { parameters, body }) }
        rule parameters() -> Parameters<'input>
            = "..." _ { Parameters { names: Vec::new(), is_vararg: true } }
            / names:name() ++ ("," _) dots:("," _ "..." _)? { Parameters { names, is_vararg: dots.is_some() } }
            / { Parameters::default() }

        rule expressions() -> Vec<Expr<'input>> = expression() ++ ("," _)

        // `quiet!` spares each operator the work of noting where it failed.
        rule expression() -> Expr<'input> = quiet! { operators() } / expected!("an expression")

        rule operators() -> Expr<'input> = precedence! {
            a:(@) "or" w() b:@ { Binary::Or.of(a, b) }
            --
            a:(@) "and" w() b:@ { Binary::And.of(a, b) }
            --
            a:(@) "<=" _ b:@ { Binary::LessEqual.of(a, b) }
            a:(@) "<" _ b:@ { Binary::Less.of(a, b) }
            a:(@) ">=" _ b:@ { Binary::GreaterEqual.of(a, b) }
            a:(@) ">" _ b:@ { Binary::Greater.of(a, b) }
            a:(@) "==" _ b:@ { Binary::Equal.of(a, b) }
            a:(@) "~=" _ b:@ { Binary::NotEqual.of(a, b) }
            --
            a:(@) "|" _ b:@ { Binary::BitOr.of(a, b) }
            --
            a:(@) "~" _ b:@ { Binary::BitXor.of(a, b) }
            --
            a:(@) "&" _ b:@ { Binary::BitAnd.of(a, b) }
            --
            a:(@) "<<" _ b:@ { Binary::ShiftLeft.of(a, b) }
            a:(@) ">>" _ b:@ { Binary::ShiftRight.of(a, b) }
            --
            a:@ ".." !"." _ b:(@) { Binary::Concat.of(a, b) }
            --
            a:(@) "+" _ b:@ { Binary::Add.of(a, b) }
            a:(@) "-" _ b:@ { Binary::Subtract.of(a, b) }
            --
            a:(@) "*" _ b:@ { Binary::Multiply.of(a, b) }
            a:(@) "//" _ b:@ { Binary::FloorDivide.of(a, b) }
            a:(@) "/" _ b:@ { Binary::Divide.of(a, b) }
            a:(@) "%" _ b:@ { Binary::Modulo.of(a, b) }
            --
            "not" w() b:(@) { Unary::Not.of(b) }
            "#" _ b:(@) { Unary::Length.of(b) }
            "-" _ b:(@) { Unary::Negate.of(b) }
            "~" _ b:(@) { Unary::BitNot.of(b) }
            --
            a:@ "^" _ b:(@) { Binary::Power.of(a, b) }
            --
            e:operand() { e }
        }

        rule operand() -> Expr<'input>
            = c:chain() { Expr::Chain(c) }
            / string()
            / n:numeral() ![b'.'] w() { n }
            / table()
            / "function" w() f:function() { Expr::Function(f) }
            / "nil" w() { Expr::Nil }
            / "true" w() { Expr::Bool(true) }
            / "false" w() { Expr::Bool(false) }
            / at:position!() "..." _ { Expr::Vararg(at..at + 3) }

        rule chain() -> Chain<'input> = head:head() suffixes:suffix()* { Chain { head, suffixes } }
        rule head() -> Head<'input>
            = n:name() { Head::Name(n) }
            / "(" _ e:expression() ")" _ { Head::Parenthesised(Box::new(e)) }
        rule suffix() -> Suffix<'input>
            = "." _ n:name() { Suffix::Field(n) }
            / ":" _ n:name() a:arguments() { Suffix::Method(n, a) }
            / a:arguments() { Suffix::Call(a) }
            / "[" !"[" _ e:expression() "]" _ { Suffix::Index(e) }
        rule arguments() -> Vec<Expr<'input>>
            = "(" _ list:expression() ** ("," _) ")" _ { list }
            / only:(string() / table()) { vec![only] }

        rule table() -> Expr<'input>
            = "{" _ fields:(f:field() ([b',' | b';'] _ / &"}") { f })* "}" _ { Expr::Table(fields) }
        rule field() -> Field<'input>
            = n:name() equals() v:expression() { Field::Named(n, v) }
            / v:expression() { Field::Positional(v) }
            / "[" _ k:expression() "]" _ equals() v:expression() { Field::Keyed(k, v) }

        rule name() -> Name<'input>
            = !keyword() at:position!() text:$([b'a'..=b'z' | b'A'..=b'Z' | b'_'] name_char()*) _ { Name { text, at } }
        rule keyword()
            = ("and" / "break" / "do" / "elseif" / "else" / "end" / "false" / "for" / "function" / "goto" / "if" / "in"
                / "local" / "nil" / "not" / "or" / "repeat" / "return" / "then" / "true" / "until" / "while")
              !name_char()
        rule name_char() = quiet! { [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_'] }
        rule equals() = "=" !"=" _

        /// The end of a word.
        rule w() = !name_char() _

        rule numeral() -> Expr<'input>
            = "0" [b'x' | b'X'] &("."? hex()) whole:$(hex()*) fraction:("." f:$(hex()*) { f })?
              power:([b'p' | b'P'] p:$(exponent()) { p })? { literal::hexadecimal(whole, fraction, power) }
            / text:$((digit()+ ("." digit()*)? / "." digit()+) ([b'e' | b'E'] exponent())?) { literal::decimal(text) }
        rule exponent() = [b'-' | b'+']? digit()+
        rule digit() = [b'0'..=b'9']
        rule hex() = [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']

        rule string() -> Expr<'input>
            = text:(quoted(b'"') / quoted(b'\'') / raw:long_bracket() { literal::long_text(raw) }) _ {
                Expr::String(text)
            }
        rule quoted(quote: u8) -> Cow<'input, [u8]>
            = [c if c == quote] start:$(plain(quote)*) rest:(escape() / run:$(plain(quote)+) { Cow::Borrowed(run) })*
              [c if c == quote] { rest.into_iter().fold(Cow::Borrowed(start), literal::append) }
        rule plain(quote: u8) = [c if c != quote && !matches!(c, b'\\' | b'\n' | b'\r')]
        rule escape() -> Cow<'input, [u8]> = "\\" bytes:(
              bytes:simple_escape() { Cow::Borrowed(bytes) }
            / "x" code:$(hex()*<2>) {? literal::byte(code, 16) }
            / "u{" code:$(hex()+) "}" {? literal::utf8(code) }
            / code:$(digit()*<1,3>) {? literal::byte(code, 10) }
        ) { bytes }
        rule simple_escape() -> &'input [u8]
            = $([b'\\' | b'"' | b'\''])
            / "a" { b"\x07" } / "b" { b"\x08" } / "f" { b"\x0c" } / "r" { b"\r" } / "t" { b"\t" } / "v" { b"\x0b" }
            / ("n" / line_break()) { b"\n" }
            / "z" space()* { b"" }

        rule long_bracket() -> &'input [u8]
            = level:long_open() line_break()? raw:$(([^ b']']+ / !long_close(level) "]")*) long_close(level) { raw }
        rule long_open() -> usize = "[" level:$("="*) "[" { level.len() }
        rule long_close(level: usize) = "]" "="*<{level}> "]"

        rule comment() = "--" (long_bracket() / !long_open() [^ b'\n' | b'\r']*)
        rule line_break() = "\n" "\r"? / "\r" "\n"?
        rule space() = [b' ' | b'\t'..=b'\r']
        rule _ = quiet! { space()* (comment() space()*)* !"--" }
    }
}

/// Gives the tree of `source`.
///
/// # Errors
/// The offset of the farthest failure.
pub fn tree(source: &str) -> Result<Block<'_>, usize> {
    lua::chunk(source.as_bytes()).map_err(|error| error.location)
}
