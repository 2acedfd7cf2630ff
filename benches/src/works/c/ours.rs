//! C11 by peg-core, in the shape of the standard's grammar: a rule for each level of precedence, and blanks after
//! each token. Digraphs, `_Atomic(type)` and old-style definitions are left out.

use common::c::{
    Core, Declaration, Declarator, Expr, Initializer, Item, Member, Postfix, Specifier, Statement, Suffix, Type,
    names_a_type,
};
use peg_core::{Parser, grammar};

grammar! {
    translation_unit -> Vec<Item<'input>> = _ external_declaration*:items $items;
    external_declaration -> Item<'input>
        = function_definition
        / declaration:d { Item::Declaration(d) }
        / directive:text { Item::Directive(text) };
    function_definition -> Item<'input> = specifiers:s declarator:d block:body { Item::Function(s, d, body) };
    directive -> &'input str = <'#' ("\\\n" / [^ '\n'])*>:text _ $text;

    // Declarations

    declaration -> Declaration<'input>
        = specifiers:s (init_declarator ** comma):names semicolon { Declaration::Names(s, names) }
        / static_assertion;
    static_assertion -> Declaration<'input>
        = "_Static_assert" boundary open conditional:test comma string+:message close semicolon
          { Declaration::Assertion(test, message) };
    init_declarator -> (Declarator<'input>, Option<Initializer<'input>>)
        = declarator:d (equals initializer:i $i)?:value { (d, value) };

    specifiers -> Vec<Specifier<'input>> = specifier+;
    specifier -> Specifier<'input>
        = storage_class:word { Specifier::Keyword(word) }
        / function_specifier:word { Specifier::Keyword(word) }
        / alignment_specifier
        / specifier_or_qualifier;
    specifier_or_qualifier -> Specifier<'input> = type_specifier / type_qualifier:word { Specifier::Keyword(word) };
    type_specifier -> Specifier<'input>
        = basic_type:word { Specifier::Keyword(word) }
        / record_specifier
        / enum_specifier
        / typedef_name;
    storage_class -> &'input str
        = <"typedef" / "extern" / "static" / "_Thread_local" / "auto" / "register">:word boundary $word;
    basic_type -> &'input str
        = <"void" / "char" / "short" / "int" / "long" / "float" / "double" / "signed" / "unsigned" / "_Bool"
          / "_Complex">:word boundary $word;
    type_qualifier -> &'input str = <"const" / "restrict" / "volatile" / "_Atomic">:word boundary $word;
    function_specifier -> &'input str = <"inline" / "_Noreturn">:word boundary $word;
    alignment_specifier -> Specifier<'input>
        = "_Alignas" boundary open alignment:e close { Specifier::Alignment(Box::new(e)) };
    alignment -> Expr<'input> = type_name:t { Expr::Measure("_Alignof", Box::new(t)) } / conditional;
    typedef_name -> Specifier<'input>
        = identifier:name {? if names_a_type(name) { Ok(Specifier::Named(name)) } else { Err("a type") } };

    record_specifier -> Specifier<'input>
        = record_kind:kind identifier?:tag open_brace member+:m close_brace { Specifier::Record(kind, tag, m) }
        / record_kind:kind identifier:tag { Specifier::Record(kind, Some(tag), Vec::new()) };
    record_kind -> &'input str = <"struct" / "union">:word boundary $word;
    member -> Member<'input>
        = specifier_or_qualifier+:specifiers (field ** comma):fields semicolon { Member { specifiers, fields } };
    field -> (Option<Declarator<'input>>, Option<Expr<'input>>)
        = declarator?:d colon conditional:width { (d, Some(width)) }
        / declarator:d { (Some(d), None) };
    enum_specifier -> Specifier<'input>
        = "enum" boundary identifier?:tag open_brace (enumerator ++ comma):list comma? close_brace
          { Specifier::Enum(tag, list) }
        / "enum" boundary identifier:tag { Specifier::Enum(Some(tag), Vec::new()) };
    enumerator -> (&'input str, Option<Expr<'input>>)
        = identifier:name (equals conditional:e $e)?:value { (name, value) };

    declarator -> Declarator<'input>
        = pointer*:pointers direct_declarator:core suffix*:suffixes { Declarator { pointers, core, suffixes } };
    direct_declarator -> Core<'input>
        = identifier:name { Core::Name(name) }
        / open declarator:d close { Core::Nested(Box::new(d)) };
    pointer -> Vec<&'input str> = '*' _ type_qualifier*:qualifiers $qualifiers;
    suffix -> Suffix<'input> = array_suffix / function_suffix;
    array_suffix -> Suffix<'input> = open_square assignment?:length close_square { Suffix::Array(length) };
    function_suffix -> Suffix<'input>
        = open (parameter ++ comma):list (comma "..." _)?:dots close { Suffix::Function(list, dots.is_some()) }
        / open close { Suffix::Function(Vec::new(), false) };
    parameter -> Type<'input>
        = specifiers:specifiers (declarator / abstract_declarator)?:declarator { Type { specifiers, declarator } };
    type_name -> Type<'input>
        = specifier_or_qualifier+:specifiers abstract_declarator?:declarator { Type { specifiers, declarator } };
    abstract_declarator -> Declarator<'input>
        = pointer*:pointers open abstract_declarator:inner close suffix*:suffixes
          { Declarator { pointers, core: Core::Nested(Box::new(inner)), suffixes } }
        / pointer*:pointers suffix+:suffixes { Declarator { pointers, core: Core::Absent, suffixes } }
        / pointer+:pointers { Declarator { pointers, core: Core::Absent, suffixes: Vec::new() } };

    initializer -> Initializer<'input> = assignment:e { Initializer::Single(e) } / initializer_list;
    initializer_list -> Initializer<'input>
        = open_brace (designated ++ comma):list comma? close_brace { Initializer::List(list) };
    designated -> (Vec<Postfix<'input>>, Initializer<'input>)
        = (designator+:d equals $d)?:path initializer:value { (path.unwrap_or_default(), value) };
    designator -> Postfix<'input>
        = open_square conditional:e close_square { Postfix::Index(e) }
        / '.' _ identifier:name { Postfix::Field(name) };

    // Statements

    statement -> Statement<'input>
        = labeled_statement
        / block:body { Statement::Block(body) }
        / expression_statement
        / selection_statement
        / iteration_statement
        / jump_statement;
    labeled_statement -> Statement<'input>
        = identifier:name colon statement:s { Statement::Label(name, Box::new(s)) }
        / "case" boundary conditional:e colon statement:s { Statement::Case(Some(e), Box::new(s)) }
        / "default" boundary colon statement:s { Statement::Case(None, Box::new(s)) };
    block -> Vec<Statement<'input>> = open_brace block_item*:items close_brace $items;
    block_item -> Statement<'input> = declaration:d { Statement::Declaration(d) } / statement;
    expression_statement -> Statement<'input> = expression?:e semicolon { Statement::Expression(e) };
    selection_statement -> Statement<'input> = if_statement / switch_statement;
    if_statement -> Statement<'input>
        = "if" boundary open expression:test close statement:yes ("else" boundary statement:s { Box::new(s) })?:no
          { Statement::If(test, Box::new(yes), no) };
    switch_statement -> Statement<'input>
        = "switch" boundary open expression:e close statement:body { Statement::Switch(e, Box::new(body)) };
    iteration_statement -> Statement<'input> = while_statement / do_statement / for_statement;
    while_statement -> Statement<'input>
        = "while" boundary open expression:test close statement:body { Statement::While(test, Box::new(body)) };
    do_statement -> Statement<'input>
        = "do" boundary statement:body "while" boundary open expression:test close semicolon
          { Statement::Do(Box::new(body), test) };
    for_statement -> Statement<'input>
        = "for" boundary open for_start:start expression?:test semicolon expression?:step close statement:body
          { Statement::For(Box::new((start, test, step)), Box::new(body)) };
    for_start -> Statement<'input> = declaration:d { Statement::Declaration(d) } / expression_statement;
    jump_statement -> Statement<'input>
        = "goto" boundary identifier:name semicolon { Statement::Goto(name) }
        / "continue" boundary semicolon { Statement::Continue }
        / "break" boundary semicolon { Statement::Break }
        / "return" boundary expression?:e semicolon { Statement::Return(e) };

    // Expressions

    expression -> Expr<'input> = assignment:a (comma assignment:b { Expr::binary(",", a, b) }:a)* $a;
    assignment -> Expr<'input> = unary:a assign_op:op assignment:b { Expr::binary(op, a, b) } / conditional;
    conditional -> Expr<'input>
        = logical_or:test ('?' _ expression:yes colon conditional:no { (yes, no) })?:rest { test.choose(rest) };
    logical_or -> Expr<'input> = logical_and:a (or_op:op logical_and:b { Expr::binary(op, a, b) }:a)* $a;
    logical_and -> Expr<'input> = bit_or:a (and_op:op bit_or:b { Expr::binary(op, a, b) }:a)* $a;
    bit_or -> Expr<'input> = bit_xor:a (bit_or_op:op bit_xor:b { Expr::binary(op, a, b) }:a)* $a;
    bit_xor -> Expr<'input> = bit_and:a (bit_xor_op:op bit_and:b { Expr::binary(op, a, b) }:a)* $a;
    bit_and -> Expr<'input> = equality:a (bit_and_op:op equality:b { Expr::binary(op, a, b) }:a)* $a;
    equality -> Expr<'input> = relational:a (equality_op:op relational:b { Expr::binary(op, a, b) }:a)* $a;
    relational -> Expr<'input> = shift:a (relational_op:op shift:b { Expr::binary(op, a, b) }:a)* $a;
    shift -> Expr<'input> = additive:a (shift_op:op additive:b { Expr::binary(op, a, b) }:a)* $a;
    additive -> Expr<'input> = multiplicative:a (add_op:op multiplicative:b { Expr::binary(op, a, b) }:a)* $a;
    multiplicative -> Expr<'input> = cast:a (multiply_op:op cast:b { Expr::binary(op, a, b) }:a)* $a;
    cast -> Expr<'input> = open type_name:t close cast:e { Expr::Cast(Box::new((t, e))) } / unary;
    unary -> Expr<'input>
        = postfix
        / step_op:op unary:e { Expr::Unary(op, Box::new(e)) }
        / unary_op:op cast:e { Expr::Unary(op, Box::new(e)) }
        / "sizeof" boundary unary:e { Expr::Unary("sizeof", Box::new(e)) }
        / <"sizeof" / "_Alignof">:op boundary open type_name:t close { Expr::Measure(op, Box::new(t)) };
    postfix -> Expr<'input> = (compound_literal / primary):e (postfix_op:p { e.then(p) }:e)* $e;
    postfix_op -> Postfix<'input>
        = open_square expression:e close_square { Postfix::Index(e) }
        / open (assignment ** comma):arguments close { Postfix::Call(arguments) }
        / '.' _ identifier:name { Postfix::Field(name) }
        / "->" _ identifier:name { Postfix::Arrow(name) }
        / step_op:op { Postfix::Step(op) };
    compound_literal -> Expr<'input> = open type_name:t close initializer_list:i { Expr::Compound(Box::new((t, i))) };
    primary -> Expr<'input>
        = string+:parts { Expr::Strings(parts) }
        / constant:text { Expr::Constant(text) }
        / variable
        / open expression:e close $e
        / generic_selection;
    variable -> Expr<'input>
        = identifier:name {? if names_a_type(name) { Err("a variable") } else { Ok(Expr::Name(name)) } };
    generic_selection -> Expr<'input>
        = "_Generic" boundary open assignment:e comma (association ++ comma):list close
          { Expr::Generic(Box::new(e), list) };
    association -> (Option<Type<'input>>, Expr<'input>)
        = type_name:t colon assignment:e { (Some(t), e) }
        / "default" boundary colon assignment:e { (None, e) };

    // Operators and punctuation

    assign_op -> &'input str
        = <'=' !'=' / "*=" / "/=" / "%=" / "+=" / "-=" / "<<=" / ">>=" / "&=" / "^=" / "|=">:op _ $op;
    or_op -> &'input str = <"||">:op _ $op;
    and_op -> &'input str = <"&&">:op _ $op;
    bit_or_op -> &'input str = <'|' !['|' '=']>:op _ $op;
    bit_xor_op -> &'input str = <'^' !'='>:op _ $op;
    bit_and_op -> &'input str = <'&' !['&' '=']>:op _ $op;
    equality_op -> &'input str = <"==" / "!=">:op _ $op;
    relational_op -> &'input str = <"<=" / ">=" / '<' !'<' / '>' !'>'>:op _ $op;
    shift_op -> &'input str = <("<<" / ">>") !'='>:op _ $op;
    add_op -> &'input str = <'+' !['+' '='] / '-' !['-' '=' '>']>:op _ $op;
    multiply_op -> &'input str = <['*' '/' '%'] !'='>:op _ $op;
    step_op -> &'input str = <"++" / "--">:op _ $op;
    unary_op -> &'input str = <'&' !'&' / '+' !'+' / '-' !'-' / ['*' '~' '!']>:op _ $op;

    open -> () = '(' _;
    close -> () = ')' _;
    open_square -> () = '[' _;
    close_square -> () = ']' _;
    open_brace -> () = '{' _;
    close_brace -> () = '}' _;
    comma -> () = ',' _;
    colon -> () = ':' _;
    semicolon -> () = ';' _;
    equals -> () = '=' !'=' _;

    // Words, literals and blanks

    identifier -> &'input str = !keyword <[a-z A-Z _] word_part*>:name _ $name;
    keyword -> ()
        = ( "auto" / "break" / "case" / "char" / "const" / "continue" / "default" / "double" / "do" / "else" / "enum"
          / "extern" / "float" / "for" / "goto" / "if" / "inline" / "int" / "long" / "register" / "restrict"
          / "return" / "short" / "signed" / "sizeof" / "static" / "struct" / "switch" / "typedef" / "union"
          / "unsigned" / "void" / "volatile" / "while" / "_Alignas" / "_Alignof" / "_Atomic" / "_Bool" / "_Complex"
          / "_Generic" / "_Noreturn" / "_Static_assert" / "_Thread_local" ) !word_part;
    word_part -> () = [a-z A-Z 0-9 _];
    boundary -> () = !word_part _;

    constant -> &'input str = <(floating / integer) !word_part / character>:text _ $text;
    integer -> () = (hex_prefix hex_digit+ / '0' [0-7]* / [1-9] digit*) integer_suffix?;
    integer_suffix -> () = [u U] long_suffix? / long_suffix [u U]?;
    long_suffix -> () = "ll" / "LL" / [l L];
    floating -> () = (hex_floating / decimal_floating) [f F l L]?;
    decimal_floating -> () = (digit* '.' digit+ / digit+ '.') exponent? / digit+ exponent;
    hex_floating -> () = hex_prefix (hex_digit* '.' hex_digit+ / hex_digit+ '.'?) [p P] ['+' '-']? digit+;
    exponent -> () = [e E] ['+' '-']? digit+;
    hex_prefix -> () = '0' [x X];
    hex_digit -> () = [0-9 a-f A-F];
    digit -> () = [0-9];
    character -> () = [L u U]? '\'' (escape / [^ '\'' '\\' '\n'])+ '\'';
    string -> &'input str = <("u8" / [L u U])? '"' (escape / [^ '"' '\\' '\n'])* '"'>:text _ $text;
    escape -> () = '\\' (['\'' '"' '?' '\\' a b f n r t v 0-7] / [x u U] hex_digit);

    comment -> () = "/*" (!"*/" .)* "*/" / "//" [^ '\n']*;
    _ = ([' ' '\t'-'\r'] / comment)*;
}

/// Gives the tree of `source`, or the offset of its error.
pub fn tree(source: &str) -> Result<Vec<Item<'_>>, usize> {
    translation_unit().parse(source).map_err(|error| error.offset())
}
