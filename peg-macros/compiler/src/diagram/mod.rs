//! Railroad diagrams: one in each public rule's docs, and a page of them all.

#[cfg(feature = "railroad")]
mod draw;
#[cfg(feature = "railroad")]
mod layout;
#[cfg(feature = "railroad")]
mod page;
#[cfg(feature = "railroad")]
mod table;

use proc_macro2::TokenStream;
use quote::quote;

use crate::diagnostic::Report;
use crate::tree::{Grammar, Page};

/// Draws a grammar that no stage has rewritten yet, and gives the constants that `#![diagrams(…)]` asks for.
#[cfg(feature = "railroad")]
pub fn draw(grammar: &mut Grammar, _report: &mut Report) -> TokenStream {
    for id in 0..grammar.rules.len() {
        if !grammar.rules[id].visibility.is_empty() {
            // A re-export moves a rule's page, so a link from it could not be trusted.
            grammar.rules[id].attributes.diagram = Some(draw::svg(grammar, &grammar.rules[id], draw::Links::None));
        }
    }
    grammar.pages.iter().map(|wanted| constant(wanted, &page::html(grammar))).collect()
}

/// Reports each `#![diagrams(…)]`. Its constant is still declared, so that its uses add no errors.
#[cfg(not(feature = "railroad"))]
pub fn draw(grammar: &mut Grammar, report: &mut Report) -> TokenStream {
    for page in &grammar.pages {
        report.error(
            page.name.span(),
            "`#![diagrams(…)]` needs the `railroad` feature of peg-core\nhelp: add `features = [\"railroad\"]` to that dependency in Cargo.toml",
        );
    }
    grammar.pages.iter().map(|wanted| constant(wanted, "")).collect()
}

fn constant(Page { visibility, name }: &Page, html: &str) -> TokenStream {
    quote! {
        /// An HTML page with a railroad diagram of each rule of the grammar.
        #visibility const #name: &::core::primitive::str = #html;
    }
}

#[cfg(test)]
mod tests {
    fn expand(grammar: &str) -> String {
        crate::compile::compile(format!("peg_core {{ {grammar} }}").parse().unwrap()).to_string()
    }

    #[test]
    fn diagrams_are_drawn_only_with_the_feature() {
        let is_on = cfg!(feature = "railroad");
        assert_eq!(expand("pub a = 'a';").contains("<div><svg"), is_on);
        assert!(!expand("a = 'a';").contains("<svg"));
        assert_eq!(expand("#![diagrams(pub PAGE)] a = 'a';").contains("needs the `railroad` feature"), !is_on);
    }

    #[test]
    #[cfg(feature = "railroad")]
    fn deep_nesting_can_be_drawn() {
        let source = format!("{{ pub a = {}'a'{}; }}", "(".repeat(24), " 'b' / 'c')+".repeat(24));
        let checked =
            crate::compile::analyse(&syn::parse_str(&source).unwrap(), &crate::syntax::Configuration::default())
                .unwrap();
        let svg = checked.grammar.rules[0].attributes.diagram.as_ref().unwrap();
        assert_eq!(svg.matches("<text").count(), 49);
    }

    #[test]
    fn a_malformed_attribute_is_told_the_form() {
        for attribute in
            ["#[diagrams(A)]", "#![diagrams]", "#![diagrams(pub)]", "#![diagrams(A, B)]", "#![diagrams(fn)]"]
        {
            assert!(expand(&format!("{attribute} a = 'a';")).contains("#![diagrams(pub NAME)]"), "{attribute}");
        }
    }
}
