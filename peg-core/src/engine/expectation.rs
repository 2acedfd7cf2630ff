//! What a parser looked for.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use core::cmp::Ordering;

use crate::class::Ranges;
use crate::error::Underlying;
use crate::error::word::as_keyword;
use crate::visible::{Words, quote_byte, quote_char, quote_text};

/// One thing that the parser looked for and did not find. It is put into words only if the parse fails.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expectation {
    /// Words that are shown as they are.
    Named(&'static str),
    /// Words that are shown only when there are no others.
    Weak(&'static str),
    /// One character.
    Char(char),
    /// One byte.
    Byte(u8),
    /// A literal, and whether it ignores case.
    Text(&'static [u8], bool),
    /// The text of `literal(…)`, or its start.
    Verbatim(Arc<[u8]>),
    /// A class, and whether it is negated.
    Class(Ranges, bool),
    /// A symbol in a tree.
    Symbol(&'static str),
    /// So many more items, and what one is called.
    More(usize, &'static str),
    /// No words: it says that the others were looked for at the end of a `within`.
    Fenced,
    /// Input that matched and was then rejected.
    Message(Arc<Message>),
}

impl Expectation {
    pub(crate) const END: Self = Self::Named("end of input");
    pub(crate) const END_OF_FIELD: Self = Self::Named("the end of the field");

    pub(crate) fn message(&self) -> Option<&Message> {
        if let Self::Message(message) = self { Some(message) } else { None }
    }

    pub(crate) fn is_weak(&self) -> bool {
        matches!(self, Self::Weak(_) | Self::Fenced)
    }

    /// The keyword that it is, and whether that ignores case.
    #[inline]
    pub(crate) fn keyword(&self) -> Option<(&[u8], bool)> {
        let (text, ignores_case): (&[u8], bool) = match self {
            Self::Text(text, ignores_case) => (text, *ignores_case),
            Self::Verbatim(text) => (text, false),
            Self::Named(name) if name.starts_with(['"', '\'', '`']) => (unquoted(name)?, name.ends_with('i')),
            _ => return None,
        };
        Some((as_keyword(text)?, ignores_case))
    }

    /// The text of a literal, or of a name that is one in quotes, or a class of one character.
    pub(crate) fn spelling(&self) -> Option<Cow<'_, [u8]>> {
        Some(match self {
            Self::Char(character) => String::from(*character).into_bytes().into(),
            Self::Byte(byte) => core::slice::from_ref(byte).into(),
            Self::Text(bytes, _) => (*bytes).into(),
            Self::Verbatim(bytes) => (**bytes).into(),
            Self::Named(name) | Self::Weak(name) => {
                let class = name.strip_prefix('[').and_then(|name| name.strip_suffix(']'));
                match unquoted(class.unwrap_or(name))? {
                    [b'\\', sign] => core::slice::from_ref(sign).into(),
                    text => Some(text).filter(|text| class.is_none() || text.len() == 1)?.into(),
                }
            }
            Self::Class(..) | Self::Symbol(_) | Self::More(..) | Self::Fenced | Self::Message(_) => return None,
        })
    }

    pub(crate) fn words(&self) -> Words {
        match self {
            Self::Named(words) | Self::Weak(words) => Words::Borrowed(words),
            Self::Char(character) => quote_char(*character),
            Self::Byte(byte) => quote_byte(*byte),
            Self::Text(bytes, ignores_case) => quote_text(bytes, if *ignores_case { "i" } else { "" }),
            Self::Verbatim(bytes) => quote_text(bytes, ""),
            Self::Class(ranges, negated) => format!("[{}{ranges}]", if *negated { "^ " } else { "" }).into(),
            Self::Symbol(name) => format!("#{name}").into(),
            Self::More(count, item) => format!("{count} more {item}{}", if *count == 1 { "" } else { "s" }).into(),
            Self::Fenced => Self::END_OF_FIELD.words(),
            Self::Message(message) => message.text.clone().into(),
        }
    }
}

fn unquoted(name: &str) -> Option<&[u8]> {
    match name.strip_suffix('i').unwrap_or(name).as_bytes() {
        [open @ (b'"' | b'\'' | b'`'), text @ .., close] if open == close && !text.is_empty() => Some(text),
        _ => None,
    }
}

/// Why the input from `start` to `end` was rejected. The greatest is the innermost.
#[derive(Debug)]
pub struct Message {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) text: String,
    pub(crate) source: Option<Underlying>,
}

impl Message {
    fn rank(&self) -> (usize, usize, &str) {
        (self.start, self.end, &self.text)
    }
}

impl Ord for Message {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Message {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Message {
    fn eq(&self, other: &Self) -> bool {
        self.rank() == other.rank()
    }
}

impl Eq for Message {}
