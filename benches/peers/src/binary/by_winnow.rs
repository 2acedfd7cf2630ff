//! By winnow.

use common::binary::{Chunk, Data, Message, Name, PNG_MARK, Record};
use common::wasm::{Content, Extern, Heap, Limits, Section, Slot, Type, ValueType, follow};
use winnow::Parser;
use winnow::binary::{be_u16, be_u32, length_repeat, length_take};
use winnow::combinator::{cond, dispatch, empty, fail, opt, peek, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::token::{any, one_of, rest, take};

use super::MOST_POINTERS;

type Parsed<T> = Result<T, EmptyError>;

/// The chunks of a PNG file.
#[must_use]
pub fn png(input: &[u8]) -> Option<Vec<Chunk<'_>>> {
    preceded(PNG_MARK, repeat(0.., chunk)).parse(input).ok()
}

fn chunk<'a>(input: &mut &'a [u8]) -> Parsed<Chunk<'a>> {
    let length: u32 = be_u32(input)?;
    let (kind, data, crc) = (take(4usize), take(length), be_u32).parse_next(input)?;
    Ok(Chunk { kind, data, crc })
}

/// A DNS message.
#[must_use]
pub fn dns<'a>(whole: &'a [u8]) -> Option<Message<'a>> {
    let mut message = |input: &mut &'a [u8]| -> Parsed<Message<'a>> {
        let (id, flags, asked, answers, servers, others) =
            (be_u16, be_u16, be_u16, be_u16, be_u16, be_u16).parse_next(input)?;
        let records: usize = usize::from(answers) + usize::from(servers) + usize::from(others);
        let questions =
            repeat(usize::from(asked), (|input: &mut _| domain(whole, input), be_u16, be_u16)).parse_next(input)?;
        let records = repeat(records, |input: &mut _| record(whole, input)).parse_next(input)?;
        Ok(Message { id, flags, questions, records })
    };
    message.parse(whole).ok()
}

fn domain<'a>(whole: &'a [u8], input: &mut &'a [u8]) -> Parsed<Name<'a>> {
    let (mut labels, mut here, mut after, mut pointers) = (Vec::new(), *input, None, 0);
    loop {
        match any(&mut here)? {
            0 => {
                *input = after.unwrap_or(here);
                return Ok(labels);
            }
            length @ ..0x40 => labels.push(take(length).parse_next(&mut here)?),
            high @ 0xc0.. if pointers < MOST_POINTERS => {
                let offset: u16 = u16::from_be_bytes([high & 0x3f, any(&mut here)?]);
                (after, pointers) = (after.or(Some(here)), pointers + 1);
                here = whole.get(offset.into()..).ok_or(EmptyError)?;
            }
            _ => return Err(EmptyError),
        }
    }
}

fn record<'a>(whole: &'a [u8], input: &mut &'a [u8]) -> Parsed<Record<'a>> {
    let name: Name<'_> = domain(whole, input)?;
    let (kind, class, ttl, mut field) = (be_u16, be_u16, be_u32, length_take(be_u16)).parse_next(input)?;
    let data = match kind {
        1 => Data::Address(be_u32(&mut field)?),
        5 => Data::Alias(domain(whole, &mut field)?),
        15 => Data::Mail(be_u16(&mut field)?, domain(whole, &mut field)?),
        _ => Data::Other(kind, rest(&mut field)?),
    };
    if field.is_empty() { Ok(Record { name, class, ttl, data }) } else { Err(EmptyError) }
}

/// The sections of a module.
#[must_use]
pub fn wasm(whole: &[u8]) -> Option<Vec<Section<'_>>> {
    let (mut input, mut sections, mut last) = (whole.strip_prefix(b"\0asm\x01\0\0\0")?, Vec::new(), 0);
    while !input.is_empty() {
        let (id, field) = (any, length_take(int)).parse_next(&mut input).ok()?;
        let content = dispatch! {empty.value(id);
            0 => terminated(name, rest).map(Content::Custom),
            1 => types.map(Content::Types),
            2 => length_repeat(int, (name, name, external)).map(Content::Imports),
            7 => length_repeat(int, (name, one_of(0..=4), int)).map(Content::Exports),
            _ => rest.map(|_| Content::Unread),
        }
        .parse(field)
        .ok()?;
        let end: usize = whole.len() - input.len();
        sections.push(Section { id: follow(&mut last, id).ok()?, span: end - field.len()..end, content });
    }
    Some(sections)
}

