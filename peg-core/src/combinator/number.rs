//! Reading matched text as a number.

use alloc::string::{String, ToString};
use core::fmt::{self, Display};
use core::marker::PhantomData;
use core::str::FromStr;

use super::prelude::*;
use super::skip;
use super::span::ITEMS_PER_STEP;

/// How many characters of the text a message quotes.
const QUOTED: usize = 40;
/// Reading more bytes than this counts steps.
const LONG: usize = 128;

/// Gives the words of a `FromStr` error, where its type has any.
pub type Explain<T> = fn(&<T as FromStr>::Err) -> Option<String>;

/// `$#`: matches nothing, and reads the text since `start` as a `T`.
pub struct Number<T: FromStr> {
    /// Where the text starts.
    pub start: usize,
    /// A failure is final.
    pub after_cut: bool,
    /// Says why the text is not a `T`.
    pub explain: Explain<T>,
    /// Makes a `T` of a few digits, where `FromStr` is known to do the same.
    pub from_digits: Option<fn(u32) -> Option<T>>,
}

impl<T: FromStr + TryFrom<u32>> Number<T> {
    /// Says that `T` is one of Rust's integers.
    #[inline(always)]
    #[must_use]
    pub fn integer(self) -> Self {
        Self { from_digits: Some(|digits| T::try_from(digits).ok()), ..self }
    }
}

/// The value of `bytes[at..end]`, if that is one to eight digits. Except near the end, no branch depends on how many.
#[inline(always)]
fn few_digits(bytes: &[u8], at: usize, end: usize) -> Option<u32> {
    const EACH: u64 = u64::MAX / 255;
    let unused: usize = 8_usize.checked_sub(end - at).filter(|unused| *unused < 8)?;
    let Some(eight) = bytes.get(at..)?.first_chunk() else {
        let append = |number: u32, byte: &u8| Some(number * 10 + char::from(*byte).to_digit(10)?);
        return bytes.get(at..end)?.iter().try_fold(0, append);
    };
    let digits: u64 = (u64::from_le_bytes(*eight) ^ (EACH * 0x30)) << (8 * unused);
    if (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80) != 0 {
        return None;
    }
    // Each round joins neighbouring lanes, of which the lower holds the earlier digits.
    let pairs: u64 = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours: u64 = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    u32::try_from((fours & 0xFFFF) * 10_000 + (fours >> 32)).ok()
}

/// `e $#`: the text that `parser` matched, read with `FromStr`. If that fails, so does the match, with a message.
pub fn number<'i, X: Text + ?Sized, E, T: FromStr<Err: Display>, P>(parser: P) -> impl Parser<&'i X, E, Output = T>
where
    &'i X: Input,
    P: Parser<&'i X, E>,
{
    Numbered(skip((parser,)), PhantomData)
}

struct Numbered<P, T>(P, PhantomData<fn() -> T>);

impl<'i, X: Text + ?Sized, E, T: FromStr<Err: Display>, P: Parser<&'i X, E>> Parser<&'i X, E> for Numbered<P, T>
where
    &'i X: Input,
{
    type Output = T;

    #[inline(always)]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i X, E>, at: usize) -> Step<M::Out<T>> {
        let end = step!(self.0.run(mode, cx, at)).1;
        let explain = |error: &T::Err| Some(error.to_string());
        Number { start: at, after_cut: false, explain, from_digits: None }.run(mode, cx, end)
    }
}

impl<'i, X: Text + ?Sized, E, T: FromStr> Parser<&'i X, E> for Number<T>
where
    &'i X: Input,
{
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<M: Mode>(&self, mode: M, cx: &mut Context<'_, &'i X, E>, end: usize) -> Step<M::Out<Self::Output>> {
        let at = self.start;
        if let Some(from_digits) = self.from_digits
            && let Some(digits) = few_digits(cx.input.bytes(), at, end)
            && let Some(number) = from_digits(digits)
        {
            return Ok((mode.give(number), end));
        }
        let mut text = cx.input.between(at..end);
        if end - at > LONG {
            text = deciding_part(text, core::any::type_name::<T>());
            step!(cx.charge(text.bytes().len() / ITEMS_PER_STEP, end));
        }
        let error: Option<T::Err> = match text.to_str().map(T::from_str) {
            Some(Ok(number)) => return Ok((mode.give(number), end)),
            Some(Err(error)) => Some(error),
            None => None,
        };
        if M::RECORDS && cx.note_refusal(at..end) && !mode.builds() {
            return Ok((mode.nothing(), end));
        }
        let why = error.filter(|_| cx.explains::<M>()).as_ref().and_then(self.explain);
        let complaint = Complaint { text: text.bytes(), type_name: core::any::type_name::<T>(), why: why.as_deref() };
        Err(cx.reject::<M>(at..end, self.after_cut, &complaint))
    }
}

fn is_integer(type_name: &str) -> bool {
    type_name.strip_prefix(['i', 'u']).is_some_and(|bits| bits == "size" || bits.parse::<u8>().is_ok())
}

/// As much of a long text as decides how it reads. So many digits overflow any integer, whatever follows them.
#[cold]
fn deciding_part<'t, X: Text + ?Sized>(text: &'t X, type_name: &str) -> &'t X {
    let start: &[u8] = &text.bytes()[..LONG];
    let overflows = start[1..].iter().all(u8::is_ascii_digit) && start[1..LONG / 2].iter().any(|digit| *digit != b'0');
    if overflows && is_integer(type_name) { text.between(0..LONG) } else { text }
}

struct Complaint<'a> {
    text: &'a [u8],
    type_name: &'static str,
    why: Option<&'a str>,
}

impl Complaint<'_> {
    /// Why the text is no integer, for a type that is inferred and whose error may have no words.
    fn overflow(&self) -> Option<&'static str> {
        let (digits, why) = match self.text {
            [b'-', digits @ ..] => (digits, "number too small to fit in target type"),
            [b'+', digits @ ..] | digits => (digits, "number too large to fit in target type"),
        };
        (is_integer(self.type_name) && !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(why)
    }
}

impl Display for Complaint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start = String::from_utf8_lossy(&self.text[..self.text.len().min(4 * QUOTED + 4)]);
        let quoted: String = start.chars().take(QUOTED).collect();
        let more = if quoted.len() < start.len() { "…" } else { "" };
        let name: &str = if self.type_name.contains('<') {
            self.type_name
        } else {
            self.type_name.rsplit("::").next().unwrap_or_default()
        };
        write!(f, "cannot read `{quoted}{more}` as {name}")?;
        self.why.or_else(|| self.overflow()).map_or(Ok(()), |why| write!(f, ": {why}"))
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    #[test]
    fn few_digits_agrees_with_from_str() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..50_000 {
            let bytes: Vec<u8> =
                (0..12).map(|_| if random.u8(..12) == 0 { random.u8(..) } else { random.u8(b'0'..=b'9') }).collect();
            let text: &[u8] = &bytes[1..=random.usize(0..11)];
            let is_few = text.len() <= 8 && text.iter().all(u8::is_ascii_digit);
            let expected: Option<u32> =
                core::str::from_utf8(text).ok().filter(|_| is_few).and_then(|text| text.parse().ok());
            for input in [&bytes, &bytes[..=text.len()]] {
                assert_eq!(super::few_digits(input, 1, 1 + text.len()), expected, "{text:?}");
            }
        }
    }
}
