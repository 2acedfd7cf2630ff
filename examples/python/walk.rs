//! Goes through the tree in the order of the source, and names its nodes as `CPython`'s `ast` does.

use std::fmt::Display;

use super::tree::{
    Alias, Argument, Branch, Case, Class, Clause, Entry, Expr, ExprKind, Function, Handler, Loop, Parameter,
    Parameters, Pattern, PatternKind, Span, Stmt, StmtKind, Suffix, Try, WithItem,
};

/// What is told of each node.
pub trait Visitor {
    /// A node starts. Statements, expressions and patterns have a span; their other parts have none.
    fn open(&mut self, kind: &str, span: Option<Span>);
    /// The open node has a name, an operator or a literal.
    fn word(&mut self, _word: &dyn Display) {}
    /// The open node ends.
    fn close(&mut self) {}
}

/// A part of the tree.
pub trait Walk {
    /// Tells `out` of this and all that it holds.
    fn walk(&self, out: &mut dyn Visitor);
}

type Parts<'a> = &'a [&'a dyn Walk];

fn node(out: &mut dyn Visitor, kind: &str, span: Option<Span>, parts: Parts<'_>) {
    out.open(kind, span);
    finish(out, parts);
}

fn finish(out: &mut dyn Visitor, parts: Parts<'_>) {
    for part in parts {
        part.walk(out);
    }
    out.close();
}

/// A list under a heading, or nothing if it is empty.
struct Group<'a, T>(&'a str, &'a [T]);

impl<T: Walk> Walk for Group<'_, T> {
    fn walk(&self, out: &mut dyn Visitor) {
        if !self.1.is_empty() {
            out.open(self.0, None);
            self.1.walk(out);
            out.close();
        }
    }
}

impl<T: Walk> Walk for [T] {
    fn walk(&self, out: &mut dyn Visitor) {
        for item in self {
            item.walk(out);
        }
    }
}

impl<T: Walk> Walk for Vec<T> {
    fn walk(&self, out: &mut dyn Visitor) {
        self.as_slice().walk(out);
    }
}

impl<T: Walk> Walk for Option<T> {
    fn walk(&self, out: &mut dyn Visitor) {
        self.as_slice().walk(out);
    }
}

impl<T: Walk> Walk for Box<T> {
    fn walk(&self, out: &mut dyn Visitor) {
        T::walk(self, out);
    }
}

impl<A: Walk, B: Walk> Walk for (A, B) {
    fn walk(&self, out: &mut dyn Visitor) {
        self.0.walk(out);
        self.1.walk(out);
    }
}

impl Walk for &str {
    fn walk(&self, out: &mut dyn Visitor) {
        out.word(self);
    }
}

macro_rules! walk_operators {
    ($($name:ident),*) => {$(
        impl Walk for super::tree::$name {
            fn walk(&self, out: &mut dyn Visitor) {
                out.word(&format_args!("{self:?}"));
            }
        }
    )*};
}

walk_operators!(Binary, Unary, Comparison);

