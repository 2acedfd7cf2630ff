//! A modest tree of C. Names, operators and literals are slices of the source.

/// What a file is made of.
#[derive(Debug, PartialEq)]
pub enum Item<'a> {
    /// A function with its body.
    Function(Vec<Specifier<'a>>, Declarator<'a>, Vec<Statement<'a>>),
    /// Any other declaration.
    Declaration(Declaration<'a>),
    /// A line for the preprocessor.
    Directive(&'a str),
}

/// A declaration, up to its semicolon.
#[derive(Debug, PartialEq)]
pub enum Declaration<'a> {
    /// `int a = 1, *b;`
    Names(Vec<Specifier<'a>>, Vec<(Declarator<'a>, Option<Initializer<'a>>)>),
    /// `_Static_assert(test, "message");`
    Assertion(Expr<'a>, Vec<&'a str>),
}

/// One of the words before a declarator.
#[derive(Debug, PartialEq)]
pub enum Specifier<'a> {
    /// `static`, `const`, `int` and the like.
    Keyword(&'a str),
    /// The name that a `typedef` gave.
    Named(&'a str),
    /// `struct` or `union`, its tag, and its members.
    Record(&'a str, Option<&'a str>, Vec<Member<'a>>),
    /// The tag of an `enum`, and its constants.
    Enum(Option<&'a str>, Vec<(&'a str, Option<Expr<'a>>)>),
    /// `_Alignas(8)`.
    Alignment(Box<Expr<'a>>),
}

/// One declaration inside a `struct` or a `union`.
#[derive(Debug, PartialEq)]
pub struct Member<'a> {
    /// What its fields share.
    pub specifiers: Vec<Specifier<'a>>,
    /// Each field, and its width in bits.
    pub fields: Vec<(Option<Declarator<'a>>, Option<Expr<'a>>)>,
}

/// A name, and what is derived from the specifiers to make its type.
#[derive(Debug, PartialEq)]
pub struct Declarator<'a> {
    /// The qualifiers of each `*`.
    pub pointers: Vec<Vec<&'a str>>,
    /// What stands between the pointers and the suffixes.
    pub core: Core<'a>,
    /// From left to right.
    pub suffixes: Vec<Suffix<'a>>,
}

/// The middle of a declarator.
#[derive(Debug, PartialEq)]
pub enum Core<'a> {
    /// The name that is declared.
    Name(&'a str),
    /// A declarator in brackets.
    Nested(Box<Declarator<'a>>),
    /// Nothing, as in a cast.
    Absent,
}

/// What follows the middle of a declarator.
#[derive(Debug, PartialEq)]
pub enum Suffix<'a> {
    /// `[length]`.
    Array(Option<Expr<'a>>),
    /// Parameters, and whether `...` ends them.
    Function(Vec<Type<'a>>, bool),
}

/// A parameter, or the type in a cast.
#[derive(Debug, PartialEq)]
pub struct Type<'a> {
    /// The base type.
    pub specifiers: Vec<Specifier<'a>>,
    /// What is derived from it.
    pub declarator: Option<Declarator<'a>>,
}

/// The first value of a variable.
#[derive(Debug, PartialEq)]
pub enum Initializer<'a> {
    /// An expression.
    Single(Expr<'a>),
    /// Values in braces, each with the path to its place.
    List(Vec<(Vec<Postfix<'a>>, Initializer<'a>)>),
}

/// A statement, or a declaration among statements.
#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    /// A local declaration.
    Declaration(Declaration<'a>),
    /// `name: statement`.
    Label(&'a str, Box<Self>),
    /// `case value: statement`, or `default: statement`.
    Case(Option<Expr<'a>>, Box<Self>),
    /// Statements in braces.
    Block(Vec<Self>),
    /// An expression or nothing, and a semicolon.
    Expression(Option<Expr<'a>>),
    /// A test, and one or two branches.
    If(Expr<'a>, Box<Self>, Option<Box<Self>>),
    /// `switch (value) body`.
    Switch(Expr<'a>, Box<Self>),
    /// `while (test) body`.
    While(Expr<'a>, Box<Self>),
    /// `do body while (test);`
    Do(Box<Self>, Expr<'a>),
    /// The start, the test and the step of a `for`, and its body.
    For(Box<(Self, Option<Expr<'a>>, Option<Expr<'a>>)>, Box<Self>),
    /// `goto name;`
    Goto(&'a str),
    /// `continue;`
    Continue,
    /// `break;`
    Break,
    /// `return value;`
    Return(Option<Expr<'a>>),
}

/// An expression. Brackets leave no node.
#[derive(Debug, PartialEq)]
pub enum Expr<'a> {
    /// A variable, a function, or a constant of an `enum`.
    Name(&'a str),
    /// A number or a character.
    Constant(&'a str),
    /// Adjacent strings.
    Strings(Vec<&'a str>),
    /// A prefix operator, `sizeof` included.
    Unary(&'a str, Box<Self>),
    /// An infix operator, assignments and the comma included.
    Binary(&'a str, Box<(Self, Self)>),
    /// `test ? yes : no`.
    Conditional(Box<(Self, Self, Self)>),
    /// An operand and what follows it.
    Postfix(Box<(Self, Postfix<'a>)>),
    /// `(type) value`.
    Cast(Box<(Type<'a>, Self)>),
    /// `(type) { values }`.
    Compound(Box<(Type<'a>, Initializer<'a>)>),
    /// `sizeof` or `_Alignof`, of a type.
    Measure(&'a str, Box<Type<'a>>),
    /// `_Generic`: the value that chooses, and the choices, where `default` has no type.
    Generic(Box<Self>, Vec<(Option<Type<'a>>, Self)>),
}

/// What may follow an operand.
#[derive(Debug, PartialEq)]
pub enum Postfix<'a> {
    /// `[index]`.
    Index(Expr<'a>),
    /// `(arguments)`.
    Call(Vec<Expr<'a>>),
    /// `.name`.
    Field(&'a str),
    /// `->name`.
    Arrow(&'a str),
    /// `++` or `--`.
    Step(&'a str),
}

impl<'a> Expr<'a> {
    /// Joins two operands.
    #[inline]
    #[must_use]
    pub fn binary(operator: &'a str, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new((left, right)))
    }

    /// Puts `postfix` after this operand.
    #[inline]
    #[must_use]
    pub fn then(self, postfix: Postfix<'a>) -> Self {
        Self::Postfix(Box::new((self, postfix)))
    }

    /// Makes this the test of a conditional, if there are `branches`.
    #[inline]
    #[must_use]
    pub fn choose(self, branches: Option<(Self, Self)>) -> Self {
        match branches {
            Some((yes, no)) => Self::Conditional(Box::new((self, yes, no))),
            None => self,
        }
    }
}

/// Stands in for a compiler's table of `typedef` names, by the convention that they end in `_t`.
#[inline]
#[must_use]
pub fn names_a_type(name: &str) -> bool {
    name.ends_with("_t")
}
