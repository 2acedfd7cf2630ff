//! C tokens by rust-peg.

use common::Token;

peg::parser! {
    grammar c(source: &'input str) for [u8] {
        pub rule tokens() -> Vec<Token<'input>> = _ all:(t:token() _ { t })* { all }

        rule token() -> Token<'input>
            = i:position!() keyword() j:position!() { Token::Keyword(&source[i..j]) }
            / i:position!() identifier() j:position!() { Token::Identifier(&source[i..j]) }
            / i:position!() number() j:position!() { Token::Number(&source[i..j]) }
            / i:position!() string() j:position!() { Token::String(&source[i..j]) }
            / i:position!() character() j:position!() { Token::Char(&source[i..j]) }
            / i:position!() operator() j:position!() { Token::Operator(&source[i..j]) }
            / i:position!() punctuation() j:position!() { Token::Punctuation(&source[i..j]) }

        // `quiet!` spares each literal the work of noting where it failed.
        rule keyword() = quiet! {
            ("break" / "case" / "char" / "const" / "continue" / "default" / "double" / "do"
                / "else" / "enum" / "extern" / "float" / "for" / "goto" / "if" / "int" / "long"
                / "return" / "short" / "signed" / "sizeof" / "static" / "struct" / "switch"
                / "typedef" / "union" / "unsigned" / "void" / "volatile" / "while") !word_part()
        }
        rule operator() = quiet! {
            "<<=" / ">>=" / "->" / "++" / "--" / "<<" / ">>" / "<=" / ">=" / "==" / "!=" / "&&"
                / "||" / "+=" / "-=" / "*=" / "/=" / "&=" / "|=" / "^="
        }
        rule punctuation()
            = [b'!' | b'#' | b'%' | b'&' | b'('..=b'/' | b':'..=b'?' | b'['..=b'^' | b'{'..=b'~']

        rule identifier() = [b'a'..=b'z' | b'A'..=b'Z' | b'_'] word_part()*
        rule word_part() = [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_']
        rule number()
            = "."? [b'0'..=b'9'] ([b'e' | b'E' | b'p' | b'P'] [b'+' | b'-'] / word_part() / ".")*
        rule string() = "\"" ([^ b'"' | b'\\' | b'\n'] / "\\" [_])* "\""
        rule character() = "'" ([^ b'\'' | b'\\' | b'\n'] / "\\" [_])* "'"

        rule _ = quiet! { ([b' ' | b'\t'..=b'\r'] / "//" [^ b'\n']* / "/*" (!"*/" [_])* "*/")* }
    }
}

/// Splits `source` into tokens.
#[must_use]
pub fn tokens(source: &str) -> Option<Vec<Token<'_>>> {
    c::tokens(source.as_bytes(), source).ok()
}
