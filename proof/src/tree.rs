//! A grammar as it is written.

use std::collections::BTreeSet;

/// A binding or a value parameter, printed as `v0`, `v1` and so on.
pub type Name = usize;

/// Tells a piece of code from all others but its copies.
pub type CodeId = u32;

/// The name of the parameter that every rule takes, if the grammar has one.
pub const CARRIED: Name = 999;
/// The hash that Rust code makes the first rule's argument of.
pub const FIRST_ARGUMENT: i64 = 1;

/// The first rule is the start.
pub struct Grammar {
    pub input: Input,
    pub env: Env,
    pub carried: Option<Carried>,
    /// Whether `_` changes `env` for each space.
    pub blanks_write: bool,
    pub rules: Vec<Rule>,
}

impl Grammar {
    pub fn is_spaced(&self) -> bool {
        self.rules.iter().any(|rule| rule.is_spaced)
    }

    pub fn has_pointers(&self) -> bool {
        self.rules.iter().any(|rule| rule.body.any(&|expr| matches!(expr, Expr::At(..))))
    }

    /// Whether a rule may lead back to itself, as a table does for its operands.
    pub fn is_recursive(&self, id: usize) -> bool {
        let (mut reached, mut pending): (BTreeSet<usize>, Vec<usize>) = (BTreeSet::new(), vec![id]);
        while let Some(caller) = pending.pop() {
            self.rules[caller].body.walk(&mut |expr| {
                let callee: usize = match expr {
                    Expr::Call { rule, .. } => *rule,
                    Expr::Operand => caller,
                    _ => return,
                };
                pending.extend(reached.insert(callee).then_some(callee));
            });
        }
        reached.contains(&id)
    }
}

/// The kind of `env`. The types are in state.rs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Env {
    Absent,
    /// Tests may read these three.
    Trail,
    Dial,
    Boxed,
    /// No outcome depends on these two.
    InertTrail,
    Ledger,
}

impl Env {
    pub fn is_inert(self) -> bool {
        matches!(self, Self::InertTrail | Self::Ledger)
    }
}

/// The kind of the parameter [`CARRIED`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Carried {
    /// It comes from Rust code, and is only passed on.
    Constant,
    /// It differs from call to call, and no outcome depends on it.
    Inert,
    /// These three take few values, and tests may read them.
    Flags,
    Pair,
    Word,
}

impl Carried {
    pub fn is_small(self) -> bool {
        !matches!(self, Self::Constant | Self::Inert)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Text,
    Bytes,
    /// Tokens that each hold a byte, in a slice or a stream.
    Slice,
    Stream,
}

impl Input {
    /// Whether each item is one byte.
    pub fn is_bytes(self) -> bool {
        self != Self::Text
    }

    pub fn is_tokens(self) -> bool {
        matches!(self, Self::Slice | Self::Stream)
    }
}

/// The action of `_`. All other code comes later.
pub const BLANK_CODE: CodeId = 0;

#[derive(Clone)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub struct Rule {
    pub output: Type,
    /// The types of the pattern parameters.
    pub patterns: Vec<Type>,
    /// Whether an integer parameter, `v0`, follows them. No rule has both that and [`CARRIED`].
    pub takes_value: bool,
    pub label: Label,
    pub shape: Shape,
    pub is_spaced: bool,
    pub allows_empty_loops: bool,
    /// Every match reads some input.
    pub consumes: bool,
    pub body: Expr,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Label {
    None,
    Expected,
    Quiet,
}

/// What a rule's calls are in a syntax tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Node,
    Hidden,
    Collapse,
    Token,
}

#[derive(Clone, PartialEq)]
pub enum Type {
    /// No value is read.
    Nothing,
    /// Whatever converts to a `Value`, as in a dynamic rule.
    Dynamic,
    Value,
    Int,
    /// A type that is not `Clone`.
    Owned,
    Item,
    Slice,
    Offset,
    Option(Box<Type>),
    List(Box<Type>),
    Spanned(Box<Type>),
}

