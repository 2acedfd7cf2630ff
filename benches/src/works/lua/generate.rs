//! A seeded Lua program in an everyday style: indented, commented, and mostly short expressions.

use fastrand::Rng;

use crate::inputs::{fill, join, prose, word};

const NAMES: &str = "i k v n s t self value result index name options count list item first format table string \
    input node line err defaults length ending is_open";

pub fn program(rng: &mut Rng) -> String {
    fill("\n\n", || {
        let (comment, name, parameters) = (prose(rng, 9), name(rng), names(rng));
        format!("--- {comment}\nfunction M.{name}({parameters})\n{}\nend", block(rng, 1))
    })
}

fn name(rng: &mut Rng) -> &'static str {
    word(rng, NAMES)
}

fn names(rng: &mut Rng) -> String {
    join(rng.usize(1..4), ", ", || name(rng).to_owned())
}

fn block(rng: &mut Rng, depth: usize) -> String {
    let indent: String = "    ".repeat(depth);
    let statements: String = join(rng.usize(1..=8 / depth), "\n", || format!("{indent}{}", statement(rng, depth)));
    if rng.u8(..3) == 0 { format!("{statements}\n{indent}return {}", expression(rng, 0)) } else { statements }
}

fn statement(rng: &mut Rng, depth: usize) -> String {
    let body = |rng: &mut Rng| format!("\n{}\n{}", block(rng, depth + 1), "    ".repeat(depth));
    match rng.u8(..if depth < 4 { 20 } else { 14 }) {
        0..4 => format!("local {} = {}", name(rng), expression(rng, 0)),
        4..8 => format!("{} = {}", variable(rng), expression(rng, 0)),
        8..12 => call(rng, 0),
        12..14 => format!("-- {}", prose(rng, 7)),
        14..16 => format!("if {} then{}end", expression(rng, 0), body(rng)),
        16 => format!("if {} then{}else{}end", expression(rng, 0), body(rng), body(rng)),
        17 => format!("for {} in pairs({}) do{}end", names(rng), variable(rng), body(rng)),
        18 => format!("for i = 1, #{} do{}end", name(rng), body(rng)),
        _ => format!("local {} = function({}){}end", name(rng), names(rng), body(rng)),
    }
}

fn variable(rng: &mut Rng) -> String {
    match rng.u8(..8) {
        0..5 => name(rng).to_owned(),
        5..7 => format!("{}.{}", name(rng), name(rng)),
        _ => format!("{}[{}]", name(rng), name(rng)),
    }
}

fn call(rng: &mut Rng, depth: usize) -> String {
    let callee: String = if rng.u8(..4) == 0 { format!("{}:{}", name(rng), name(rng)) } else { variable(rng) };
    format!("{callee}({})", join(rng.usize(..4), ", ", || expression(rng, depth + 1)))
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    let inner = |rng: &mut Rng| expression(rng, depth + 1);
    match rng.u8(..if depth < 2 { 24 } else { 12 }) {
        0..7 => variable(rng),
        7..9 => word(rng, "0 1 2 10 255 0.5 1e6 0xFF").to_owned(),
        9..11 => format!("\"{}{}\"", prose(rng, 2), if rng.u8(..8) == 0 { "\\n" } else { "" }),
        11 => word(rng, "nil true false").to_owned(),
        12..17 => format!("{} {} {}", inner(rng), word(rng, "== ~= < >= and or .. + - * / %"), inner(rng)),
        17..21 => call(rng, depth),
        21 => format!("not {}", variable(rng)),
        22 => format!("({})", inner(rng)),
        _ => format!("{{ {} }}", join(rng.usize(..4), ", ", || format!("{} = {}", name(rng), inner(rng)))),
    }
}
