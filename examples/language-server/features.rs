//! What the server answers, for any language.

use std::collections::BTreeSet;
use std::iter::successors;
use std::ops::Range;

use lsp_types::{
    CodeAction, CodeActionKind, CompletionItem, CompletionItemKind, Diagnostic, DiagnosticSeverity, DocumentSymbol,
    FoldingRange, Position, SelectionRange, SemanticToken, SemanticTokenType as Colour, TextEdit, Uri, WorkspaceEdit,
};
use peg_core::Error;

use crate::file::File;
use crate::language::Node;

/// The colours that a language may use.
pub const COLOURS: [Colour; 9] = [
    Colour::KEYWORD,
    Colour::COMMENT,
    Colour::STRING,
    Colour::NUMBER,
    Colour::FUNCTION,
    Colour::CLASS,
    Colour::PARAMETER,
    Colour::PROPERTY,
    Colour::VARIABLE,
];

/// No answer nests deeper, since JSON is read and written by recursion.
const DEEPEST: usize = 50;

fn diagnostic(file: &File, error: &Error) -> Diagnostic {
    let message = error.message().map_or_else(|| error.to_string(), str::to_string);
    let severity = Some(DiagnosticSeverity::ERROR);
    Diagnostic { severity, ..Diagnostic::new_simple(file.range(error.span()), message) }
}

pub fn diagnostics(file: &File) -> Vec<Diagnostic> {
    file.document.syntax().errors().iter().map(|error| diagnostic(file, error)).collect()
}

/// The repairs of the errors on the lines of `range`.
pub fn quick_fixes(file: &File, uri: &Uri, range: lsp_types::Range) -> Vec<CodeAction> {
    let fix = |error: &Error| {
        let diagnostic = diagnostic(file, error);
        let is_near = diagnostic.range.start.line <= range.end.line && range.start.line <= diagnostic.range.end.line;
        let edits = error.edits().iter().map(|edit| TextEdit::new(file.range(edit.span()), edit.text().to_string()));
        (is_near && !error.edits().is_empty()).then(|| CodeAction {
            title: diagnostic.message.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            edit: Some(WorkspaceEdit::new([(uri.clone(), edits.collect())].into())),
            diagnostics: Some(vec![diagnostic]),
            ..CodeAction::default()
        })
    };
    file.document.syntax().errors().iter().filter_map(fix).collect()
}

/// The keywords that may stand there, and the members or the other names that the file has elsewhere.
pub fn completions(file: &File, position: Position) -> Vec<CompletionItem> {
    let (cursor, language, tree) = (file.offset(position), file.language, file.document.syntax());
    let offers = file.document.complete(cursor);
    let (typed, range) = (&file.document.text()[offers.start()..cursor], file.range(offers.start()..cursor));
    let item = |label: &str, kind: CompletionItemKind| CompletionItem {
        label: label.to_string(),
        kind: Some(kind),
        text_edit: Some(TextEdit::new(range, label.to_string()).into()),
        ..CompletionItem::default()
    };
    let is_member =
        offers.names().len() == 1 && offers.within().next_back().is_some_and(|it| language.members.contains(&it));
    let (colours, kind): (&[Colour], _) = match offers.names().any(|name| name == language.name) {
        true if is_member => (&[Colour::PROPERTY], CompletionItemKind::FIELD),
        true => (&[Colour::VARIABLE, Colour::PARAMETER, Colour::FUNCTION, Colour::CLASS], CompletionItemKind::VARIABLE),
        false => (&[], CompletionItemKind::TEXT),
    };
    let fits = |node: &Node<'_>| (language.colour)(*node).is_some_and(|colour| colours.contains(&colour));
    let others = tree.root().descendants().filter(|node| node.span().start != offers.start() && fits(node));
    let names: BTreeSet<&str> =
        others.map(|node| node.text()).filter(|name| name.len() > typed.len() && name.starts_with(typed)).collect();
    let keywords = offers.literals().filter(|literal| literal.starts_with(char::is_alphabetic));
    let keywords = keywords.map(|keyword| item(keyword, CompletionItemKind::KEYWORD));
    keywords.chain(names.into_iter().map(|name| item(name, kind))).collect()
}

