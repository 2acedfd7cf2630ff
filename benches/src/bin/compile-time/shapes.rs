//! The grammars that are built, each as a program for either tool.

use std::fmt::Write;

use crate::tool::{Expression, Rule, Tool};
use crate::typed::{Grammar, NODE};

pub struct Shape {
    /// What `--shape` calls it.
    pub name: &'static str,
    pub title: &'static str,
    /// The program, and a text that it accepts.
    pub make: fn(Tool) -> (String, String),
}

pub const SHAPES: [Shape; 10] = [
    Shape { name: "c", title: "C", make: c },
    Shape { name: "lua", title: "Lua", make: lua },
    Shape { name: "typed-30", title: "30 typed rules", make: |tool| typed(tool, 30) },
    Shape { name: "typed-300", title: "300 typed rules", make: |tool| typed(tool, 300) },
    Shape { name: "levels", title: "15 levels of operators", make: levels },
    Shape { name: "table", title: "A table of 40 operators", make: table },
    Shape { name: "dynamic", title: "100 dynamic rules", make: dynamic },
    Shape { name: "chained", title: "A chain of 200 rules", make: chained },
    Shape { name: "wide", title: "500 alternatives, 50 elements", make: wide },
    Shape { name: "nested", title: "Loops and actions 40 deep", make: nested },
];

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A program that includes the grammar in `file`, and prints what `call` gives.
fn real(file: &str, imports: &str, call: &str) -> String {
    format!("{imports}\n#[path = \"{ROOT}/{file}\"]\nmod grammar;\n{}", Tool::main(call))
}

fn c(tool: Tool) -> (String, String) {
    let file: &str = if tool == Tool::Ours { "benches/src/works/c/ours.rs" } else { "benches/peers/src/c/rust_peg.rs" };
    (real(file, "", "grammar::tree(&text)"), "int f(int x) { return x ? x * f(x - 1) : 1; }".to_owned())
}

fn lua(tool: Tool) -> (String, String) {
    let program: String = match tool {
        Tool::Ours => {
            let imports: &str = "use common::lua::{literal, tree};\nuse peg_core::Parser;";
            real("examples/lua/syntax.rs", imports, "grammar::chunk().parse(text.as_bytes())")
        }
        Tool::RustPeg => real("benches/peers/src/lua/rust_peg.rs", "", "grammar::tree(&text)"),
    };
    (program, "local t = {1, x = 2} for k, v in pairs(t) do print(k .. v) end".to_owned())
}

fn typed(tool: Tool, rules: usize) -> (String, String) {
    let grammar: Grammar = Grammar::new(rules);
    (tool.program(NODE, &grammar.rules), grammar.sample)
}

