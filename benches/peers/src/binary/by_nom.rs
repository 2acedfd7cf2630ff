//! By nom.

use common::binary::{Chunk, Data, Message, Name, PNG_MARK, Record};
use common::wasm::{Content, Extern, Heap, Limits, Section, Slot, Type, ValueType, follow};
use nom::bytes::complete::{tag, take};
use nom::combinator::{all_consuming, verify};
use nom::multi::{count, length_count, length_data, many0};
use nom::number::complete::{be_u8, be_u16, be_u32};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::MOST_POINTERS;

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

const REFUSED: nom::Err<()> = nom::Err::Error(());

/// The chunks of a PNG file.
#[must_use]
pub fn png(input: &[u8]) -> Option<Vec<Chunk<'_>>> {
    Some(all_consuming(preceded(tag(PNG_MARK), many0(chunk))).parse(input).ok()?.1)
}

fn chunk(input: &[u8]) -> Parsed<'_, Chunk<'_>> {
    let (input, length) = be_u32(input)?;
    let (input, (kind, data, crc)) = (take(4usize), take(length), be_u32).parse(input)?;
    Ok((input, Chunk { kind, data, crc }))
}

/// A DNS message.
#[must_use]
pub fn dns(whole: &[u8]) -> Option<Message<'_>> {
    let header: Parsed<'_, _> = (be_u16, be_u16, be_u16, be_u16, be_u16, be_u16).parse(whole);
    let (input, (id, flags, asked, answers, servers, others)) = header.ok()?;
    let records: usize = usize::from(answers) + usize::from(servers) + usize::from(others);
    let questions = count((|input| domain(whole, input), be_u16, be_u16), asked.into());
    let (_, (questions, records)) =
        all_consuming((questions, count(|input| record(whole, input), records))).parse(input).ok()?;
    Some(Message { id, flags, questions, records })
}

fn domain<'a>(whole: &'a [u8], mut input: &'a [u8]) -> Parsed<'a, Name<'a>> {
    let (mut labels, mut after, mut pointers) = (Vec::new(), None, 0);
    loop {
        input = match be_u8(input)? {
            (rest, 0) => return Ok((after.unwrap_or(rest), labels)),
            (rest, length @ ..0x40) => {
                let (rest, label) = take(length)(rest)?;
                labels.push(label);
                rest
            }
            (_, 0xc0..) if pointers < MOST_POINTERS => {
                let (rest, word) = be_u16(input)?;
                (after, pointers) = (after.or(Some(rest)), pointers + 1);
                whole.get(usize::from(word & 0x3fff)..).ok_or(REFUSED)?
            }
            _ => return Err(REFUSED),
        };
    }
}

fn record<'a>(whole: &'a [u8], input: &'a [u8]) -> Parsed<'a, Record<'a>> {
    let domain = |input| domain(whole, input);
    let (input, (name, kind, class, ttl, field)) =
        (domain, be_u16, be_u16, be_u32, length_data(be_u16)).parse(input)?;
    let (rest, data) = match kind {
        1 => be_u32.map(Data::Address).parse(field)?,
        5 => domain.map(Data::Alias).parse(field)?,
        15 => (be_u16, domain).map(|(preference, name)| Data::Mail(preference, name)).parse(field)?,
        _ => (&[][..], Data::Other(kind, field)),
    };
    if rest.is_empty() { Ok((input, Record { name, class, ttl, data })) } else { Err(REFUSED) }
}

/// The sections of a module.
#[must_use]
pub fn wasm(whole: &[u8]) -> Option<Vec<Section<'_>>> {
    let (mut input, mut sections, mut last) = (whole.strip_prefix(b"\0asm\x01\0\0\0")?, Vec::new(), 0);
    while !input.is_empty() {
        let (rest, (id, field)) = (be_u8, length_data(int)).parse(input).ok()?;
        let (_, content) = all_consuming(|field| content(id, field)).parse(field).ok()?;
        let end: usize = whole.len() - rest.len();
        sections.push(Section { id: follow(&mut last, id).ok()?, span: end - field.len()..end, content });
        input = rest;
    }
    Some(sections)
}

fn content(id: u8, input: &[u8]) -> Parsed<'_, Content<'_>> {
    match id {
        0 => Ok((&[], Content::Custom(name(input)?.1))),
        1 => types.map(Content::Types).parse(input),
        2 => length_count(int, (name, name, external)).map(Content::Imports).parse(input),
        7 => length_count(int, (name, verify(be_u8, |kind| *kind <= 4), int)).map(Content::Exports).parse(input),
        _ => Ok((&[], Content::Unread)),
    }
}

