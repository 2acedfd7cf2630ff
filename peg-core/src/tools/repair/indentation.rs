//! Where a block that is never closed was meant to end, as far as indentation tells.

use alloc::vec::Vec;

use super::edit::Edit;

/// Lines that start so go on with the block before them, or end it.
const CLOSING: [&[u8]; 14] = [
    b"}", b"]", b")", b"end", b"else", b"elif", b"elsif", b"until", b"when", b"case", b"default", b"catch", b"except",
    b"finally",
];
const COMMENTS: [&[u8]; 6] = [b"--", b"//", b"/*", b"*", b"#", b"(*"];

/// Indented lines that no closing line follows.
pub(super) struct Unclosed<'a> {
    /// The line before them.
    header: &'a [u8],
    /// Where the line after them starts.
    pub(super) end: usize,
}

impl Unclosed<'_> {
    /// The insertion of `closer` as a line of its own, if the header may have opened what that closes.
    pub(super) fn closed_by(&self, closer: &[u8]) -> Option<Edit> {
        let comment = |at: &usize| matches!(self.header[*at..], [b' ', b'-', b'-', ..] | [b' ', b'/', b'/' | b'*', ..]);
        let code: &[u8] =
            self.header[..(0..self.header.len()).rfind(comment).unwrap_or(self.header.len())].trim_ascii_end();
        let opens: bool = match (closer, code.last()?) {
            (b"}", last) => *last == b'{',
            (b"]", last) => *last == b'[',
            (_, last) => last.is_ascii_alphabetic() || *last == b')',
        };
        let indent: &[u8] = &self.header[..indent(self.header)];
        opens.then(|| Edit {
            range: self.end..self.end,
            text: [indent, closer, if self.header.ends_with(b"\r\n") { b"\r\n" } else { b"\n" }].concat(),
            tokens: indent.len()..indent.len() + closer.len(),
            ..Edit::default()
        })
    }
}

/// Whether `token` ends a block whose lines are usually indented.
pub(super) fn closes_block(token: &[u8]) -> bool {
    matches!(token, b"}" | b"]") || token.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"end"))
}

/// Whether `code` starts with what ends a block, or a part of one.
pub(super) fn is_closing(code: &[u8]) -> bool {
    starts_with_any(code, &CLOSING)
}

fn indent(line: &[u8]) -> usize {
    line.len() - line.trim_ascii_start().len()
}

fn starts_with_any(code: &[u8], starts: &[&[u8]]) -> bool {
    starts.iter().any(|start| code.get(..start.len()).is_some_and(|first| first.eq_ignore_ascii_case(start)))
}

/// In order of their ends.
pub(super) fn unclosed_blocks(input: &[u8]) -> Vec<Unclosed<'_>> {
    let width = |line: &[u8]| line[..indent(line)].iter().map(|byte| if *byte == b'\t' { 4 } else { 1 }).sum::<usize>();
    let (mut blocks, mut headers): (Vec<Unclosed<'_>>, Vec<&[u8]>) = (Vec::new(), Vec::new());
    let (mut at, mut previous): (usize, Option<(&[u8], usize)>) = (0, None);
    for line in input.split_inclusive(|byte| *byte == b'\n') {
        at += line.len();
        let code: &[u8] = line.trim_ascii();
        if code.is_empty() || starts_with_any(code, &COMMENTS) {
            continue;
        }
        if let Some((previous, end)) = previous {
            headers.extend((width(line) > width(previous)).then_some(previous));
            while let Some(header) = headers.pop_if(|header| width(header) >= width(line)) {
                if width(header) > width(line) || !is_closing(code) {
                    blocks.push(Unclosed { header, end });
                }
            }
        }
        previous = Some((line, at));
    }
    blocks
}
