//! Shows the tree as S-expressions, one statement to a line.

use std::fmt::{Display, Write};

use super::tree::{Binary, Block, Chain, Expr, Field, Function, Head, Local, Loop, Name, Statement, Suffix, Unary};

/// Prints a whole file.
pub fn program(block: &Block<'_>) -> String {
    let mut printer = Printer::default();
    printer.block("chunk", block);
    printer.text
}

#[derive(Default)]
struct Printer {
    text: String,
    indent: usize,
}

impl Printer {
    fn word(&mut self, word: impl Display) {
        if !self.text.is_empty() && !self.text.ends_with(['(', ' ']) {
            self.text.push(' ');
        }
        write!(self.text, "{word}").expect("a string takes any text");
    }

    fn open(&mut self, tag: &str) {
        self.word(format_args!("({tag}"));
    }

    fn close(&mut self) {
        self.text.push(')');
    }

    fn node(&mut self, tag: &str, children: &[&dyn Print]) {
        self.open(tag);
        for child in children {
            child.print(self);
        }
        self.close();
    }

    fn block(&mut self, tag: &str, block: &Block<'_>) {
        self.open(tag);
        self.indent += 2;
        for statement in block.iter().filter(|statement| !matches!(statement, Statement::Empty)) {
            self.text.push('\n');
            self.text.extend(std::iter::repeat_n(' ', self.indent));
            statement.print(self);
        }
        self.indent -= 2;
        self.close();
    }
}

trait Print {
    fn print(&self, out: &mut Printer);
}

/// Items in parentheses of their own.
struct List<'t>(&'t dyn Print);

/// A block and its tag.
struct Body<'t>(&'t str, &'t Block<'t>);

impl Print for List<'_> {
    fn print(&self, out: &mut Printer) {
        out.node("", &[self.0]);
    }
}

impl Print for Body<'_> {
    fn print(&self, out: &mut Printer) {
        out.block(self.0, self.1);
    }
}

impl<T: Print> Print for Vec<T> {
    fn print(&self, out: &mut Printer) {
        for item in self {
            item.print(out);
        }
    }
}

impl<T: Print> Print for Option<T> {
    fn print(&self, out: &mut Printer) {
        if let Some(item) = self {
            item.print(out);
        }
    }
}

impl Print for Name<'_> {
    fn print(&self, out: &mut Printer) {
        out.word(self.text.escape_ascii());
    }
}

impl Print for Statement<'_> {
    fn print(&self, out: &mut Printer) {
        match self {
            Self::Empty => {}
            Self::Assign(targets, values) => out.node("assign", &[&List(targets), &List(values)]),
            Self::Call(chain) => chain.print(out),
            Self::Local(locals, values) => out.node("local", &[&List(locals), &List(values)]),
            Self::Function(name, function) => {
                let tag: &str = if name.method.is_some() { "define-method" } else { "define" };
                out.node(tag, &[&List(&name.path), &name.method, &**function]);
            }
            Self::LocalFunction(name, function) => out.node("define-local", &[name, &**function]),
            Self::Do(block) => out.block("do", block),
            Self::If(clauses, otherwise) => {
                out.node("if", &[clauses, &otherwise.as_ref().map(|block| Body("else", block))]);
            }
            Self::While(condition, block) => out.node("while", &[condition, &Body("do", block)]),
            Self::Repeat(block, condition) => out.node("repeat", &[&Body("do", block), condition]),
            Self::For(head, block) => match &**head {
                Loop::Numeric { name, start, limit, step } => {
                    out.node("for", &[name, start, limit, step, &Body("do", block)]);
                }
                Loop::Generic { names, values } => {
                    out.node("for-in", &[&List(names), &List(values), &Body("do", block)]);
                }
            },
            Self::Return(values) => out.node("return", &[values]),
            Self::Break(_) => out.node("break", &[]),
            Self::Goto(name) => out.node("goto", &[name]),
            Self::Label(name) => out.node("label", &[name]),
        }
    }
}