pub fn outline(file: &File) -> Vec<DocumentSymbol> {
    let tree = file.document.syntax();
    let is_written = |(name, _): &(Node<'_>, _)| !name.text().trim().is_empty();
    let found =
        tree.root().descendants().filter_map(|node| Some((node, (file.language.symbol)(node).filter(is_written)?)));
    let mut all: Vec<DocumentSymbol> = Vec::new();
    for (node, (name, kind)) in found {
        let (range, selection_range) = (file.range(node.span()), file.range(name.span()));
        let mut siblings = &mut all;
        for _ in 0..DEEPEST {
            let Some(last) = siblings.len().checked_sub(1).filter(|last| range.start < siblings[*last].range.end)
            else {
                break;
            };
            siblings = siblings[last].children.get_or_insert_default();
        }
        let name = name.text().to_string();
        #[expect(deprecated, reason = "the field has to be given")]
        siblings.push(DocumentSymbol {
            name,
            detail: None,
            kind,
            tags: None,
            deprecated: None,
            range,
            selection_range,
            children: None,
        });
    }
    all
}

/// The longest fold of each line.
pub fn folds(file: &File) -> Vec<FoldingRange> {
    let tree = file.document.syntax();
    let nodes = tree.root().descendants().filter(|node| file.language.folds.contains(&node.rule()));
    let lines = nodes.map(|node| file.range(node.span())).map(|range| (range.start.line, range.end.line));
    let fold = |(start_line, end_line): (u32, u32)| FoldingRange { start_line, end_line, ..FoldingRange::default() };
    let mut folds: Vec<FoldingRange> = lines.filter(|(start, end)| start < end).map(fold).collect();
    folds.dedup_by_key(|fold| fold.start_line);
    folds
}

/// The spans of the node at `position` and of those around it.
pub fn selection(file: &File, position: Position) -> SelectionRange {
    let tree = file.document.syntax();
    let mut spans: Vec<Range<usize>> =
        successors(tree.node_at(file.offset(position)), Node::parent).map(|node| node.span()).collect();
    spans.dedup();
    spans.pop();
    let whole = SelectionRange { range: file.range(tree.root().span()), parent: None };
    let inside = |parent: SelectionRange, span: Range<usize>| SelectionRange {
        range: file.range(span),
        parent: Some(Box::new(parent)),
    };
    spans.into_iter().take(DEEPEST).rev().fold(whole, inside)
}

/// A token for each line of each coloured leaf, placed by the one before.
pub fn colours(file: &File) -> Vec<SemanticToken> {
    let (mut tokens, mut last) = (Vec::new(), Position::default());
    for leaf in file.document.syntax().leaves().filter(|leaf| !leaf.is_skipped()) {
        let keyword = (!leaf.is_blank() && leaf.text().starts_with(char::is_alphabetic)).then_some(Colour::KEYWORD);
        let colour = (file.language.colour)(leaf.parent()).or(keyword);
        let Some((token_type, _)) = (0..).zip(&COLOURS).find(|(_, known)| Some(*known) == colour.as_ref()) else {
            continue;
        };
        let mut at = leaf.span().start;
        for line in leaf.text().split(['\r', '\n']) {
            let lsp_types::Range { start, end } = file.range(at..at + line.len());
            at += line.len() + 1;
            if !line.is_empty() {
                let (delta_line, length) = (start.line - last.line, end.character - start.character);
                let delta_start = start.character - if delta_line == 0 { last.character } else { 0 };
                tokens.push(SemanticToken { delta_line, delta_start, length, token_type, token_modifiers_bitset: 0 });
                last = start;
            }
        }
    }
    tokens
}
