//! The sorts of failure.

/// What sort of failure an [`Error`](crate::Error) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input isn't what the grammar expects.
    Mismatch,
    /// The grammar refused the input with a message, from `{? }`, `$#` or `fail`.
    Invalid,
    /// The input nests deeper than the limit.
    TooDeep,
    /// The parse used up its budget of steps.
    TooManySteps,
    /// A rule called itself without reading anything.
    LeftRecursion,
    /// A repeated pattern matched without reading anything.
    EmptyLoop,
    /// A record is larger than the limit.
    TooLarge,
    /// The bytes aren't text in a supported encoding.
    Encoding,
    /// Reading the input failed.
    Io,
    /// The parser can't do what was asked of it on this input.
    Unsupported,
}

impl ErrorKind {
    /// What to say of an error that has nothing more exact to tell.
    pub(super) fn summary(self) -> &'static str {
        match self {
            Self::Mismatch => "unexpected input",
            Self::Invalid => "invalid input",
            Self::TooDeep => "the input is nested too deeply",
            Self::TooManySteps => "the parse took too many steps",
            Self::LeftRecursion => "a rule calls itself without reading anything",
            Self::EmptyLoop => "a repeated pattern matched without reading anything",
            Self::TooLarge => "the record is too large",
            Self::Encoding => "the input is not valid text",
            Self::Io => "cannot read the input",
            Self::Unsupported => "the parser does not support this input",
        }
    }
}
