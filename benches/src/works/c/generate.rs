//! Seeded C in an everyday style: indented, commented, and with brackets at most three deep in an expression.

use fastrand::Rng;

use crate::inputs::{fill_to, join, prose, word};

const NAMES: &str = "i j n p len size count index result buffer node next entry flags state value offset \
    interval format default_size done table context";
const FUNCTIONS: &str = "memcpy strlen printf free grow_buffer find_entry hash_bytes report_error list_append";

/// Makes a file of at least `bytes`, which ends in a function.
pub fn file(rng: &mut Rng, bytes: usize) -> String {
    let items: String = fill_to(bytes, "\n\n", || item(rng));
    format!("#include <stdio.h>\n\n{items}\n\n{}\n", function(rng))
}

/// Makes at least `bytes` of the inside of one function.
pub fn body(rng: &mut Rng, bytes: usize) -> String {
    fill_to(bytes, "\n", || statements(rng, 1))
}

/// Makes a file of at least `bytes` that is all calls with short arguments. It takes many steps for each byte, as
/// every argument passes through every level of precedence.
pub fn dense(rng: &mut Rng, bytes: usize) -> String {
    let call = |rng: &mut Rng| {
        let arguments: String = join(rng.usize(2..5), ", ", || word(rng, "a b i n 0 1").to_owned());
        format!("    {}({arguments});", word(rng, "put add emit"))
    };
    fill_to(bytes, "\n", || format!("void step(void) {{\n{}\n}}", join(20, "\n", || call(rng))))
}

fn item(rng: &mut Rng) -> String {
    match rng.u8(..16) {
        0 => format!("#define MAX_{} {}", name(rng).to_uppercase(), rng.u16(..)),
        1 | 2 => {
            let members: String = join(rng.usize(2..8), "\n", || format!("    {};", typed_name(rng)));
            format!("typedef struct {0} {{\n{members}\n}} {0}_t;", name(rng))
        }
        3 => format!("enum {} {{ {} }};", name(rng), join(rng.usize(2..6), ", ", || name(rng).to_uppercase())),
        4 => format!("static const int {}[] = {{ {} }};", name(rng), join(rng.usize(2..16), ", ", || constant(rng))),
        5 => format!("extern {};", signature(rng)),
        6 => format!("typedef int (*{}_t)({});", name(rng), typed_name(rng)),
        _ => function(rng),
    }
}

fn function(rng: &mut Rng) -> String {
    let (comment, signature): (String, String) = (prose(rng, 10), signature(rng));
    format!("/* {comment} */\nstatic {signature}\n{{\n{}\n    return {};\n}}", statements(rng, 1), expression(rng, 0))
}

fn signature(rng: &mut Rng) -> String {
    format!("{}{}({})", type_name(rng), word(rng, FUNCTIONS), join(rng.usize(1..4), ", ", || typed_name(rng)))
}

fn name(rng: &mut Rng) -> &'static str {
    word(rng, NAMES)
}

fn type_name(rng: &mut Rng) -> &'static str {
    const TYPES: [&str; 10] = [
        "int ",
        "int ",
        "size_t ",
        "unsigned long ",
        "double ",
        "uint32_t ",
        "const char *",
        "void *",
        "struct node *",
        "entry_t *",
    ];
    TYPES[rng.usize(..TYPES.len())]
}

fn typed_name(rng: &mut Rng) -> String {
    format!("{}{}", type_name(rng), name(rng))
}

fn statements(rng: &mut Rng, depth: usize) -> String {
    let indent: String = "    ".repeat(depth);
    join(rng.usize(1..=9 / depth), "\n", || format!("{indent}{}", statement(rng, depth)))
}

fn statement(rng: &mut Rng, depth: usize) -> String {
    let indent: String = "    ".repeat(depth);
    let block = |rng: &mut Rng| format!("{{\n{}\n{indent}}}", statements(rng, depth + 1));
    match rng.u8(..if depth < 4 { 26 } else { 18 }) {
        0..4 => format!("{} = {};", typed_name(rng), expression(rng, 0)),
        4..9 => format!("{} {} {};", variable(rng), word(rng, "= = = = += -= |="), expression(rng, 0)),
        9..13 => format!("{};", call(rng, 0)),
        13 => format!("{}{};", variable(rng), word(rng, "++ --")),
        14 => format!("char {}[{}]; // {}", name(rng), rng.u8(1..), prose(rng, 6)),
        15 => format!("/* {} */", prose(rng, 8)),
        16 => format!("if (!{}) goto done;", variable(rng)),
        17 => format!("if ({}) return {};", condition(rng), constant(rng)),
        18..21 => format!("if ({}) {}", condition(rng), block(rng)),
        21 => format!("if ({}) {} else {}", condition(rng), block(rng), block(rng)),
        22 => format!("for (int i = 0; i < {}; i++) {}", variable(rng), block(rng)),
        23 => format!("while ({}) {}", condition(rng), block(rng)),
        24 => format!("do {} while ({});", block(rng), condition(rng)),
        _ => {
            let case = || format!("{indent}case {}:\n{indent}    {};\n{indent}    break;", constant(rng), call(rng, 0));
            let cases: String = join(3, "\n", case);
            format!("switch ({}) {{\n{cases}\n{indent}default:\n{indent}    break;\n{indent}}}", variable(rng))
        }
    }
}

fn condition(rng: &mut Rng) -> String {
    let (count, separator): (usize, &str) = (rng.usize(1..3), if rng.bool() { " && " } else { " || " });
    join(count, separator, || format!("{} {} {}", variable(rng), word(rng, "== != < <= > >="), expression(rng, 1)))
}

fn variable(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0..6 => name(rng).to_owned(),
        6..9 => format!("{}{}{}", name(rng), word(rng, "-> -> ."), name(rng)),
        _ => format!("{}[{}]", name(rng), name(rng)),
    }
}

fn constant(rng: &mut Rng) -> String {
    word(rng, r"0 0 1 1 2 16 255 4096 0x7fu 1UL 'a' '\n'").to_owned()
}

fn call(rng: &mut Rng, depth: usize) -> String {
    format!("{}({})", word(rng, FUNCTIONS), join(rng.usize(1..4), ", ", || expression(rng, depth + 1)))
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    let inner = |rng: &mut Rng| expression(rng, depth + 1);
    match rng.u8(..if depth < 2 { 28 } else { 15 }) {
        0..8 => variable(rng),
        8..11 => constant(rng),
        11 => word(rng, "0.5 1e-6 2.0f NULL").to_owned(),
        12 => format!("\"{}{}\"", prose(rng, 3), if rng.bool() { "\\n" } else { "" }),
        13 => format!("{}{}", word(rng, "& * - ! ~"), variable(rng)),
        14 => format!("sizeof({})", type_name(rng).trim_end()),
        15..20 => format!("{} {} {}", inner(rng), word(rng, "+ + - * / % << >> & | ^"), inner(rng)),
        20..24 => call(rng, depth),
        24 | 25 => format!("({} {} {}) * {}", inner(rng), word(rng, "+ - &"), inner(rng), variable(rng)),
        26 => format!("({}){}", type_name(rng).trim_end(), variable(rng)),
        _ => format!("{} ? {} : {}", variable(rng), inner(rng), inner(rng)),
    }
}
