//! C11 by rust-peg: rule for rule the grammar of peg-core, with no `#[cache]`.

use common::c::{
    Core, Declaration, Declarator, Expr, Initializer, Item, Member, Postfix, Specifier, Statement, Suffix, Type,
    names_a_type,
};

peg::parser! {
    grammar c(source: &'input str) for [u8] {
        pub rule translation_unit() -> Vec<Item<'input>> = _ items:external_declaration()* { items }
        rule external_declaration() -> Item<'input>
            = function_definition()
            / d:declaration() { Item::Declaration(d) }
            / text:directive() { Item::Directive(text) }
        rule function_definition() -> Item<'input>
            = s:specifiers() d:declarator() body:block() { Item::Function(s, d, body) }
        rule directive() -> &'input str = text:slice(<"#" ("\\\n" / [^ b'\n'])*>) _ { text }

        // Declarations

        rule declaration() -> Declaration<'input>
            = s:specifiers() names:init_declarator() ** comma() semicolon() { Declaration::Names(s, names) }
            / static_assertion()
        rule static_assertion() -> Declaration<'input>
            = "_Static_assert" boundary() open() test:conditional() comma() message:string()+ close() semicolon()
              { Declaration::Assertion(test, message) }
        rule init_declarator() -> (Declarator<'input>, Option<Initializer<'input>>)
            = d:declarator() value:(equals() i:initializer() { i })? { (d, value) }

        rule specifiers() -> Vec<Specifier<'input>> = specifier()+
        rule specifier() -> Specifier<'input>
            = word:storage_class() { Specifier::Keyword(word) }
            / word:function_specifier() { Specifier::Keyword(word) }
            / alignment_specifier()
            / specifier_or_qualifier()
        rule specifier_or_qualifier() -> Specifier<'input>
            = type_specifier() / word:type_qualifier() { Specifier::Keyword(word) }
        rule type_specifier() -> Specifier<'input>
            = word:basic_type() { Specifier::Keyword(word) }
            / record_specifier()
            / enum_specifier()
            / typedef_name()
        rule storage_class() -> &'input str
            = word:slice(<"typedef" / "extern" / "static" / "_Thread_local" / "auto" / "register">) boundary() { word }
        rule basic_type() -> &'input str
            = word:slice(<"void" / "char" / "short" / "int" / "long" / "float" / "double" / "signed" / "unsigned"
              / "_Bool"
              / "_Complex">) boundary() { word }
        rule type_qualifier() -> &'input str
            = word:slice(<"const" / "restrict" / "volatile" / "_Atomic">) boundary() { word }
        rule function_specifier() -> &'input str = word:slice(<"inline" / "_Noreturn">) boundary() { word }
        rule alignment_specifier() -> Specifier<'input>
            = "_Alignas" boundary() open() e:alignment() close() { Specifier::Alignment(Box::new(e)) }
        rule alignment() -> Expr<'input> = t:type_name() { Expr::Measure("_Alignof", Box::new(t)) } / conditional()
        rule typedef_name() -> Specifier<'input>
            = name:identifier() {? if names_a_type(name) { Ok(Specifier::Named(name)) } else { Err("a type") } }

        rule record_specifier() -> Specifier<'input>
            = kind:record_kind() tag:identifier()? open_brace() m:member()+ close_brace()
              { Specifier::Record(kind, tag, m) }
            / kind:record_kind() tag:identifier() { Specifier::Record(kind, Some(tag), Vec::new()) }
        rule record_kind() -> &'input str = word:slice(<"struct" / "union">) boundary() { word }
        rule member() -> Member<'input>
            = specifiers:specifier_or_qualifier()+ fields:field() ** comma() semicolon()
              { Member { specifiers, fields } }
        rule field() -> (Option<Declarator<'input>>, Option<Expr<'input>>)
            = d:declarator()? colon() width:conditional() { (d, Some(width)) }
            / d:declarator() { (Some(d), None) }
        rule enum_specifier() -> Specifier<'input>
            = "enum" boundary() tag:identifier()? open_brace() list:enumerator() ++ comma() comma()? close_brace()
              { Specifier::Enum(tag, list) }
            / "enum" boundary() tag:identifier() { Specifier::Enum(Some(tag), Vec::new()) }
        rule enumerator() -> (&'input str, Option<Expr<'input>>)
            = name:identifier() value:(equals() e:conditional() { e })? { (name, value) }

        rule declarator() -> Declarator<'input>
            = pointers:pointer()* core:direct_declarator() suffixes:suffix()*
              { Declarator { pointers, core, suffixes } }
        rule direct_declarator() -> Core<'input>
            = name:identifier() { Core::Name(name) }
            / open() d:declarator() close() { Core::Nested(Box::new(d)) }
        rule pointer() -> Vec<&'input str> = "*" _ qualifiers:type_qualifier()* { qualifiers }
        rule suffix() -> Suffix<'input> = array_suffix() / function_suffix()
        rule array_suffix() -> Suffix<'input>
            = open_square() length:assignment()? close_square() { Suffix::Array(length) }
        rule function_suffix() -> Suffix<'input>
            = open() list:parameter() ++ comma() dots:(comma() "..." _)? close()
              { Suffix::Function(list, dots.is_some()) }
            / open() close() { Suffix::Function(Vec::new(), false) }
        rule parameter() -> Type<'input>
            = specifiers:specifiers() declarator:(declarator() / abstract_declarator())?
              { Type { specifiers, declarator } }
        rule type_name() -> Type<'input>
            = specifiers:specifier_or_qualifier()+ declarator:abstract_declarator()? { Type { specifiers, declarator } }
        rule abstract_declarator() -> Declarator<'input>
            = pointers:pointer()* open() inner:abstract_declarator() close() suffixes:suffix()*
              { Declarator { pointers, core: Core::Nested(Box::new(inner)), suffixes } }
            / pointers:pointer()* suffixes:suffix()+ { Declarator { pointers, core: Core::Absent, suffixes } }
            / pointers:pointer()+ { Declarator { pointers, core: Core::Absent, suffixes: Vec::new() } }

        rule initializer() -> Initializer<'input> = e:assignment() { Initializer::Single(e) } / initializer_list()
        rule initializer_list() -> Initializer<'input>
            = open_brace() list:designated() ++ comma() comma()? close_brace() { Initializer::List(list) }
        rule designated() -> (Vec<Postfix<'input>>, Initializer<'input>)
            = path:(d:designator()+ equals() { d })? value:initializer() { (path.unwrap_or_default(), value) }
        rule designator() -> Postfix<'input>
            = open_square() e:conditional() close_square() { Postfix::Index(e) }
            / "." _ name:identifier() { Postfix::Field(name) }

        // Statements

        rule statement() -> Statement<'input>
            = labeled_statement()
            / body:block() { Statement::Block(body) }
            / expression_statement()
            / selection_statement()
            / iteration_statement()
            / jump_statement()
        rule labeled_statement() -> Statement<'input>
            = name:identifier() colon() s:statement() { Statement::Label(name, Box::new(s)) }
            / "case" boundary() e:conditional() colon() s:statement() { Statement::Case(Some(e), Box::new(s)) }
            / "default" boundary() colon() s:statement() { Statement::Case(None, Box::new(s)) }
        rule block() -> Vec<Statement<'input>> = open_brace() items:block_item()* close_brace() { items }
        rule block_item() -> Statement<'input> = d:declaration() { Statement::Declaration(d) } / statement()
        rule expression_statement() -> Statement<'input> = e:expression()? semicolon() { Statement::Expression(e) }
        rule selection_statement() -> Statement<'input> = if_statement() / switch_statement()
        rule if_statement() -> Statement<'input>
            = "if" boundary() open() test:expression() close() yes:statement()
              no:("else" boundary() s:statement() { Box::new(s) })?
              { Statement::If(test, Box::new(yes), no) }
        rule switch_statement() -> Statement<'input>
            = "switch" boundary() open() e:expression() close() body:statement()
              { Statement::Switch(e, Box::new(body)) }
        rule iteration_statement() -> Statement<'input> = while_statement() / do_statement() / for_statement()
        rule while_statement() -> Statement<'input>
            = "while" boundary() open() test:expression() close() body:statement()
              { Statement::While(test, Box::new(body)) }
        rule do_statement() -> Statement<'input>
            = "do" boundary() body:statement() "while" boundary() open() test:expression() close() semicolon()
              { Statement::Do(Box::new(body), test) }
        rule for_statement() -> Statement<'input>
            = "for" boundary() open() start:for_start() test:expression()? semicolon()
              step:expression()? close() body:statement()
              { Statement::For(Box::new((start, test, step)), Box::new(body)) }
        rule for_start() -> Statement<'input> = d:declaration() { Statement::Declaration(d) } / expression_statement()
        rule jump_statement() -> Statement<'input>
            = "goto" boundary() name:identifier() semicolon() { Statement::Goto(name) }
            / "continue" boundary() semicolon() { Statement::Continue }
            / "break" boundary() semicolon() { Statement::Break }
            / "return" boundary() e:expression()? semicolon() { Statement::Return(e) }

        // Expressions

        rule expression() -> Expr<'input> = a:assignment() rest:(comma() b:assignment() { (",", b) })* { fold(a, rest) }
        rule assignment() -> Expr<'input>
            = a:unary() op:assign_op() b:assignment() { Expr::binary(op, a, b) } / conditional()
        rule conditional() -> Expr<'input>
            = test:logical_or() rest:("?" _ yes:expression() colon() no:conditional() { (yes, no) })?
              { test.choose(rest) }
        rule logical_or() -> Expr<'input>
            = a:logical_and() rest:(op:or_op() b:logical_and() { (op, b) })* { fold(a, rest) }
        rule logical_and() -> Expr<'input> = a:bit_or() rest:(op:and_op() b:bit_or() { (op, b) })* { fold(a, rest) }
        rule bit_or() -> Expr<'input> = a:bit_xor() rest:(op:bit_or_op() b:bit_xor() { (op, b) })* { fold(a, rest) }
        rule bit_xor() -> Expr<'input> = a:bit_and() rest:(op:bit_xor_op() b:bit_and() { (op, b) })* { fold(a, rest) }
        rule bit_and() -> Expr<'input> = a:equality() rest:(op:bit_and_op() b:equality() { (op, b) })* { fold(a, rest) }
        rule equality() -> Expr<'input>
            = a:relational() rest:(op:equality_op() b:relational() { (op, b) })* { fold(a, rest) }
        rule relational() -> Expr<'input> = a:shift() rest:(op:relational_op() b:shift() { (op, b) })* { fold(a, rest) }
        rule shift() -> Expr<'input> = a:additive() rest:(op:shift_op() b:additive() { (op, b) })* { fold(a, rest) }
        rule additive() -> Expr<'input>
            = a:multiplicative() rest:(op:add_op() b:multiplicative() { (op, b) })* { fold(a, rest) }
        rule multiplicative() -> Expr<'input> = a:cast() rest:(op:multiply_op() b:cast() { (op, b) })* { fold(a, rest) }
        rule cast() -> Expr<'input> = open() t:type_name() close() e:cast() { Expr::Cast(Box::new((t, e))) } / unary()
        rule unary() -> Expr<'input>
            = postfix()
            / op:step_op() e:unary() { Expr::Unary(op, Box::new(e)) }
            / op:unary_op() e:cast() { Expr::Unary(op, Box::new(e)) }
            / "sizeof" boundary() e:unary() { Expr::Unary("sizeof", Box::new(e)) }
            / op:slice(<"sizeof" / "_Alignof">) boundary() open() t:type_name() close()
              { Expr::Measure(op, Box::new(t)) }
        rule postfix() -> Expr<'input>
            = e:(compound_literal() / primary()) rest:postfix_op()* { rest.into_iter().fold(e, Expr::then) }
        rule postfix_op() -> Postfix<'input>
            = open_square() e:expression() close_square() { Postfix::Index(e) }
            / open() arguments:assignment() ** comma() close() { Postfix::Call(arguments) }
            / "." _ name:identifier() { Postfix::Field(name) }
            / "->" _ name:identifier() { Postfix::Arrow(name) }
            / op:step_op() { Postfix::Step(op) }
        rule compound_literal() -> Expr<'input>
            = open() t:type_name() close() i:initializer_list() { Expr::Compound(Box::new((t, i))) }
        rule primary() -> Expr<'input>
            = parts:string()+ { Expr::Strings(parts) }
            / text:constant() { Expr::Constant(text) }
            / variable()
            / open() e:expression() close() { e }
            / generic_selection()
        rule variable() -> Expr<'input>
            = name:identifier() {? if names_a_type(name) { Err("a variable") } else { Ok(Expr::Name(name)) } }
        rule generic_selection() -> Expr<'input>
            = "_Generic" boundary() open() e:assignment() comma() list:association() ++ comma() close()
              { Expr::Generic(Box::new(e), list) }
        rule association() -> (Option<Type<'input>>, Expr<'input>)
            = t:type_name() colon() e:assignment() { (Some(t), e) }
            / "default" boundary() colon() e:assignment() { (None, e) }

        // Operators and punctuation

        rule assign_op() -> &'input str
            = op:slice(<"=" !"=" / "*=" / "/=" / "%=" / "+=" / "-=" / "<<=" / ">>=" / "&=" / "^=" / "|=">) _ { op }
        rule or_op() -> &'input str = op:slice(<"||">) _ { op }
        rule and_op() -> &'input str = op:slice(<"&&">) _ { op }
        rule bit_or_op() -> &'input str = op:slice(<"|" ![b'|' | b'=']>) _ { op }
        rule bit_xor_op() -> &'input str = op:slice(<"^" !"=">) _ { op }
        rule bit_and_op() -> &'input str = op:slice(<"&" ![b'&' | b'=']>) _ { op }
        rule equality_op() -> &'input str = op:slice(<"==" / "!=">) _ { op }
        rule relational_op() -> &'input str = op:slice(<"<=" / ">=" / "<" !"<" / ">" !">">) _ { op }
        rule shift_op() -> &'input str = op:slice(<("<<" / ">>") !"=">) _ { op }
        rule add_op() -> &'input str = op:slice(<"+" ![b'+' | b'='] / "-" ![b'-' | b'=' | b'>']>) _ { op }
        rule multiply_op() -> &'input str = op:slice(<[b'*' | b'/' | b'%'] !"=">) _ { op }
        rule step_op() -> &'input str = op:slice(<"++" / "--">) _ { op }
        rule unary_op() -> &'input str
            = op:slice(<("&" !"&" / "+" !"+" / "-" !"-" / [b'*' | b'~' | b'!']) {}>) _ { op }

        rule open() = "(" _
        rule close() = ")" _
        rule open_square() = "[" _
        rule close_square() = "]" _
        rule open_brace() = "{" _
        rule close_brace() = "}" _
        rule comma() = "," _
        rule colon() = ":" _
        rule semicolon() = ";" _
        rule equals() = "=" !"=" _

        // Words, literals and blanks

        rule identifier() -> &'input str
            = !keyword() name:slice(<[b'a'..=b'z' | b'A'..=b'Z' | b'_'] word_part()*>) _ { name }
        rule keyword()
            = ( "auto" / "break" / "case" / "char" / "const" / "continue" / "default" / "double" / "do" / "else"
              / "enum" / "extern" / "float" / "for" / "goto" / "if" / "inline" / "int" / "long" / "register"
              / "restrict" / "return" / "short" / "signed" / "sizeof" / "static" / "struct" / "switch" / "typedef"
              / "union" / "unsigned" / "void" / "volatile" / "while" / "_Alignas" / "_Alignof" / "_Atomic" / "_Bool"
              / "_Complex" / "_Generic" / "_Noreturn" / "_Static_assert" / "_Thread_local" ) !word_part()
        rule word_part() = [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_']
        rule boundary() = !word_part() _

        rule constant() -> &'input str
            = text:slice(<((floating() / integer()) !word_part() / character()) {}>) _ { text }
        rule integer() = (hex_prefix() hex_digit()+ / "0" [b'0'..=b'7']* / [b'1'..=b'9'] digit()*) integer_suffix()?
        rule integer_suffix() = [b'u' | b'U'] long_suffix()? / long_suffix() [b'u' | b'U']?
        rule long_suffix() = "ll" / "LL" / [b'l' | b'L']
        rule floating() = (hex_floating() / decimal_floating()) [b'f' | b'F' | b'l' | b'L']?
        rule decimal_floating() = (digit()* "." digit()+ / digit()+ ".") exponent()? / digit()+ exponent()
        rule hex_floating()
            = hex_prefix() (hex_digit()* "." hex_digit()+ / hex_digit()+ "."?) [b'p' | b'P'] [b'+' | b'-']? digit()+
        rule exponent() = [b'e' | b'E'] [b'+' | b'-']? digit()+
        rule hex_prefix() = "0" [b'x' | b'X']
        rule hex_digit() = [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']
        rule digit() = [b'0'..=b'9']
        rule character() = [b'L' | b'u' | b'U']? "'" (escape() / [^ b'\'' | b'\\' | b'\n'])+ "'"
        rule string() -> &'input str
            = text:slice(<("u8" / [b'L' | b'u' | b'U'])? "\"" (escape() / [^ b'"' | b'\\' | b'\n'])* "\"">) _ { text }
        rule escape()
            = "\\" ([b'\'' | b'"' | b'?' | b'\\' | b'a' | b'b' | b'f' | b'n' | b'r' | b't' | b'v' | b'0'..=b'7']
              / [b'x' | b'u' | b'U'] hex_digit())

        rule comment() = "/*" (!"*/" [_])* "*/" / "//" [^ b'\n']*
        rule _ = quiet! { ([b' ' | b'\t'..=b'\r'] / comment())* }

        rule slice(inner: rule<()>) -> &'input str = start:position!() inner() end:position!() { &source[start..end] }
    }
}

/// Joins operands from the left.
fn fold<'a>(first: Expr<'a>, rest: Vec<(&'a str, Expr<'a>)>) -> Expr<'a> {
    rest.into_iter().fold(first, |left, (operator, right)| Expr::binary(operator, left, right))
}

/// Gives the tree of `source`.
///
/// # Errors
/// The offset of the farthest failure.
pub fn tree(source: &str) -> Result<Vec<Item<'_>>, usize> {
    c::translation_unit(source.as_bytes(), source).map_err(|error| error.location)
}
