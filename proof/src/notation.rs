//! Printing a grammar as the text that `grammar!` takes.

use std::ops::Range;

use crate::tree::{
    CARRIED, Carried, Code, Count, Env, EnvUse, Expr, FIRST_ARGUMENT, Grammar, Input, LEFT, Label, RIGHT, Rule, Shape,
    Type, Use, encode,
};

pub struct Printed<'g> {
    pub text: String,
    /// Where each expression stands, with its brackets and without. A rule's name stands for its body.
    pub places: Vec<(Range<usize>, &'g Expr)>,
    input: Input,
    carried: Option<Carried>,
}

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Choice,
    Sequence,
    Element,
    Suffixed,
    Primary,
}

pub fn print(grammar: &Grammar) -> Printed<'_> {
    let mut printed =
        Printed { text: String::new(), places: Vec::new(), input: grammar.input, carried: grammar.carried };
    // These errors are about what a grammar was meant to do, and a random one means nothing.
    printed.put("#![allow(partial_number, unused_value, hidden_operator, lost_blanks)]\n");
    printed.put(match grammar.input {
        Input::Text => "",
        Input::Bytes => "type Input = [u8];\n",
        Input::Slice => "type Input = [Token];\n",
        Input::Stream => "type Input = Stream<Token>;\n",
    });
    printed.put(if grammar.env == Env::Absent {
        String::new()
    } else {
        format!("type Env = {};\n", env_type(grammar.env))
    });
    grammar.rules.iter().enumerate().for_each(|(id, rule)| printed.rule(id, rule));
    if grammar.is_spaced() {
        let action: &str = if grammar.blanks_write { " { env.count_space() }" } else { "" };
        printed.put(format!("_ = (' '{action} / \"#;\")*;\n"));
    }
    printed
}

pub fn env_type(env: Env) -> &'static str {
    match env {
        Env::Absent => "()",
        Env::Trail | Env::InertTrail => "Trail",
        Env::Dial => "Dial",
        Env::Boxed => "BoxedTrail",
        Env::Ledger => "Ledger",
    }
}

/// The type of a carried parameter, and the function that makes one of a hash.
fn carried_type(kind: Carried) -> (&'static str, &'static str) {
    match kind {
        Carried::Constant | Carried::Inert => ("Opaque", "opaque"),
        Carried::Flags => ("Flags", "flags"),
        Carried::Pair => ("(bool, bool)", "pair"),
        Carried::Word => ("&'static str", "word"),
    }
}

/// The Rust expression that gives the first rule's parser.
#[allow(dead_code, reason = "only the build script needs it")]
pub fn start(grammar: &Grammar) -> String {
    let argument = grammar.carried.map(|kind| format!("{}({FIRST_ARGUMENT})", carried_type(kind).1));
    format!("r0({})", argument.unwrap_or_default())
}

/// The text of one expression.
pub fn spelling(expr: &Expr, reads_bytes: bool) -> String {
    let mut printed = Printed {
        text: String::new(),
        places: Vec::new(),
        input: if reads_bytes { Input::Bytes } else { Input::Text },
        carried: None,
    };
    printed.expr(expr, Level::Choice);
    printed.text
}

fn level(expr: &Expr) -> Level {
    match expr {
        Expr::Choice(_) => Level::Choice,
        Expr::Sequence(elements) if !elements.is_empty() => Level::Sequence,
        Expr::Bind(..) | Expr::Ahead(..) | Expr::Not(_) | Expr::Test(..) => Level::Element,
        Expr::Optional(_) | Expr::Repeat { .. } | Expr::Action(..) | Expr::Try(..) => Level::Suffixed,
        _ => Level::Primary,
    }
}

