//! The grammar of Lua 5.4, over bytes.
//!
//! A cut follows each token that decides what is being read, so an error lies at the token at fault.

use std::borrow::Cow;

use peg_core::grammar;

use super::literal;
use super::tree::{
    Binary, Block, Chain, Expr, Field, Function, FunctionName, Head, Local, Loop, Name, Parameters, Statement, Suffix,
    Unary,
};

grammar! {
    type Input = [u8];

    /// A whole file.
    pub chunk -> Block<'input> = preamble program;

    #[token]
    #[quiet]
    preamble -> ()
        = &(b"\xFF\xFE" / b"\xFE\xFF") ~ fail("this file is UTF-16 or UTF-32; convert it to UTF-8")
        / b"\xEF\xBB\xBF"? ('#' [^ '\n']*)?;

    #[spaced(word = name_char)] {
        #[hidden]
        program -> Block<'input> = block:b (eof / fail("there is no block to close here")) $b;

        // Statements

        block -> Block<'input> = (!block_end ~ statement)*;

        #[expected("the end of the block")]
        block_end -> () = "end" / "elseif" / "else" / "until" / eof;

        #[collapse]
        #[expected("a statement")]
        statement -> Statement<'input>
            = "local" ~ ( "function" name:name function:function  { Statement::LocalFunction(name, function) }
                        / list(local):names (equals ~ list(expression))?:values
                                                                    { Statement::Local(names, values.unwrap_or_default()) } )
            / "if" ~ clause ++ "elseif":clauses ("else" block)?:otherwise "end"
                                                                    { Statement::If(clauses, otherwise) }
            / "return" ~ list(expression)?:values ';'? &block_end   { Statement::Return(values.unwrap_or_default()) }
            / "function" ~ function_name:name function:function     { Statement::Function(name, function) }
            / "for" ~ loop_head:h "do" block:b "end"                { Statement::For(Box::new(h), b) }
            / "while" ~ expression:c "do" block:b "end"             { Statement::While(c, b) }
            / "do" ~ block:b "end"                                  { Statement::Do(b) }
            / "repeat" ~ block:b "until" expression:c               { Statement::Repeat(b, c) }
            / spanned("break"):word                                 { Statement::Break(word.1) }
            / "goto" ~ name:n                                       { Statement::Goto(n) }
            / "::" ~ name:n "::"                                    { Statement::Label(n) }
            / ';'                                                   { Statement::Empty }
            / assignment_or_call;

        /// Both start with a chain, which is read once. Its last suffix says which of them this can be.
        assignment_or_call -> Statement<'input>
            = chain:first ~ ( &{ first.is_variable() } ~ { vec![first] }:targets
                              (',' ~ variable:next { targets.push(next); targets }:targets)*
                              equals list(expression):values   { Statement::Assign(targets, values) }
                            / &(',' / '=') ~ fail("only a variable or a field can be assigned to")
                            / &{ first.is_call() }             { Statement::Call(first) }
                            / fail("an expression is not a statement unless it is a call") );

        variable -> Chain<'input>
            = chain:c ~ {? if c.is_variable() { Ok(c) } else { Err("only a variable or a field can be assigned to") } };

        clause -> (Expr<'input>, Block<'input>) = expression:c "then" block:b $<c, b>;

        loop_head -> Loop<'input>
            = name:name equals ~ expression:start ',' expression:limit (',' ~ expression)?:step
                                                                    { Loop::Numeric { name, start, limit, step } }
            / list(name):names "in" list(expression):values         { Loop::Generic { names, values } };

        local -> Local<'input> = name:name ('<' ~ name:a !">=" '>' $a)?:attribute { Local { name, attribute } };

        #[hidden]
        list<T>(item -> T) -> Vec<T> = item ++ ',':items !',' $items;

        // Functions

        function_name -> FunctionName<'input>
            = name ++ '.':path (':' name)?:method &'(' { FunctionName { path, method } };

        function -> Box<Function<'input>>
            = parameters:parameters block:body "end" { Box::new(Function { parameters, body }) };

        parameters -> Parameters<'input>
            = '(' ( "..."                                { Parameters { names: Vec::new(), is_vararg: true } }
                  / name ++ ',':names (',' "...")?:dots  { Parameters { names, is_vararg: dots.is_some() } }
                  /                                      { Parameters::default() } ):p ')' $p;

        // Expressions

        #[collapse]
        #[expected("an expression")]
        expression -> Expr<'input> = precedence(operand, a, b) {
            left "or" ~ { Binary::Or.of(a, b) };
            left "and" ~ { Binary::And.of(a, b) };
            left "<=" ~ { Binary::LessEqual.of(a, b) }    / '<' ~ { Binary::Less.of(a, b) }
               / ">=" ~ { Binary::GreaterEqual.of(a, b) } / '>' ~ { Binary::Greater.of(a, b) }
               / "==" ~ { Binary::Equal.of(a, b) }        / "~=" ~ { Binary::NotEqual.of(a, b) };
            left '|' ~ { Binary::BitOr.of(a, b) };
            left <'~' !'='> ~ { Binary::BitXor.of(a, b) };
            left '&' ~ { Binary::BitAnd.of(a, b) };
            left "<<" ~ { Binary::ShiftLeft.of(a, b) } / ">>" ~ { Binary::ShiftRight.of(a, b) };
            right <".." !'.'> ~ { Binary::Concat.of(a, b) };
            left '+' ~ { Binary::Add.of(a, b) } / '-' ~ { Binary::Subtract.of(a, b) };
            left '*' ~ { Binary::Multiply.of(a, b) } / "//" ~ { Binary::FloorDivide.of(a, b) }
               / '/' ~ { Binary::Divide.of(a, b) }   / '%' ~ { Binary::Modulo.of(a, b) };
            prefix "not" ~ { Unary::Not.of(b) }  / '#' ~ { Unary::Length.of(b) }
                 / '-' ~ { Unary::Negate.of(b) } / '~' ~ { Unary::BitNot.of(b) };
            right '^' ~ { Binary::Power.of(a, b) };
        };

        #[hidden]
        operand -> Expr<'input>
            = chain:c                 { Expr::Chain(c) }
            / string
            / numeral
            / table
            / "function" function:f   { Expr::Function(f) }
            / "nil"                   { Expr::Nil }
            / "true"                  { Expr::Bool(true) }
            / "false"                 { Expr::Bool(false) }
            / spanned("..."):dots     { Expr::Vararg(dots.1) };

        #[collapse]
        chain -> Chain<'input> = head:head suffix*:suffixes { Chain { head, suffixes } };

        #[hidden]
        head -> Head<'input>
            = name:n                   { Head::Name(n) }
            / '(' ~ expression:e ')'   { Head::Parenthesised(Box::new(e)) };

        suffix -> Suffix<'input>
            = <'.' !'.'> ~ name:name               { Suffix::Field(name) }
            / <':' !':'> ~ name:name arguments:a   { Suffix::Method(name, a) }
            / arguments:a                          { Suffix::Call(a) }
            / '[' ~ expression:e ']'               { Suffix::Index(e) };

        #[expected("arguments")]
        arguments -> Vec<Expr<'input>> = '(' ~ expression ** ',':list ')' $list / (string / table):only { vec![only] };

        table -> Expr<'input> = '{' ~ (field:f (',' / ';' / &'}') $f)*:fields '}' { Expr::Table(fields) };

        #[expected("a field")]
        field -> Field<'input>
            = name:name equals ~ expression:v              { Field::Named(name, v) }
            / expression:v                                 { Field::Positional(v) }
            / '[' ~ expression:k ']' equals expression:v   { Field::Keyed(k, v) };
    }

    // Tokens

    #[token]
    #[expected("a name")]
    name -> Name<'input> = !keyword position:at <[a-zA-Z_] [a-zA-Z0-9_]*>:text { Name { text, at } };

    #[quiet]
    keyword -> ()
        = ( "and" / "break" / "do" / "elseif" / "else" / "end" / "false" / "for" / "function" / "goto" / "if" / "in"
          / "local" / "nil" / "not" / "or" / "repeat" / "return" / "then" / "true" / "until" / "while" ) !name_char;

    #[hidden]
    name_char -> () = [a-zA-Z0-9_];

    #[hidden]
    #[expected("'='")]
    equals -> () = !"==" '=';

    #[token]
    #[expected("a number")]
    numeral -> Expr<'input>
        = '0' [xX] &('.'? hex) <hex*>:whole ('.' <hex*>)?:fraction ([pP] <exponent>)?:power !numeral_char
                                                                        { literal::hexadecimal(whole, fraction, power) }
        / <([0-9]+ ('.' [0-9]*)? / '.' [0-9]+) ([eE] exponent)?>:text !numeral_char   { literal::decimal(text) }
        / '.'? [0-9] numeral_char* ~                                    {? Err("malformed number") };

    exponent -> ()     = [-+]? [0-9]+;
    numeral_char -> () = [a-zA-Z0-9_ '.'];
    #[expected("a hexadecimal digit")]
    hex -> ()          = [0-9a-fA-F];

    #[token]
    #[expected("a string")]
    string -> Expr<'input>
        = ( quoted('"', [^ '"' '\\' '\n' '\r'])
          / quoted('\'', [^ '\'' '\\' '\n' '\r'])
          / long_bracket:raw { literal::long_text(raw) } ):text { Expr::String(text) };

    quoted(quote, plain) -> Cow<'input, [u8]>
        = quote ~ <plain*>:start { Cow::Borrowed(start) }:text
          ((escape / <plain+>:run { Cow::Borrowed(run) }):more { literal::append(text, more) }:text)*
          (quote / fail("this string is not closed on its line")) $text;

    escape -> Cow<'input, [u8]>
        = '\\' simple_escape:bytes                 { Cow::Borrowed(bytes) }
        / "\\x" ~ <hex^2>:code                     {? literal::byte(code, 16) }
        / "\\u" ~ '{' <hex+>:code '}'              {? literal::utf8(code) }
        / '\\' <[0-9]^(1..=3)>:code ~              {? literal::byte(code, 10) }
        / '\\' . ~                                 {? Err("unknown escape") };

    simple_escape -> &'input [u8]
        = <['\\' '"' '\'']>
        / 'a' { b"\x07".as_slice() } / 'b' { b"\x08".as_slice() } / 'f' { b"\x0c".as_slice() }
        / 'r' { b"\r".as_slice() }   / 't' { b"\t".as_slice() }   / 'v' { b"\x0b".as_slice() }
        / ('n' / line_break) { b"\n".as_slice() }
        / 'z' [' ' '\t'-'\r']* { b"".as_slice() };

    /// `[==[ text ]==]`, with any number of `=`.
    long_bracket -> &'input [u8]
        = long_open:level line_break? <long_body(level)>:raw long_close(level) $raw
        / long_open ~ {? Err("this long bracket is never closed") };

    long_open -> usize             = '[' <'='*>:level '[' { level.len() };
    long_body(level: usize) -> ()  = ([^ ']']+ / !long_close(level) ']')*;
    long_close(level: usize) -> () = ']' '='^(level) ']';

    #[token]
    comment -> ()    = "--" (&long_open ~ long_bracket / [^ '\n' '\r']*);
    line_break -> () = '\n' '\r'? / '\r' '\n'?;
    _ -> ()          = [' ' '\t'-'\r']* (comment [' ' '\t'-'\r']*)*;
}
