//! A tree as indented lines.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::Range;

use super::table::Table;
use super::{Node, Syntax};
use crate::Input;
use crate::engine::entry::{Entry, Kind};
use crate::visible::quote_text;

/// Deeper lines show their depth as a number, so that the output stays linear in size.
const DEEPEST_INDENT: usize = 40;

struct Outline<'a, 'f> {
    table: &'a Table,
    /// The input, unless it is tokens.
    text: Option<&'a [u8]>,
    f: &'a mut Formatter<'f>,
    is_started: bool,
}

/// An entry that is being written.
#[derive(Clone, Copy)]
struct Open {
    index: usize,
    /// That of the lines in it.
    depth: usize,
    is_blank: bool,
}

/// Each node is a line, with its tokens and its children below it, or its only token beside it. White space is left out.
impl<I: Input<Slice = I>> Display for Node<'_, I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Syntax { input, table, as_bytes } = self.tree;
        let text = input.as_text().map(str::as_bytes).or_else(|| Some(as_bytes.as_ref()?(input)));
        Outline { table, text, f, is_started: false }.write(self.index)
    }
}

impl<I: Input<Slice = I>> Display for Syntax<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl<I: Input<Slice = I>> Debug for Syntax<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Outline<'_, '_> {
    fn write(&mut self, root: usize) -> fmt::Result {
        let table = self.table;
        let mut open: Vec<Open> = Vec::new();
        let mut at = table.span(root).start;
        let mut index = root;
        while index < table.after(root) {
            let (outer, span) = (open.last().copied(), table.span(index));
            let (depth, is_blank) = outer.map_or((0, false), |outer| (outer.depth, outer.is_blank));
            let entry = Open { index, depth, is_blank: is_blank || table.is_blank(index) };
            if table.entries[index].kind.is_transparent() {
                index += 1;
            } else if outer
                .map_or(Ok(()), |outer| self.token(at..span.start, outer))
                .and_then(|()| self.start(entry, index == root))?
            {
                (at, index) = (span.end, table.after(index));
            } else {
                open.push(Open { depth: depth + usize::from(table.entries[index].kind.is_node()), ..entry });
                (at, index) = (span.start, index + 1);
            }
            while let Some(done) = open.pop_if(|last| table.after(last.index) <= index) {
                self.token(at..table.span(done.index).end, done)?;
                at = table.span(done.index).end;
            }
        }
        Ok(())
    }

    /// Writes the line of an entry, if it has one. Gives whether that is all there is to say of it.
    fn start(&mut self, Open { index, depth, is_blank }: Open, is_root: bool) -> Result<bool, fmt::Error> {
        let table = self.table;
        let span = self.table.span(index);
        let is_marked = |inner: usize| matches!(table.entries[inner].kind, Kind::SKIPPED | Kind::MISSING);
        match table.entries[index].kind {
            Kind::BLANK => return Ok(false),
            Kind::SKIPPED => {
                self.line(depth).and_then(|()| self.f.write_str("skipped ")).and_then(|()| self.quote(span))?;
            }
            Kind::MISSING => {
                let assumed = &table.missing[table.missing.partition_point(|(entry, _)| *entry < index)].1;
                self.line(depth).and_then(|()| write!(self.f, "missing {:?}", String::from_utf8_lossy(assumed)))?;
            }
            _ if is_blank && !is_root && self.is_white(span.clone()) && !(index..table.after(index)).any(is_marked) => {
            }
            _ => {
                self.line(depth)?;
                self.f.write_str(table.rule(index).map_or("(root)", |rule| rule.name()))?;
                // Blanks that are empty part nothing at the ends of a node.
                let parts = |entry: &Entry| {
                    let is_idle = entry.kind == Kind::BLANK && entry.start == entry.end;
                    !(entry.kind.is_transparent() || (is_idle && [span.start, span.end].contains(&entry.span().start)))
                };
                if table.entries[index + 1..table.after(index)].iter().any(parts) || span.is_empty() {
                    return Ok(false);
                }
                self.f.write_str(" ").and_then(|()| self.quote(span))?;
            }
        }
        Ok(true)
    }

    fn is_white(&self, span: Range<usize>) -> bool {
        self.text.map_or(span.is_empty(), |text| text[span].trim_ascii_start().is_empty())
    }

    fn token(&mut self, mut span: Range<usize>, owner: Open) -> fmt::Result {
        if let (true, Some(text)) = (owner.is_blank, self.text) {
            span.start = span.end - text[span.clone()].trim_ascii_start().len();
            span.end = span.start + text[span.clone()].trim_ascii_end().len();
        }
        if span.is_empty() { Ok(()) } else { self.line(owner.depth).and_then(|()| self.quote(span)) }
    }

    fn line(&mut self, depth: usize) -> fmt::Result {
        let separator = if core::mem::replace(&mut self.is_started, true) { "\n" } else { "" };
        write!(self.f, "{separator}{:indent$}", "", indent = 2 * depth.min(DEEPEST_INDENT))?;
        if depth > DEEPEST_INDENT { write!(self.f, "[{depth}] ") } else { Ok(()) }
    }

    fn quote(&mut self, span: Range<usize>) -> fmt::Result {
        match self.text.map(|text| &text[span.clone()]) {
            Some(bytes) => self.f.write_str(&quote_text(bytes, "")),
            None => write!(self.f, "{span:?}"),
        }
    }
}
