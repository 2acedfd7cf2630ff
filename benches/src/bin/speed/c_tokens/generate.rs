//! C source with the mix of words, signs, comments and indentation that programs have.

use benches::inputs::{fill, join, prose, word};
use fastrand::Rng;

pub fn source(rng: &mut Rng) -> String {
    fill("\n\n", || match rng.u8(..10) {
        0 => format!("#include <{}.h>", word(rng, "stdio stdlib string errno sys/types")),
        1 => format!("#define {} {}", name(rng).to_uppercase(), literal(rng)),
        2 => {
            let fields = join(rng.usize(2..8), "\n", || format!("    {};", declaration(rng)));
            format!("typedef {} {{\n{fields}\n}} {}_t;", word(rng, "struct struct union"), name(rng))
        }
        3 => format!("enum {{ {} }};", join(rng.usize(2..6), ", ", || name(rng).to_uppercase())),
        _ => {
            let comment = join(rng.usize(1..5), "\n * ", || prose(rng, 11));
            let parameters = join(rng.usize(1..4), ", ", || declaration(rng));
            let storage = word(rng, "static static extern");
            format!("/*\n * {comment}\n */\n{storage} {}({parameters})\n{}", declaration(rng), block(rng, 0))
        }
    })
}

fn block(rng: &mut Rng, depth: usize) -> String {
    let margin = "    ".repeat(depth);
    let count = rng.usize(1..if depth == 0 { 12 } else { 5 });
    let lines = join(count, "\n", || format!("{margin}    {}", statement(rng, depth + 1)));
    format!("{{\n{lines}\n{margin}}}")
}

fn statement(rng: &mut Rng, depth: usize) -> String {
    let value = expression(rng, 0);
    match rng.u8(..if depth < 4 { 24 } else { 17 }) {
        0..3 => format!("{} = {value};", declaration(rng)),
        3..7 => format!("{} = {value};", place(rng)),
        7 | 8 => format!("{} {} {value};", place(rng), word(rng, "+= += -= *= /= &= |= ^= <<= >>=")),
        9..12 => format!("{};", call(rng, 0)),
        12 => format!("return {value};"),
        13 => format!("{};", word(rng, "break continue")),
        14 => format!("goto {};", name(rng)),
        15 => format!("// {}", prose(rng, 7)),
        16 => format!("{}{}; /* {} */", place(rng), word(rng, "++ --"), prose(rng, 4)),
        17..20 => format!("{} ({value}) {}", word(rng, "if if if while"), block(rng, depth)),
        20 => format!("if ({value}) {} else {}", block(rng, depth), block(rng, depth)),
        21 => format!("for (i = 0; i < {}; i++) {}", place(rng), block(rng, depth)),
        22 => format!("do {} while ({value});", block(rng, depth)),
        _ => format!("switch ({value}) {{ case {}: {} default: break; }}", rng.u8(..), block(rng, depth)),
    }
}

fn expression(rng: &mut Rng, depth: u8) -> String {
    match rng.u8(..if depth < 3 { 16 } else { 9 }) {
        0..6 => place(rng),
        6..9 => literal(rng),
        9..13 => {
            let operator = word(rng, "+ + - * / % & | < > << >> <= >= == == != != && ||");
            format!("{} {operator} {}", expression(rng, depth + 1), expression(rng, depth + 1))
        }
        13 => format!("{}({})", word(rng, "! ~ - sizeof"), expression(rng, depth + 1)),
        _ => call(rng, depth + 1),
    }
}

fn call(rng: &mut Rng, depth: u8) -> String {
    format!("{}({})", name(rng), join(rng.usize(..4), ", ", || expression(rng, depth + 1)))
}

fn place(rng: &mut Rng) -> String {
    match rng.u8(..8) {
        0 | 1 => format!("{}{}{}", name(rng), word(rng, "-> -> ."), name(rng)),
        2 => format!("{}[{}]", name(rng), word(rng, "i j 0 n")),
        _ => name(rng),
    }
}

fn literal(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0..4 => word(rng, "0 0 1 1 2 8 16 255 1024 NULL NULL").to_owned(),
        4 => format!("{:#x}u", rng.u16(..)),
        5 => word(rng, "0.5 1.0f 1e-9 3.14159").to_owned(),
        6 => word(rng, r"'a' '/' '0' '\n' '\0' '\''").to_owned(),
        _ => format!("\"{}{}\"", prose(rng, 3), word(rng, r#". :%s :%d\n \"%s\"\n"#)),
    }
}

fn declaration(rng: &mut Rng) -> String {
    const TYPES: [&str; 16] = [
        "int ",
        "int ",
        "int ",
        "size_t ",
        "uint32_t ",
        "char *",
        "const char *",
        "void *",
        "unsigned long ",
        "unsigned char ",
        "signed short ",
        "double ",
        "float ",
        "volatile int ",
        "struct node *",
        "struct stream *",
    ];
    format!("{}{}", TYPES[rng.usize(..TYPES.len())], name(rng))
}

/// Some names begin as keywords do, as they would in a real program.
fn name(rng: &mut Rng) -> String {
    const PARTS: &str = "i n p s len buf ptr ctx err size count index data next state flags result \
        node entry value offset done format input status type read write init free table context";
    join(1 + usize::from(rng.u8(..3) == 0), "_", || word(rng, PARTS).to_owned())
}
