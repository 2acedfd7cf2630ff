//! The macro never panics or hangs, whatever tokens it is given.
//!
//! ```sh
//! cargo +nightly fuzz run -O -a -s none front_end -- -max_total_time=300 -timeout=10 -len_control=0 -max_len=120
//! SHOW_GRAMMAR=1 cargo +nightly fuzz run -O -a -s none front_end ARTIFACT   # prints the grammar at fault
//! ```

#![no_main]

use proc_macro2::TokenStream;

/// The pieces of the notation, between blanks. A `·` stands for a blank inside one.
const VOCABULARY: &str = r#"( ) [ ] { } ( ) ; ; ; = = / / | : , . * + ? ** ++ ^ & ! ~ < > @ $ $# $< # - -> :: .. ..= _ __
    r0 r1 r2 p0 p1 v0 v1 v2 :v0 :v1 $v0 ;r0= ;r1= ;r2(p0)= ;_= ;r3(v0:u8)->u8= ;r4<T>(p0->T)->Vec<T>= r2( r3( r4::<u8>(
    a z A 0 9 1 3 0x1F 1.5 1e3 18446744073709551615 99999999999999999999 r#type self Self crate super é
    'a' 'z' 'é' '\u{10FFFF}' '\u{D7FF}' '\0' "" "ab" "é" "a"i 'a'i "ß"i b'\xff' b"ab" b"" r"a" c"a" "{v0}" 1u8 'input 'a
    pub pub(crate) use as type if Input Env str [u8] [Value] Stream<u8> u8 () &'input·str env *env return Ok(v0)
    eof position spanned( memo( recover( fail("no") fail( precedence( precedence(r1,v0,v1){ left right nonassoc prefix postfix
    #[ #![ #[quiet] #[blank] #[expected("x")] #[spaced] #![spaced(word=r1)] #[allow(empty_loop)] #[cfg(test)] #[doc="x"] allow expected
    {? &{ !{ {v0} {?v0} ^(v0) ^(2..=4) [a-z] [^ [v0·if·v0] [Some(v0)] ;type·Input=[u8]; ;type·Input=[Value]; ;type·Env=u8;
    ;type·Input=Stream<u8>; ;use·m::r1; ;use·m::r2(p0); ;use·m::{r1,r2(p0)·as·r5};"#;

/// Now and then joins two pieces, since the notation tells some that touch from some that do not.
fn spell(picks: &[u8]) -> String {
    let words: Vec<&str> = VOCABULARY.split_whitespace().collect();
    let word = |(index, pick): (usize, &u8)| {
        let gap: &str = if index % 4 == 3 && pick % 4 == 0 { "" } else { " " };
        words[usize::from(*pick) % words.len()].replace('·', " ") + gap
    };
    picks.iter().enumerate().map(word).collect()
}

/// A well-formed grammar, with some of its words replaced.
fn damaged(seed: u16, edits: &[u8]) -> String {
    let mut words: Vec<String> = peg_core_proof::source(seed.into()).split(' ').map(String::from).collect();
    for &[place, removed, pick] in edits.as_chunks().0 {
        let start: usize = usize::from(place) * words.len() / 256;
        words.splice(start..words.len().min(start + usize::from(removed % 3)), [spell(&[pick])]);
    }
    words.join(" ")
}

/// Drops stray closing brackets and adds missing ones, so that most texts are token streams.
fn balanced(text: &str) -> String {
    let mut awaited: Vec<char> = Vec::new();
    let keeps = |character: &char| {
        awaited.extend("([{".find(*character).map(|kind| [')', ']', '}'][kind]));
        !")]}".contains(*character) || awaited.pop_if(|closer| closer == character).is_some()
    };
    let kept: String = text.chars().filter(keeps).collect();
    kept.chars().chain(awaited.into_iter().rev()).collect()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text: String = match data {
        [0..64, text @ ..] => String::from_utf8_lossy(text).into_owned(),
        [64..128, low, high, edits @ ..] => damaged(u16::from_le_bytes([*low, *high]), edits),
        [_, picks @ ..] => format!("r0 = {}", spell(picks)),
        [] => String::new(),
    };
    if std::env::var_os("SHOW_GRAMMAR").is_some() {
        eprintln!("{}", balanced(&text));
    }
    if let Ok(tokens) = format!("peg_core {{ {} }}", balanced(&text)).parse::<TokenStream>() {
        drop(peg_core_compiler::compile(tokens));
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});
