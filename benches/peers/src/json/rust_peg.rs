//! JSON by rust-peg.

use common::Json;

peg::parser! {
    grammar json(source: &'input str) for [u8] {
        pub rule recognise() = _ skip_value()
        rule skip_value()
            = ("\"" characters() "\"" / number() / skip_object() / skip_array()
                / "true" / "false" / "null") _
        rule skip_object() = "{" _ ("\"" characters() "\"" _ ":" _ skip_value()) ** ("," _) "}"
        rule skip_array() = "[" _ skip_value() ** ("," _) "]"

        pub rule tree() -> Json<'input> = _ v:value() { v }
        rule value() -> Json<'input>
            = s:string() _ { Json::String(s) }
            / start:position!() number() end:position!() _ { Json::number(&source[start..end]) }
            / "{" _ members:member() ** ("," _) "}" _ { Json::Object(members) }
            / "[" _ elements:value() ** ("," _) "]" _ { Json::Array(elements) }
            / "true" _ { Json::Bool(true) }
            / "false" _ { Json::Bool(false) }
            / "null" _ { Json::Null }
        rule member() -> (&'input str, Json<'input>) = k:string() _ ":" _ v:value() { (k, v) }
        rule string() -> &'input str
            = "\"" start:position!() characters() end:position!() "\"" { &source[start..end] }

        rule characters() = ([^ b'"' | b'\\' | 0..=0x1f] / escape())*
        rule escape()
            = "\\" ([b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't']
                / "u" [b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F']*<4>)
        rule number()
            = "-"? ("0" / [b'0'..=b'9']+) ("." [b'0'..=b'9']+)?
                ([b'e' | b'E'] [b'+' | b'-']? [b'0'..=b'9']+)?
        rule _ = [b' ' | b'\t' | b'\n' | b'\r']*
    }
}

/// Tells whether `source` is JSON.
#[must_use]
pub fn recognise(source: &str) -> bool {
    json::recognise(source.as_bytes(), source).is_ok()
}

/// Builds the tree of `source`.
///
/// # Errors
/// The offset of the farthest failure.
pub fn tree(source: &str) -> Result<Json<'_>, usize> {
    json::tree(source.as_bytes(), source).map_err(|error| error.location)
}
