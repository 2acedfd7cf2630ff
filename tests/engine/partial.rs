//! Input that arrives in pieces.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use peg_core::{Error, ErrorKind, Parser, Stream, grammar};

grammar! {
    request -> &str = ("GET" / "PUT") ' ' <[^ ' ']+>:path " HTTP/1." [01] "\r\n" $path;
    #[spaced] entry -> u32 = [0-9]+ $#:n ';' $n;
    _ = ([' ' '\n'] / '#' [^ '\n']*)*;
}

#[test]
fn each_prefix_is_open_until_the_outcome_is_certain() {
    let input: &str = "GET /é HTTP/1.1\r\nHost";
    for (end, _) in input.char_indices() {
        assert_eq!(request().parse_partial(&input[..end]), Ok((end >= 18).then_some(("/é", 18))));
    }
    let wrong: Error = request().parse_partial("GEX").unwrap_err();
    for longer in ["GEXY", "GEXY / HTTP/1.1\r\n"] {
        assert_eq!(request().parse_partial(longer).unwrap_err().to_string(), wrong.to_string());
        assert_eq!(request().parse_prefix(longer), Err(wrong.clone()));
    }
}

#[test]
fn a_match_is_open_if_more_could_lengthen_it() {
    grammar! {
        number -> u32 = [0-9]+ $#;
        last -> ()    = 'a' eof;
        pair -> ()    = <[0-9]^2>:text &{ text != "99" };
    }
    assert_eq!(["12", "12 "].map(|input| number().parse_partial(input)), [Ok(None), Ok(Some((12, 2)))]);
    assert_eq!((last().parse_partial("a"), pair().parse_partial("12")), (Ok(None), Ok(Some(((), 2)))));
    assert_eq!(pair().parse_partial("99"), Err(pair().parse_partial("99 more").unwrap_err()));
}

#[test]
fn bytes_and_tokens_can_be_partial_too() {
    grammar! {
        type Input = [u8];
        frame -> &[u8] = b'\x02' .:length <.^(length)>;
    }
    grammar! {
        type Input = [i32];
        tokens -> usize = [1]*:ones [0] { ones.len() };
    }
    grammar! {
        type Input = Stream<i32>;
        streamed -> () = [1]* [0];
    }
    assert_eq!(frame().parse_partial(b"\x02\x02a"), Ok(None));
    assert_eq!(frame().parse_partial(b"\x02\x02ab"), Ok(Some((&b"ab"[..], 4))));
    assert_eq!(frame().parse_partial(b"\xC3"), Err(frame().parse_partial("é".as_bytes()).unwrap_err()));
    assert_eq!([&[1, 1][..], &[1, 0]].map(|input| tokens().parse_partial(input)), [Ok(None), Ok(Some((1, 2)))]);
    assert!(tokens().parse_partial(&[1, 2]).is_err());
    assert_eq!(streamed().parse_partial(&Stream::<i32>::new(vec![1, 1])), Ok(None));
}

/// Gives one answer to each read, and panics on a read too many.
struct Script(VecDeque<Result<&'static str, io::ErrorKind>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop_front().expect("no more was to be read")?.as_bytes().read(buffer)
    }
}

#[test]
fn a_record_comes_without_another_read() {
    let mut entries = entry().records(Script([Ok("1"), Ok("2 "), Ok("; 3;")].into()));
    assert_eq!([entries.next(), entries.next()], [Some(Ok(12)), Some(Ok(3))]);
}

#[test]
fn records_go_on_after_a_reader_that_was_not_ready() {
    use io::ErrorKind::{BrokenPipe, TimedOut, WouldBlock};
    let script = [Err(WouldBlock), Ok("1;2"), Err(TimedOut), Err(WouldBlock), Ok("3;"), Err(BrokenPipe)];
    let kind = |error: Error| error.io_error().map(io::Error::kind);
    let items: Vec<_> = entry().records(Script(script.into())).map(|item| item.map_err(kind)).collect();
    let failed = |kind: io::ErrorKind| Err(Some(kind));
    assert_eq!(items, [failed(WouldBlock), Ok(1), failed(TimedOut), failed(WouldBlock), Ok(23), failed(BrokenPipe)]);

    let ended = entry().records(Script([Ok("1"), Err(WouldBlock), Ok("")].into()));
    assert!(ended.map(|item| item.unwrap_err().kind()).eq([ErrorKind::Io, ErrorKind::Mismatch]));
}

#[test]
fn a_wait_changes_the_environment_once() {
    grammar! {
        type Env = Vec<char>;
        letters -> usize = ([a-z]:c { env.push(c) })* ';' { env.len() };
    }
    let script = [Ok("a;b"), Err(io::ErrorKind::WouldBlock), Ok("c;"), Ok("")];
    assert!(letters().records(Script(script.into())).flatten().eq([1, 3]));
}

#[test]
fn blanks_after_the_last_record_are_no_error() {
    for input in ["1; 2;\n", "1; 2; # the end\n\n"] {
        assert!(entry().records(input.as_bytes()).eq([Ok(1), Ok(2)]));
        assert!(entry().map(|n| n + 1).tokens(input).eq([Ok(2), Ok(3)]));
    }
    assert_eq!(entry().records("  ".as_bytes()).count(), 0);
    assert_eq!(entry().tokens("1; 2 ").last().unwrap().unwrap_err().offset(), 5);
}

#[test]
fn the_reader_comes_back_with_what_was_not_used() {
    let mut entries = entry().records(Script([Ok("1;é"), Ok("body")].into()));
    assert_eq!(entries.next(), Some(Ok(1)));
    let (reader, unused): (Script, Vec<u8>) = entries.into_parts();
    assert_eq!((reader.0.len(), unused.as_slice()), (1, "é".as_bytes()));
}

/// What the manual's codec relies on.
#[test]
fn the_work_does_not_grow_with_what_follows_the_match() {
    static TESTS: AtomicUsize = AtomicUsize::new(0);
    grammar! {
        type Input = [u8];
        header -> () = [byte if TESTS.fetch_add(1, Relaxed) < usize::MAX && byte != b'\n']* '\n';
    }
    let frame: Vec<u8> = [b"head\n".to_vec(), vec![0; 1_000_000]].concat();
    let ends = (16..frame.len()).step_by(1000);
    assert!(ends.clone().all(|end| header().parse_partial(&frame[..end]) == Ok(Some(((), 5)))));
    assert_eq!(TESTS.load(Relaxed), 5 * ends.len());
}
