//! A grammar as a tree. `syntax` builds it, and the later stages annotate and rewrite it.

mod known;
mod walk;

pub use known::Known;

use proc_macro2::{Ident, Span, TokenStream};
use syn::ext::IdentExt;
use syn::{Generics, Type};

use crate::diagnostic::Lint;
use crate::sets::UnitSet;
use crate::source::Source;

/// An index into [`Grammar::rules`].
pub type RuleId = usize;
/// An index into [`Rule::variables`].
pub type VariableId = usize;

pub struct Grammar {
    pub input: Input,
    /// An error shows that `input` is not what was meant, so the rules are declared for any.
    pub is_input_wrong: bool,
    pub env: Option<Type>,
    /// No run for an outcome needs the code that mentions `env`.
    pub is_env_inert: bool,
    pub rules: Vec<Rule>,
    pub pages: Vec<Page>,
}

impl Grammar {
    /// The grammar's own `_`, if that is a plain rule.
    pub fn blanks(&self) -> Option<RuleId> {
        let is_plain = |rule: &Rule| rule.import.is_none() && rule.params.is_empty() && rule.generics.params.is_empty();
        self.rules.iter().position(|rule| {
            rule.name == "_" && rule.origin == Origin::Written && is_plain(rule) && rule.unreadable_params.is_none()
        })
    }
}

/// `#![diagrams(pub NAME)]`
#[derive(Clone)]
pub struct Page {
    pub visibility: TokenStream,
    pub name: Ident,
}

pub enum Input {
    Text,
    Bytes,
    Slice(Box<Type>),
    Stream(Box<Type>),
}

impl Input {
    pub fn is_utf8(&self) -> bool {
        matches!(self, Self::Text)
    }

    pub fn is_tokens(&self) -> bool {
        matches!(self, Self::Slice(_) | Self::Stream(_))
    }

    /// Every character, or every byte.
    pub fn all_units(&self) -> UnitSet {
        UnitSet::new([(0, if self.is_utf8() { u32::from(char::MAX) } else { 0xFF })])
    }
}

/// Where a rule comes from. The optimiser's follow the written ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Written,
    /// It is that rule, for some arguments.
    Copy(RuleId),
    /// It was an argument, and so shows in no tree and no trace.
    Argument,
}

#[derive(Clone)]
pub struct Rule {
    pub attributes: Attributes,
    pub visibility: TokenStream,
    pub name: Ident,
    pub origin: Origin,
    pub generics: Generics,
    pub params: Vec<Param>,
    /// How many parameters are written, if they have a mistake.
    pub unreadable_params: Option<usize>,
    /// `None` for a dynamic rule.
    pub output: Option<Type>,
    /// [`Kind::Unknown`] for an import, and for a rule that could not be read.
    pub body: Expr,
    /// The path of a parser that `use` names.
    pub import: Option<TokenStream>,
    /// The rule has an error, so it is declared with a stub for a body.
    pub broken: bool,
    /// The rule from its name to its `;`.
    pub source: Source,
    pub variables: Vec<Variable>,
    /// An outcome may depend on its value.
    pub decides: bool,
    /// From the optimiser: it leaves the blanks before its first token to its callers.
    pub follows_blanks: bool,
}

impl Rule {
    pub fn label(&self) -> String {
        self.name.unraw().to_string()
    }

    /// Whether this is `_`, `__` or `___`.
    pub fn is_blank(&self) -> bool {
        matches!(self.label().as_str(), "_" | "__" | "___")
    }

    pub fn is_table(&self) -> bool {
        self.body.any(&|expr| matches!(expr.kind, Kind::Climb(_)))
    }

    pub fn is_dynamic(&self) -> bool {
        self.output.is_none()
    }

    /// Whether anything reads the value of the body.
    pub fn yields_value(&self) -> bool {
        !matches!(&self.output, Some(Type::Tuple(tuple)) if tuple.elems.is_empty())
    }

    pub fn has_pattern_params(&self) -> bool {
        self.params.iter().any(Param::is_pattern)
    }