fn types(input: &mut &[u8]) -> Parsed<Vec<Type>> {
    let mut all = Vec::new();
    for _ in 0..int(input)? {
        for _ in 0..opt(preceded(0x4e, int)).parse_next(input)?.unwrap_or(1) {
            all.push(subtype(input)?);
        }
    }
    Ok(all)
}

fn subtype(input: &mut &[u8]) -> Parsed<Type> {
    let _: Option<()> = opt(preceded(one_of([0x4f, 0x50]), length_repeat(int, int))).parse_next(input)?;
    dispatch! {any;
        0x60 => (length_repeat(int, value), length_repeat(int, value)).map(|(from, to)| Type::Function(from, to)),
        0x5f => length_repeat(int, field).map(Type::Struct),
        0x5e => field.map(Type::Array),
        _ => fail,
    }
    .parse_next(input)
}

fn field(input: &mut &[u8]) -> Parsed<Slot> {
    let stored = dispatch! {peek(any); 0x77 | 0x78 => any.map(ValueType::Plain), _ => value };
    (stored, mutable).parse_next(input)
}

fn mutable(input: &mut &[u8]) -> Parsed<bool> {
    one_of(0..=1).map(|flag| flag == 1).parse_next(input)
}

fn value(input: &mut &[u8]) -> Parsed<ValueType> {
    match any(input)? {
        code @ 0x7b..=0x7f => Ok(ValueType::Plain(code)),
        code @ 0x69..=0x74 => Ok(ValueType::Reference(true, Heap::Abstract(code))),
        code @ (0x63 | 0x64) => Ok(ValueType::Reference(code == 0x63, heap(input)?)),
        _ => Err(EmptyError),
    }
}

fn heap(input: &mut &[u8]) -> Parsed<Heap> {
    dispatch! {peek(any); 0x69..=0x74 => any.map(Heap::Abstract), 0x40..=0x7f => fail, _ => int.map(Heap::Defined) }
        .parse_next(input)
}

fn external(input: &mut &[u8]) -> Parsed<Extern> {
    dispatch! {any;
        0 => int.map(Extern::Function),
        1 => (peek(one_of(..0x7b)), value, limits).map(|(_, of, limits)| Extern::Table(of, limits)),
        2 => limits.map(Extern::Memory),
        3 => (value, mutable).map(Extern::Global),
        4 => preceded(0, int).map(Extern::Tag),
        _ => fail,
    }
    .parse_next(input)
}

fn limits(input: &mut &[u8]) -> Parsed<Limits> {
    let (flags, least) = (one_of(0..=7), leb128::<64>).parse_next(input)?;
    Ok(Limits { flags, least, most: cond(flags & 1 == 1, leb128::<64>).parse_next(input)? })
}

fn name<'a>(input: &mut &'a [u8]) -> Parsed<&'a str> {
    length_take(int).try_map(str::from_utf8).parse_next(input)
}

#[inline]
fn int(input: &mut &[u8]) -> Parsed<u32> {
    dispatch! {peek(any); ..0x80 => any.map(u32::from), _ => leb128::<32>.try_map(u32::try_from) }.parse_next(input)
}

fn leb128<const BITS: u32>(input: &mut &[u8]) -> Parsed<u64> {
    let mut sum: u64 = 0;
    for shift in (0..BITS).step_by(7) {
        let byte: u8 = any(input)?;
        sum |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 && (shift < 63 || byte <= 1) {
            return Ok(sum);
        }
    }
    Err(EmptyError)
}
