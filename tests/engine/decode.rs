//! Turning bytes into text, whole and as a stream.

use std::borrow::Cow;
use std::io::{self, Read};

use peg_core::{Decoder, ErrorKind, decode};

const TEXT: &str = "a\r\né漢\u{1D401}\u{FEFF}z";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    let units = [0xFEFF].into_iter().chain(text.encode_utf16());
    units.flat_map(to_bytes).collect()
}

/// Gives at most `size` bytes a read, and is interrupted before each.
struct Pieces<'a> {
    bytes: &'a [u8],
    size: usize,
    interrupted: bool,
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        if self.interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let size = self.size.min(buffer.len());
        self.bytes.read(&mut buffer[..size])
    }
}

fn stream(bytes: &[u8], size: usize) -> (Vec<u8>, Option<io::Error>) {
    let pieces = Pieces { bytes, size, interrupted: false };
    let mut text = Vec::new();
    let error = Decoder::new(pieces).read_to_end(&mut text).err();
    (text, error)
}

#[test]
fn utf8_is_borrowed_without_its_mark() {
    for source in [TEXT.to_owned(), format!("\u{FEFF}{TEXT}")] {
        assert!(matches!(decode(source.as_bytes()), Ok(Cow::Borrowed(TEXT))));
    }
}

#[test]
fn every_encoding_gives_the_same_text_wherever_reads_are_cut() {
    for text in ["", "a", TEXT, &TEXT.repeat(2000)] {
        for bytes in [
            text.into(),
            format!("\u{FEFF}{text}").into(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
        ] {
            assert_eq!(decode(&bytes).unwrap(), text);
            for size in [1, 2, 3, 5, usize::MAX] {
                let (streamed, error) = stream(&bytes, size);
                assert!(error.is_none() && streamed == text.as_bytes(), "pieces of {size}");
            }
        }
    }
}

#[test]
fn faults_are_named_and_placed() {
    for (bytes, span, line, column, words) in [
        (&b"ok\n\xC3\xA9\xE9!"[..], 5..6, 2, 2, "byte 0xE9 is not valid UTF-8"),
        (b"\xEF\xBB\xBFa\xFF", 4..5, 1, 2, "byte 0xFF"),
        (b"a\xE2\x82", 1..2, 1, 2, "byte 0xE2"),
        (b"\xFF\xFE\n\0\x00\xD8a\0", 4..6, 2, 1, "unpaired surrogate, 0xD800"),
        (b"\xFE\xFF\0a\xDC\x01", 4..6, 1, 2, "unpaired surrogate, 0xDC01"),
        (b"\xFF\xFEa\0b", 4..5, 1, 2, "odd number of bytes"),
        (b"\xFF\xFE\0\0a\0\0\0", 0..4, 1, 1, "UTF-32"),
        (b"\0\0\xFE\xFF\0\0\0a", 0..4, 1, 1, "UTF-32"),
    ] {
        let error = decode(bytes).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Encoding);
        assert_eq!((error.span(), error.line(), error.column()), (span, line, column));
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_report_takes_text_or_bytes() {
    let bytes: Vec<u8> = b"ab\xFF".into();
    let error = decode(&bytes).unwrap_err();
    let text = String::from("ab?");
    for (report, line) in [
        (error.report("f", &bytes).to_string(), r"ab\xFF"),
        (error.report("f", bytes.as_slice()).to_string(), r"ab\xFF"),
        (error.report('f', &text).to_string(), "ab?"),
        (error.report(String::from("f"), text.as_str()).to_string(), "ab?"),
    ] {
        assert!(report.contains(&format!("f:1:3\n  |\n1 | {line}\n  |   ^")), "{report}");
    }
}

#[test]
fn a_stream_passes_other_bytes_through() {
    for bytes in [&b"\xFF"[..], b"\xEF\xBB", b"\0\0\xFE", b"a\xFF\xFEb"] {
        let (streamed, error) = stream(bytes, 1);
        assert_eq!(streamed, bytes);
        assert!(error.is_none());
    }
}

#[test]
fn a_stream_gives_the_text_before_a_fault_and_then_the_same_fault() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut faults = 0;
    for _ in 0..5000 {
        let mut bytes = random.choice([b"\xFF\xFE", b"\xFE\xFF"]).unwrap().to_vec();
        for _ in 0..random.usize(..12) {
            bytes.extend(random.choice([0, b'a', b'\n', 0xD8, 0xDC]));
        }
        let (streamed, failure) = stream(&bytes, random.usize(1..6));
        let error = decode(&bytes).err();
        let valid = error.as_ref().map_or(bytes.len(), peg_core::Error::offset);
        assert_eq!(streamed, decode(&bytes[..valid]).unwrap().as_bytes());
        assert_eq!(
            failure.map(|failure| (failure.kind(), failure.to_string())),
            error.map(|error| (io::ErrorKind::InvalidData, error.message().unwrap().into()))
        );
        faults += usize::from(valid < bytes.len());
    }
    assert!((500..4500).contains(&faults), "{faults} inputs had faults");
}

#[test]
fn a_stream_reads_only_a_little_ahead() {
    const LENGTH: u64 = 1 << 30;
    for mark in [&b""[..], b"\xFF\xFE"] {
        let mut source = mark.chain(io::repeat(b'a')).take(LENGTH);
        let mut decoder = Decoder::new(&mut source);
        decoder.read_exact(&mut vec![0; 100_000]).unwrap();
        assert!(LENGTH - source.limit() < 120_000);
    }
}

#[test]
fn a_short_first_line_is_delivered_without_waiting_and_errors_pass_on() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    for line in [&b"\n"[..], b"\xFE\xFF\0\n"] {
        let mut decoder = Decoder::new(line.chain(Broken));
        let mut buffer = [0; 8];
        assert_eq!(decoder.read(&mut buffer).unwrap(), 1);
        assert_eq!(buffer[0], b'\n');
        assert_eq!(decoder.read(&mut buffer).unwrap_err().kind(), io::ErrorKind::TimedOut);
    }
}
