//! The grammar of TOML 1.0.0, which gives a file as it was written. `document` makes tables of that.

use std::borrow::Cow;
use std::ops::Range;

use peg_core::grammar;

use super::datetime::{Date, Offset, Time};

/// A header and the pairs below it.
pub struct Section<'a> {
    pub key: Key<'a>,
    /// `[[key]]` rather than `[key]`.
    pub is_array: bool,
    pub pairs: Vec<Pair<'a>>,
}

pub type Pair<'a> = (Key<'a>, Written<'a>);

/// `a.b.c`, whose parents are `a` and `b`.
pub struct Key<'a> {
    pub parents: Vec<Name<'a>>,
    pub last: Name<'a>,
}

pub struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Range<usize>,
}

/// A value whose inline tables may still repeat a key.
pub enum Written<'a> {
    Scalar(Scalar<'a>),
    Array(Vec<Written<'a>>),
    Table(Vec<Pair<'a>>),
}

pub enum Scalar<'a> {
    String(Cow<'a, str>),
    Integer(i64),
    Float(f64),
    Bool(bool),
    DateTime(Date, Time<'a>, Offset),
    LocalDateTime(Date, Time<'a>),
    LocalDate(Date),
    LocalTime(Time<'a>),
}

grammar! {
    /// The pairs before the first header, and the sections.
    pub file -> (Vec<Pair<'input>>, Vec<Section<'input>>) = gap pairs:root section*:sections $<root, sections>;

    section -> Section<'input>
        = "[[" _ key:key _ "]]" line_end pairs:pairs   { Section { key, is_array: true, pairs } }
        / '['  _ key:key _ ']'  line_end pairs:pairs   { Section { key, is_array: false, pairs } };

    #[hidden]
    pairs -> Vec<Pair<'input>> = (pair:p line_end $p)*;
    pair -> Pair<'input>       = key:k _ '=' _ value:v $<k, v>;

    key -> Key<'input>
        = name:last { Key { parents: Vec::new(), last } }:key (_ '.' _ name:next { key.child(next) }:key)* $key;

    #[token]
    #[expected("a key")]
    name -> Name<'input>
        = spanned(basic_string / literal_string / <[a-zA-Z0-9 '_' '-']+>:bare { Cow::Borrowed(bare) }):name
          { Name { text: name.0, span: name.1 } };

    #[collapse]
    #[expected("a value")]
    value -> Written<'input>
        = '[' gap (value:v gap (',' gap / &']') $v)*:elements ']'   { Written::Array(elements) }
        / '{' _ (pair:p _ $p) ** (',' _):pairs '}'                  { Written::Table(pairs) }
        / scalar:s                                                  { Written::Scalar(s) };

    #[collapse]
    scalar -> Scalar<'input>
        = string:s    { Scalar::String(s) }
        / "true"      { Scalar::Bool(true) }
        / "false"     { Scalar::Bool(false) }
        / &starts_moment moment
        / float:x     { Scalar::Float(x) }
        / integer:n   { Scalar::Integer(n) };

    // Strings

    #[token]
    string -> Cow<'input, str> = long_basic_string / basic_string / long_literal_string / literal_string;

    basic_string -> Cow<'input, str>   = '"' text(basic_run / escape):t ('"' / control) $t;
    literal_string -> Cow<'input, str> = '\'' text(literal_run):t ('\'' / control) $t;

    long_basic_string -> Cow<'input, str>
        = "\"\"\"" ~ newline? text(basic_run / line_break / folded_line / escape / inner_quote('"')):t
          ("\"\"\"" / control) $t;
    long_literal_string -> Cow<'input, str>
        = "'''" ~ newline? text(literal_run / line_break / inner_quote('\'')):t ("'''" / control) $t;

    /// Pieces joined together. A single one stays borrowed.
    text(piece -> Cow<'input, str>) -> Cow<'input, str>
        = { Cow::Borrowed("") }:text (piece:more { append(text, more) }:text)* $text;

    #[quiet] {
        basic_run -> Cow<'input, str>   = <[^ '"' '\\' '\0'-'\x08' '\n'-'\x1f' '\x7f']+>:run { Cow::Borrowed(run) };
        literal_run -> Cow<'input, str> = <[^ '\'' '\0'-'\x08' '\n'-'\x1f' '\x7f']+>:run { Cow::Borrowed(run) };
        line_break -> Cow<'input, str>  = newline { Cow::Borrowed("\n") };
        folded_line -> Cow<'input, str> = '\\' _ (newline _)+ { Cow::Borrowed("") };

        /// One of at most two quotes in a row, not counting the three that close the string.
        inner_quote(quote) -> Cow<'input, str> = <!quote^3 quote / &quote^4 !quote^6 quote>:q { Cow::Borrowed(q) };
    }

    escape -> Cow<'input, str> = '\\' escaped:c { Cow::Owned(c.to_string()) };

    #[expected("an escape (b, t, n, f, r, \", \\, u or U)")]
    escaped -> char
        = ['"' '\\'] / 'b' { '\x08' } / 't' { '\t' } / 'n' { '\n' } / 'f' { '\x0c' } / 'r' { '\r' }
        / ('u' <hex^4> / 'U' <hex^8>):code ~ {? character(code) };

    // Numbers

    #[token]
    integer -> i64
        = "0x" <digits(hex)>:text   ~ {? to_integer(text, 16) }
        / "0o" <digits([0-7])>:text ~ {? to_integer(text, 8) }
        / "0b" <digits([01])>:text  ~ {? to_integer(text, 2) }
        / <decimal>:text            ~ {? to_integer(text, 10) };

    #[token]
    float -> f64
        = <decimal ('.' digits(digit) exponent? / exponent)>:text ~ {? to_float(text) }
        / ([-+]? ("inf" / "nan")) $#;

    decimal -> ()     = [-+]? (&('0' '_'? [0-9]) ~ fail("a number cannot have a leading zero") / digits(digit));
    exponent -> ()    = [eE] [-+]? digits(digit);
    digits(one) -> () = one ('_'? one)*;

    #[expected("a digit")]
    digit -> () = [0-9];
    #[expected("a hexadecimal digit")]
    hex -> ()   = [0-9a-fA-F];

    // Dates and times

    #[quiet]
    starts_moment -> () = digit^4 '-' / digit^2 ':';

    #[token]
    moment -> Scalar<'input>
        = date:d ( [Tt ' '] time:t (offset:o { Scalar::DateTime(d, t, o) } / { Scalar::LocalDateTime(d, t) })
                 / { Scalar::LocalDate(d) } )
        / time:t { Scalar::LocalTime(t) };

    date -> Date         = field(4):year '-' ~ field(2):month '-' field(2):day {? Date::new(year, month, day) };
    time -> Time<'input> = field(2):h ':' ~ field(2):m ':' field(2):s <('.' digit+)?>:rest {? Time::new(h, m, s, rest) };
    offset -> Offset     = [Zz] { Offset::Utc } / [-+]:sign ~ field(2):h ':' field(2):m {? Offset::new(sign, h, m) };

    field(width: usize) -> u16 = digit^(width) $#;

    // Blanks

    #[hidden]
    line_end -> () = _ comment? end_of_line gap;

    #[hidden]
    #[expected("the end of the line")]
    end_of_line -> () = newline / eof / control;

    #[quiet] {
        #[hidden]
        gap -> ()     = _ (comment? (newline / control) _)* comment?;
        #[blank]
        comment -> () = '#' [^ '\0'-'\x08' '\n'-'\x1f' '\x7f']*;
        #[hidden]
        newline -> () = '\n' / "\r\n";

        /// Never matches: it explains a character that is allowed nowhere.
        control -> ()
            = &('\r' !'\n') ~ fail("a carriage return must be followed by a line feed")
            / &['\0'-'\x08' '\x0b' '\x0c' '\x0e'-'\x1f' '\x7f'] ~ fail("a control character is allowed only as an escape");
    }

    _ -> () = [' ' '\t']*;
}

impl<'a> Key<'a> {
    fn child(mut self, last: Name<'a>) -> Self {
        self.parents.push(self.last);
        Self { parents: self.parents, last }
    }
}

fn append<'a>(text: Cow<'a, str>, more: Cow<'a, str>) -> Cow<'a, str> {
    if text.is_empty() { more } else { Cow::Owned(text.into_owned() + &more) }
}

fn character(code: &str) -> Result<char, &'static str> {
    u32::from_str_radix(code, 16).ok().and_then(char::from_u32).ok_or("this is not a Unicode scalar value")
}

fn to_integer(text: &str, radix: u32) -> Result<i64, &'static str> {
    i64::from_str_radix(&text.replace('_', ""), radix).or(Err("this integer does not fit in 64 bits"))
}

fn to_float(text: &str) -> Result<f64, &'static str> {
    let number: Option<f64> = text.replace('_', "").parse().ok();
    number.filter(|number| number.is_finite()).ok_or("this float does not fit in 64 bits")
}
