//! The work of parsing C to a tree, with a large grammar that backtracks as the usual ones do.

pub mod generate;
mod ours;

use peers::c as peer;

use crate::inputs::{Language, SEEDED_BYTES};
use crate::work::{Output, Work};
use crate::{OURS, RUST_PEG, contestants};

static C: Language = Language {
    generators: &[("C", |rng| generate::file(rng, SEEDED_BYTES))],
    // Real files need a preprocessor, and a table of `typedef` names.
    files: None,
    valid: &[
        "",
        "#define A \\\n 1\n/**/ // to the end",
        "_Static_assert(1, \"a\" L\"b\"); _Alignas(int) _Alignas(8) static _Thread_local int integer, *const *p[];",
        "union u { int a : 1, : 2; struct { enum e { A = 1, B, } e; }; enum e f; };",
        "inline int (*f(int (*)(void), char *[], int (a), ...))();",
        "a_t a = { [0].b = 1, { .5e+1f, 0x1.8p3, 1., 017, 0XFuLL }, L'\\x41', u8\"é\\0\", };",
        "int a = b ? c, d : e || f && g | h ^ i & j != k <= l << m - n % (long)-o++ + sizeof p + sizeof(q_t *);",
        "int a = _Generic(b, int: (c_t){ 1 }.d, default: _Alignof(int)), e = f+++g - --*h->i[0]();",
        "void f() { a: for (;;) if (a) if (b) continue; else ; a <<= b = c; a * b; a_t * b; return; }",
    ],
    invalid: &[
        "int",
        "int if;",
        "intx;",
        "int a = 08;",
        "int a = 1x;",
        "int a = '';",
        "int a = \"\\q\";",
        "int a = b_t;",
        "int a = (1;",
        "int a = {};",
        "int a; /* open",
        "void f() { a + b = c; }",
        "void f() { else; }",
        "void f() { a b; }",
        "void f() {",
    ],
};

/// The work.
#[must_use]
pub fn parse() -> Work {
    Work {
        name: "c-tree",
        title: "Parse C to a tree",
        language: &C,
        contestants: contestants! {
            Output::C;
            ours::tree as OURS,
            peer::rust_peg::tree as RUST_PEG,
        },
    }
}
