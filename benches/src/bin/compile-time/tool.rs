//! The two parser generators, and the programs that their users would write.

use std::fmt::Write;

use benches::{OURS, RUST_PEG};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Ours,
    RustPeg,
}

pub const TOOLS: &[Tool] = &[Tool::Ours, Tool::RustPeg];

/// An expression in both notations.
#[derive(Clone, Default)]
pub struct Expression {
    pub ours: String,
    pub rust_peg: String,
}

impl Expression {
    pub fn new(ours: impl Into<String>, rust_peg: impl Into<String>) -> Self {
        Self { ours: ours.into(), rust_peg: rust_peg.into() }
    }

    /// Text that means the same in both.
    pub fn shared(text: &str) -> Self {
        Self::new(text, text)
    }

    /// Appends `next`, as the rest of a sequence.
    pub fn then(self, next: &Self) -> Self {
        Self::new(self.ours + " " + &next.ours, self.rust_peg + " " + &next.rust_peg)
    }
}

pub struct Rule {
    pub name: String,
    pub output: &'static str,
    pub body: Expression,
    /// In peg-core it has no type.
    pub is_dynamic: bool,
}

impl Rule {
    pub fn new(name: &str, output: &'static str, body: Expression) -> Self {
        Self { name: name.to_owned(), output, body, is_dynamic: false }
    }
}

impl Tool {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ours => OURS,
            Self::RustPeg => RUST_PEG,
        }
    }

    /// The line for `[dependencies]`, in a crate at `benches/target/compile-time/NAME`.
    pub fn dependency(self) -> &'static str {
        match self {
            Self::Ours => r#"peg-core = { path = "../../../../peg-core" }"#,
            Self::RustPeg => r#"peg = "0.8""#,
        }
    }

    /// Writes a program that parses its argument by the rule `start`, and prints the result.
    pub fn program(self, items: &str, rules: &[Rule]) -> String {
        let (mut program, close, parse) = match self {
            Self::Ours => {
                (format!("use peg_core::{{Parser, grammar}};\n{items}\ngrammar! {{\n"), "}", "start().parse(&text)")
            }
            Self::RustPeg => {
                (format!("{items}\npeg::parser! {{ grammar language() for str {{\n"), "} }", "language::start(&text)")
            }
        };
        for Rule { name, output, body, is_dynamic } in rules {
            let visibility = if name == "start" { "pub " } else { "" };
            let Expression { ours, rust_peg } = body;
            // Writing to a `String` can't fail.
            let _ = match (self, *output) {
                (Self::Ours, _) if *is_dynamic => writeln!(program, "    {name} = {ours};"),
                (Self::Ours, _) => {
                    writeln!(program, "    {visibility}{name} -> {output} = {ours};")
                }
                (Self::RustPeg, "()") => {
                    writeln!(program, "    {visibility}rule {name}() = {rust_peg}")
                }
                (Self::RustPeg, _) => {
                    writeln!(program, "    {visibility}rule {name}() -> {output} = {rust_peg}")
                }
            };
        }
        format!("{program}{close}\n{}", Self::main(parse))
    }

    /// A `main` that prints what `parse` gives for its argument `text`.
    pub fn main(parse: &str) -> String {
        format!(
            r#"
fn main() {{
    let text = std::env::args().nth(1).unwrap_or_default();
    match {parse} {{
        Ok(value) => println!("{{value:?}}"),
        Err(error) => {{
            eprintln!("{{error}}");
            std::process::exit(1);
        }}
    }}
}}
"#
        )
    }
}
