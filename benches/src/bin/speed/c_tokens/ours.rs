//! C tokens by peg-core, with keywords and operators as plain ordered choices.

use common::Token;
use peg_core::{Parser, grammar};

grammar! {
    file -> Vec<Token<'input>> = _ (token:t _ $t)*;

    token -> Token<'input> =
          <keyword>:text     { Token::Keyword(text) }
        / <identifier>:text  { Token::Identifier(text) }
        / <number>:text      { Token::Number(text) }
        / <string>:text      { Token::String(text) }
        / <character>:text   { Token::Char(text) }
        / <operator>:text    { Token::Operator(text) }
        / <punctuation>:text { Token::Punctuation(text) };

    keyword -> () =
        ( "break" / "case" / "char" / "const" / "continue" / "default" / "double" / "do"
        / "else" / "enum" / "extern" / "float" / "for" / "goto" / "if" / "int" / "long"
        / "return" / "short" / "signed" / "sizeof" / "static" / "struct" / "switch"
        / "typedef" / "union" / "unsigned" / "void" / "volatile" / "while" ) !word_part;
    operator -> () =
          "<<=" / ">>=" / "->" / "++" / "--" / "<<" / ">>" / "<=" / ">=" / "==" / "!=" / "&&"
        / "||" / "+=" / "-=" / "*=" / "/=" / "&=" / "|=" / "^=";
    punctuation -> () = ["!#%&()*+,-./:;<=>?[\\]^{|}~"];

    identifier -> () = [a-z A-Z _] word_part*;
    word_part -> ()  = [a-z A-Z 0-9 _];
    number -> ()     = '.'? [0-9] ([eEpP] [-+] / word_part / '.')*;
    string -> ()     = '"' ([^ '"' '\\' '\n'] / '\\' .)* '"';
    character -> ()  = '\'' ([^ '\'' '\\' '\n'] / '\\' .)* '\'';

    comment -> () = "//" [^ '\n']* / "/*" (!"*/" .)* "*/";
    _             = ([' ' '\t'-'\r'] / comment)*;
}

pub fn split(source: &str) -> Option<Vec<Token<'_>>> {
    file().parse(source).ok()
}