    pub fn has_value_params(&self) -> bool {
        !self.params.iter().all(Param::is_pattern)
    }
}

#[derive(Clone, Default)]
pub struct Attributes {
    /// Docs and the like, for the rule's function.
    pub function: TokenStream,
    /// Rust's lint levels, for every item of the rule.
    pub everywhere: TokenStream,
    pub expected: Option<String>,
    pub quiet: bool,
    pub blank: bool,
    pub shape: Shape,
    /// A `#[cfg]` does not hold, so the item is left out.
    pub is_disabled: bool,
    pub allowed: Vec<Lint>,
    /// Those of `allowed` that are allowed by their own names. Only that lifts an error.
    pub named: Vec<Lint>,
    /// `#[spaced]`, with the tokens of its `word = …` until the rule's body is read.
    pub spaced: Option<Spaced>,
    /// `#![diagrams(…)]`, until the grammar takes it.
    pub pages: Vec<Page>,
    /// An SVG for the rule's docs.
    pub diagram: Option<String>,
}

/// What a rule's calls are in a syntax tree.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Node,
    Hidden,
    Collapse,
    Token,
}

#[derive(Clone)]
pub struct Spaced {
    pub source: Source,
    pub word_source: Option<Source>,
    /// What may not follow a keyword.
    pub word: Option<Expr>,
}

#[derive(Clone)]
pub struct Param {
    pub name: Ident,
    pub kind: ParamKind,
    /// An outcome may depend on its value.
    pub decides: bool,
    /// Only Rust code gives it a value, which the grammar passes on as it is.
    pub is_constant: bool,
}

#[derive(Clone)]
pub enum ParamKind {
    /// `item -> T`
    Typed(Type),
    /// `item`, which yields a `Value` if the rule reads it.
    Untyped { read: bool },
    /// `radix: u32`
    Value(Type),
}

impl Param {
    pub fn new(name: Ident, kind: ParamKind) -> Self {
        Self { name, kind, decides: false, is_constant: false }
    }

    pub fn is_pattern(&self) -> bool {
        !matches!(self.kind, ParamKind::Value(_))
    }

    /// Whether the value of the argument is needed.
    pub fn is_read(&self) -> bool {
        !matches!(self.kind, ParamKind::Untyped { read: false })
    }
}

#[derive(Clone)]
pub struct Expr {
    pub kind: Kind,
    /// The user's tokens. A node that the macro made has those of the node that it stands for.
    pub source: Source,
    pub region: Region,
    /// For a lookahead, the literals that what follows may start with, and that cannot stand there.
    pub rules_out: Vec<Literal>,
    /// What it does for the fields of a syntax tree, from the inside out.
    pub fields: Vec<Field>,
}

/// A part in putting nodes into a field, which has that name.
#[derive(Clone, PartialEq, Eq)]
pub enum Field {
    /// Its own nodes are in it.
    Own(String),
    /// It is the start of alternatives that put it into different ones.
    Prefix,
    /// It is the rest of such an alternative.
    OfPrefix(Option<String>),
}

