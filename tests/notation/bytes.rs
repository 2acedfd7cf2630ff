//! Binary input.

use peg_core::combinator::{any, byte, preceded, repeat, slice};
use peg_core::{ErrorKind, Parser, grammar};

#[derive(Debug, PartialEq)]
enum Field<'a> {
    Number(u32),
    Text(&'a str),
    List(Vec<Field<'a>>),
}

grammar! {
    type Input = [u8];

    file -> Vec<Field<'input>> = b"\x89BIN" field*;
    field -> Field<'input> = b'\x01' u32_be:n { Field::Number(n) }
                           / b'\x02' blob:raw ~ {? str::from_utf8(raw).map(Field::Text) }
                           / b'\xff' .:count field^(usize::from(count)):items { Field::List(items) };
    blob -> &'input [u8]   = u32_be:len <.^(len)>;
    u32_be -> u32          = .:a .:b .:c .:d { u32::from_be_bytes([a, b, c, d]) };
    owned_blob -> Vec<u8>  = .:len .^(len);
}

const SAMPLE: &[u8] = b"\x89BIN\x01\0\0\x01\x02\xff\x02\x02\0\0\0\x02\xc3\xa9\xff\0";

#[test]
fn lengths_and_counts_decide_how_much_is_read() {
    let list = Field::List(vec![Field::Text("é"), Field::List(vec![])]);
    assert_eq!(file().parse(SAMPLE), Ok(vec![Field::Number(258), list]));
    assert_eq!(file().parse(b"\x89BIN"), Ok(vec![]));
    assert_eq!(owned_blob().parse_prefix(&[2, 7, 8, 9]), Ok((vec![7, 8], 3)));
}

#[test]
fn a_file_that_is_cut_inside_a_field_fails_at_its_end() {
    for length in (5..SAMPLE.len()).filter(|length| *length != 9) {
        assert_eq!(file().parse(&SAMPLE[..length]).unwrap_err().offset(), length);
        assert!(!file().matches(&SAMPLE[..length]));
    }
}

#[test]
fn a_huge_length_is_an_error_and_reserves_nothing() {
    grammar! {
        type Input = [u8];
        items(count: usize) -> Vec<u8> = .^(count);
    }
    assert_eq!(blob().parse(b"\xff\xff\xff\xffab").unwrap_err().offset(), 6);
    assert_eq!(items(usize::MAX).parse(b"ab").unwrap_err().offset(), 2);
}

#[test]
fn errors_name_bytes_and_carry_messages() {
    assert_eq!(file().parse(b"\x89BIN\xfe").unwrap_err().found(), Some("byte 0xFE"));
    let error = file().parse(b"\x89BIN\x02\0\0\0\x01\xff").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert!(error.to_string().contains("invalid utf-8"), "{error}");
}

#[test]
fn classes_numbers_and_case_work_on_bytes() {
    grammar! {
        type Input = [u8];
        netstring -> &'input [u8] = [0-9]+ $#:len b':' <.^(len)>:body b',' $body;
        high -> Vec<u8> = b"id"i [b'\x80'-b'\xff']+;
        even -> u8 = [b if b % 2 == 0];
    }
    assert_eq!(netstring().parse(b"3:a,\xff,"), Ok(&b"a,\xff"[..]));
    assert_eq!(high().parse(b"Id\x80\xff"), Ok(vec![0x80, 0xff]));
    assert_eq!((even().parse(&[4]), even().matches(&[5])), (Ok(4), false));
}

#[test]
fn frames_come_one_at_a_time_from_a_reader() {
    let frames: Result<Vec<Vec<u8>>, _> = owned_blob().records(&b"\x01\xff\0\x02\n\x80"[..]).collect();
    assert_eq!(frames, Ok(vec![vec![0xff], vec![], vec![b'\n', 0x80]]));
}

#[test]
fn a_length_prefix_by_hand() {
    fn frame<'a>() -> impl Parser<&'a [u8], Output = &'a [u8]> {
        preceded(byte(2), any()).and_then(|length: &u8| slice(repeat(any(), usize::from(*length))))
    }
    assert_eq!(frame().parse_prefix(b"\x02\x02abc"), Ok((&b"ab"[..], 4)));
    assert_eq!(frame().parse(b"\x02\x03ab").unwrap_err().offset(), 4);
}
