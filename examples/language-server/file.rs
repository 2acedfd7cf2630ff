//! An open file, and the protocol's positions in it.

use std::ops::Range;

use line_index::{LineIndex, TextSize, WideEncoding, WideLineCol};
use lsp_types::{Position, TextDocumentContentChangeEvent};
use peg_core::Document;

use crate::language::Language;

/// A document that an editor has open.
pub struct File {
    pub language: &'static Language,
    pub document: Document,
    lines: LineIndex,
}

/// To the protocol a carriage return ends a line by itself too, and to `LineIndex` only a line feed does.
fn index(text: &str) -> LineIndex {
    LineIndex::new(&text.replace("\r\n", " \n").replace('\r', "\n"))
}

impl File {
    pub fn new(language: &'static Language, text: String) -> Self {
        Self { language, lines: index(&text), document: (language.open)(text) }
    }

    pub fn change(&mut self, TextDocumentContentChangeEvent { range, text, .. }: &TextDocumentContentChangeEvent) {
        self.document.edit(range.map_or(0..self.document.text().len(), |range| self.span(range)), text);
        self.lines = index(self.document.text());
    }

    /// The byte at `position`. One beyond its line or beyond the text stands for the end of that.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let text = self.document.text();
        let Some(span) = self.lines.line(line).map(Range::<usize>::from) else { return text.len() };
        let own = text[span.clone()].trim_end_matches(['\r', '\n']);
        let col = character.min(own.len().try_into().unwrap_or(u32::MAX));
        let column = self.lines.to_utf8(WideEncoding::Utf16, WideLineCol { line, col }).map_or(0, |at| at.col as usize);
        span.start + (0..=column.min(own.len())).rfind(|at| own.is_char_boundary(*at)).unwrap_or(0)
    }

    pub fn span(&self, range: lsp_types::Range) -> Range<usize> {
        self.offset(range.start.min(range.end))..self.offset(range.start.max(range.end))
    }

    pub fn position(&self, offset: usize) -> Position {
        let mut starts = (0..=offset).rev().filter_map(|at| self.lines.try_line_col(TextSize::try_from(at).ok()?));
        let wide = starts.find_map(|at| self.lines.to_wide(WideEncoding::Utf16, at));
        wide.map_or_else(Position::default, |at| Position::new(at.line, at.col))
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }
}
