//! The rules of Lua that need more context than a grammar has: on `break`, `goto`, `...` and attributes.

use std::collections::HashMap;
use std::ops::Range;

use super::tree::{Chain, Expr, Field, Function, Head, Local, Loop, Name, Statement, Suffix};

/// A broken rule, and where.
pub struct Fault {
    pub span: Range<usize>,
    pub message: String,
}

/// Finds the faults of a whole file, in their order there.
pub fn faults(chunk: &[Statement<'_>]) -> Vec<Fault> {
    let mut checker = Checker::default();
    checker.block(Kind::Function { is_vararg: true }, &[], chunk, None);
    checker.faults.sort_by_key(|fault| fault.span.start);
    checker.faults
}

#[derive(Default)]
struct Checker<'a> {
    /// The open blocks, the innermost last.
    scopes: Vec<Scope<'a>>,
    faults: Vec<Fault>,
}

struct Scope<'a> {
    kind: Kind,
    /// Whether each variable declared so far is constant.
    locals: HashMap<&'a [u8], bool>,
    labels: HashMap<&'a [u8], Label<'a>>,
    /// The index of the statement that is being checked.
    current: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Loop,
    Function { is_vararg: bool },
}

#[derive(Clone, Copy)]
struct Label<'a> {
    index: usize,
    /// The block's last variable that is in scope here, and the index of its statement.
    newest_local: Option<(usize, Name<'a>)>,
}