impl Walk for Stmt<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        let mut put = |kind: &str, parts: Parts<'_>| node(out, kind, Some(self.span.clone()), parts);
        match &self.kind {
            StmtKind::Function(decorators, function) => {
                let Function { is_async, name, parameters, returns, body } = &**function;
                let kind = if *is_async { "AsyncFunctionDef" } else { "FunctionDef" };
                let returns = Group("returns", returns.as_slice());
                put(kind, &[&Group("decorators", decorators), name, parameters, &returns, body]);
            }
            StmtKind::Class(decorators, class) => {
                let Class { name, arguments, body } = &**class;
                put("ClassDef", &[&Group("decorators", decorators), name, &Group("bases", arguments), body]);
            }
            StmtKind::Return(value) => put("Return", &[value]),
            StmtKind::Delete(targets) => put("Delete", &[targets]),
            StmtKind::Assign(targets, value) => put("Assign", &[targets, value]),
            StmtKind::AugAssign(target, operator, value) => put("AugAssign", &[target, operator, value]),
            StmtKind::AnnAssign { target, annotation, value } => put("AnnAssign", &[target, annotation, value]),
            StmtKind::For(each) => {
                let Loop { is_async, target, source, body, otherwise } = &**each;
                put(if *is_async { "AsyncFor" } else { "For" }, &[target, source, body, &Group("else", otherwise)]);
            }
            StmtKind::While { test, body, otherwise } => put("While", &[test, body, &Group("else", otherwise)]),
            StmtKind::If { branches, otherwise } => {
                // In `ast`, an `elif` is an `If` inside the one before it.
                for (index, Branch { start, test, body }) in branches.iter().enumerate() {
                    out.open("If", Some(*start..self.span.end));
                    test.walk(out);
                    body.walk(out);
                    if index + 1 < branches.len() {
                        out.open("else", None);
                    }
                }
                Group("else", otherwise).walk(out);
                (1..2 * branches.len()).for_each(|_| out.close());
            }
            StmtKind::With { is_async, items, body } => {
                put(if *is_async { "AsyncWith" } else { "With" }, &[items, body]);
            }
            StmtKind::Match(subject, cases) => put("Match", &[subject, cases]),
            StmtKind::Raise { exception, cause } => put("Raise", &[exception, cause]),
            StmtKind::Try(attempt) => {
                let Try { body, is_star, handlers, otherwise, finally } = &**attempt;
                let kind = if *is_star { "TryStar" } else { "Try" };
                put(kind, &[body, handlers, &Group("else", otherwise), &Group("finally", finally)]);
            }
            StmtKind::Assert { test, message } => put("Assert", &[test, message]),
            StmtKind::Import(names) => put("Import", &[names]),
            StmtKind::ImportFrom { level, module, names } => {
                put("ImportFrom", &[&(".".repeat(*level) + &module.join(".")).as_str(), names]);
            }
            StmtKind::Global(names) => put("Global", &[names]),
            StmtKind::Nonlocal(names) => put("Nonlocal", &[names]),
            StmtKind::Expr(value) => put("Expr", &[value]),
            StmtKind::Pass => put("Pass", &[]),
            StmtKind::Break => put("Break", &[]),
            StmtKind::Continue => put("Continue", &[]),
        }
    }
}

impl Walk for Expr<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        let mut put = |kind: &str, parts: Parts<'_>| node(out, kind, Some(self.span.clone()), parts);
        match &self.kind {
            ExprKind::Name(name) => put("Name", &[name]),
            ExprKind::Constant(text) => put("Constant", &[text]),
            ExprKind::Strings(all) => {
                put(if all.iter().any(|it| is_formatted(it)) { "JoinedStr" } else { "Constant" }, &[all]);
            }
            ExprKind::Or(operands) => put("BoolOp", &[&"Or", operands]),
            ExprKind::And(operands) => put("BoolOp", &[&"And", operands]),
            ExprKind::Compare(first, rest) => put("Compare", &[first, rest]),
            ExprKind::Binary(first, rest) => {
                for (_, _, end) in rest.iter().rev() {
                    out.open("BinOp", Some(self.span.start..*end));
                }
                first.walk(out);
                for (operator, operand, _) in rest {
                    finish(out, &[operator, operand]);
                }
            }
            ExprKind::Chain(head, suffixes) => chain(out, self.span.start, head, suffixes),
            ExprKind::Unary(operator, operand) => put("UnaryOp", &[operator, operand]),
            ExprKind::Named(target, value) => put("NamedExpr", &[target, value]),
            ExprKind::Lambda(parameters, body) => put("Lambda", &[parameters, body]),
            ExprKind::Conditional { then, test, otherwise } => put("IfExp", &[then, test, otherwise]),
            ExprKind::Await(value) => put("Await", &[value]),
            ExprKind::Yield(value) => put("Yield", &[value]),
            ExprKind::YieldFrom(source) => put("YieldFrom", &[source]),
            ExprKind::Starred(value) => put("Starred", &[value]),
            ExprKind::Slice(bounds) => put("Slice", &[&bounds[0], &":", &bounds[1], &":", &bounds[2]]),
            ExprKind::Tuple(items) => put("Tuple", &[items]),
            ExprKind::List(items) => put("List", &[items]),
            ExprKind::Set(items) => put("Set", &[items]),
            ExprKind::Dict(entries) => put("Dict", &[entries]),
            ExprKind::Generator(item, clauses) => put("GeneratorExp", &[item, clauses]),
            ExprKind::ListComp(item, clauses) => put("ListComp", &[item, clauses]),
            ExprKind::SetComp(item, clauses) => put("SetComp", &[item, clauses]),
            ExprKind::DictComp(entry, clauses) => put("DictComp", &[entry, clauses]),
        }
    }
}