/// The hash of the bindings that `code` reads.
fn hash(code: &Code) -> String {
    let uses = code.uses.iter().map(|(name, how)| match how {
        Use::Moved => format!("Value::from(v{name})"),
        Use::Int => format!("Value::Int(v{name})"),
        Use::Borrowed => format!("seen(&v{name})"),
        Use::Lent => format!("v{name}.seen()"),
    });
    format!("mix({}, &[{}])", code.tag, uses.collect::<Vec<String>>().join(", "))
}

fn code(code: &Code) -> String {
    with_env(code.env, &hash(code))
}

fn action(code: &Code) -> String {
    with_env(code.env, &format!("ran({}, {})", code.id, hash(code)))
}

fn with_env(how: EnvUse, hash: &str) -> String {
    match how {
        EnvUse::None => hash.to_string(),
        EnvUse::Shift(step) => format!("env.shift({step}, {hash})"),
        EnvUse::Read => format!("env.read({hash})"),
        EnvUse::Write => format!("env.write({hash})"),
    }
}

/// The function from a hash to a value of `output`.
fn constructor(output: &Type) -> &'static str {
    match output {
        Type::Owned => "Owned::new",
        Type::Int => "i64::abs",
        _ => "Value::Int",
    }
}

fn count(count: &Count) -> String {
    match count {
        Count::Between(0, None) => "*".to_string(),
        Count::Between(1, None) => "+".to_string(),
        Count::Between(least, None) => format!("^({least}..)"),
        Count::Between(least, Some(most)) if least == most => format!("^{least}"),
        Count::Between(least, Some(most)) => format!("^({least}..={most})"),
        Count::Binding(name) => format!("^(v{name})"),
        Count::Exactly(hash) => format!("^(small({}))", code(hash)),
        Count::AtMost(hash) => format!("^(..=small({}))", code(hash)),
    }
}

impl<'g> Printed<'g> {
    fn put(&mut self, text: impl AsRef<str>) {
        self.text.push_str(text.as_ref());
    }

    fn type_name(&self, of: &Type) -> String {
        match of {
            Type::Nothing => "()".to_string(),
            Type::Dynamic | Type::Value => "Value".to_string(),
            Type::Int => "i64".to_string(),
            Type::Owned => "Owned".to_string(),
            Type::Offset => "usize".to_string(),
            Type::Item => ["char", "u8", "&'input Token", "Token"][self.input as usize].to_string(),
            Type::Slice => {
                ["&'input str", "&'input [u8]", "&'input [Token]", "Vec<Token>"][self.input as usize].to_string()
            }
            Type::Option(inner) => format!("Option<{}>", self.type_name(inner)),
            Type::List(inner) => format!("Vec<{}>", self.type_name(inner)),
            Type::Spanned(inner) => format!("({}, std::ops::Range<usize>)", self.type_name(inner)),
        }
    }

    fn arrow(&self, output: &Type) -> String {
        if *output == Type::Dynamic { String::new() } else { format!(" -> {}", self.type_name(output)) }
    }

    fn rule(&mut self, id: usize, rule: &'g Rule) {
        match rule.label {
            Label::None => {}
            Label::Expected => self.put(format!("#[expected(\"rule {id}\")] ")),
            Label::Quiet => self.put("#[quiet] "),
        }
        if rule.shape != Shape::Node {
            self.put(format!("#[{:?}] ", rule.shape).to_lowercase());
        }
        self.put(if rule.is_spaced { "#[spaced(word = [a b])] " } else { "" });
        self.put(if rule.allows_empty_loops { "#[allow(empty_loop)] " } else { "" });
        let patterns = rule.patterns.iter().enumerate().map(|(index, of)| format!("p{index}{}", self.arrow(of)));
        let carried = self.carried.map(|kind| format!("v{CARRIED}: {}", carried_type(kind).0));
        let params: Vec<String> =
            patterns.chain(rule.takes_value.then(|| "v0: i64".to_string())).chain(carried).collect();
        let params: String = if params.is_empty() { String::new() } else { format!("({})", params.join(", ")) };
        self.put(if id == 0 { "pub " } else { "" });
        let name: String = format!("r{id}");
        self.places.push((self.text.len()..self.text.len() + name.len(), &rule.body));
        self.put(format!("{name}{params}{} = ", self.arrow(&rule.output)));
        self.around("", &rule.body, Level::Choice, ";\n");
    }

