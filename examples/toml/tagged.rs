//! Shows tables as toml-test's JSON, where each scalar is `{"type": …, "value": …}`.

use std::fmt::{self, Display, Formatter, Write};

use super::document::{Table, Value};
use super::syntax::Scalar;

impl Display for Table<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_list(f, ['{', '}'], &self.entries, |(key, value), f| write!(f, "\"{}\":{value}", Escaped(key)))
    }
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scalar(scalar) => scalar.fmt(f),
            Self::Array(values) => write_list(f, ['[', ']'], values, Self::fmt),
            Self::Table(table) => table.fmt(f),
            Self::Tables(tables) => write_list(f, ['[', ']'], tables, Table::fmt),
        }
    }
}

impl Display for Scalar<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut tag = |kind: &str, value: &dyn Display| write!(f, r#"{{"type":"{kind}","value":"{value}"}}"#);
        match self {
            Self::String(text) => tag("string", &Escaped(text)),
            Self::Integer(number) => tag("integer", number),
            Self::Float(number) if number.is_nan() => tag("float", &"nan"),
            Self::Float(number) => tag("float", &format_args!("{number:?}")),
            Self::Bool(truth) => tag("bool", truth),
            Self::DateTime(date, time, offset) => tag("datetime", &format_args!("{date}T{time}{offset}")),
            Self::LocalDateTime(date, time) => tag("datetime-local", &format_args!("{date}T{time}")),
            Self::LocalDate(date) => tag("date-local", date),
            Self::LocalTime(time) => tag("time-local", time),
        }
    }
}

fn write_list<T>(
    f: &mut Formatter<'_>,
    [open, close]: [char; 2],
    items: &[T],
    write: impl Fn(&T, &mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_char(open)?;
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { "," })?;
        write(item, f)?;
    }
    f.write_char(close)
}

/// The inside of a JSON string.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            '\n' => f.write_str("\\n"),
            _ if character.is_control() => write!(f, "\\u{:04x}", u32::from(character)),
            _ => f.write_char(character),
        })
    }
}