fn is_formatted(literal: &str) -> bool {
    literal.bytes().take_while(u8::is_ascii_alphabetic).any(|letter| letter.eq_ignore_ascii_case(&b'f'))
}

/// The last suffix is the outermost node.
fn chain(out: &mut dyn Visitor, start: usize, head: &Expr<'_>, suffixes: &[(Suffix<'_>, usize)]) {
    for (suffix, end) in suffixes.iter().rev() {
        let kind = match suffix {
            Suffix::Attribute(_) => "Attribute",
            Suffix::Subscript(_) => "Subscript",
            Suffix::Call(_) => "Call",
        };
        out.open(kind, Some(start..*end));
    }
    head.walk(out);
    for (suffix, _) in suffixes {
        match suffix {
            Suffix::Attribute(name) => finish(out, &[name]),
            Suffix::Subscript(index) => finish(out, &[index]),
            Suffix::Call(arguments) => finish(out, &[arguments]),
        }
    }
}

impl Walk for Pattern<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        let mut put = |kind: &str, parts: Parts<'_>| node(out, kind, Some(self.span.clone()), parts);
        match &self.kind {
            PatternKind::Value(value) => put("MatchValue", &[value]),
            PatternKind::Singleton(word) => put("MatchSingleton", &[word]),
            PatternKind::Capture(name) => put("MatchAs", &[name]),
            PatternKind::Star(name) => put("MatchStar", &[name]),
            PatternKind::Sequence(items) => put("MatchSequence", &[items]),
            PatternKind::Mapping { items, rest } => put("MatchMapping", &[items, rest]),
            PatternKind::Class { class, positional, keywords } => put("MatchClass", &[class, positional, keywords]),
            PatternKind::As(inner, name) => put("MatchAs", &[inner, name]),
            PatternKind::Or(alternatives) => put("MatchOr", &[alternatives]),
        }
    }
}

impl Walk for Parameters<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        Group("positional-only", &self.positional_only).walk(out);
        self.ordinary.walk(out);
        Group("*", self.rest.as_slice()).walk(out);
        Group("keyword-only", &self.keyword_only).walk(out);
        Group("**", self.keywords.as_slice()).walk(out);
    }
}

impl Walk for Parameter<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        node(out, "arg", None, &[&self.name, &self.annotation, &Group("default", self.default.as_slice())]);
    }
}

impl Walk for Argument<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        match self {
            Self::Positional(value) => value.walk(out),
            Self::Keyword(name, value) => node(out, "keyword", None, &[name, value]),
            Self::Unpacked(value) => node(out, "**", None, &[value]),
        }
    }
}

impl Walk for Entry<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        node(out, if self.key.is_some() { "entry" } else { "**" }, None, &[&self.key, &self.value]);
    }
}

impl Walk for Clause<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        let kind = if self.is_async { "async-for" } else { "for" };
        node(out, kind, None, &[&self.target, &self.source, &Group("if", &self.conditions)]);
    }
}

impl Walk for WithItem<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        node(out, "item", None, &[&self.context, &self.target]);
    }
}

impl Walk for Handler<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        node(out, "except", None, &[&self.class, &self.name, &self.body]);
    }
}

impl Walk for Alias<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        node(out, "alias", None, &[&self.path.join(".").as_str(), &self.rename]);
    }
}

impl Walk for Case<'_> {
    fn walk(&self, out: &mut dyn Visitor) {
        node(out, "case", None, &[&self.pattern, &Group("if", self.guard.as_slice()), &self.body]);
    }
}
