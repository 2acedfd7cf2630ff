//! Small languages for the tools: one with braces, and one with margins in each kind of state.

pub mod braces {
    use crate::common::ran;

    peg_core::grammar! {
        pub file -> () = ("#!" [^ '\n']*)? program;

        #[spaced(word = [a-z])] {
            #[hidden]
            program -> ()       = function* eof;
            pub function -> ()  = "fn" name:_name '(' name ** ',':_parameters ')' block:_body;
            block -> ()         = '{' statement* '}';
            pub statement -> () = &{ ran(true) } ( "if" sum:_test block:_then ("else" block:_otherwise)?
                                                 / "while" sum:_test block / "let" name '=' sum ';' / sum ';' );
            #[collapse]
            sum -> ()  = precedence(atom, _left, _right) { left '+' {}; left '*' {}; };
            #[hidden]
            atom -> () = call / name / number / string / '(' sum ')';
            call -> () = name '(' sum ** ',' ')';
        }

        #[expected("a name")]
        name -> ()   = !(("fn" / "if" / "else" / "while" / "let") ![a-z]) [a-z]+;
        #[token]
        number -> u8 = digit+ $#;
        digit -> ()  = [0-9];
        string -> () = '"' [^ '"' '\r' '\n']* '"';
        _            = ([' ' '\r' '\n'] / "//" [^ '\r' '\n']*)*;
    }
}

pub mod parameters {
    peg_core::grammar! {
        pub file -> ()                 = block(0) eof;
        block(indent: usize) -> ()     = statement(indent) (margin:own &{ own == indent } statement(indent))*;
        statement(indent: usize) -> () = "if " call ':' end margin:inner &{ inner > indent } block(inner) / call end;
        call -> ()                     = !"if " [a-z]+ ('(' call ** ", " ')')?;
        margin -> usize                = <' '*>:spaces { spaces.len() };
        end -> ()                      = "\r\n" / ['\n' '\r'];
    }
}

pub mod environment {
    peg_core::grammar! {
        type Env = Vec<usize>;
        #[allow(large_env)] {
            pub file -> ()  = statement* eof;
            statement -> () = margin:own &{ own == env.last().copied().unwrap_or(0) } ("if " call ':' end block / call end);
            block -> ()     = &(margin:own) &{ own > env.last().copied().unwrap_or(0) } { env.push(own) } statement+ { env.pop(); };
        }
        call -> ()      = !"if " [a-z]+ ('(' call ** ", " ')')?;
        margin -> usize = <' '*>:spaces { spaces.len() };
        end -> ()       = "\r\n" / ['\n' '\r'];
    }
}

/// So many functions, each of five lines.
pub fn functions(count: usize) -> String {
    "fn f(a, b) {\n  while a {\n    g(a + 1, \"text\");\n  }\n}\n".repeat(count)
}
