//! Text that is known only when the parser runs.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::Empty;
use super::literal::{beyond_fast_input, compare};
use super::prelude::*;
use super::span::ITEMS_PER_STEP;
use crate::engine::tracked::EnvRef;
use crate::error::word::is_word_character;

/// Errors show no more bytes of the text than this.
const MOST_SHOWN: usize = 80;

/// `literal(text)`. `lend` shows the text to a [`Comparison`]. After a text that ends a word, `boundary` has to match.
#[derive(Clone)]
pub struct Verbatim<F, B> {
    pub(crate) lend: F,
    pub(crate) boundary: B,
}

/// `literal(text)`: that string or those bytes, which need not be a constant. It yields the slice of the input.
///
/// ```
/// use peg_core::Parser;
/// use peg_core::combinator::literal;
///
/// fn marker<'a>(level: usize) -> impl Parser<&'a str, Output = &'a str> {
///     literal("#".repeat(level))
/// }
/// assert_eq!(marker(2).parse("##"), Ok("##"));
/// ```
pub fn literal<'i, T: Text + ?Sized, E, S: AsRef<T>>(
    text: S,
) -> impl Parser<&'i T, E, Output = &'i T> + use<'i, T, E, S>
where
    &'i T: Input,
{
    let lend = move |comparison: Comparison<'_>, _: EnvRef<'_, E>| comparison.with(text.as_ref().bytes());
    Verbatim { lend, boundary: Empty }
}

/// The input that a text is to be compared with.
#[derive(Clone, Copy)]
pub struct Comparison<'a> {
    rest: &'a [u8],
    may_grow: bool,
    is_recorded: bool,
}

/// How many bytes agree, and what has to be kept of a text that is only lent.
pub struct Compared(usize, Agreement);

enum Agreement {
    Whole(Option<Arc<[u8]>>),
    Partial(Option<Arc<[u8]>>),
    /// The input that has been read is the start of this text.
    Open(Vec<u8>),
}

impl Comparison<'_> {
    #[inline]
    pub(crate) fn with(self, text: &[u8]) -> Compared {
        let common = text.iter().zip(self.rest).take_while(|(wanted, found)| wanted == found).count();
        let shown = || self.is_recorded.then(|| abridged(text));
        Compared(
            common,
            match () {
                () if common == text.len() => Agreement::Whole(shown()),
                () if common == self.rest.len() && self.may_grow => Agreement::Open(text.to_vec()),
                () => Agreement::Partial(shown()),
            },
        )
    }
}

#[cold]
fn abridged(text: &[u8]) -> Arc<[u8]> {
    if text.len() <= MOST_SHOWN {
        return text.into();
    }
    let end = (MOST_SHOWN - 3..=MOST_SHOWN).rfind(|end| text[*end] & 0xC0 != 0x80).unwrap_or(MOST_SHOWN);
    [&text[..end], b"..."].concat().into()
}

fn ends_word<T: Text + ?Sized>(text: &T) -> bool {
    let start = text.bytes().iter().rposition(|byte| T::starts_unit(*byte));
    let last: Option<char> =
        start.and_then(|start| text.unit_at(start)).and_then(|(last, _)| char::from_u32(last.into()));
    last.is_some_and(is_word_character)
}

impl<'i, T: Text + ?Sized, E, F, B: Parser<&'i T, E>> Parser<&'i T, E> for Verbatim<F, B>
where
    &'i T: Input,
    F: Fn(Comparison<'_>, EnvRef<'_, E>) -> Compared,
{
    type Output = &'i T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i T, E>, at: usize) -> Step<M::Out<Self::Output>> {
        step!(cx.check_env(at));
        cx.describe_as_bytes();
        let input = cx.input;
        let is_recorded = M::EXPLAINS && (at >= cx.horizon || (M::TRACES && cx.wants().is_some()));
        let comparison = Comparison { rest: &input.bytes()[at..], may_grow: cx.source.is_some(), is_recorded };
        let Compared(common, agreement) = (self.lend)(comparison, EnvRef(cx.env));
        step!(cx.charge(common / ITEMS_PER_STEP, at));
        if M::RECORDS {
            cx.look(at + common);
        }
        if M::TRACES
            && let Agreement::Partial(Some(text)) = &agreement
            && text.len() <= MOST_SHOWN - 3
        {
            cx.want_literal(at, || text.to_vec().into(), false);
        }
        let (end, shown) = match agreement {
            Agreement::Whole(shown) => (at + common, shown),
            Agreement::Partial(shown) => return Err(mismatch::<_, E, M>(cx, at, shown)),
            Agreement::Open(text) => (step!(read_on(cx, at, &text)), Some(abridged(&text))),
        };
        if !B::IS_EMPTY && ends_word(cx.input.between(at..end)) {
            // The text is what was expected, rather than its boundary.
            cx.explains::<M>().then(|| cx.open_scope());
            let bounded = outcome(&self.boundary.run(Matching::next(mode), cx, end));
            cx.explains::<M>().then(|| cx.state.failures.discard());
            step!(if bounded == Err(Stop::Mismatch) { Err(mismatch::<_, E, M>(cx, at, shown)) } else { bounded });
        }
        if M::RECORDS {
            cx.advance(end);
        }
        Ok((if mode.builds() { mode.give(cx.input.between(at..end)) } else { mode.nothing() }, end))
    }
}

#[inline(always)]
fn mismatch<I: Input, E, M: Mode>(cx: &mut Context<'_, I, E>, at: usize, shown: Option<Arc<[u8]>>) -> Stop {
    shown.map_or(Stop::Mismatch, |text| cx.mismatch::<M>(at, || Expectation::Verbatim(text)))
}

#[cold]
fn read_on<'i, T: Text + ?Sized, E>(cx: &mut Context<'_, &'i T, E>, at: usize, text: &[u8]) -> Outcome
where
    &'i T: Input,
{
    // Each read is compared once.
    let known: core::cell::Cell<usize> = core::cell::Cell::new(0);
    let compare_rest = |input: &T| {
        let done = known.replace(input.bytes().len() - at);
        compare(&text[done..], input.bytes(), at + done)
    };
    beyond_fast_input(compare_rest, || Expectation::Verbatim(abridged(text)), cx, at)
}