#[derive(Clone)]
pub enum Expr {
    /// Code points or bytes.
    Literal {
        units: Vec<u32>,
        single: bool,
        ignores_case: bool,
    },
    Any,
    Class {
        ranges: Vec<(u32, u32)>,
        negated: bool,
    },
    /// `[name if code]`
    Guarded(Name, Code),
    Eof,
    Position,
    Fail(u32),
    Call {
        rule: usize,
        patterns: Vec<Expr>,
        /// Without one, a carried parameter is passed on as it is.
        value: Option<Code>,
    },
    Param(usize),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Optional(Box<Expr>),
    Repeat {
        item: Box<Expr>,
        separator: Option<Box<Expr>>,
        count: Count,
    },
    /// With the names that it is the first to bind.
    Ahead(Box<Expr>, Vec<Name>),
    Not(Box<Expr>),
    Test(bool, Code),
    Cut,
    Bind(Box<Expr>, Name),
    Slice(Box<Expr>),
    Spanned(Box<Expr>),
    Memo(Box<Expr>),
    Recover(Box<Expr>, Box<Expr>),
    /// `be::<i16>` or `le::<i16>`
    Fixed {
        is_big_endian: bool,
    },
    Within(Code, Box<Expr>),
    /// The offset lies near the first name that the code uses.
    At(Code, Box<Expr>),
    Action(Type, Code),
    Try(Type, Code),
    Variable(Name),
    /// `$<names…, #END>`
    Tuple(Vec<Name>),
    /// `$#`
    Number,
    /// `$`
    Symbol,
    /// An atom, and levels from the loosest. The operands are [`LEFT`] and [`RIGHT`].
    Table(Box<Expr>, Vec<(Fixity, Vec<Expr>)>),
    /// Where an operator reads its right operand, which the notation leaves unwritten.
    Operand,
}

pub const LEFT: Name = 0;
pub const RIGHT: Name = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone)]
pub enum Count {
    Between(usize, Option<usize>),
    Binding(Name),
    Exactly(Code),
    AtMost(Code),
}

/// Rust code that computes an integer from a tag of its own, some bindings, and perhaps `env`.
#[derive(Clone)]
pub struct Code {
    pub id: CodeId,
    pub tag: u32,
    pub uses: Vec<(Name, Use)>,
    pub env: EnvUse,
}

#[derive(Clone, Copy)]
pub enum Use {
    Moved,
    /// Moved, in a way that tells the compiler that it is an `i64`.
    Int,
    Borrowed,
    /// Borrowed by a method call, and not `Clone`.
    Lent,
}

#[derive(Clone, Copy, PartialEq)]
pub enum EnvUse {
    None,
    Read,
    Write,
    /// A change that the opposite step balances.
    Shift(i64),
}

impl Expr {
    pub fn bound_to(self, name: Name) -> Self {
        Self::Bind(Box::new(self), name)
    }

    pub fn repeated(self, count: Count) -> Self {
        Self::Repeat { item: Box::new(self), separator: None, count }
    }

    pub fn sequence(mut elements: Vec<Self>) -> Self {
        if elements.len() == 1 { elements.remove(0) } else { Self::Sequence(elements) }
    }

