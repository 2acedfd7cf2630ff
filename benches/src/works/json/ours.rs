//! JSON by peg-core: one plain grammar for both works.

use common::Json;
use peg_core::{Parser, grammar};

grammar! {
    json -> Json<'input> = _ value;

    value -> Json<'input> =
        ( string:text   { Json::String(text) }
        / <number>:text { Json::number(text) }
        / object
        / array
        / "true"        { Json::Bool(true) }
        / "false"       { Json::Bool(false) }
        / "null"        { Json::Null }
        ):v _ $v;

    object -> Json<'input> = '{' _ (member ** (',' _)):members '}' { Json::Object(members) };
    array -> Json<'input>  = '[' _ (value ** (',' _)):elements ']' { Json::Array(elements) };
    member -> (&'input str, Json<'input>) = string:key _ ':' _ value:v { (key, v) };

    string -> &'input str = '"' <([^ '"' '\\' '\0'-'\x1f'] / escape)*>:text '"' $text;
    escape -> ()          = '\\' (["\"\\/bfnrt"] / 'u' [0-9 a-f A-F]^4);
    number -> ()          = '-'? ('0' / [1-9] [0-9]*) ('.' [0-9]+)? ([eE] [-+]? [0-9]+)?;
    _                     = [' ' '\t' '\n' '\r']*;
}

pub fn recognise(source: &str) -> bool {
    json().matches(source)
}

pub fn tree(source: &str) -> Result<Json<'_>, usize> {
    json().parse(source).map_err(|error| error.offset())
}
