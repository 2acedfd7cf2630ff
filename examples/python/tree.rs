//! The tree of a Python module, which borrows from the source.
//!
//! What the grammar reads with a loop, such as `a + b + c`, `a.b.c` or a run of `elif`, is a list here. So the
//! parser's limit on nesting bounds the tree's depth, and plain recursion over it is safe.

use std::ops::Range;

/// Offsets in bytes.
pub type Span = Range<usize>;

/// Statements that run one after another.
pub type Block<'a> = Vec<Stmt<'a>>;

/// A statement. Its span ends with its last token, and leaves out its decorators.
#[derive(Debug, PartialEq)]
pub struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    pub span: Span,
}

/// The forms of a statement. A clause that is absent is an empty block.
#[derive(Debug, PartialEq)]
pub enum StmtKind<'a> {
    Function(Vec<Expr<'a>>, Box<Function<'a>>),
    Class(Vec<Expr<'a>>, Box<Class<'a>>),
    Return(Option<Expr<'a>>),
    Delete(Vec<Expr<'a>>),
    Assign(Vec<Expr<'a>>, Expr<'a>),
    AugAssign(Box<Expr<'a>>, Binary, Expr<'a>),
    AnnAssign { target: Box<Expr<'a>>, annotation: Box<Expr<'a>>, value: Option<Expr<'a>> },
    For(Box<Loop<'a>>),
    While { test: Box<Expr<'a>>, body: Block<'a>, otherwise: Block<'a> },
    If { branches: Vec<Branch<'a>>, otherwise: Block<'a> },
    With { is_async: bool, items: Vec<WithItem<'a>>, body: Block<'a> },
    Match(Expr<'a>, Vec<Case<'a>>),
    Raise { exception: Option<Expr<'a>>, cause: Option<Box<Expr<'a>>> },
    Try(Box<Try<'a>>),
    Assert { test: Expr<'a>, message: Option<Box<Expr<'a>>> },
    Import(Vec<Alias<'a>>),
    ImportFrom { level: usize, module: Vec<&'a str>, names: Vec<Alias<'a>> },
    Global(Vec<&'a str>),
    Nonlocal(Vec<&'a str>),
    Expr(Expr<'a>),
    Pass,
    Break,
    Continue,
}

/// A `def`, without its decorators.
#[derive(Debug, PartialEq)]
pub struct Function<'a> {
    pub is_async: bool,
    pub name: &'a str,
    pub parameters: Parameters<'a>,
    pub returns: Option<Expr<'a>>,
    pub body: Block<'a>,
}

/// A `class`, without its decorators.
#[derive(Debug, PartialEq)]
pub struct Class<'a> {
    pub name: &'a str,
    pub arguments: Vec<Argument<'a>>,
    pub body: Block<'a>,
}

/// `positional_only, /, ordinary, *rest, keyword_only, **keywords`
#[derive(Debug, Default, PartialEq)]
pub struct Parameters<'a> {
    pub positional_only: Vec<Parameter<'a>>,
    pub ordinary: Vec<Parameter<'a>>,
    pub rest: Option<Box<Parameter<'a>>>,
    pub keyword_only: Vec<Parameter<'a>>,
    pub keywords: Option<Box<Parameter<'a>>>,
}

/// `name: annotation = default`
#[derive(Debug, PartialEq)]
pub struct Parameter<'a> {
    pub name: &'a str,
    pub annotation: Option<Expr<'a>>,
    pub default: Option<Expr<'a>>,
}

/// A `for` statement.
#[derive(Debug, PartialEq)]
pub struct Loop<'a> {
    pub is_async: bool,
    pub target: Expr<'a>,
    pub source: Expr<'a>,
    pub body: Block<'a>,
    pub otherwise: Block<'a>,
}

/// An `if` or an `elif`, whose keyword is at `start`.
#[derive(Debug, PartialEq)]
pub struct Branch<'a> {
    pub start: usize,
    pub test: Expr<'a>,
    pub body: Block<'a>,
}

/// `context as target`
#[derive(Debug, PartialEq)]
pub struct WithItem<'a> {
    pub context: Expr<'a>,
    pub target: Option<Expr<'a>>,
}

/// A `try` statement. With `is_star`, its handlers are `except*`.
#[derive(Debug, PartialEq)]
pub struct Try<'a> {
    pub body: Block<'a>,
    pub is_star: bool,
    pub handlers: Vec<Handler<'a>>,
    pub otherwise: Block<'a>,
    pub finally: Block<'a>,
}

/// `except class as name: body`
#[derive(Debug, PartialEq)]
pub struct Handler<'a> {
    pub class: Option<Expr<'a>>,
    pub name: Option<&'a str>,
    pub body: Block<'a>,
}

/// `a.b as rename`. The path of `from m import *` is `*`.
#[derive(Debug, PartialEq)]
pub struct Alias<'a> {
    pub path: Vec<&'a str>,
    pub rename: Option<&'a str>,
}

/// `case pattern if guard: body`
#[derive(Debug, PartialEq)]
pub struct Case<'a> {
    pub pattern: Pattern<'a>,
    pub guard: Option<Expr<'a>>,
    pub body: Block<'a>,
}

/// A pattern of a `case`.
#[derive(Debug, PartialEq)]
pub struct Pattern<'a> {
    pub kind: PatternKind<'a>,
    pub span: Span,
}

