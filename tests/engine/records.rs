//! One match at a time from a reader.

use std::cell::Cell;
use std::io::{self, Read};

use crate::common::Pieces;
use peg_core::{Error, ErrorKind, Parser, Stream, grammar};

/// Fails once, then ends.
struct Failing(Option<io::ErrorKind>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), |kind| Err(kind.into()))
    }
}

grammar! {
    line -> String = <[^ '\n' '!']*>:text ('\n' / eof) { text.to_string() };
    lexeme -> String = <"é漢é" / "ab"i !'b' / [a b]+ / '1' ~ '\n' / 'é' &'漢' / '漢' eof / "\r\n" / '\n'>:text { text.to_string() };
    placed -> (usize, u8) = position:at [^ '1' '!']* '1'+ $#:n { (at, n) };
    lenient -> String = recover(<[a b]+ '\n'>, <[^ '\n']* '\n'>):text { text.to_string() };
}

grammar! {
    type Env = usize;
    numbered -> usize = { *env += 1 } [^ '\n' '!']+ '\n'? { *env };
}

grammar! {
    type Input = [u8];
    raw -> Vec<u8> = [^ b'\n' b'!' b'\xa9']* :bytes b'\n' $bytes;
}

#[test]
fn records_equal_tokens_wherever_the_reads_are_cut() {
    macro_rules! check {
        ($rule:ident, $input:expr) => {
            let whole: Vec<_> = $rule().tokens($input).collect();
            let bytes: &[u8] = $input.as_ref();
            for cut in 0..=bytes.len() {
                let halves = bytes[..cut].chain(&bytes[cut..]);
                assert_eq!($rule().records(halves).collect::<Vec<_>>(), whole, "{:?} cut at {cut}", $input);
                let pieces = Pieces { rest: bytes, size: cut + 1 };
                assert_eq!($rule().records(pieces).collect::<Vec<_>>(), whole, "{:?} by {}", $input, cut + 1);
            }
        };
    }
    let pieces: [&str; 12] = ["a", "b", "AB", "1", "111", "\n", "\n", "\r\n", "é", "漢", "\u{1D401}", "!"];
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..400 {
        let text: String = (0..random.usize(..8)).map(|_| random.choice(pieces).unwrap()).collect();
        check!(line, text.as_str());
        check!(lexeme, text.as_str());
        check!(placed, text.as_str());
        check!(lenient, text.as_str());
        check!(numbered, text.as_str());
        check!(raw, text.as_bytes());
    }
}

#[test]
fn an_error_far_into_the_input_has_its_place_and_its_line() {
    let text: String = "café\n".repeat(50_000) + "né!e\nmore\n";
    let mut lines = line().records(text.as_bytes());
    let error: Error = lines.find_map(Result::err).unwrap();
    assert_eq!((error.offset(), error.line(), error.column()), (300_003, 50_001, 3));
    assert_eq!(lines.report("f", &error).to_string(), error.report("f", &text).to_string());
    assert_eq!(lines.next(), None);
}

#[test]
fn an_io_error_follows_the_complete_records() {
    let reader = b"a\nb".chain(Failing(Some(io::ErrorKind::ConnectionReset)));
    let items: Vec<Result<String, Error>> = line().records(reader).collect();
    let [Ok(first), Err(error)] = &items[..] else { panic!("{items:?}") };
    assert_eq!((first.as_str(), error.kind(), error.offset()), ("a", ErrorKind::Io, 3));
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::ConnectionReset);
}

#[test]
fn an_interrupted_read_is_tried_again() {
    let reader = b"a".chain(Failing(Some(io::ErrorKind::Interrupted))).chain(&b"b"[..]);
    assert_eq!(line().records(reader).collect::<Vec<_>>(), [Ok("ab".to_string())]);
}

#[test]
fn a_complete_record_needs_no_further_read() {
    let mut later = Failing(Some(io::ErrorKind::TimedOut));
    assert_eq!(line().records(b"a\n".chain(&mut later)).next(), Some(Ok("a".to_string())));
    assert!(later.0.is_some());
}

#[test]
fn text_that_is_not_utf8_is_refused_at_its_place() {
    for bytes in [&b"a\nb\xffc\n"[..], b"a\nb\xe6\xbc", b"a\nb\xe6\xbcc\n"] {
        for size in 1..=bytes.len() {
            let items: Vec<Result<String, Error>> = line().records(Pieces { rest: bytes, size }).collect();
            let [Ok(_), Err(error)] = &items[..] else { panic!("{items:?}") };
            assert_eq!((error.kind(), error.offset(), error.line(), error.column()), (ErrorKind::Encoding, 3, 2, 2));
        }
    }
}

#[test]
fn a_record_past_the_limit_is_refused() {
    for size in 1..20 {
        let reader = Pieces { rest: b"abc\nabc\nabcd\na\n", size };
        let items: Vec<Result<String, Error>> = line().records(reader).max_record_size(4).collect();
        let [Ok(_), Ok(_), Err(error)] = &items[..] else { panic!("{items:?}") };
        assert_eq!((error.kind(), error.line(), error.column()), (ErrorKind::TooLarge, 3, 1));
    }
    let endless = line().records(io::repeat(b'a')).max_record_size(100_000).next();
    assert!(endless.unwrap().unwrap_err().to_string().contains("larger than 100000 bytes"));
}

#[test]
fn a_record_of_just_the_limit_may_look_past_its_end() {
    grammar! { word -> usize = <'é' [a-z]*>:text { text.len() }; }
    for size in 1..10 {
        let reader = Pieces { rest: "éabéab".as_bytes(), size };
        assert_eq!(word().records(reader).max_record_size(4).collect::<Vec<_>>(), [Ok(4), Ok(4)]);
    }
}

#[test]
fn work_is_linear_when_each_read_gives_one_byte() {
    grammar! {
        watched(looks: &Cell<usize>) -> () = ('a' &{ looks.set(looks.get() + 1); true })* '\n';
    }
    let work = |length: usize| {
        let (looks, text) = (Cell::new(0), "a".repeat(length) + "\n");
        let reader = Pieces { rest: text.as_bytes(), size: 1 };
        assert_eq!(watched(&looks).records(reader).collect::<Vec<_>>(), [Ok(())]);
        looks.get()
    };
    let (small, large) = (work(4000), work(16_000));
    assert!(large < 5 * small, "{large} against {small}");
}

#[test]
fn records_feed_a_later_stage() {
    grammar! {
        type Input = Stream<String>;
        section -> (String, usize) = [title if title.ends_with(':')] [body if !body.ends_with(':')]*:lines
                                     { (title, lines.len()) };
    }
    let lines = Stream::new(line().records("a:\n1\n2\nb:\n".as_bytes()));
    assert_eq!(section().tokens(&lines).collect::<Vec<_>>(), [Ok(("a:".into(), 2)), Ok(("b:".into(), 0))]);
}