fn types(input: &[u8]) -> Parsed<'_, Vec<Type>> {
    let ((mut input, groups), mut all) = (int(input)?, Vec::new());
    for _ in 0..groups {
        let (mut rest, size) = if let [0x4e, rest @ ..] = input { int(rest)? } else { (input, 1) };
        for _ in 0..size {
            let (after, one) = subtype(rest)?;
            all.push(one);
            rest = after;
        }
        input = rest;
    }
    Ok((input, all))
}

fn subtype(input: &[u8]) -> Parsed<'_, Type> {
    let input = if let [0x4f | 0x50, rest @ ..] = input { length_count(int, int).parse(rest)?.0 } else { input };
    match be_u8(input)? {
        (rest, 0x60) => {
            (length_count(int, value), length_count(int, value)).map(|(from, to)| Type::Function(from, to)).parse(rest)
        }
        (rest, 0x5f) => length_count(int, field).map(Type::Struct).parse(rest),
        (rest, 0x5e) => field.map(Type::Array).parse(rest),
        _ => Err(REFUSED),
    }
}

fn field(input: &[u8]) -> Parsed<'_, Slot> {
    match be_u8(input)? {
        (rest, code @ (0x77 | 0x78)) => mutable.map(|is| (ValueType::Plain(code), is)).parse(rest),
        _ => (value, mutable).parse(input),
    }
}

fn mutable(input: &[u8]) -> Parsed<'_, bool> {
    verify(be_u8, |flag| *flag <= 1).map(|flag| flag == 1).parse(input)
}

fn value(input: &[u8]) -> Parsed<'_, ValueType> {
    match be_u8(input)? {
        (rest, code @ 0x7b..=0x7f) => Ok((rest, ValueType::Plain(code))),
        (rest, code @ 0x69..=0x74) => Ok((rest, ValueType::Reference(true, Heap::Abstract(code)))),
        (rest, code @ (0x63 | 0x64)) => heap.map(|heap| ValueType::Reference(code == 0x63, heap)).parse(rest),
        _ => Err(REFUSED),
    }
}

fn heap(input: &[u8]) -> Parsed<'_, Heap> {
    match be_u8(input)? {
        (rest, code @ 0x69..=0x74) => Ok((rest, Heap::Abstract(code))),
        (_, 0x40..=0x7f) => Err(REFUSED),
        _ => int.map(Heap::Defined).parse(input),
    }
}

fn external(input: &[u8]) -> Parsed<'_, Extern> {
    match be_u8(input)? {
        (rest, 0) => int.map(Extern::Function).parse(rest),
        (rest @ [..0x7b, ..], 1) => (value, limits).map(|(of, limits)| Extern::Table(of, limits)).parse(rest),
        (rest, 2) => limits.map(Extern::Memory).parse(rest),
        (rest, 3) => (value, mutable).map(Extern::Global).parse(rest),
        ([0, rest @ ..], 4) => int.map(Extern::Tag).parse(rest),
        _ => Err(REFUSED),
    }
}

fn limits(input: &[u8]) -> Parsed<'_, Limits> {
    let (input, (flags, least)) = (verify(be_u8, |flags| *flags <= 7), leb128::<64>).parse(input)?;
    let (input, most) = if flags & 1 == 1 { leb128::<64>.map(Some).parse(input)? } else { (input, None) };
    Ok((input, Limits { flags, least, most }))
}

fn name(input: &[u8]) -> Parsed<'_, &str> {
    length_data(int).map_res(str::from_utf8).parse(input)
}

#[inline]
fn int(input: &[u8]) -> Parsed<'_, u32> {
    match be_u8(input)? {
        (rest, byte @ ..0x80) => Ok((rest, byte.into())),
        _ => leb128::<32>.map_res(u32::try_from).parse(input),
    }
}

fn leb128<const BITS: u32>(mut input: &[u8]) -> Parsed<'_, u64> {
    let mut sum: u64 = 0;
    for shift in (0..BITS).step_by(7) {
        let (rest, byte) = be_u8(input)?;
        (sum, input) = (sum | u64::from(byte & 0x7f) << shift, rest);
        if byte < 0x80 && (shift < 63 || byte <= 1) {
            return Ok((input, sum));
        }
    }
    Err(REFUSED)
}
