//! The work of parsing a whole programming language, with the grammar of the Lua example.

mod generate;
#[path = "../../../../examples/lua/syntax.rs"]
mod syntax;

use common::lua::{literal, tree};
use peers::lua as peer;
use peg_core::Parser;

use crate::inputs::{FileType, Language};
use crate::work::{Output, Work};
use crate::{OURS, RUST_PEG, contestants};

static LUA: Language = Language {
    generators: &[("Lua", generate::program)],
    files: Some(FileType {
        extension: "lua",
        vet: |text| syntax::chunk().parse(text.as_bytes()).map(drop).map_err(|error| error.to_string()),
    }),
    valid: &[
        "",
        "\u{FEFF}#!/usr/bin/lua\n; ::a:: goto a do break end repeat local b <const>, c = ... until b",
        "return a or b and c < d | e ~ f & g << h .. i .. j + k * -l ^ -m ^ n // o % p >= q ~= not #r >> ~s;",
        "a, b.c, (d)[1] = 3, .5e-1, 0xA.8p1, 9223372036854775808 f 'x' {1; y = 2, [3] = 4,} :m [==[\r\n]]]==]",
        "x = '\\a\\65\\x41\\u{7FFFFFFF}\\z \n\\\r\n' --[=[ ]] ]=] --[ short",
        "function a.b:c(d, ...) for i = 1, 2, 3 do end for k, v in t do end if a then elseif b then else end end",
    ],
    invalid: &[
        "x = 3x",
        "x = 1..2",
        "x = a...5",
        "x = '\\256'",
        "x = '\\q'",
        "x = 'a\n'",
        "x = 1 --[[",
        "x = [=[]]",
        "f() = 1",
        "a.b",
        "local end",
        "localx y",
        "return 1 f()",
        "f(a,)",
    ],
};

fn ours(source: &str) -> Result<tree::Block<'_>, usize> {
    syntax::chunk().parse(source.as_bytes()).map_err(|error| error.offset())
}

/// The work.
#[must_use]
pub fn parse() -> Work {
    Work {
        name: "lua",
        title: "Parse Lua to a tree",
        language: &LUA,
        contestants: contestants! {
            Output::Lua;
            ours as OURS,
            peer::rust_peg::tree as RUST_PEG,
        },
    }
}