/// A clause of an `if`.
impl Print for (Expr<'_>, Block<'_>) {
    fn print(&self, out: &mut Printer) {
        self.0.print(out);
        out.block("then", &self.1);
    }
}

impl Print for Local<'_> {
    fn print(&self, out: &mut Printer) {
        self.name.print(out);
        if let Some(attribute) = self.attribute {
            out.word(format_args!("<{}>", attribute.text.escape_ascii()));
        }
    }
}

impl Print for Function<'_> {
    fn print(&self, out: &mut Printer) {
        out.open("function");
        out.node("", &[&self.parameters.names, &self.parameters.is_vararg.then_some(Expr::Vararg(0..0))]);
        out.block("do", &self.body);
        out.close();
    }
}

impl Print for Expr<'_> {
    fn print(&self, out: &mut Printer) {
        match self {
            Self::Nil => out.word("nil"),
            Self::Bool(truth) => out.word(truth),
            Self::Integer(number) => out.word(number),
            Self::Float(number) => out.word(format_args!("{number:?}")),
            Self::String(bytes) => out.word(format_args!("\"{}\"", bytes.escape_ascii())),
            Self::Vararg(_) => out.word("..."),
            Self::Function(function) => function.print(out),
            Self::Table(fields) => out.node("table", &[fields]),
            Self::Chain(chain) => chain.print(out),
            Self::Unary(operator, operand) => out.node(unary_sign(*operator), &[&**operand]),
            Self::Binary(first, operations) => {
                for (operator, _) in operations.iter().rev() {
                    out.open(binary_sign(*operator));
                }
                first.print(out);
                for (_, operand) in operations {
                    operand.print(out);
                    out.close();
                }
            }
        }
    }
}

impl Print for Chain<'_> {
    fn print(&self, out: &mut Printer) {
        for suffix in self.suffixes.iter().rev() {
            out.open(match suffix {
                Suffix::Field(_) => "field",
                Suffix::Index(_) => "index",
                Suffix::Call(_) => "call",
                Suffix::Method(..) => "method",
            });
        }
        match &self.head {
            Head::Name(name) => name.print(out),
            Head::Parenthesised(inner) => out.node("paren", &[&**inner]),
        }
        for suffix in &self.suffixes {
            match suffix {
                Suffix::Field(name) => name.print(out),
                Suffix::Index(key) => key.print(out),
                Suffix::Call(arguments) => arguments.print(out),
                Suffix::Method(name, arguments) => {
                    name.print(out);
                    arguments.print(out);
                }
            }
            out.close();
        }
    }
}

impl Print for Field<'_> {
    fn print(&self, out: &mut Printer) {
        match self {
            Self::Positional(value) => value.print(out),
            Self::Named(name, value) => out.node("named", &[name, value]),
            Self::Keyed(key, value) => out.node("keyed", &[key, value]),
        }
    }
}

fn unary_sign(operator: Unary) -> &'static str {
    match operator {
        Unary::Not => "not",
        Unary::Length => "#",
        Unary::Negate => "-",
        Unary::BitNot => "~",
    }
}

fn binary_sign(operator: Binary) -> &'static str {
    match operator {
        Binary::Or => "or",
        Binary::And => "and",
        Binary::Less => "<",
        Binary::LessEqual => "<=",
        Binary::Greater => ">",
        Binary::GreaterEqual => ">=",
        Binary::Equal => "==",
        Binary::NotEqual => "~=",
        Binary::BitOr => "|",
        Binary::BitXor => "~",
        Binary::BitAnd => "&",
        Binary::ShiftLeft => "<<",
        Binary::ShiftRight => ">>",
        Binary::Concat => "..",
        Binary::Add => "+",
        Binary::Subtract => "-",
        Binary::Multiply => "*",
        Binary::Divide => "/",
        Binary::FloorDivide => "//",
        Binary::Modulo => "%",
        Binary::Power => "^",
    }
}