/// The forms of a pattern. The wildcard is a capture of the name `_`.
#[derive(Debug, PartialEq)]
pub enum PatternKind<'a> {
    Value(Expr<'a>),
    Singleton(&'a str),
    Capture(&'a str),
    Star(&'a str),
    Sequence(Vec<Pattern<'a>>),
    Mapping { items: Vec<(Expr<'a>, Pattern<'a>)>, rest: Option<&'a str> },
    Class { class: Box<Expr<'a>>, positional: Vec<Pattern<'a>>, keywords: Vec<(&'a str, Pattern<'a>)> },
    As(Box<Pattern<'a>>, &'a str),
    Or(Vec<Pattern<'a>>),
}

/// An expression or a target. Its span leaves out parentheses that only group it.
#[derive(Debug, PartialEq)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

/// The forms of an expression.
#[derive(Debug, PartialEq)]
pub enum ExprKind<'a> {
    Name(&'a str),
    /// A number, `True`, `False`, `None` or `...`, as it is written.
    Constant(&'a str),
    /// Adjacent literals, each with its prefix and its quotes.
    Strings(Vec<&'a str>),
    Or(Vec<Expr<'a>>),
    And(Vec<Expr<'a>>),
    Compare(Box<Expr<'a>>, Vec<(Comparison, Expr<'a>)>),
    /// Operations that group to the left, each with the offset of its end.
    Binary(Box<Expr<'a>>, Vec<(Binary, Expr<'a>, usize)>),
    /// An atom and its suffixes, each with the offset of its end.
    Chain(Box<Expr<'a>>, Vec<(Suffix<'a>, usize)>),
    Unary(Unary, Box<Expr<'a>>),
    Named(Box<Expr<'a>>, Box<Expr<'a>>),
    Lambda(Box<Parameters<'a>>, Box<Expr<'a>>),
    Conditional {
        then: Box<Expr<'a>>,
        test: Box<Expr<'a>>,
        otherwise: Box<Expr<'a>>,
    },
    Await(Box<Expr<'a>>),
    Yield(Option<Box<Expr<'a>>>),
    YieldFrom(Box<Expr<'a>>),
    Starred(Box<Expr<'a>>),
    /// `lower:upper:step`
    Slice(Box<[Option<Expr<'a>>; 3]>),
    Tuple(Vec<Expr<'a>>),
    List(Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Dict(Vec<Entry<'a>>),
    Generator(Box<Expr<'a>>, Vec<Clause<'a>>),
    ListComp(Box<Expr<'a>>, Vec<Clause<'a>>),
    SetComp(Box<Expr<'a>>, Vec<Clause<'a>>),
    DictComp(Box<Entry<'a>>, Vec<Clause<'a>>),
}

/// What may follow an atom.
#[derive(Debug, PartialEq)]
pub enum Suffix<'a> {
    Attribute(&'a str),
    Subscript(Expr<'a>),
    Call(Vec<Argument<'a>>),
}

/// An argument of a call or of a class. `*a` is positional, and `**a` is `Unpacked`.
#[derive(Debug, PartialEq)]
pub enum Argument<'a> {
    Positional(Expr<'a>),
    Keyword(&'a str, Expr<'a>),
    Unpacked(Expr<'a>),
}

/// `key: value`, or without a key `**value`.
#[derive(Debug, PartialEq)]
pub struct Entry<'a> {
    pub key: Option<Expr<'a>>,
    pub value: Expr<'a>,
}

/// `for target in source if condition`, in a comprehension.
#[derive(Debug, PartialEq)]
pub struct Clause<'a> {
    pub is_async: bool,
    pub target: Expr<'a>,
    pub source: Expr<'a>,
    pub conditions: Vec<Expr<'a>>,
}

/// An operator of arithmetic or on bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Add,
    Sub,
    Mult,
    MatMult,
    Div,
    FloorDiv,
    Mod,
    Pow,
    LShift,
    RShift,
    BitOr,
    BitXor,
    BitAnd,
}

/// A prefix operator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Not,
    Invert,
    Plus,
    Minus,
}

/// An operator that compares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Eq,
    NotEq,
    Lt,
    LtE,
    Gt,
    GtE,
    Is,
    IsNot,
    In,
    NotIn,
}

impl<'a> Expr<'a> {
    /// This alone if nothing follows it, and otherwise what `kind` makes of it and the `rest`.
    pub fn followed_by<T>(self, rest: Vec<T>, span: Span, kind: fn(Box<Self>, Vec<T>) -> ExprKind<'a>) -> Self {
        if rest.is_empty() { self } else { Self { kind: kind(Box::new(self), rest), span } }
    }

    /// This alone if nothing follows it, and otherwise what `kind` makes of one list of them all.
    pub fn joined_with(self, rest: Vec<Self>, span: Span, kind: fn(Vec<Self>) -> ExprKind<'a>) -> Self {
        if rest.is_empty() { self } else { Self { kind: kind(prepend(self, rest)), span } }
    }
}

/// `first`, and then the `rest`.
pub fn prepend<T>(first: T, mut rest: Vec<T>) -> Vec<T> {
    rest.insert(0, first);
    rest
}

/// `first`, and then `second`.
pub fn concat<T>(mut first: Vec<T>, second: Vec<T>) -> Vec<T> {
    first.extend(second);
    first
}
