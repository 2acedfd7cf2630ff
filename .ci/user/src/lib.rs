//! A user's crate without `std`, in which the dependency is called `pegs`. It uses every kind of form.
#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs, missing_debug_implementations, unreachable_pub, unused_qualifications, unused_results, rust_2018_idioms)]

extern crate alloc;

use alloc::vec::Vec;

pegs::grammar! {
    /// A list of anything.
    pub list<T>(item -> T) -> Vec<T> = '[' item ** ',':items ']' $items;
    /// Digits in a base.
    pub digits(radix: u32) -> u32 = <[c if c.is_digit(radix)]+>:text {? u32::from_str_radix(text, radix) };
    /// One given word.
    pub word(wanted: &str) -> () = <[a-z]+>:found &{ found == wanted };
    /// A sum.
    #[spaced(word = [a-z])]
    pub sum -> i64 = precedence(atom, a, b) {
        left '+' { a + b } / "minus" { a - b };
        prefix '-' { -b };
    };
    #[expected("a number")]
    atom -> i64 = [0-9]+ ~ $# / '(' sum:n _ ')' $n;
    /// A dynamic tree.
    pub tree = leaf:x ('.' leaf:y $<x, y, #DOT>:x '!'?)* $x;
    leaf = [a-z]+ $ / "Nil"i $#NIL / [0-9] $#:n 'x'^(n) / recover('?', fail("no")) / spanned(position);
    _ = ' '*;
}

pegs::grammar! {
    type Input = [u8];
    type Env = usize;
    /// Frames with a length, counted in `env`.
    pub frames -> Vec<&[u8]> = (.:length <.^(length)>:body { *env += 1; body })*;
}

pegs::grammar! {
    type Input = [pegs::Value];
    /// The leaves of a tree.
    pub leaves -> usize = @(leaves:a leaves:b #DOT { a + b }) / [pegs::Value::Symbol(name) if !name.is_empty()] { 1 };
}

pegs::grammar! {
    use self::{digits(radix: u32), list(item), sum};
    /// Rules of another grammar.
    pub both -> (Vec<u32>, Vec<i64>) = list(digits(16)):first sum*:second $<first, second>;
}