    fn unit(&self, unit: u32) -> String {
        match (u8::try_from(unit), char::from_u32(unit)) {
            (Ok(byte), _) if self.input.is_bytes() => format!("b'{}'", byte.escape_ascii()),
            (_, character) => format!("{:?}", character.expect("text grammars hold code points")),
        }
    }

    fn literal(&self, units: &[u32], single: bool) -> String {
        let bytes: Vec<u8> = encode(units, self.input.is_bytes());
        match (single, self.input.is_bytes()) {
            _ if self.input.is_tokens() => self.class(&[(units[0], units[0])], false),
            (true, _) => self.unit(units[0]),
            (false, true) => format!("b\"{}\"", bytes.escape_ascii()),
            (false, false) => format!("{:?}", String::from_utf8_lossy(&bytes)),
        }
    }

    fn class(&self, ranges: &[(u32, u32)], negated: bool) -> String {
        if self.input.is_tokens() {
            let patterns = ranges.iter().map(|&(first, last)| format!("{}..={}", self.unit(first), self.unit(last)));
            return format!(
                "[{}Token({})]",
                if negated { "^ " } else { "" },
                patterns.collect::<Vec<String>>().join(" | ")
            );
        }
        let items = ranges.iter().map(|&(first, last)| {
            if first == last { self.unit(first) } else { format!("{}-{}", self.unit(first), self.unit(last)) }
        });
        format!("[{}{}]", if negated { "^ " } else { "" }, items.collect::<Vec<String>>().join(" "))
    }

    fn around(&mut self, before: &str, expr: &'g Expr, loosest: Level, after: &str) {
        self.put(before);
        self.expr(expr, loosest);
        self.put(after);
    }

    fn list(&mut self, exprs: impl IntoIterator<Item = &'g Expr>, between: &str, loosest: Level) {
        for (index, expr) in exprs.into_iter().enumerate() {
            self.around(if index == 0 { "" } else { between }, expr, loosest, "");
        }
    }

    fn call(&mut self, rule: usize, patterns: &'g [Expr], value: Option<&Code>) {
        let value: Option<String> = match (value, self.carried) {
            (Some(hash), kind) => {
                Some(format!("{}({})", kind.map_or("small", |kind| carried_type(kind).1), code(hash)))
            }
            (None, kind) => kind.map(|_| format!("v{CARRIED}")),
        };
        self.put(format!("r{rule}"));
        if value.is_some() || !patterns.is_empty() {
            self.put("(");
            self.list(patterns, ", ", Level::Choice);
            self.put(if value.is_some() && !patterns.is_empty() { ", " } else { "" });
            self.put(value.unwrap_or_default() + ")");
        }
    }

    fn sequence(&mut self, elements: &'g [Expr]) {
        let mut previous: usize = self.text.len();
        for (index, element) in elements.iter().enumerate() {
            let unbound: &Expr = if let Expr::Bind(inner, _) = element { inner } else { element };
            if let Expr::Operand = unbound {
                continue;
            }
            self.put(if index == 0 { "" } else { " " });
            let start: usize = self.text.len();
            self.expr(element, Level::Element);
            // The macro takes `e $#` for one expression.
            if let Expr::Number | Expr::Symbol = unbound {
                self.places.push((previous..self.text.len(), element));
            }
            if element.has_value() {
                previous = start;
            }
        }
    }

    fn expr(&mut self, expr: &'g Expr, loosest: Level) {
        let start: usize = self.text.len();
        if level(expr) < loosest {
            self.around("(", expr, Level::Choice, ")");
        } else {
            self.form(expr);
        }
        self.places.push((start..self.text.len(), expr));
    }