fn levels(tool: Tool) -> (String, String) {
    const SIGNS: [&str; 15] = ["or", "xor", "and", "==", "<=", "..", "|", "^", "&", "<<", "+", "-", "*", "%", "@"];
    let level = |(number, sign): (usize, &&str)| {
        let (next, node): (String, String) =
            (format!("level_{}", number + 1), format!("Node::Binary({sign:?}, Box::new(x), Box::new(y))"));
        let ours: String = format!("{next}:x ({sign:?} _ {next}:y {{ {node} }}:x)* $x");
        let rust_peg: String =
            format!("x:{next}() rest:({sign:?} _ y:{next}() {{ y }})* {{ rest.into_iter().fold(x, |x, y| {node}) }}");
        Rule::new(&format!("level_{number}"), "Node", Expression::new(ours, rust_peg))
    };
    let atom = Expression::new(
        "'(' _ level_0:x ')' _ $x / <[A-Z]+>:t _ { Node::Name(t.to_owned()) }",
        r#""(" _ x:level_0() ")" _ { x } / t:$(['A'..='Z']+) _ { Node::Name(t.to_owned()) }"#,
    );
    let others: [Rule; 3] = [
        Rule::new("level_15", "Node", atom),
        Rule::new("start", "Node", Expression::new("level_0", "level_0()")),
        Rule::new("_", "()", Expression::new("' '*", r#"" "*"#)),
    ];
    let rules: Vec<Rule> = SIGNS.iter().enumerate().map(level).chain(others).collect();
    (tool.program(NODE, &rules), "A or (B + C * D) << E".to_owned())
}

/// Its tree borrows the input, which puts many lifetimes into the type of one rule.
fn table(tool: Tool) -> (String, String) {
    const TERM: &str = "#[allow(dead_code)] #[derive(Debug)] \
        pub enum Term<'a> { Name(&'a str), Binary(usize, Box<Term<'a>>, Box<Term<'a>>) }";
    let level = |level: usize| {
        let operators = || {
            (4 * level..4 * level + 4).map(|number| {
                (format!(r#""o{number}_""#), format!("{{ Term::Binary({number}, Box::new(x), Box::new(y)) }}"))
            })
        };
        let ours: Vec<String> = operators().map(|(sign, action)| format!("{sign} {action}")).collect();
        let rust_peg: Vec<String> = operators().map(|(sign, action)| format!("x:(@) {sign} y:@ {action}")).collect();
        Expression::new(format!("left {};", ours.join(" / ")), format!("{} --", rust_peg.join(" ")))
    };
    let table: Expression = (0..10)
        .map(level)
        .fold(Expression::new("precedence(name, x, y) {", "precedence! {"), |table, level| table.then(&level))
        .then(&Expression::new("}", "x:name() { x } }"));
    let name = Expression::new("<[A-Z]+>:t { Term::Name(t) }", "t:$(['A'..='Z']+) { Term::Name(t) }");
    let rules: [Rule; 2] = [Rule::new("start", "Term<'input>", table), Rule::new("name", "Term<'input>", name)];
    (tool.program(TERM, &rules), "Ao3_Bo39_Co0_D".to_owned())
}

/// rust-peg has no dynamic rules, so its actions build the like of a `Value`.
fn dynamic(tool: Tool) -> (String, String) {
    const COUNT: usize = 98;
    let rule = |number: usize| {
        let [first, second]: [usize; 2] = [(number + 1) % COUNT, number * 7 % COUNT];
        let ours: String =
            format!(r#""k{number}(" rule_{first}:a (',' rule_{second})*:b ')' $<a, b, #K{number}> / leaf"#);
        let rust_peg: String = format!(
            r#""k{number}(" a:rule_{first}() b:("," x:rule_{second}() {{ x }})* ")" {{ Node::Form("K{number}", vec![a, Node::List(b)]) }} / leaf()"#
        );
        Rule { is_dynamic: true, ..Rule::new(&format!("rule_{number}"), "Node", Expression::new(ours, rust_peg)) }
    };
    let leaf = Expression::new("[0-9]+ $#", r#"t:$(['0'..='9']+) {? t.parse().map(Node::Int).or(Err("a number")) }"#);
    let others: [Rule; 2] = [
        Rule { is_dynamic: true, ..Rule::new("leaf", "Node", leaf) },
        Rule::new("start", "usize", Expression::new("rule_0*:all { all.len() }", "all:rule_0()* { all.len() }")),
    ];
    (tool.program(NODE, &(0..COUNT).map(rule).chain(others).collect::<Vec<Rule>>()), "k0(k1(1),2,3)4".to_owned())
}

fn chained(tool: Tool) -> (String, String) {
    const COUNT: usize = 200;
    let name = |number: usize| if number == 0 { "start".to_owned() } else { format!("rule_{number}") };
    let link = |number: usize| {
        let next: String = name(number + 1);
        let ours: String = format!(r#""k{number}"?:k {next}:n {{ n + usize::from(k.is_some()) }}"#);
        let rust_peg: String = format!(r#"k:"k{number}"? n:{next}() {{ n + usize::from(k.is_some()) }}"#);
        Rule::new(&name(number), "usize", Expression::new(ours, rust_peg))
    };
    let last: Rule = Rule::new(&name(COUNT - 1), "usize", Expression::shared(r#""." { 0 }"#));
    (tool.program("", &(0..COUNT - 1).map(link).chain([last]).collect::<Vec<Rule>>()), "k0k7.".to_owned())
}

fn wide(tool: Tool) -> (String, String) {
    let mut rng = fastrand::Rng::with_seed(1);
    // Words of one length, so that none hides another.
    let words: Vec<String> = (0..250).map(|n| format!("{}{}{n:03}", rng.lowercase(), rng.lowercase())).collect();
    let choice: String = words.iter().map(|word| format!("{word:?}")).collect::<Vec<String>>().join(" / ");
    let mut body = Expression::new(format!("({choice})*:all"), format!("all:({choice})*"));
    let (mut sample, mut sum): (String, String) = (words.concat(), "all.len()".to_owned());
    // Literals and bound runs of digits by turns, so that no two elements can be merged.
    for n in 0..25 {
        body = body
            .then(&Expression::new(format!(r#""k{n}=" <[0-9]+>:v{n}"#), format!(r#""k{n}=" v{n}:$(['0'..='9']+)"#)));
        // Writing to a `String` can't fail.
        let _ = (write!(sample, "k{n}=12"), write!(sum, " + v{n}.len()"));
    }
    (tool.program("", &[Rule::new("start", "usize", body.then(&Expression::shared(&format!("{{ {sum} }}"))))]), sample)
}

fn nested(tool: Tool) -> (String, String) {
    const DEPTH: usize = 40;
    let wrap = |inner: Expression, level: usize| {
        let action: &str = "{ all.into_iter().sum::<usize>() + 1 }";
        let ours: String = format!(r#""<{level}" ({})*:all ">" {action}"#, inner.ours);
        Expression::new(ours, format!(r#""<{level}" all:({})* ">" {action}"#, inner.rust_peg))
    };
    let body: Expression = (0..DEPTH).fold(Expression::shared(r#""." { 1_usize }"#), wrap);
    let sample: String = (0..DEPTH).fold(".".to_owned(), |inner, level| format!("<{level}{inner}>"));
    (tool.program("", &[Rule::new("start", "usize", body)]), sample)
}
