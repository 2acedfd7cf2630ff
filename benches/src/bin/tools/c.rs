//! C as it is written before the preprocessor, with blanks after each token and no `#[spaced]`, as in a grammar that has
//! been ported from another tool. A name is a type where a declarator follows it.

peg_core::grammar! {
    pub file -> () = _ external* eof;

    external -> ()    = function / declaration;
    function -> ()    = specifiers declarator block;
    declaration -> () = specifiers (declarator (colon conditional)? (equals initializer)?) ** comma semicolon;
    specifiers -> ()  = qualifier* (basic (basic / qualifier)* / record / enumeration / name &(name / qualifier / '*')) qualifier*;
    type_name -> ()   = (specifiers / name &(close (name / number / '(' / '{'))) declarator?;
    record -> ()      = ("struct" / "union") end (name? open_brace declaration* close_brace / name);
    enumeration -> () = "enum" end (name? open_brace (name (equals conditional)?) ++ comma comma? close_brace / name);
    initializer -> () = assignment / list;
    list -> ()        = open_brace ((('.' _ name / index)+ equals)? initializer) ** comma comma? close_brace;
    parameter -> ()   = specifiers declarator? / name / "..." _;

    declarator -> ()
        = '*' _ qualifier* declarator?
        / (name / open declarator close / &'[') ('[' _ assignment? ']' _ / open parameter ** comma close)*;

    block -> () = open_brace statement* close_brace;

    statement -> ()
        = block
        / "if" end condition statement ("else" end statement)?
        / ("while" / "switch") end condition statement
        / "do" end statement "while" end condition semicolon
        / "for" end open (declaration / expression? semicolon) expression? semicolon expression? close statement
        / ("return" end expression? / "goto" end name / ("break" / "continue") end) semicolon
        / ("case" end conditional / "default" end / name) colon
        / declaration
        / expression? semicolon;

    condition -> () = open expression close;
    index -> ()     = '[' _ expression ']' _;

    #[collapse] {
        expression -> ()  = assignment ++ comma;
        assignment -> ()  = conditional ((equals / ("<<" / ">>" / [-+*/%&^|]) '=' _) assignment)?;
        conditional -> () = unary ++ operator ('?' _ expression colon conditional)?;

        unary -> ()
            = open type_name close (list / unary)
            / "sizeof" end (open type_name close / unary)
            / ("++" / "--" / [-+*&~!]) _ unary
            / primary (index / open (assignment / type_name) ** comma close / ('.' / "->") _ name / ("++" / "--") _)*;

        primary -> () = string (string / name)* / number / character / name / open expression close;
    }

    #[hidden] {
        operator -> () = ("||" / "&&" / "==" / "!=" / "<=" / ">=" / ("<<" / ">>" / [-+*/%&^|<>]) !'=') _;

        basic -> ()
            = ("void" / "char" / "short" / "int" / "long" / "float" / "double" / "signed" / "unsigned" / "_Bool") end;

        qualifier -> () = ("typedef" / "extern" / "static" / "register" / "inline" / "const" / "volatile") end;

        keyword -> ()
            = basic / qualifier
            / ( "if" / "else" / "while" / "do" / "for" / "switch" / "case" / "default" / "return" / "goto" / "break"
              / "continue" / "sizeof" / "struct" / "union" / "enum" ) end;

        end -> ()         = ![a-zA-Z0-9_] _;
        open -> ()        = '(' _;
        close -> ()       = ')' _;
        open_brace -> ()  = '{' _;
        close_brace -> () = '}' _;
        comma -> ()       = ',' _;
        colon -> ()       = ':' _;
        semicolon -> ()   = ';' _;
        equals -> ()      = '=' !'=' _;
    }

    name -> ()      = !keyword [a-zA-Z_] [a-zA-Z0-9_]* _;
    number -> ()    = '.'? [0-9] ([eE] [-+] / [a-zA-Z0-9 '.'])* _;
    string -> ()    = '"' ('\\' . / [^ '"' '\\' '\n'])* '"' _;
    character -> () = '\'' ('\\' . / [^ '\'' '\\' '\n'])+ '\'' _;

    _ -> () = ([' ' '\t'-'\r']+ / "/*" (!"*/" .)* "*/" / ("//" / '#') ("\\\n" / [^ '\n'])*)*;
}