    pub fn unbound(&self) -> &Self {
        if let Self::Bind(inner, _) = self { inner.unbound() } else { self }
    }

    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Call { patterns: parts, .. } | Self::Sequence(parts) | Self::Choice(parts) => parts.iter().collect(),
            Self::Optional(inner)
            | Self::Ahead(inner, _)
            | Self::Not(inner)
            | Self::Bind(inner, _)
            | Self::Slice(inner)
            | Self::Spanned(inner)
            | Self::Within(_, inner)
            | Self::At(_, inner)
            | Self::Memo(inner) => vec![inner],
            Self::Repeat { item, separator, .. } => [&**item].into_iter().chain(separator.as_deref()).collect(),
            Self::Recover(inner, skip) => vec![inner, skip],
            Self::Table(atom, levels) => {
                [&**atom].into_iter().chain(levels.iter().flat_map(|level| &level.1)).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn walk(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.walk(visit));
    }

    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        visit(self);
        let parts: Vec<&mut Self> = match self {
            Self::Call { patterns: parts, .. } | Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter_mut().collect()
            }
            Self::Optional(inner)
            | Self::Ahead(inner, _)
            | Self::Not(inner)
            | Self::Bind(inner, _)
            | Self::Slice(inner)
            | Self::Spanned(inner)
            | Self::Within(_, inner)
            | Self::At(_, inner)
            | Self::Memo(inner) => vec![inner],
            Self::Repeat { item, separator, .. } => [&mut **item].into_iter().chain(separator.as_deref_mut()).collect(),
            Self::Recover(inner, skip) => vec![inner, skip],
            Self::Table(atom, levels) => {
                [&mut **atom].into_iter().chain(levels.iter_mut().flat_map(|level| &mut level.1)).collect()
            }
            _ => Vec::new(),
        };
        for part in parts {
            part.walk_mut(visit);
        }
    }

    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.any(test))
    }

    /// Its own Rust code.
    pub fn code(&self) -> Option<&Code> {
        match self {
            Self::Guarded(_, code)
            | Self::Test(_, code)
            | Self::Action(_, code)
            | Self::Try(_, code)
            | Self::Within(code, _)
            | Self::At(code, _)
            | Self::Call { value: Some(code), .. }
            | Self::Repeat { count: Count::Exactly(code) | Count::AtMost(code), .. } => Some(code),
            _ => None,
        }
    }

    pub fn code_mut(&mut self) -> Option<&mut Code> {
        match self {
            Self::Guarded(_, code)
            | Self::Test(_, code)
            | Self::Action(_, code)
            | Self::Try(_, code)
            | Self::Within(code, _)
            | Self::At(code, _)
            | Self::Call { value: Some(code), .. }
            | Self::Repeat { count: Count::Exactly(code) | Count::AtMost(code), .. } => Some(code),
            _ => None,
        }
    }

    /// The name that it binds itself.
    pub fn binds(&self) -> Option<Name> {
        if let Self::Bind(_, name) | Self::Guarded(name, _) = self { Some(*name) } else { None }
    }

    /// The names that it may read from outside it, and some more.
    pub fn free_names(&self) -> BTreeSet<Name> {
        let mut free: BTreeSet<Name> = self.names().into_iter().collect();
        let mut bound: BTreeSet<Name> = BTreeSet::new();
        for part in self.parts() {
            free.extend(part.free_names().difference(&bound));
            if let (Self::Sequence(_), Self::Bind(_, name)) = (self, part) {
                bound.insert(*name);
            }
        }
        if let Self::Guarded(name, _) = self {
            free.remove(name);
        }
        free
    }

    /// The bindings that it reads itself.
    pub fn names(&self) -> Vec<Name> {
        match self {
            Self::Variable(name) | Self::Repeat { count: Count::Binding(name), .. } => vec![*name],
            Self::Tuple(names) => names.clone(),
            _ => self.code().iter().flat_map(|code| &code.uses).map(|(name, _)| *name).collect(),
        }
    }

    pub fn has_value(&self) -> bool {
        !matches!(self, Self::Ahead(..) | Self::Not(_) | Self::Test(..) | Self::Cut | Self::Eof)
    }
}

/// Code points or bytes, as input.
pub fn encode(units: &[u32], as_bytes: bool) -> Vec<u8> {
    if as_bytes {
        units.iter().filter_map(|unit| u8::try_from(*unit).ok()).collect()
    } else {
        units.iter().copied().filter_map(char::from_u32).collect::<String>().into_bytes()
    }
}
