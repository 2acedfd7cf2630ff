//! A rule as text, for its docs and its diagram.

use proc_macro2::{Delimiter, LineColumn, Span, TokenStream, TokenTree};

use crate::tree::Rule;

/// The rule as the user laid it out, without its comments. Of its attributes, only `spaced` changes what it matches.
pub fn rule_text(rule: &Rule) -> String {
    let mut pieces: Vec<Piece> = Vec::new();
    split(rule.visibility.clone(), &mut pieces);
    split(rule.source.stream(), &mut pieces);
    // Tokens that another macro put together come from all over the file, and have no layout.
    let is_in_order = pieces.windows(2).all(|pair| pair[0].end <= pair[1].start && pair[0].start < pair[0].end);
    let text = if is_in_order { lay_out(&pieces) } else { rule.source.line() };
    match &rule.attributes.spaced {
        Some(spaced) => format!("#[{}]\n{text}", spaced.source.line()),
        None => text,
    }
}

/// A token or a bracket, and its place in the file.
struct Piece {
    text: String,
    start: LineColumn,
    end: LineColumn,
}

fn split(tokens: TokenStream, pieces: &mut Vec<Piece>) {
    let piece = |text: &str, span: Span| Piece { text: text.to_string(), start: span.start(), end: span.end() };
    for token in tokens {
        if let TokenTree::Group(group) = &token {
            let brackets = match group.delimiter() {
                Delimiter::Parenthesis => Some(("(", ")")),
                Delimiter::Brace => Some(("{", "}")),
                Delimiter::Bracket => Some(("[", "]")),
                Delimiter::None => None,
            };
            pieces.extend(brackets.map(|(open, _)| piece(open, group.span_open())));
            split(group.stream(), pieces);
            pieces.extend(brackets.map(|(_, close)| piece(close, group.span_close())));
        } else if let Some(quote) = pieces.last_mut().filter(|last| last.text == "'") {
            // The two tokens of a lifetime share a span.
            quote.text.push_str(&token.to_string());
            quote.end = token.span().end();
        } else {
            pieces.push(piece(&token.to_string(), token.span()));
        }
    }
}

fn lay_out(pieces: &[Piece]) -> String {
    let margin = pieces.iter().map(|piece| piece.start.column).min().unwrap_or(0);
    let mut text = String::new();
    let mut last_end: Option<LineColumn> = None;
    for piece in pieces {
        let blanks = match last_end {
            None => 0,
            Some(end) if end.line == piece.start.line => piece.start.column - end.column,
            Some(_) => {
                text.push('\n');
                piece.start.column - margin
            }
        };
        text.push_str(&" ".repeat(blanks));
        text.push_str(&piece.text);
        last_end = Some(piece.end);
    }
    text
}

#[cfg(test)]
mod tests {
    use proc_macro2::Group;

    use crate::diagnostic::Report;
    use crate::tree::Grammar;

    #[test]
    fn a_rule_keeps_its_layout_and_loses_its_comments() {
        let source = "{
            /// Docs.
            #[spaced]
            pub word -> &'input str = ( <'a'>   { x } // One.
                // Two.
                / <'b'>
            );
        }";
        let tokens: Group = syn::parse_str(source).unwrap();
        let grammar: Grammar =
            crate::syntax::parse(&tokens, &crate::syntax::Configuration::default(), &mut Report::default());
        let expected = "#[spaced]\npub word -> &'input str = ( <'a'>   { x }\n    / <'b'>\n);";
        assert_eq!(super::rule_text(&grammar.rules[0]), expected);
    }
}
