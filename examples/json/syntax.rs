//! The JSON tree, its grammar, and its compact form.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

use peg_core::grammar;

/// A JSON value. A string borrows from the input unless it has escapes.
#[derive(Debug, PartialEq)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    /// As it was written, because no Rust type holds every JSON number.
    Number(&'a str),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    /// The members in their order, repeated names included.
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

grammar! {
    /// A whole JSON text.
    pub json -> Json<'input> = _ value:v _ $v;

    #[collapse]
    #[expected("a value")]
    value -> Json<'input>
        = string:s                                       { Json::String(s) }
        / number:n                                       { Json::Number(n) }
        / '{' _ (member:m _ $m) ** (',' _):members '}'   { Json::Object(members) }
        / '[' _ (value:v _ $v) ** (',' _):elements ']'   { Json::Array(elements) }
        / "true"                                         { Json::Bool(true) }
        / "false"                                        { Json::Bool(false) }
        / "null"                                         { Json::Null };

    member -> (Cow<'input, str>, Json<'input>) = string:name _ ':' _ value:v $<name, v>;

    #[token]
    number -> &'input str = <'-'? ('0' / [1-9] [0-9]*) ('.' [0-9]+)? ([eE] [-+]? [0-9]+)?>;

    #[token]
    #[expected("a string")]
    string -> Cow<'input, str>
        = '"' plain:start { Cow::Borrowed(start) }:text
          (escape:c plain:rest { text.to_mut().push(c); text.to_mut().push_str(rest); text }:text)*
          '"' $text;

    #[quiet]
    plain -> &'input str = <[^ '"' '\\' '\0'-'\x1f']*>;

    escape -> char
        = '\\' ( ['"' '\\' '/']
               / 'b' { '\x08' } / 'f' { '\x0c' } / 'n' { '\n' } / 'r' { '\r' } / 't' { '\t' }
               / 'u' &surrogate_start hex4:high "\\u" hex4:low ~ {? decode(&[high, low]) }
               / 'u' hex4:unit ~ {? decode(&[unit]) } );

    #[quiet]
    surrogate_start -> () = [dD] [89abAB];
    hex4 -> u16           = <hex^4>:digits {? u16::from_str_radix(digits, 16) };
    #[expected("a hexadecimal digit")]
    hex -> ()             = [0-9a-fA-F];

    _ -> () = [' ' '\t' '\n' '\r']*;
}

fn decode(units: &[u16]) -> Result<char, &'static str> {
    let first: Option<char> = char::decode_utf16(units.iter().copied()).next().and_then(Result::ok);
    first.ok_or("half of a surrogate pair is not a character")
}

impl Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Json::Null => f.write_str("null"),
            Json::Bool(truth) => write!(f, "{truth}"),
            Json::Number(digits) => f.write_str(digits),
            Json::String(text) => write_string(f, text),
            Json::Array(elements) => {
                f.write_char('[')?;
                for (index, element) in elements.iter().enumerate() {
                    f.write_str(if index == 0 { "" } else { "," })?;
                    element.fmt(f)?;
                }
                f.write_char(']')
            }
            Json::Object(members) => {
                f.write_char('{')?;
                for (index, (name, value)) in members.iter().enumerate() {
                    f.write_str(if index == 0 { "" } else { "," })?;
                    write_string(f, name)?;
                    f.write_char(':')?;
                    value.fmt(f)?;
                }
                f.write_char('}')
            }
        }
    }
}

fn write_string(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' => write!(f, "\\{character}")?,
            '\x08' => f.write_str("\\b")?,
            '\x0c' => f.write_str("\\f")?,
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            '\0'..='\x1f' => write!(f, "\\u{:04x}", u32::from(character))?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char('"')
}
