//! The values of numerals and strings that the grammar has matched.

use std::borrow::Cow;

use super::tree::Expr;

/// A decimal integer that does not fit is a float.
pub fn decimal(numeral: &[u8]) -> Expr<'static> {
    let text: &str = str::from_utf8(numeral).unwrap_or_default();
    text.parse().map_or_else(|_| Expr::Float(text.parse().unwrap_or(f64::NAN)), Expr::Integer)
}

/// A hexadecimal integer that does not fit wraps around.
pub fn hexadecimal(whole: &[u8], fraction: Option<&[u8]>, exponent: Option<&[u8]>) -> Expr<'static> {
    if fraction.is_none() && exponent.is_none() {
        return Expr::Integer(digits(whole).fold(0, |number: i64, digit| number << 4 | i64::from(digit)));
    }
    let fraction: &[u8] = fraction.unwrap_or_default();
    let mut scale: f64 = exponent.and_then(|text| str::from_utf8(text).ok()?.parse().ok()).unwrap_or(0.0);
    let mut mantissa: u64 = 0;
    for (index, digit) in digits(whole).chain(digits(fraction)).enumerate() {
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | u64::from(digit);
        } else {
            // A digit that does not fit can still break a tie in rounding.
            mantissa |= u64::from(digit != 0);
            scale += 4.0;
        }
        if index >= whole.len() {
            scale -= 4.0;
        }
    }
    // In two steps, because 2 to the whole scale may be out of range where the result is not.
    let scale: f64 = scale.clamp(-2000.0, 2000.0);
    let half: f64 = (scale / 2.0).floor();
    #[expect(clippy::cast_precision_loss, reason = "this is the rounding")]
    Expr::Float(mantissa as f64 * half.exp2() * (scale - half).exp2())
}

fn digits(text: &[u8]) -> impl Iterator<Item = u32> {
    text.iter().filter_map(|&digit| char::from(digit).to_digit(16))
}

fn number(text: &[u8], radix: u32) -> u32 {
    digits(text).fold(0, |number: u32, digit| number.saturating_mul(radix).saturating_add(digit))
}

/// The byte of `\xFF` or `\255`.
pub fn byte(code: &[u8], radix: u32) -> Result<Cow<'static, [u8]>, &'static str> {
    u8::try_from(number(code, radix)).map(|byte| Cow::Owned(vec![byte])).or(Err("a decimal escape is at most 255"))
}

/// The bytes of `\u{…}`, in the original UTF-8, which has surrogates and up to six bytes.
pub fn utf8(code: &[u8]) -> Result<Cow<'static, [u8]>, &'static str> {
    let code: u32 = number(code, 16);
    let (lead, following): (u8, u32) = match code {
        0..0x80 => (0, 0),
        0x80..0x800 => (0xC0, 1),
        0x800..0x1_0000 => (0xE0, 2),
        0x1_0000..0x20_0000 => (0xF0, 3),
        0x20_0000..0x400_0000 => (0xF8, 4),
        0x400_0000..0x8000_0000 => (0xFC, 5),
        _ => return Err("a Unicode escape is at most 7FFFFFFF"),
    };
    let bits = |group: u32| -> u8 { (code >> (6 * group)).to_le_bytes()[0] };
    let rest = (0..following).rev().map(|group| 0x80 | (bits(group) & 0x3F));
    Ok(std::iter::once(lead | bits(following)).chain(rest).collect())
}

/// Joins two pieces of a string. A single one stays borrowed.
pub fn append<'a>(mut text: Cow<'a, [u8]>, more: Cow<'a, [u8]>) -> Cow<'a, [u8]> {
    if text.is_empty() {
        return more;
    }
    text.to_mut().extend_from_slice(&more);
    text
}

/// The text of a long string, in which every kind of line break is `\n`.
pub fn long_text(mut raw: &[u8]) -> Cow<'_, [u8]> {
    if !raw.contains(&b'\r') {
        return Cow::Borrowed(raw);
    }
    let mut text: Vec<u8> = Vec::with_capacity(raw.len());
    loop {
        let (byte, rest): (u8, &[u8]) = match raw {
            [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\r', rest @ ..] => (b'\n', rest),
            [byte, rest @ ..] => (*byte, rest),
            [] => return Cow::Owned(text),
        };
        text.push(byte);
        raw = rest;
    }
}
