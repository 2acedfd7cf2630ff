//! Literals, classes and dispatch tables as Rust constants.

use std::collections::BTreeMap;

use proc_macro2::{Ident, Literal as Token, TokenStream};
use quote::{format_ident, quote};

use crate::sets::{ByteSet, UnitSet};
use crate::tree::{Input, Literal};

/// The classes of a grammar, each declared once.
#[derive(Default)]
pub(super) struct Classes(BTreeMap<(UnitSet, String), Ident>);

impl Classes {
    pub(super) fn constant(&mut self, set: &UnitSet, name: String) -> Ident {
        let next: usize = self.0.len();
        self.0.entry((set.clone(), name)).or_insert_with(|| format_ident!("__CLASS_{next}")).clone()
    }

    pub(super) fn declarations(&self, input: &Input) -> TokenStream {
        let (text, constructor): (TokenStream, TokenStream) =
            if input.is_utf8() { (quote!(__peg::str), quote!(of)) } else { (quote!([__peg::u8]), quote!(of_bytes)) };
        let declare = |((set, name), constant): (&(UnitSet, String), &Ident)| {
            let (lows, highs): (Vec<Token>, Vec<Token>) =
                set.ranges().iter().map(|(low, high)| (unit(*low, input), unit(*high, input))).unzip();
            quote!(const #constant: &__peg::Class<#text> = &__peg::Class::#constructor(&[#((#lows, #highs)),*]).named(#name);)
        };
        self.0.iter().map(declare).collect()
    }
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
    let bytes: Vec<u8> = bytes(literal, input);
    if input.is_utf8() { Token::string(&String::from_utf8_lossy(&bytes)) } else { Token::byte_string(&bytes) }
}

/// For each byte, a bit for each of up to eight alternatives that is worth trying on it.
pub(super) fn dispatch_table(viable: &[ByteSet]) -> Token {
    let always: u8 =
        viable.iter().enumerate().filter(|(_, set)| **set == ByteSet::ALL).map(|(index, _)| 1 << index).sum();
    let mut table: [u8; 256] = [always; 256];
    for (index, set) in viable.iter().enumerate().filter(|(_, set)| **set != ByteSet::ALL) {
        set.bytes().for_each(|byte| table[usize::from(byte)] |= 1 << index);
    }
    Token::byte_string(&table)
}