    fn form(&mut self, expr: &'g Expr) {
        match expr {
            Expr::Literal { units, single, ignores_case } => {
                self.put(self.literal(units, *single) + if *ignores_case { "i" } else { "" });
            }
            Expr::Any => self.put("."),
            Expr::Class { ranges, negated } => self.put(self.class(ranges, *negated)),
            Expr::Guarded(name, hash) => self.put(format!("[v{name} if passes({})]", code(hash))),
            Expr::Eof => self.put("eof"),
            Expr::Position => self.put("position"),
            Expr::Fail(tag) => self.put(format!("fail(\"failed {tag}\")")),
            Expr::Call { rule, patterns, value } => self.call(*rule, patterns, value.as_ref()),
            Expr::Param(index) => self.put(format!("p{index}")),
            Expr::Sequence(elements) if elements.is_empty() => self.put("()"),
            Expr::Sequence(elements) => self.sequence(elements),
            Expr::Choice(alternatives) => self.list(alternatives, " / ", Level::Sequence),
            Expr::Optional(inner) => self.around("", inner, Level::Primary, "?"),
            Expr::Repeat { item, separator: None, count: how_often } => {
                self.around("", item, Level::Primary, &count(how_often));
            }
            Expr::Repeat { item, separator: Some(separator), count: how_often } => {
                self.around("", item, Level::Primary, &format!(" {} ", count(how_often).repeat(2)));
                self.expr(separator, Level::Primary);
            }
            Expr::Ahead(inner, _) => self.around("&", inner, Level::Primary, ""),
            Expr::Not(inner) => self.around("!", inner, Level::Primary, ""),
            Expr::Test(true, hash) => self.put(format!("&{{ passes({}) }}", code(hash))),
            Expr::Test(false, hash) => self.put(format!("!{{ !passes({}) }}", code(hash))),
            Expr::Cut => self.put("~"),
            Expr::Bind(inner, name) => self.around("", inner, Level::Suffixed, &format!(":v{name}")),
            Expr::Slice(inner) => self.around("< ", inner, Level::Choice, " >"),
            Expr::Spanned(inner) => self.around("spanned(", inner, Level::Choice, ")"),
            Expr::Memo(inner) => self.around("memo(", inner, Level::Choice, ")"),
            Expr::Fixed { is_big_endian } => self.put(if *is_big_endian { "be::<i16>" } else { "le::<i16>" }),
            Expr::Within(hash, inner) => {
                self.around(&format!("within(small({}), ", code(hash)), inner, Level::Choice, ")");
            }
            Expr::At(hash, inner) => {
                let call: String = format!("at(near(&seen(&v{}), {}), ", hash.uses[0].0, code(hash));
                self.around(&call, inner, Level::Choice, ")");
            }
            Expr::Recover(inner, skip) => {
                self.around("recover(", inner, Level::Choice, ", ");
                self.around("", skip, Level::Choice, ")");
            }
            Expr::Action(output, hash) => self.put(format!("{{ {}({}) }}", constructor(output), action(hash))),
            Expr::Try(output, hash) => self.put(format!("{{? checked({}).map({}) }}", code(hash), constructor(output))),
            Expr::Variable(name) => self.put(format!("$v{name}")),
            Expr::Tuple(names) => {
                let parts: Vec<String> = names.iter().map(|name| format!("v{name}, ")).collect();
                self.put(format!("$<{}#END>", parts.concat()));
            }
            Expr::Number => self.put("$#"),
            Expr::Symbol => self.put("$"),
            Expr::Table(atom, levels) => {
                self.around("precedence(", atom, Level::Choice, &format!(", v{LEFT}, v{RIGHT}) {{"));
                for (fixity, operators) in levels {
                    self.put(format!("\n    {fixity:?} ").to_lowercase());
                    self.list(operators, " / ", Level::Sequence);
                    self.put(";");
                }
                self.put("\n}");
            }
            Expr::Operand => {}
        }
    }
}
