//! What an error can add to what was expected, for the person who reads it.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Place;
use super::word::{LONGEST_WORD, describe_text};
use crate::visible::Words;

/// It may depend on input after the error, which not every way to parse can see. So it never tells two errors apart.
#[derive(Clone)]
pub(crate) struct Advice {
    /// The whole word that was found, and its length.
    pub word: Option<(Words, usize)>,
    /// The likeliest cause first.
    pub remarks: Vec<Remark>,
    /// The length of the character before the error, if the input ends there.
    pub last_character: usize,
    /// The input has a byte order mark there.
    pub is_on_mark: bool,
    /// The input is no text, so lines and columns would mislead.
    pub is_binary: bool,
}

impl Advice {
    pub(crate) const NONE: Self =
        Self { word: None, remarks: Vec::new(), last_character: 0, is_on_mark: false, is_binary: false };
}

impl PartialEq for Advice {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Advice {}

/// The likely cause of an error, which may lie before it.
#[derive(Clone)]
pub(crate) struct Remark {
    pub cause: Cause,
    pub span: Range<usize>,
    pub place: Option<Place>,
    /// The text of the span in quotes, if it is short.
    pub quoted: Option<Words>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The word is close to this keyword.
    Misspelt(String),
    /// The word starts with this keyword, and may be close to it.
    RunsOn { keyword: String, is_near: bool },
    /// The word is a keyword, and so no name.
    Reserved,
    /// A test has refused the text.
    Refused,
    /// What opens here is not closed.
    Unclosed(Enclosure),
    /// The last token before the error ends here, on an earlier line.
    EndedEarlier,
}

impl Cause {
    /// Whether the text of its remark stands for what the error has found.
    pub(crate) fn is_what_was_found(&self) -> bool {
        matches!(self, Self::Refused | Self::RunsOn { .. })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Enclosure {
    String,
    Comment,
    Bracket,
    Block,
}

impl Remark {
    pub(crate) fn new(cause: Cause, span: Range<usize>) -> Self {
        Self { cause, span, place: None, quoted: None }
    }

    /// Leaves the blanks at the ends out of the span, and takes its text from `source`.
    pub(crate) fn quote(&mut self, source: &[u8]) {
        let whole = &source[self.span.clone()];
        let text = whole.trim_ascii();
        if text.is_empty() {
            self.quoted = (!whole.is_empty()).then(|| "this blank space".into());
            return;
        }
        let start = self.span.end - whole.trim_ascii_start().len();
        self.span = start..start + text.len();
        self.quoted = (text.len() <= LONGEST_WORD && !text.contains(&b'\n')).then(|| describe_text(text));
    }

    /// Whether the error's own place and expectations would only mislead.
    pub(super) fn replaces_error(&self) -> bool {
        self.cause.is_what_was_found() || matches!(self.cause, Cause::Unclosed(Enclosure::String | Enclosure::Comment))
    }
}
