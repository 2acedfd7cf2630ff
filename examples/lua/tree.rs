//! The tree of a Lua program, which borrows from the source.
//!
//! What the grammar reads with a loop, such as `a + b + c` or `a.b.c`, is a list here. So the tree is
//! no deeper than the parser's limit on nesting, and plain recursion over it is safe.

use std::borrow::Cow;
use std::ops::Range;

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Empty,
    Assign(Vec<Chain<'a>>, Vec<Expr<'a>>),
    Call(Chain<'a>),
    Local(Vec<Local<'a>>, Vec<Expr<'a>>),
    Function(FunctionName<'a>, Box<Function<'a>>),
    LocalFunction(Name<'a>, Box<Function<'a>>),
    Do(Block<'a>),
    /// The `if` and `elseif` clauses, and the `else` block.
    If(Vec<(Expr<'a>, Block<'a>)>, Option<Block<'a>>),
    While(Expr<'a>, Block<'a>),
    Repeat(Block<'a>, Expr<'a>),
    For(Box<Loop<'a>>, Block<'a>),
    Return(Vec<Expr<'a>>),
    Break(Range<usize>),
    Goto(Name<'a>),
    Label(Name<'a>),
}

/// What stands between `for` and `do`.
#[derive(Debug, PartialEq)]
pub enum Loop<'a> {
    Numeric { name: Name<'a>, start: Expr<'a>, limit: Expr<'a>, step: Option<Expr<'a>> },
    Generic { names: Vec<Name<'a>>, values: Vec<Expr<'a>> },
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Name<'a> {
    pub text: &'a [u8],
    /// Its offset in the source.
    pub at: usize,
}

#[derive(Debug, PartialEq)]
pub struct Local<'a> {
    pub name: Name<'a>,
    pub attribute: Option<Name<'a>>,
}

/// `a.b.c:method`
#[derive(Debug, Default, PartialEq)]
pub struct FunctionName<'a> {
    pub path: Vec<Name<'a>>,
    pub method: Option<Name<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Function<'a> {
    pub parameters: Parameters<'a>,
    pub body: Block<'a>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Parameters<'a> {
    pub names: Vec<Name<'a>>,
    pub is_vararg: bool,
}

#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    Nil,
    Bool(bool),
    Integer(i64),
    Float(f64),
    /// With its escapes decoded.
    String(Cow<'a, [u8]>),
    Vararg(Range<usize>),
    Function(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Chain(Chain<'a>),
    Unary(Unary, Box<Expr<'a>>),
    /// A first operand, and the operations that are applied to it from left to right.
    Binary(Box<Expr<'a>>, Vec<(Binary, Expr<'a>)>),
}

/// A variable, a call or an expression in parentheses: `a`, `a.b[c]:d(e)`, `(a)`.
#[derive(Debug, PartialEq)]
pub struct Chain<'a> {
    pub head: Head<'a>,
    pub suffixes: Vec<Suffix<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Head<'a> {
    Name(Name<'a>),
    /// Kept because parentheses cut a list of values down to one.
    Parenthesised(Box<Expr<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Suffix<'a> {
    Field(Name<'a>),
    Index(Expr<'a>),
    Call(Vec<Expr<'a>>),
    Method(Name<'a>, Vec<Expr<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Field<'a> {
    Positional(Expr<'a>),
    Named(Name<'a>, Expr<'a>),
    Keyed(Expr<'a>, Expr<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Not,
    Length,
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Or,
    And,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

impl Unary {
    pub fn of(self, operand: Expr<'_>) -> Expr<'_> {
        Expr::Unary(self, Box::new(operand))
    }
}

impl Binary {
    pub fn of<'a>(self, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        match left {
            Expr::Binary(first, mut operations) => {
                operations.push((self, right));
                Expr::Binary(first, operations)
            }
            _ => Expr::Binary(Box::new(left), vec![(self, right)]),
        }
    }
}

impl Chain<'_> {
    pub fn is_call(&self) -> bool {
        matches!(self.suffixes.last(), Some(Suffix::Call(_) | Suffix::Method(..)))
    }

    pub fn is_variable(&self) -> bool {
        if self.suffixes.is_empty() { matches!(self.head, Head::Name(_)) } else { !self.is_call() }
    }
}
