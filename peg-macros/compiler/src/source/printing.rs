//! Tokens as one line of text that Rust reads as the same tokens.

use proc_macro2::{Delimiter, Group, Literal, Spacing, TokenTree};

use super::{fragments, is_shallow};

/// Keeps the user's gaps, and leaves out comments.
pub(super) fn line(tokens: &[TokenTree]) -> String {
    let mut text = String::new();
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && !touches(&tokens[index - 1], token) {
            text.push(' ');
        }
        text.push_str(&match token {
            TokenTree::Group(inner) => group(inner),
            TokenTree::Literal(inner) => literal(inner),
            TokenTree::Ident(_) | TokenTree::Punct(_) => token.to_string(),
        });
    }
    text
}

fn touches(left: &TokenTree, right: &TokenTree) -> bool {
    // The parts of a lifetime share a span, and so may those of an operator that a macro made.
    let is_one_token = matches!(left, TokenTree::Punct(sign)
        if sign.spacing() == Spacing::Joint && (sign.as_char() == '\'' || matches!(right, TokenTree::Punct(_))));
    let (left, right) = (left.span(), right.span());
    is_one_token || (left.end() == right.start() && right.start() != right.end())
}

fn group(group: &Group) -> String {
    let printed = group.to_string();
    // A group that another macro made has the source of that macro's definition, or of its call.
    let squeezed = |text: &str| text.chars().filter(|character| !character.is_whitespace()).collect::<String>();
    let is_faithful = |source: &String| {
        group.delimiter() != Delimiter::None && !source.contains('\n') && squeezed(source) == squeezed(&printed)
    };
    if let Some(source) = group.span().source_text().filter(is_faithful) {
        return source;
    } else if !is_shallow(&group.stream()) {
        return printed;
    }
    let inside = line(&fragments::flatten(group.stream()));
    match group.delimiter() {
        // Only a fragment that its neighbours could split still has its group.
        Delimiter::Parenthesis | Delimiter::None => format!("({inside})"),
        Delimiter::Bracket => format!("[{inside}]"),
        Delimiter::Brace if inside.is_empty() => "{}".to_string(),
        Delimiter::Brace => format!("{{ {inside} }}"),
    }
}

/// A string of several lines gets escapes for their ends.
fn literal(literal: &Literal) -> String {
    let written = literal.to_string();
    match written.contains('\n').then(|| syn::Lit::new(literal.clone())) {
        Some(syn::Lit::Str(text)) => format!("{}{}", Literal::string(&text.value()), text.suffix()),
        Some(syn::Lit::ByteStr(bytes)) => format!("{}{}", Literal::byte_string(&bytes.value()), bytes.suffix()),
        _ => written,
    }
}

#[cfg(test)]
mod tests {
    use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
    use quote::quote;

    use crate::source::Source;

    fn line(tokens: TokenStream) -> String {
        Source::new(tokens, Span::call_site()).line()
    }

    #[test]
    fn written_code_is_shown_as_it_is_written() {
        for code in ["&'input str", "Vec<Vec<&'a mut T>>", "a::b::<u8>(-1, 0..=9)", "fn(u8) -> u8", r##"m!(r#"a"b"#)"##]
        {
            assert_eq!(line(code.parse().unwrap()), code);
        }
    }

    #[test]
    fn several_lines_become_one_with_the_same_meaning() {
        let code = "{\n    f(\"a\\\n    b\", // Why.\n      r\"c\n d\")\n}";
        assert_eq!(line(code.parse().unwrap()), r#"{ f("ab", "c\n d") }"#);
    }

    #[test]
    fn tokens_without_places_keep_their_lifetimes_and_operators() {
        assert_eq!(line(quote!(&'a T -> a::b ..= 'x: loop {})), "& 'a T -> a :: b ..= 'x : loop {}");
    }

    #[test]
    fn a_fragment_keeps_its_grouping() {
        let sum: TokenTree = Group::new(Delimiter::None, "1 + 2".parse().unwrap()).into();
        assert_eq!(line(quote!({ n * #sum })), "{ n * (1 + 2) }");
        assert_eq!(line(quote!({ f(#sum) })), "{ f (1 + 2) }");
    }
}