#[derive(Clone)]
pub enum Kind {
    /// An import, or something with an error. Nothing is known about it.
    Unknown,
    Empty,
    Literal(Literal),
    /// `.`
    Any,
    Class(UnitSet),
    /// `[c if …]`, `[Token::Int(n)]`
    Item(Box<ItemPattern>),
    /// `literal(text)`, and in a `#[spaced]` rule the boundary that follows it if it is a keyword.
    Verbatim(Code, Option<Box<Expr>>),
    /// `#ADD`
    Symbol(String),
    Call(Call),
    /// The pattern parameter with this index in [`Rule::params`].
    Param(usize),
    Eof,
    Position,
    Fail(String),
    Spanned(Box<Expr>),
    Memo(Box<Expr>),
    Recover(Box<Expr>, Box<Expr>),
    /// `be::<T>` if true, `le::<T>` if false
    Fixed(bool, TokenStream),
    /// `within(n, e)`
    Within(Code, Box<Expr>),
    /// `at(offset, e)`
    At(Code, Box<Expr>),
    /// `<e>`
    Slice(Box<Expr>),
    /// `@(e)`
    Inside(Box<Expr>),
    Action(Action, Code),
    /// `&{ test }` if true, `!{ test }` if false
    Test(bool, Code),
    /// `e $#` and `e $`. The operand includes the lookaheads and cuts between.
    Capture(Capture, Box<Expr>),
    Optional(Box<Expr>),
    Repeat(Box<Repeat>),
    Ahead(Box<Expr>),
    Not(Box<Expr>),
    Cut,
    Bind(Box<Expr>, Target),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// An operator table, which is the whole of its rule: a first operand and a loop of operators.
    Climb(Box<Expr>),
    /// A table's call of itself, for an operand with the operators of this level and above.
    Operand(u32, Box<Expr>),
    /// One alternative of a table, with its level unless it is a prefix, and the level that may not follow.
    Operator {
        level: Option<u32>,
        ceiling: u32,
        body: Box<Expr>,
    },
    /// A keyword of a `#[spaced]` rule with its boundary, and its name in errors.
    Keyword(String, Box<Expr>),
    /// A sequence that starts with the `_` of a `#[spaced]` rule, and takes no blanks if the rest is empty. The flag
    /// says that the rest may be `eof`, which keeps them.
    Padded(bool, Box<Expr>),
    /// From the optimiser: a class, repeated at least so often.
    Run {
        class: Box<Expr>,
        least: usize,
    },
    /// From the optimiser: a class or a run that matches the same, and the expression that it was merged from.
    Merged(Box<Expr>, Box<Expr>),
    /// From the optimiser: a choice of up to 32 strings.
    Words(Vec<Literal>),
}

/// A pattern for these forms of [`Kind`], whatever they hold. It takes the place of `_`, so that a new
/// form does not compile until every `match` has decided what to do with it.
macro_rules! kinds {
    ($($form:ident),+ $(,)?) => {
        $($crate::tree::Kind::$form { .. })|+
    };
}
pub(crate) use kinds;

#[derive(Clone, PartialEq, Eq)]
pub struct Literal {
    /// Code points for text, and bytes for bytes.
    pub units: Vec<u32>,
    /// `'a'` rather than `"a"`.
    pub single: bool,
    pub ignore_case: bool,
}

#[derive(Clone)]
pub struct ItemPattern {
    pub pattern: TokenStream,
    pub negated: bool,
    pub binders: Vec<Binder>,
    pub guard: Option<Code>,
    pub known: Known,
}

#[derive(Clone)]
pub struct Call {
    pub rule: RuleId,
    /// The types between `::<` and `>`.
    pub generics: Option<TokenStream>,
    /// One for each of the rule's parameters.
    pub args: Vec<Arg>,
    /// The call may be recursive, and counts as a level of nesting.
    pub nests: bool,
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "most arguments are patterns")]
pub enum Arg {
    Pattern(Expr),
    Value(Code),
}

#[derive(Clone)]
pub enum Action {
    /// `{ rust }` and `$f(x)`
    Block,
    /// `{? rust }`
    Try,
    /// `$name`, `$#ADD` and `$<…>`, which have no effects.
    Datum(Datum),
}

