//! A grammar compiles in a crate that forbids lints, which no `#[allow]` in the expansion could lift.
#![forbid(dead_code, deprecated, non_camel_case_types, non_snake_case, non_upper_case_globals, unsafe_code)]
#![forbid(unreachable_code, unreachable_patterns, unused_assignments, unused_braces, unused_imports, unused_labels)]
#![forbid(unused_lifetimes, unused_macros, unused_mut, unused_parens, unused_qualifications, unused_variables)]
#![forbid(elided_lifetimes_in_paths, explicit_outlives_requirements, redundant_lifetimes, single_use_lifetimes)]
#![forbid(let_underscore_drop, missing_debug_implementations, trivial_casts, trivial_numeric_casts, unused_results)]

use peg_core::{Parser, Value, grammar};

grammar! {
    type Env = Vec<u32>;
    _ = (' ' / comment)*;
    comment = '#' [^ '\n']*;
    #[spaced(word = [a-z])] {
        file -> Vec<u32>  = recover(statement, [^ ';']+ ';' { 0 })*:all eof $all;
        statement -> u32  = "let" ~ name '=' sum:n ';' { env.push(n); n } / "all" list(sum):all ';' { all.iter().sum() };
        sum -> u32        = precedence(atom, a, b) { left '+' {? a.checked_add(b).ok_or("too large") }; prefix '-' { b }; };
        atom -> u32       = digits(10) / '(' sum:n ')' &{ n > 0 } $n / spanned(name):(_, span) {? Ok(span.len().try_into()?) };
        list<T>(item -> T) -> Vec<T> = '[' item ** ',':all ']' $all;
    }
    #[expected("a name")]
    name -> &str = !"let" <[c if c.is_alphabetic()] [a-z]*>;
    digits(radix: u32) -> u32 = memo(<[c if c.is_digit(radix)]+>):text {? u32::from_str_radix(text, radix) };
}

grammar! {
    tree   = '(' tree*:all ')' $<all, #LIST> / [a-z]+ $ / [0-9]+ $#:n '!'^(0..2) $n / quoted;
    quoted = ['"' '`']:quote <[a-z]*>:text literal(quote) $text;
}

grammar! {
    type Input = [Option<u8>];
    use self::some;
    first -> u8 = [None]? [_] some:n .* $n;
}

grammar! {
    type Input = [Option<u8>];
    some -> u8 = [Some(n)] { *n };
}

#[test]
fn grammars_need_no_lint_to_be_allowed() {
    assert_eq!(file().parse("let a = 1 + (2); all [abc, 4]; # end"), Ok(vec![3, 7]));
    assert_eq!(tree().parse("7!"), Ok(Value::Int(7)));
    assert_eq!(first().parse(&[Some(1), Some(2)]), Ok(2));
}
