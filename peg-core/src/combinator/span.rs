//! Where a match lies in the input.

use alloc::string::ToString;
use core::ops::Range;

use super::action::Convert;
use super::prelude::*;
use super::{Skip, skip};
use crate::{ErrorKind, Value};

/// See [`slice()`].
#[derive(Clone, Copy, Debug)]
pub struct Slice<P, const IS_COPIED: bool = false>(P);

/// `<e>`: the slice of input that `parser` matched. Actions that cannot affect the outcome are skipped.
pub fn slice<P>(parser: P) -> Slice<Skip<(P,), Matching>> {
    Slice(Skip { how: Matching, parsers: (parser,) })
}

impl<I: Input, E, P: Parser<I, E, Output = ()>, const IS_COPIED: bool> Parser<I, E> for Slice<P, IS_COPIED> {
    type Output = I::Slice;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let end = step!(self.0.run(mode, cx, at)).1;
        Since::<IS_COPIED>(at).run(mode, cx, end)
    }
}

/// Matches nothing, and yields the input since that position. If it `IS_COPIED` by its reader, that takes steps.
#[derive(Clone, Copy)]
pub struct Since<const IS_COPIED: bool>(pub usize);

/// Copying so many items counts as a step.
pub(crate) const ITEMS_PER_STEP: usize = 8;

impl<I: Input, E, const IS_COPIED: bool> Parser<I, E> for Since<IS_COPIED> {
    type Output = I::Slice;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        if !M::MAY_BUILD || !mode.builds() {
            return Ok((mode.nothing(), at));
        }
        if I::IS_OWNED {
            step!(cx.charge(at - self.0, at));
        } else if IS_COPIED {
            step!(cx.charge((at - self.0) / ITEMS_PER_STEP, at));
        }
        match cx.input.slice(cx.view, self.0..at) {
            Some(slice) => Ok((mode.give(slice), at)),
            None => Err(report_scattered(cx, self.0)),
        }
    }
}

#[cold]
fn report_scattered<I: Input, E>(cx: &mut Context<'_, I, E>, at: usize) -> Stop {
    let message = "`<e>` inside `@(…)` cannot give several elements as one slice: collect them with `e*`";
    cx.state.fault(ErrorKind::Unsupported, at, message.to_string())
}

/// `e $`: the text that `parser` matched, as a symbol.
pub fn to_symbol<I, E, P>(parser: P) -> impl Parser<I, E, Output = Value>
where
    I: Input<Slice: AsRef<[u8]>>,
    P: Parser<I, E>,
{
    Convert { parser: Slice::<_, true>(skip((parser,))), convert: symbol_of::<I::Slice> }
}

/// The symbol that is spelt `text`.
pub fn symbol_of<T: AsRef<[u8]>>(text: T) -> Value {
    match core::str::from_utf8(text.as_ref()) {
        Ok(name) => Value::symbol(name),
        Err(_) => Value::symbol(Value::from(text.as_ref()).as_str().unwrap_or_default()),
    }
}

/// See [`position`].
#[derive(Clone, Copy, Debug)]
pub struct Position;

/// `position`: matches nothing, and yields the offset in bytes or tokens.
#[must_use]
pub const fn position() -> Position {
    Position
}

impl<I: Input, E> Parser<I, E> for Position {
    type Output = usize;
    const MATCHES_EMPTY: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        Ok((if mode.builds() { mode.give(cx.read_offset(mode, at)) } else { mode.nothing() }, at))
    }
}

/// See [`spanned`].
#[derive(Clone, Copy, Debug)]
pub struct Spanned<P>(P);

/// `spanned(e)`: the parser's value, and the offsets at which it started and ended.
pub fn spanned<P>(parser: P) -> Spanned<P> {
    Spanned(parser)
}

impl<I: Input, E, P: Parser<I, E>> Parser<I, E> for Spanned<P> {
    type Output = (P::Output, Range<usize>);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, I, E>, at: usize) -> Step<M::Out<Self::Output>> {
        let (value, end) = step!(self.0.run(mode, cx, at));
        match M::unpack(value) {
            Maybe::Yes(value) => Ok((mode.give((value, cx.read_offset(mode, at)..cx.read_offset(mode, end))), end)),
            Maybe::No => Ok((mode.nothing(), end)),
        }
    }
}