#[derive(Clone)]
pub enum Datum {
    Variable(Ident),
    Symbol(String),
    Integer(i64),
    Tuple(Vec<Datum>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Capture {
    Number { after_cut: bool },
    Symbol,
}

#[derive(Clone)]
pub struct Repeat {
    pub item: Expr,
    pub separator: Option<Expr>,
    pub count: Count,
    /// An iteration that matches nothing ends the loop, rather than the parse.
    pub may_stall: bool,
    /// From the optimiser: units on which an iteration matches just that unit, without effects.
    pub shortcut: Option<UnitSet>,
    /// Some of those iterations would call a rule.
    pub shortcut_hides_calls: bool,
}

#[derive(Clone)]
pub enum Count {
    /// The fewest, and the most if there is a limit.
    Fixed(usize, Option<usize>),
    Rust(Code),
}

/// Rust code in a grammar.
#[derive(Clone)]
pub struct Code {
    pub tokens: TokenStream,
    pub source: Source,
    /// The names in it that may be bindings, each once.
    pub mentions: Vec<Mention>,
    pub env: Option<EnvUse>,
    pub lost_fold: Option<LostFold>,
}

/// The finding that an action in a loop reads a binding from before it, and that nothing reads its value.
#[derive(Clone)]
pub struct LostFold {
    /// That binding.
    pub name: String,
    /// If the action may have effects: the bindings that it could update, each with the error for a value of its type.
    pub errors: Vec<(String, String)>,
    /// The warning for a value of any other type but `()`.
    pub warning: Option<String>,
}

#[derive(Clone)]
pub struct EnvUse {
    pub ident: Ident,
    /// The code passes `env` itself on, or borrows parts of it at once, so it has to be a real `&mut`.
    pub whole: bool,
    /// Whether the code looks as if it changes `env`. `None` if that is up to a method of the user's.
    pub writes: Option<bool>,
    /// It certainly does not: it has only fields, literals and operators that assign nothing.
    pub only_reads: bool,
}

#[derive(Clone)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate finding")]
pub struct Mention {
    pub name: String,
    pub ident: Ident,
    /// The code only seems to borrow it.
    pub borrows: bool,
    /// The code has `*name`.
    pub starred: bool,
    /// It stands where a function's name would.
    pub called: bool,
    /// Every use is arithmetic or a method call, which tells Rust nothing of its type.
    pub operand: bool,
    /// The binding that it turned out to be.
    pub variable: Option<VariableId>,
    /// The earliest time, on the clock of [`Region::start`], at which its value may have been bound.
    pub born: usize,
    pub access: Access,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Move,
    Clone,
    /// Taken out for the code, and put back after it.
    Lend,
}

/// What follows the `:` of a binding.
#[derive(Clone)]
pub struct Target {
    /// The names, from left to right.
    pub binders: Vec<Binder>,
    pub pattern: Pattern,
}

#[derive(Clone)]
pub enum Pattern {
    /// The binder with this index.
    Name(usize),
    /// `_`
    Ignored,
    Tuple(Vec<Pattern>, Span),
}

#[derive(Clone)]
pub struct Binder {
    /// Its spelling, with a suffix if another macro context has the same.
    pub name: String,
    pub ident: Ident,
    /// `None` if nothing reads it.
    pub variable: Option<VariableId>,
    /// It does not matter whether anything reads it: the macro made it, or its own guard does.
    pub optional: bool,
}

/// What the bindings need of an expression that the parser may back out of.
/// A loop keeps its iteration's on the item.
#[derive(Clone, Default)]
pub struct Region {
    /// When it is entered, on a clock that ticks through the rule.
    pub start: usize,
    /// For a lookahead, the variables that it binds for the first time.
    pub exports: Vec<VariableId>,
    /// The variables whose updates have to be undone.
    pub undo: Vec<VariableId>,
    /// The variables from outside it that even a run that only matches reads.
    pub reads_outer: Vec<VariableId>,
    /// Even a run that only matches moves or updates variables from outside it.
    pub disturbs_outer: bool,
}

/// The bindings of one name that reach a common use.
#[derive(Clone, Default)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate finding")]
pub struct Variable {
    /// The value parameter that it starts as.
    pub param: Option<usize>,
    pub bindings: usize,
    pub uses: usize,
    /// Only item patterns bind it.
    pub from_patterns: bool,
    /// Code that runs in every mode reads it, so it is built in every mode.
    pub demanded: bool,
    /// All of that code is actions that mention an inert `env`, or feeds them.
    pub only_feeds_env: bool,
    /// An outcome may depend on it.
    pub decides: bool,
    /// It goes straight to the next action, and needs no slot.
    pub by_value: bool,
    pub undone: bool,
    /// It may be the rule's value.
    pub is_result: bool,
    /// It is the count of a repetition.
    pub is_count: bool,
}