/// Gathers a block's labels first, because a `goto` may come before its label.
fn labels<'a>(block: &[Statement<'a>], has_until: bool) -> HashMap<&'a [u8], Label<'a>> {
    // A variable's scope ends with the last statement that does something.
    let last_active = block.iter().rposition(|statement| !matches!(statement, Statement::Empty | Statement::Label(_)));
    let mut labels: HashMap<&[u8], Label<'a>> = HashMap::new();
    let mut newest_local: Option<(usize, Name<'a>)> = None;
    for (index, statement) in block.iter().enumerate() {
        match statement {
            Statement::Local(locals, _) => newest_local = locals.first().map(|local| (index, local.name)),
            Statement::LocalFunction(name, _) => newest_local = Some((index, *name)),
            Statement::Label(name) => {
                let newest_local = newest_local.filter(|_| has_until || Some(index) < last_active);
                labels.entry(name.text).or_insert(Label { index, newest_local });
            }
            _ => {}
        }
    }
    labels
}

impl<'a> Checker<'a> {
    /// `names` are declared at the start, and `until` can see the block's variables.
    fn block(&mut self, kind: Kind, names: &[Name<'a>], block: &[Statement<'a>], until: Option<&Expr<'a>>) {
        let depth: usize = self.scopes.len();
        let locals = names.iter().map(|name| (name.text, false)).collect();
        self.scopes.push(Scope { kind, locals, labels: labels(block, until.is_some()), current: 0 });
        for (index, statement) in block.iter().enumerate() {
            self.scopes[depth].current = index;
            self.statement(statement);
        }
        self.expressions(until);
        self.scopes.pop();
    }

    fn statement(&mut self, statement: &Statement<'a>) {
        match statement {
            Statement::Empty => {}
            Statement::Assign(targets, values) => {
                for target in targets {
                    match (&target.head, &target.suffixes[..]) {
                        (Head::Name(name), []) => self.assign(*name),
                        _ => self.chain(target),
                    }
                }
                self.expressions(values);
            }
            Statement::Call(chain) => self.chain(chain),
            Statement::Local(locals, values) => {
                self.expressions(values);
                self.locals(locals);
            }
            Statement::Function(name, function) => {
                if let ([variable], None) = (&name.path[..], name.method) {
                    self.assign(*variable);
                }
                self.function(function, name.method.map(|method| Name { text: b"self", ..method }));
            }
            Statement::LocalFunction(name, function) => {
                self.declare(*name, false);
                self.function(function, None);
            }
            Statement::Do(block) => self.block(Kind::Plain, &[], block, None),
            Statement::If(clauses, otherwise) => {
                self.expressions(clauses.iter().map(|(condition, _)| condition));
                for block in clauses.iter().map(|(_, block)| block).chain(otherwise) {
                    self.block(Kind::Plain, &[], block, None);
                }
            }
            Statement::While(condition, block) => {
                self.expression(condition);
                self.block(Kind::Loop, &[], block, None);
            }
            Statement::Repeat(block, condition) => self.block(Kind::Loop, &[], block, Some(condition)),
            Statement::For(head, block) => match &**head {
                Loop::Numeric { name, start, limit, step } => {
                    self.expressions([start, limit].into_iter().chain(step));
                    self.block(Kind::Loop, &[*name], block, None);
                }
                Loop::Generic { names, values } => {
                    self.expressions(values);
                    self.block(Kind::Loop, names, block, None);
                }
            },
            Statement::Return(values) => self.expressions(values),
            Statement::Break(span) => self.require(Kind::Loop, span, "`break` is outside a loop"),
            Statement::Goto(name) => self.goto(*name),
            Statement::Label(name) => {
                if self.visible_labels(*name).any(|(label, current)| label.index < current) {
                    self.fault(*name, "is already a label here");
                }
            }
        }
    }

    fn locals(&mut self, locals: &[Local<'a>]) {
        let mut has_close: bool = false;
        for Local { name, attribute } in locals {
            match attribute.map(|attribute| (attribute, attribute.text)) {
                None | Some((_, b"const")) => {}
                Some((_, b"close")) if has_close => self.fault(*name, "is a second to-be-closed variable in one list"),
                Some((_, b"close")) => has_close = true,
                Some((unknown, _)) => self.fault(unknown, "is not an attribute: there are `const` and `close`"),
            }
            self.declare(*name, attribute.is_some());
        }
    }

    fn declare(&mut self, name: Name<'a>, is_constant: bool) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.locals.insert(name.text, is_constant);
        }
    }

    fn assign(&mut self, name: Name<'a>) {
        if self.scopes.iter().rev().find_map(|scope| scope.locals.get(name.text)) == Some(&true) {
            self.fault(name, "is constant, and cannot be assigned to");
        }
    }

    fn goto(&mut self, name: Name<'a>) {
        let target: Option<(Label<'a>, usize)> = self.visible_labels(name).next();
        match target {
            None => self.fault(name, "is not a label that is visible here"),
            Some((Label { newest_local: Some((declared, local)), .. }, current)) if declared > current => {
                self.fault(name, &format!("is in the scope of `{}`, which this jump skips", local.text.escape_ascii()));
            }
            Some(_) => {}
        }
    }

    /// The labels of this name from the inside out, each with the current statement of its block.
    fn visible_labels(&self, name: Name<'a>) -> impl Iterator<Item = (Label<'a>, usize)> {
        self.function_scopes().filter_map(move |scope| Some((*scope.labels.get(name.text)?, scope.current)))
    }

    /// The open blocks of the current function, from the inside out.
    fn function_scopes(&self) -> impl Iterator<Item = &Scope<'a>> {
        let body: Option<usize> = self.scopes.iter().rposition(|scope| matches!(scope.kind, Kind::Function { .. }));
        self.scopes[body.unwrap_or(0)..].iter().rev()
    }

    fn require(&mut self, kind: Kind, span: &Range<usize>, message: &str) {
        if !self.function_scopes().any(|scope| scope.kind == kind) {
            self.faults.push(Fault { span: span.clone(), message: message.to_string() });
        }
    }

    fn function(&mut self, function: &Function<'a>, receiver: Option<Name<'a>>) {
        let names: Vec<Name<'a>> = function.parameters.names.iter().copied().chain(receiver).collect();
        self.block(Kind::Function { is_vararg: function.parameters.is_vararg }, &names, &function.body, None);
    }

    fn expressions<'t>(&mut self, expressions: impl IntoIterator<Item = &'t Expr<'a>>)
    where
        'a: 't,
    {
        for expression in expressions {
            self.expression(expression);
        }
    }

    fn expression(&mut self, expression: &Expr<'a>) {
        match expression {
            Expr::Nil | Expr::Bool(_) | Expr::Integer(_) | Expr::Float(_) | Expr::String(_) => {}
            Expr::Vararg(span) => {
                self.require(Kind::Function { is_vararg: true }, span, "`...` is outside a vararg function");
            }
            Expr::Function(function) => self.function(function, None),
            Expr::Table(fields) => {
                for field in fields {
                    match field {
                        Field::Positional(value) | Field::Named(_, value) => self.expression(value),
                        Field::Keyed(key, value) => self.expressions([key, value]),
                    }
                }
            }
            Expr::Chain(chain) => self.chain(chain),
            Expr::Unary(_, operand) => self.expression(operand),
            Expr::Binary(first, operations) => {
                self.expression(first);
                self.expressions(operations.iter().map(|(_, operand)| operand));
            }
        }
    }

    fn chain(&mut self, chain: &Chain<'a>) {
        if let Head::Parenthesised(inner) = &chain.head {
            self.expression(inner);
        }
        for suffix in &chain.suffixes {
            match suffix {
                Suffix::Field(_) => {}
                Suffix::Index(key) => self.expression(key),
                Suffix::Call(arguments) | Suffix::Method(_, arguments) => self.expressions(arguments),
            }
        }
    }

    fn fault(&mut self, name: Name<'_>, complaint: &str) {
        let message: String = format!("`{}` {complaint}", name.text.escape_ascii());
        self.faults.push(Fault { span: name.at..name.at + name.text.len(), message });
    }
}
