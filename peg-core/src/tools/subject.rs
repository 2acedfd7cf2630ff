//! A parser and its input, with their types hidden.

use core::cell::Cell;

use crate::engine::event_log::Detail;
use crate::engine::limits::Limits;
use crate::engine::mode::{Dynamic, Mode, OUTCOME, Record};
use crate::engine::rules::Rule;
use crate::input::{AnyText, Input};
use crate::parser::Parser;
use crate::run::record::{AsBytes, Purpose, Recorded, Rerun, record};

/// What a run reads.
#[derive(Clone, Copy)]
pub(super) enum Material<'a> {
    /// So many first items of the caller's input.
    Original(usize),
    Other(AnyText<'a>),
}

/// A run gives `None` if the parser cannot read that material.
pub(super) trait Subject {
    fn length(&self) -> usize;
    /// The input, unless it is tokens. A slice is known to be bytes only after a run.
    fn text(&self) -> Option<AnyText<'_>>;
    fn rule(&self) -> Option<Rule>;
    fn limits(&self) -> Limits;
    /// Wants and explanations take a slower copy of the grammar.
    fn run(&self, material: Material<'_>, purpose: Purpose<'_>) -> Option<Recorded>;
}

/// What the user has called a tool with.
pub(crate) struct Call<'a, P, I, E> {
    parser: &'a P,
    pub(super) input: I,
    env: &'a dyn Fn() -> E,
    is_default: bool,
    pub(super) as_bytes: Cell<AsBytes<I>>,
}

impl<'a, I: Input, E, P: Parser<I, E>> Call<'a, P, I, E> {
    /// `env` gives what each run starts from, which may be the default of its type.
    pub(crate) fn new(parser: &'a P, input: I, env: &'a dyn Fn() -> E, is_default: bool) -> Self {
        Self { parser, input, env, is_default, as_bytes: Cell::new(None) }
    }

    fn run_in<M: Mode>(&self, material: Material<'_>, purpose: Purpose<'_>) -> Option<Recorded> {
        let mode = M::needing(OUTCOME);
        let env = (self.env)();
        let limits = self.limits();
        match material {
            Material::Original(end) => {
                let (verdict, as_bytes) = record((self.parser, limits), (self.input.before(end), env), mode, purpose);
                self.as_bytes.set(as_bytes.or(self.as_bytes.get()));
                Some(verdict)
            }
            Material::Other(text) => {
                self.parser.run_on_other(Rerun { text, env, is_default: self.is_default, mode, limits, purpose })
            }
        }
    }
}

impl<I: Input, E, P: Parser<I, E>> Subject for Call<'_, P, I, E> {
    fn length(&self) -> usize {
        self.input.likely_length()
    }

    fn text(&self) -> Option<AnyText<'_>> {
        self.input.as_text().map(AnyText::Utf8).or_else(|| Some(AnyText::Bytes(self.as_bytes.get()?(&self.input))))
    }

    fn rule(&self) -> Option<Rule> {
        P::as_rule()
    }

    fn limits(&self) -> Limits {
        self.parser.limits()
    }

    fn run(&self, material: Material<'_>, purpose: Purpose<'_>) -> Option<Recorded> {
        match &purpose {
            Purpose::Record(events) if events.detail != Detail::Wants => self.run_in::<Record>(material, purpose),
            Purpose::Record(_) | Purpose::Explain(_) => self.run_in::<Dynamic<true>>(material, purpose),
        }
    }
}
