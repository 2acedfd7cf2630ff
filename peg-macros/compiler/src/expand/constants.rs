//! Literals, classes and dispatch tables as Rust constants.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal as Token, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::sets::{ByteSet, UnitSet};
use crate::tree::{Input, Literal};

/// What the rules of a grammar share.
#[derive(Default)]
pub(super) struct Constants {
    /// Each is declared once.
    classes: BTreeMap<(UnitSet, String), Ident>,
    /// By the text of the type that each stands for.
    type_names: BTreeMap<String, (Ident, TokenStream)>,
    sites: usize,
    warnings: Vec<TokenStream>,
}

impl Constants {
    /// A key that no other place in any grammar has.
    pub(super) fn site(&mut self) -> TokenStream {
        let index = self.sites;
        self.sites += 1;
        quote!(__peg::Key::of(&__SITES[#index]))
    }

    /// A type without generics that stands for the `written` one.
    pub(super) fn type_name(&mut self, written: &TokenStream) -> Ident {
        let next = self.type_names.len();
        let declare = || (format_ident!("__Type{next}"), written.clone());
        self.type_names.entry(written.to_string()).or_insert_with(declare).0.clone()
    }

    pub(super) fn type_names(&self) -> impl Iterator<Item = &(Ident, TokenStream)> {
        self.type_names.values()
    }

    pub(super) fn class(&mut self, set: &UnitSet, name: String) -> Ident {
        let next = self.classes.len();
        self.classes.entry((set.clone(), name)).or_insert_with(|| format_ident!("__CLASS_{next}")).clone()
    }

    /// A module whose trait `Warning` gives any `Type` a deprecated `method`. A method of the type's own comes first.
    pub(super) fn warning(&mut self, method: &str, note: &str) -> Ident {
        let (module, method) = (format_ident!("fold{}", self.warnings.len()), format_ident!("{method}"));
        self.warnings.push(quote! {
            mod #module {
                pub(super) trait Warning {
                    #[deprecated(note = #note)]
                    fn #method(&self) {}
                }
                impl<T> Warning for &T {}
            }
        });
        module
    }

    /// A module whose traits give `method` to a pair of a `Type` and an `Inquiry`.
    ///
    /// If both are of one type, it is deprecated and gives the `Type` of `()`, which gets no warning. Otherwise it gives the first.
    pub(super) fn refusal(&mut self, private: &TokenStream, method: &str, note: &str) -> Ident {
        let (module, method) = (format_ident!("fold{}", self.warnings.len()), format_ident!("{method}"));
        self.warnings.push(quote! {
            #[allow(dead_code)]
            mod #module {
                use #private::{Inquiry, Type};
                pub(super) trait Same {
                    #[deprecated(note = #note)]
                    fn #method(&self) -> Type<()> { Type::NEW }
                }
                impl<T> Same for (Type<T>, Inquiry<T>) {}
                pub(super) trait Other<V> {
                    fn #method(&self) -> Type<V> { Type::NEW }
                }
                impl<V, T> Other<V> for &(Type<V>, T) {}
            }
        });
        module
    }

    pub(super) fn declarations(&self, input: &Input) -> TokenStream {
        let (text, constructor) = (text_type(input), if input.is_utf8() { quote!(of) } else { quote!(of_bytes) });
        let declare = |((set, name), constant): (&(UnitSet, String), &Ident)| {
            let (lows, highs): (Vec<Token>, Vec<Token>) =
                set.ranges().iter().map(|(low, high)| (unit(*low, input), unit(*high, input))).unzip();
            quote!(const #constant: &__peg::Class<#text> = &__peg::Class::#constructor(&[#((#lows, #highs)),*]).named(#name);)
        };
        let (classes, sites, warnings) = (self.classes.iter().map(declare), self.sites, &self.warnings);
        quote! {
            #(#classes)*
            #(#warnings)*
            static __SITES: [__peg::u8; #sites] = [0; #sites];
        }
    }
}

pub(super) fn text_type(input: &Input) -> TokenStream {
    if input.is_utf8() { quote!(__peg::str) } else { quote!([__peg::u8]) }
}

pub(super) fn unit(unit: u32, input: &Input) -> Token {
    if input.is_utf8() {
        Token::character(char::from_u32(unit).unwrap_or_default())
    } else {
        Token::byte_character(u8::try_from(unit).unwrap_or_default())
    }
}

pub(super) fn bytes(literal: &Literal, input: &Input) -> Vec<u8> {
    if input.is_utf8() {
        literal.units.iter().copied().filter_map(char::from_u32).collect::<String>().into_bytes()
    } else {
        literal.units.iter().filter_map(|unit| u8::try_from(*unit).ok()).collect()
    }
}

pub(super) fn string(literal: &Literal, input: &Input) -> Token {
    let bytes = bytes(literal, input);
    if input.is_utf8() { Token::string(&String::from_utf8_lossy(&bytes)) } else { Token::byte_string(&bytes) }
}

/// For each byte, a bit for each of up to eight alternatives that is worth trying on it.
pub(super) fn dispatch_table(viable: &[ByteSet]) -> TokenStream {
    let always: u8 =
        viable.iter().enumerate().filter(|(_, set)| **set == ByteSet::ALL).map(|(index, _)| 1 << index).sum();
    let mut table: [u8; 256] = [always; 256];
    for (index, set) in viable.iter().enumerate().filter(|(_, set)| **set != ByteSet::ALL) {
        set.bytes().for_each(|byte| table[usize::from(byte)] |= 1 << index);
    }
    Token::byte_string(&table).into_token_stream()
}
