//! A grammar of JSON lines that skips a damaged line, with two forms of its own in round brackets.

use common::Json;
use peg_core::grammar;

grammar! {
    /// Every line, with `null` for a damaged one.
    pub file -> Vec<Json<'input>> = recover(line, skip)*;
    /// One line, or `null` for a damaged one.
    pub entry -> Json<'input> = recover(line, skip);
    /// One line.
    pub line -> Json<'input> = _ value:v '\n' $v;
    skip -> Json<'input>     = [^ '\n']* '\n' { Json::Null };

    value -> Json<'input> =
        ( string:text   { Json::String(text) }
        / <number>:text { Json::number(text) }
        / object
        / array
        / "true"        { Json::Bool(true) }
        / "false"       { Json::Bool(false) }
        / "null"        { Json::Null }
        / mapping
        / group
        ):v _ $v;

    object -> Json<'input> = '{' _ (member ** (',' _)):members '}' { Json::Object(members) };
    array -> Json<'input>  = '[' _ (value ** (',' _)):elements ']' { Json::Array(elements) };
    member -> (&'input str, Json<'input>) = string:key _ ':' _ value:v { (key, v) };

    // As with an arrow function, only what follows the bracket tells these apart, so a group is read twice.
    mapping -> Json<'input> = '(' _ (value ** (',' _)):from ')' _ "=>" _ value:to
                              { Json::Array(vec![Json::Array(from), to]) };
    group -> Json<'input>   = '(' _ value:v ')' $v;

    string -> &'input str = '"' <([^ '"' '\\' '\0'-'\x1f'] / escape)*>:text '"' $text;
    escape -> ()          = '\\' (["\"\\/bfnrt"] / 'u' [0-9 a-f A-F]^4);
    number -> ()          = '-'? ('0' / [1-9] [0-9]*) ('.' [0-9]+)? ([eE] [-+]? [0-9]+)?;
    _                     = [' ' '\t' '\r']*;
}
