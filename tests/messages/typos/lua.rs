//! Lua, with no cuts, no recovery and no messages of its own.

use peg_core::grammar;

grammar! {
    #[spaced(word = [a-zA-Z0-9_])] {
        pub chunk -> () = block eof;
        block -> ()     = statement* ("return" list(expression)? ';'?)?;

        #[expected("a statement")]
        statement -> ()
            = ';' / "break" / "goto" name / "::" name "::"
            / "do" block "end"
            / "while" expression "do" block "end"
            / "repeat" block "until" expression
            / "if" expression "then" block ("elseif" expression "then" block)* ("else" block)? "end"
            / "for" (name '=' list(expression) / list(name) "in" list(expression)) "do" block "end"
            / "function" name ++ '.' (':' name)? body
            / "local" ("function" name body / list(name) ('=' list(expression))?)
            / list(variable) '=' list(expression)
            / call;

        list(item) -> () = item ++ ',';
        body -> ()       = '(' (name / "...") ** ',' ')' block "end";
        variable -> ()   = head (invocation* index)+ / name;
        call -> ()       = head (index* invocation)+;
        head -> ()       = name / '(' expression ')';
        index -> ()      = '.' name / '[' expression ']';
        invocation -> () = (':' name)? ('(' expression ** ',' ')' / table / string);
        table -> ()      = '{' (field ++ [',' ';'] [',' ';']?)? '}';
        field -> ()      = '[' expression ']' '=' expression / name '=' expression / expression;

        #[expected("an expression")]
        expression -> () = unary* operand (binary unary* operand)*;
        operand -> ()    = "nil" / "true" / "false" / "..." / number / string / table / "function" body
                         / head (index / invocation)*;
        unary -> ()      = "not" / ['-' '#' '~'];
        #[expected("an operator")]
        binary -> ()     = "or" / "and" / "<=" / ">=" / "==" / "~=" / ".." / "//" / ['<' '>' '+' '-' '*' '/' '%' '^'];
    }

    #[expected("a name")]
    name -> ()    = !keyword [a-zA-Z_] [a-zA-Z0-9_]*;
    number -> ()  = [0-9]+ ('.' [0-9]+)?;
    #[expected("a string")]
    string -> ()  = '"' ('\\' . / [^ '"' '\n'])* '"' / '\'' ('\\' . / [^ '\'' '\n'])* '\'';
    keyword -> () = ( "and" / "break" / "do" / "elseif" / "else" / "end" / "false" / "for" / "function" / "goto" / "if"
                    / "in" / "local" / "nil" / "not" / "or" / "repeat" / "return" / "then" / "true" / "until" / "while" )
                    ![a-zA-Z0-9_];
    _ -> ()       = ([' ' '\t' '\r' '\n'] / "--[[" (!"]]" .)* "]]" / "--" [^ '\n']*)*;
}

pub const TYPOS: [&str; 16] = [
    "locl x = 1",
    "fucntion f(a)\n  return a\nend",
    "function f(a)\n  retrun a\nend",
    "if x > 1 tehn\n  print(x)\nend",
    "if x > 1\n  print(x)\nend",
    "if x = 1 then print(x) end",
    "if a then\n  f()\nelsif b then\n  g()\nend",
    "for i = 1, 10 do\n  if i > 5 then\n    print(i)\nend\n",
    "function f(a)\n  print(a)\n\n",
    "print(\"hello)\nx = 1",
    "print(f(1, 2)\nx = 1",
    "t = { 1, 2, 3\nprint(t)",
    "t = { a = 1 b = 2 }",
    "local end = 1",
    "--[[ a note\nabout this\nx = 1",
    "x = 1 +\n\n",
];
