//! Grammars that are too long to write out, each as a module for tests/large.rs.

use std::fmt::Write;

/// More links than the compiler's recursion limit.
const LONG: usize = 150;
const DEPTH: usize = 40;
/// A long chain is also split into so many grammars, of so many rules.
const PARTS: usize = 10;
const SHORT: usize = LONG / PARTS;

/// The name, the rules, and the header and the body of each, where `NEXT` is the next rule. The last yields 0.
const CHAINS: [(&str, usize, &str, &str); 11] = [
    ("bound", 1000, "", "'a' NEXT:n { n + 1 }"),
    ("unread", LONG, "", "'a' NEXT { 1 }"),
    ("tested", LONG, "", "'a' NEXT:n &{ n < 1000 } { n + 1 } / 'b' { 0 }"),
    ("peeked", LONG, "", "'a' &NEXT <NEXT> { 1 }"),
    ("looped", LONG, "", "'a' { 1 }:n (NEXT:m { n + m }:n)* $n / '(' r0:n ')' $n"),
    ("valued", LONG, "(word: &str)", "'a' NEXT(word):n { n + word.len() }"),
    ("patterned", LONG, "(item -> char)", "item NEXT(item):n { n + 1 }"),
    ("wrapped", LONG, "(item -> char)", "item NEXT('x'? item):n { n + 1 }"),
    ("generic", LONG, "<T>(item -> T)", "item NEXT(item):n { n + 1 }"),
    ("constant", LONG, "<const STEP: usize>", "'a' NEXT::<STEP>:n { n + STEP }"),
    ("argued", LONG, "", "'a' list(NEXT):all { all[0] + 1 }"),
];

pub fn modules() -> Result<String, std::fmt::Error> {
    let mut text: String = String::new();
    for (name, length, params, body) in CHAINS {
        writeln!(text, "mod {name} {{ peg_core::grammar! {{ #![allow(unused_rule)]")?;
        for number in 0..length {
            writeln!(text, "pub r{number}{params} -> usize = {};", body.replace("NEXT", &format!("r{}", number + 1)))?;
        }
        writeln!(text, "r{length}{params} -> usize = '.' {{ 0 }}; list<T>(item -> T) -> Vec<T> = item ++ ','; }} }}")?;
    }
    // None of these is deep by itself.
    for part in 0..PARTS {
        writeln!(text, "mod part{part} {{ peg_core::grammar! {{ use super::part{}::r0 as r{SHORT};", part + 1)?;
        for number in 0..SHORT {
            writeln!(text, "pub r{number} -> usize = 'a' r{}:n {{ n + 1 }};", number + 1)?;
        }
        writeln!(text, "}} }}")?;
    }
    writeln!(text, "mod part{PARTS} {{ peg_core::grammar! {{ pub r0 -> usize = '.' {{ 0 }}; }} }}")?;
    let each =
        |part: &str| (0..LONG).map(|number| part.replace('N', &number.to_string())).collect::<Vec<String>>().join(" ");
    let (starts, updates, sum): (String, String, String) =
        (each("{ 0_usize }:nN"), each("'a' { nN + 1 }:nN"), each("nN,"));
    writeln!(
        text,
        "mod wide {{ peg_core::grammar! {{ pub counted -> usize = {starts} ({updates} '.')* 'a'* {{ [{sum}].iter().sum() }}; }} }}"
    )?;
    let looped = |inner: String, _| format!("'<' ({inner})*:all '>' {{ all.into_iter().sum::<usize>() + 1 }}");
    let chosen = |inner: String, _| format!("'<' ({inner} / 'x' {{ 0 }})?:n '>' {{ n.unwrap_or(0) + 1 }}");
    let [looped, chosen]: [String; 2] =
        [(0..DEPTH).fold("'.' { 0 }".into(), looped), (0..DEPTH).fold("'.' { 0 }".into(), chosen)];
    writeln!(
        text,
        "mod nested {{ peg_core::grammar! {{ pub looped -> usize = {looped}; pub chosen -> usize = {chosen}; }} }}"
    )?;
    // What lies deep is boxed, for a lifetime that is neither the input's nor the environment's.
    let level =
        |inner: String, _| format!("'<' ({inner} / recover('x' {{ 0 }}, '?' {{ 0 }}))?:n '>' {{ n.unwrap_or(0) + 1 }}");
    let body: String = (0..DEPTH / 2).fold("'.' { 0 }".into(), level);
    for (name, item) in [("borrowing", "type Env = Option<&'env u8>;"), ("open", "pub twice(item) -> () = item item;")]
    {
        writeln!(
            text,
            "mod {name} {{ peg_core::grammar! {{ #![allow(unused_rule)] {item} pub deep -> usize = {body}; }} }}"
        )?;
    }
    Ok(text)
}
