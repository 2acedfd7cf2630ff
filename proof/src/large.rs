//! Grammars that are too long to write out, each as a module for tests/large.rs.

use std::fmt::{self, Write};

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

/// The name of a rule, and one of its levels, where `INNER` is the next. Each reads `<` and `>`, and adds 1.
const NESTS: [(&str, &str); 6] = [
    ("looped", "'<' (INNER)*:all '>' { all.into_iter().sum::<usize>() + 1 }"),
    ("chosen", "'<' (INNER / 'x' { 0 })?:n '>' { n.unwrap_or(0) + 1 }"),
    ("plain", "'<' (INNER):n '>' { n + 1 }"),
    ("committed", "'<' ~ (INNER):n '>' { n + 1 }"),
    ("tested", "'<' (INNER):n &{ n < 1000 } '>' { n + 1 }"),
    ("tried", "'<' (INNER):n '>' {? n.checked_add(1).ok_or(\"too deep\") }"),
];

pub fn modules() -> Result<String, fmt::Error> {
    let mut text: String = String::new();
    for write in [chains, chain_of_grammars, many_bindings, nests, nests_in_environments, nests_around_a_pattern] {
        write(&mut text)?;
    }
    Ok(text)
}

fn chains(text: &mut String) -> fmt::Result {
    for (name, length, params, body) in CHAINS {
        writeln!(text, "mod {name} {{ peg_core::grammar! {{ #![allow(unused_rule)]")?;
        for number in 0..length {
            writeln!(text, "pub r{number}{params} -> usize = {};", body.replace("NEXT", &format!("r{}", number + 1)))?;
        }
        writeln!(text, "r{length}{params} -> usize = '.' {{ 0 }}; list<T>(item -> T) -> Vec<T> = item ++ ','; }} }}")?;
    }
    Ok(())
}

/// None of these is deep by itself.
fn chain_of_grammars(text: &mut String) -> fmt::Result {
    for part in 0..PARTS {
        writeln!(text, "mod part{part} {{ peg_core::grammar! {{ use super::part{}::r0 as r{SHORT};", part + 1)?;
        for number in 0..SHORT {
            writeln!(text, "pub r{number} -> usize = 'a' r{}:n {{ n + 1 }};", number + 1)?;
        }
        writeln!(text, "}} }}")?;
    }
    writeln!(text, "mod part{PARTS} {{ peg_core::grammar! {{ pub r0 -> usize = '.' {{ 0 }}; }} }}")
}

fn many_bindings(text: &mut String) -> fmt::Result {
    let each =
        |part: &str| (0..LONG).map(|number| part.replace('N', &number.to_string())).collect::<Vec<String>>().join(" ");
    let (starts, updates, sum): (String, String, String) =
        (each("{ 0_usize }:nN"), each("'a' { nN + 1 }:nN"), each("nN,"));
    writeln!(
        text,
        "mod wide {{ peg_core::grammar! {{ pub counted -> usize = {starts} ({updates} '.')* 'a'* {{ [{sum}].iter().sum() }}; }} }}"
    )
}

fn nest(level: &str, depth: usize, innermost: &str) -> String {
    (0..depth).fold(innermost.to_string(), |inner, _| level.replace("INNER", &inner))
}

fn nests(text: &mut String) -> fmt::Result {
    writeln!(text, "mod nested {{ peg_core::grammar! {{")?;
    for (name, level) in NESTS {
        writeln!(text, "pub {name} -> usize = {};", nest(level, DEPTH, "'.' { 0_usize }"))?;
    }
    writeln!(text, "}} }}")
}

/// What lies deep is boxed, for a lifetime that is neither the input's nor the environment's.
fn nests_in_environments(text: &mut String) -> fmt::Result {
    let level: &str = "'<' (INNER / recover('x' { 0 }, '?' { 0 }))?:n '>' { n.unwrap_or(0) + 1 }";
    let body: String = nest(level, DEPTH / 2, "'.' { 0 }");
    for (name, item) in [("borrowing", "type Env = Option<&'env u8>;"), ("open", "pub twice(item) -> () = item item;")]
    {
        writeln!(
            text,
            "mod {name} {{ peg_core::grammar! {{ #![allow(unused_rule)] {item} pub deep -> usize = {body}; }} }}"
        )?;
    }
    Ok(())
}

/// No rule is too deep by itself, but each puts its loops around the pattern that it passes on.
fn nests_around_a_pattern(text: &mut String) -> fmt::Result {
    const RULES: usize = 4;
    let loops = |innermost: &str| nest(NESTS[0].1, DEPTH / (RULES + 1), innermost);
    writeln!(text, "mod around {{ peg_core::grammar! {{ pub deep -> usize = r0({});", loops("'.' { 0_usize }"))?;
    for number in 0..RULES - 1 {
        writeln!(text, "r{number}(item -> usize) -> usize = r{}({});", number + 1, loops("item"))?;
    }
    writeln!(text, "r{}(item -> usize) -> usize = {}; }} }}", RULES - 1, loops("item"))
}
