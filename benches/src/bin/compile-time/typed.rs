//! A typed grammar of any size, shaped like a programming language's, and a text that it accepts.
//!
//! The numbered rules form a binary tree, so that all are reachable, and also call each other at
//! random after a keyword, so that they recurse, but never on the left. Shapes, literals and
//! classes vary, because a compiler does the work for identical types only once.

use fastrand::Rng;

use crate::tool::{Expression, Rule};

/// The type that the rules build.
pub const NODE: &str = "
#[allow(dead_code)]
#[derive(Debug)]
pub enum Node {
    Int(i64),
    Name(String),
    Text(String),
    Flag(bool),
    Maybe(Option<Box<Node>>),
    Binary(&'static str, Box<Node>, Box<Node>),
    List(Vec<Node>),
    Form(&'static str, Vec<Node>),
}
";

const COMMON_RULES: usize = 7;

pub struct Grammar {
    pub rules: Vec<Rule>,
    pub sample: String,
}

impl Grammar {
    pub fn new(size: usize) -> Self {
        let count = size - COMMON_RULES;
        let mut writer = Writer { rng: Rng::with_seed(1), count, keywords: 0, rules: common_rules() };
        let sample = format!("// a sample\n{}", writer.rule(0));
        Self { rules: writer.rules, sample }
    }
}

fn common_rules() -> Vec<Rule> {
    let rules: [(&str, &str, &str, &str); COMMON_RULES] = [
        (
            "start",
            "Vec<Node>",
            "_ (rule_0 / name / number / string)*",
            "_ all:(rule_0() / name() / number() / string())* { all }",
        ),
        ("_", "()", r"([' ' '\t' '\n'] / comment)*", r"([' ' | '\t' | '\n'] / comment())*"),
        ("comment", "()", r#""//" [^ '\n']* / "/*" (!"*/" .)* "*/""#, r#""//" [^ '\n']* / "/*" (!"*/" [_])* "*/""#),
        ("letter", "()", "[a-z A-Z 0-9 _]", "['a'..='z' | 'A'..='Z' | '0'..='9' | '_']"),
        (
            "name",
            "Node",
            "<[A-Z] letter*>:t _ { Node::Name(t.to_owned()) }",
            "t:$(['A'..='Z'] letter()*) _ { Node::Name(t.to_owned()) }",
        ),
        (
            "number",
            "Node",
            "([0-9]+ $#):n _ { Node::Int(n) }",
            r#"t:$(['0'..='9']+) _ {? t.parse().map(Node::Int).or(Err("a number")) }"#,
        ),
        (
            "string",
            "Node",
            r#"'"' <([^ '"' '\\'] / '\\' .)*>:t '"' _ { Node::Text(t.to_owned()) }"#,
            r#""\"" t:$(([^ '"' | '\\'] / "\\" [_])*) "\"" _ { Node::Text(t.to_owned()) }"#,
        ),
    ];
    rules.map(|(name, output, ours, rust_peg)| Rule::new(name, output, Expression::new(ours, rust_peg))).into()
}

/// An expression, and a text that it matches.
struct Phrase {
    expression: Expression,
    sample: String,
}

/// A rule that another calls, and a text that it matches.
struct Callee {
    name: String,
    sample: String,
}

struct Writer {
    rng: Rng,
    count: usize,
    keywords: usize,
    rules: Vec<Rule>,
}

impl Writer {
    /// Writes a numbered rule and those below it, and gives its sample.
    fn rule(&mut self, number: usize) -> String {
        let children: Vec<Callee> = (2 * number + 1..self.count.min(2 * number + 3))
            .map(|child| Callee { name: format!("rule_{child}"), sample: self.rule(child) })
            .collect();
        let Phrase { expression, sample } = match (children.as_slice(), self.rng.u8(..4)) {
            ([first, second], 0) => self.operators(first, second),
            ([first, second], 1) => self.choice(first, second),
            ([], 0) => self.keyword_choice(),
            ([], 1) => self.token(),
            _ => self.form(children),
        };
        self.rules.push(Rule::new(&format!("rule_{number}"), "Node", expression));
        sample
    }

    /// Makes a word that is not a prefix of any other, so that no alternative hides another.
    fn keyword(&mut self) -> String {
        self.keywords += 1;
        let stem: String = (0..self.rng.u8(2..5)).map(|_| self.rng.lowercase()).collect();
        format!("{stem}{}_", self.keywords)
    }

    fn any_rule(&mut self) -> String {
        format!("rule_{}", self.rng.usize(..self.count))
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// Binary operators that fold to the left.
    fn operators(&mut self, left: &Callee, right: &Callee) -> Phrase {
        let signs = self.pick(&[&["+", "-"][..], &["*", "%", "^"], &["==", "!=", "<=", ">="], &["&&", "||"]]);
        let (first, next) = (&left.name, &right.name);
        let steps = signs
            .iter()
            .map(|sign| format!("{sign:?} _ {next}:y {{ Node::Binary({sign:?}, Box::new(x), Box::new(y)) }}:x"));
        let ours = format!("{first}:x ({})* $x", steps.collect::<Vec<_>>().join(" / "));
        let steps = signs.iter().map(|sign| format!("{sign:?} _ y:{next}() {{ ({sign:?}, y) }}"));
        let rust_peg = format!(
            "x:{first}() rest:({})* \
             {{ rest.into_iter().fold(x, |x, (sign, y)| Node::Binary(sign, Box::new(x), Box::new(y))) }}",
            steps.collect::<Vec<_>>().join(" / ")
        );
        let sample = format!("{} {} {}", left.sample, self.pick(signs), right.sample);
        Phrase { expression: Expression::new(ours, rust_peg), sample }
    }

    /// A choice between two rules and a bracketed form.
    fn choice(&mut self, first: &Callee, second: &Callee) -> Phrase {
        let (keyword, inner, a, b) = (self.keyword(), self.any_rule(), &first.name, &second.name);
        let expression = Expression::new(
            format!(r#"{a} / {b} / "{keyword}" _ '(' _ {inner}:x ')' _ $x"#),
            format!(r#"{a}() / {b}() / "{keyword}" _ "(" _ x:{inner}() ")" _ {{ x }}"#),
        );
        Phrase { expression, sample: self.pick(&[first, second]).sample.clone() }
    }

    fn keyword_choice(&mut self) -> Phrase {
        let words: Vec<String> = (0..self.rng.u8(2..7)).map(|_| self.keyword()).collect();
        let choice = words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(" / ");
        let action = "_ { Node::Name(t.to_owned()) }";
        let expression =
            Expression::new(format!("<{choice}>:t !letter {action}"), format!("t:$({choice}) !letter() {action}"));
        Phrase { expression, sample: words[words.len() - 1].clone() }
    }

    /// A literal with a prefix and classes of its own.
    fn token(&mut self) -> Phrase {
        let (prefix, digit, letter) = (self.keyword(), self.rng.char('1'..='9'), self.rng.char('b'..='z'));
        let (digits, letters) = (format!("'0'..='{digit}'"), format!("'a'..='{letter}'"));
        let action = "_ { Node::Text(t.to_owned()) }";
        let expression = Expression::new(
            format!(r#""{prefix}" <[{digits} {letters}]+ ('.' [{digits}]+)?>:t {action}"#),
            format!(r#""{prefix}" t:$([{digits} | {letters}]+ ("." [{digits}]+)?) {action}"#),
        );
        Phrase { expression, sample: format!("{prefix}a0.1") }
    }

    /// A keyword, then fields: the rule's children, and a few more.
    fn form(&mut self, mut callees: Vec<Callee>) -> Phrase {
        let keyword = self.keyword();
        let mut expression = Expression::new(format!("{keyword:?} !letter _"), format!("{keyword:?} !letter() _"));
        let mut sample = keyword.clone();
        let (name, text) = self.pick(&[("name", "Total"), ("number", "42"), ("string", r#""a\"b""#)]);
        callees.push(Callee { name: name.to_owned(), sample: text.to_owned() });
        self.rng.shuffle(&mut callees);

        let mut values: Vec<String> = Vec::new();
        for (callee, binding) in callees.iter().zip(["a", "b", "c"]) {
            let (field, value) = self.field(callee, binding);
            expression = expression.then(&field.expression);
            sample = sample + " " + &field.sample;
            values.push(value);
        }
        let (ending, value) = self.optional_ending();
        values.extend(value.map(str::to_owned));
        let action = format!("{{ Node::Form({keyword:?}, vec![{}]) }}", values.join(", "));
        Phrase { expression: expression.then(&ending).then(&Expression::shared(&action)), sample: sample + ";" }
    }

    /// Gives one call, a block of calls or a separated list, and the `Node` made from `binding`.
    fn field(&mut self, Callee { name, sample }: &Callee, binding: &str) -> (Phrase, String) {
        let (open, close) = self.pick(&[('(', ')'), ('[', ']'), ('{', '}')]);
        let Some(repeat) = self.pick(&[None, None, None, Some("*"), Some("+"), Some(r#" ** ("," _)"#)]) else {
            let expression = Expression::new(format!("{name}:{binding}"), format!("{binding}:{name}()"));
            return (Phrase { expression, sample: sample.clone() }, binding.to_owned());
        };
        let expression = Expression::new(
            format!("'{open}' _ ({name}{repeat}):{binding} '{close}' _"),
            format!(r#""{open}" _ {binding}:({name}(){repeat}) "{close}" _"#),
        );
        (Phrase { expression, sample: format!("{open}{sample}{close}") }, format!("Node::List({binding})"))
    }

    /// Gives the end of a form, which matches a lone `;`, and the `Node` that it adds.
    fn optional_ending(&mut self) -> (Expression, Option<&'static str>) {
        let (keyword, callee) = (self.keyword(), self.any_rule());
        let (ours, rust_peg, value) = match self.rng.u8(..4) {
            0 => (String::new(), String::new(), None),
            1 => (format!("{keyword:?}?:z _"), format!("z:{keyword:?}? _"), Some("Node::Flag(z.is_some())")),
            _ => (
                format!("({keyword:?} _ {callee})?:z"),
                format!("z:({keyword:?} _ x:{callee}() {{ x }})?"),
                Some("Node::Maybe(z.map(Box::new))"),
            ),
        };
        (Expression::new(ours + " ';' _", rust_peg + r#" ";" _"#), value)
    }
}
