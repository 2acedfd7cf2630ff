//! What a match may use up, and its other settings.

/// The limits of one match.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) depth: usize,
    /// `None` stands for a budget that grows with the input.
    pub(crate) steps: Option<u64>,
    pub(crate) memoise_all: bool,
    /// No outcome depends on the environment. Only a rule that is the whole parser can know that.
    pub(crate) is_env_inert: bool,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self {
        // Without `std` the stack cannot grow.
        depth: if cfg!(feature = "std") { 5000 } else { 1024 },
        steps: None,
        memoise_all: false,
        is_env_inert: false,
    };
    /// Enough to reach a parser's first literal or class.
    pub(super) const GLANCE: Self = Self { steps: Some(64), ..Self::DEFAULT };
}
