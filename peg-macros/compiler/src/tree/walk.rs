//! Making and visiting the nodes of a tree.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::ext::IdentExt;

use super::{
    Access, Action, Arg, Binder, Call, Code, Count, Datum, Expr, Field, Kind, Mention, Pattern, Region, Repeat, RuleId,
    Target, VariableId, kinds,
};
use crate::source::Source;

/// The children of a node, in the order in which they first run. `$iter` and `$borrow` choose shared or mutable.
macro_rules! children {
    ($kind:expr, $iter:ident, $($borrow:tt)+) => {
        match $kind {
            Kind::Spanned(inner)
            | Kind::Memo(inner)
            | Kind::Slice(inner)
            | Kind::Inside(inner)
            | Kind::Within(_, inner)
            | Kind::At(_, inner)
            | Kind::Capture(_, inner)
            | Kind::Optional(inner)
            | Kind::Ahead(inner)
            | Kind::Not(inner)
            | Kind::Bind(inner, _)
            | Kind::Climb(inner)
            | Kind::Operand(_, inner)
            | Kind::Operator { body: inner, .. }
            | Kind::Keyword(_, inner)
            | Kind::Padded(_, inner)
            | Kind::Merged(_, inner) => vec![$($borrow)+ **inner],
            Kind::Verbatim(_, boundary) => boundary.$iter().map(|boundary| $($borrow)+ **boundary).collect(),
            Kind::Recover(parser, skip) => vec![$($borrow)+ **parser, $($borrow)+ **skip],
            Kind::Repeat(repeat) => std::iter::once($($borrow)+ repeat.item).chain(repeat.separator.$iter()).collect(),
            Kind::Sequence(parts) | Kind::Choice(parts) => parts.$iter().collect(),
            Kind::Call(call) => call.args.$iter().filter_map(|arg| if let Arg::Pattern(pattern) = arg { Some(pattern) } else { None }).collect(),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Symbol, Fixed, Param, Eof, Position, Fail, Action, Test, Cut, Run,
                Words
            ) => Vec::new(),
        }
    };
}

/// The Rust code that belongs to a node itself.
macro_rules! codes {
    ($kind:expr, $iter:ident, $($borrow:tt)+) => {
        match $kind {
            Kind::Action(_, code) | Kind::Test(_, code) | Kind::Verbatim(code, _) => vec![code],
            Kind::Within(code, _) | Kind::At(code, _) => vec![code],
            Kind::Item(item) => item.guard.$iter().collect(),
            Kind::Repeat(repeat) => if let Count::Rust(code) = $($borrow)+ repeat.count { vec![code] } else { Vec::new() },
            Kind::Call(call) => call.args.$iter().filter_map(|arg| if let Arg::Value(code) = arg { Some(code) } else { None }).collect(),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Symbol, Fixed, Param, Eof, Position, Fail, Spanned, Memo, Recover, Slice,
                Inside, Capture, Optional, Ahead, Not, Cut, Bind, Sequence, Choice, Climb, Operand, Operator, Keyword,
                Padded, Run, Merged, Words
            ) => Vec::new(),
        }
    };
}

impl Expr {
    pub fn new(kind: Kind, source: Source) -> Self {
        Self { kind, source, region: Region::default(), rules_out: Vec::new(), fields: Vec::new() }
    }

    /// A node that stands for the same tokens as this one.
    pub fn sibling(&self, kind: Kind) -> Self {
        Self::new(kind, self.source.clone())
    }

    /// Replaces this node with one that is made from it.
    pub fn wrap(&mut self, wrap: impl FnOnce(Self) -> Kind) {
        let inner: Self = Self::new(std::mem::replace(&mut self.kind, Kind::Empty), self.source.clone());
        self.kind = wrap(inner);
    }

    /// A sequence, or its only element.
    pub fn sequence(mut elements: Vec<Self>, source: Source) -> Self {
        match elements.len() {
            0 => Self::new(Kind::Empty, source),
            1 if !matches!(elements[0].kind, Kind::Cut) => elements.remove(0),
            _ => Self::new(Kind::Sequence(elements), source),
        }
    }

    /// A choice, or its only alternative.
    pub fn choice(mut alternatives: Vec<Self>, source: Source) -> Self {
        if alternatives.len() == 1 { alternatives.remove(0) } else { Self::new(Kind::Choice(alternatives), source) }
    }

    pub fn call(rule: RuleId, args: Vec<Arg>, source: Source) -> Self {
        Self::new(Kind::Call(Call { rule, generics: None, args, nests: false }), source)
    }

    /// `$name`
    pub fn variable(binder: &Binder, source: Source) -> Self {
        let name: &Ident = &binder.ident;
        let mut code: Code = Code::new(name.to_token_stream(), source.clone());
        code.mentions.push(Mention { name: binder.name.clone(), ..Mention::new(name) });
        Self::new(Kind::Action(Action::Datum(Datum::Variable(name.clone())), code), source)
    }

    /// `self:name`, where it does not matter whether anything reads the name.
    pub fn bound_to(self, binder: &Binder) -> Self {
        let source: Source = self.source.clone();
        Self::new(
            Kind::Bind(Box::new(self), Target::name(Binder { optional: true, variable: None, ..binder.clone() })),
            source,
        )
    }

    /// The elements of a sequence. Anything else is a sequence of one.
    pub fn elements(&self) -> &[Self] {
        if let Kind::Sequence(elements) = &self.kind { elements } else { std::slice::from_ref(self) }
    }

    pub fn elements_mut(&mut self) -> &mut [Self] {
        match self {
            Self { kind: Kind::Sequence(elements), .. } => elements,
            _ => std::slice::from_mut(self),
        }
    }

    pub fn into_elements(self) -> Vec<Self> {
        if let Kind::Sequence(elements) = self.kind { elements } else { vec![self] }
    }

    /// The expression without the names that it is bound to.
    pub fn unbound(&self) -> &Self {
        if let Kind::Bind(inner, _) = &self.kind { inner.unbound() } else { self }
    }

    /// Whether this is a call of `_` that `#[spaced]` has put in.
    pub fn is_inserted_blanks(&self) -> bool {
        matches!(self.kind, Kind::Call(_)) && self.source.tokens().is_empty()
    }

    /// The sequence without its first element.
    pub fn without_first(&self) -> Self {
        let mut rest = Self {
            kind: Kind::Empty,
            source: self.source.clone(),
            region: self.region.clone(),
            rules_out: self.rules_out.clone(),
            fields: self.fields.clone(),
        };
        rest.replace_with(Self::sequence(self.elements()[1..].to_vec(), self.source.clone()));
        rest
    }

    /// Puts a `part` of this node in its place.
    pub fn replace_with(&mut self, part: Self) {
        (self.kind, self.source) = (part.kind, part.source);
        self.rules_out.extend(part.rules_out);
        self.fields.splice(..0, part.fields);
    }

    /// Whether this is `!.`.
    pub fn is_negated_any(&self) -> bool {
        matches!(&self.kind, Kind::Not(inner) if matches!(inner.kind, Kind::Any))
    }

    /// Writes `!.` as `eof`, which is a token, and which errors call by its name.
    pub fn name_the_end(&mut self) {
        if self.is_negated_any() {
            self.kind = Kind::Eof;
        }
    }

    /// Whether a sequence can take its value from this element.
    pub fn has_value(&self) -> bool {
        match &self.kind {
            Kind::Ahead(_) | Kind::Not(_) | Kind::Test(..) | Kind::Cut | Kind::Eof => false,
            Kind::Call(_) if self.is_inserted_blanks() => false,
            Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter().any(Self::has_value),
            Kind::Padded(_, inner) => inner.has_value(),
            kinds!(
                Unknown, Empty, Literal, Any, Class, Item, Verbatim, Symbol, Fixed, Call, Param, Position, Fail,
                Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Capture, Optional, Repeat, Bind, Climb,
                Operand, Operator, Keyword, Run, Merged, Words
            ) => true,
        }
    }

    pub fn children(&self) -> Vec<&Self> {
        crate::steps::count();
        children!(&self.kind, iter, &)
    }

    pub fn children_mut(&mut self) -> Vec<&mut Self> {
        children!(&mut self.kind, iter_mut, &mut)
    }

    pub fn codes(&self) -> Vec<&Code> {
        codes!(&self.kind, iter, &)
    }

    pub fn codes_mut(&mut self) -> Vec<&mut Code> {
        codes!(&mut self.kind, iter_mut, &mut)
    }

    /// The names that this node itself binds.
    pub fn binders(&self) -> &[Binder] {
        match &self.kind {
            Kind::Bind(_, target) => &target.binders,
            Kind::Item(item) => &item.binders,
            kinds!(
                Unknown, Empty, Literal, Any, Class, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not,
                Cut, Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => &[],
        }
    }

    pub fn binders_mut(&mut self) -> &mut [Binder] {
        match &mut self.kind {
            Kind::Bind(_, target) => &mut target.binders,
            Kind::Item(item) => &mut item.binders,
            kinds!(
                Unknown, Empty, Literal, Any, Class, Verbatim, Symbol, Fixed, Call, Param, Eof, Position, Fail,
                Spanned, Memo, Recover, Slice, Inside, Within, At, Action, Test, Capture, Optional, Repeat, Ahead, Not,
                Cut, Sequence, Choice, Climb, Operand, Operator, Keyword, Padded, Run, Merged, Words
            ) => &mut [],
        }
    }

    /// Gives the variables that this node itself names their `new` numbers. Those without one are not named any more.
    pub fn renumber(&mut self, new: &dyn Fn(VariableId) -> Option<VariableId>) {
        self.binders_mut().iter_mut().for_each(|binder| binder.variable = binder.variable.and_then(new));
        for mention in self.codes_mut().into_iter().flat_map(|code| &mut code.mentions) {
            mention.variable = mention.variable.and_then(new);
        }
        let Region { exports, undo, reads_outer, .. } = &mut self.region;
        for ids in [exports, undo, reads_outer] {
            *ids = ids.iter().copied().filter_map(new).collect();
        }
    }

    /// Visits this node, then all below it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }

    /// Visits all below this node, then the node.
    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        for child in self.children_mut() {
            child.walk_mut(visit);
        }
        visit(self);
    }

    /// The nodes on the longest path down from this one.
    pub fn height(&self) -> usize {
        1 + self.children().into_iter().map(Self::height).max().unwrap_or(0)
    }

    /// Whether this node or one below it passes `test`.
    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }
}

impl Repeat {
    pub fn new(item: Expr, separator: Option<Expr>, count: Count) -> Self {
        Self { item, separator, count, may_stall: false, shortcut: None, shortcut_hides_calls: false }
    }

    /// The fewest iterations, if the grammar says.
    pub fn least(&self) -> Option<usize> {
        if let Count::Fixed(least, _) = self.count { Some(least) } else { None }
    }

    pub fn is_unbounded(&self) -> bool {
        matches!(self.count, Count::Fixed(_, None))
    }
}

impl Code {
    pub fn new(tokens: TokenStream, source: Source) -> Self {
        Self { tokens, source, mentions: Vec::new(), env: None, lost_fold: None }
    }
}

impl Mention {
    pub fn new(ident: &Ident) -> Self {
        Self {
            name: ident.unraw().to_string(),
            ident: ident.clone(),
            borrows: false,
            starred: false,
            called: false,
            operand: false,
            variable: None,
            born: 0,
            access: Access::Move,
        }
    }
}

impl Field {
    pub fn name(&self) -> Option<&String> {
        match self {
            Self::Own(name) => Some(name),
            Self::Prefix => None,
            Self::OfPrefix(name) => name.as_ref(),
        }
    }
}

impl Target {
    pub fn name(binder: Binder) -> Self {
        Self { binders: vec![binder], pattern: Pattern::Name(0) }
    }

    /// The one name, unless it is a tuple pattern.
    pub fn whole(&self) -> Option<&Binder> {
        self.binders.first().filter(|_| matches!(self.pattern, Pattern::Name(_)))
    }

    /// The field that it makes of the bound element's nodes. The macro's own names make none.
    pub fn field(&self) -> Option<String> {
        let name = self.whole()?.ident.unraw().to_string();
        Some(name.strip_prefix('_').unwrap_or(&name).to_string()).filter(|name| !name.starts_with('_'))
    }

    /// Those of the names that something reads.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.binders.iter().filter_map(|binder| binder.variable)
    }
}

impl Binder {
    pub fn new(ident: &Ident) -> Self {
        Self { name: ident.unraw().to_string(), ident: ident.clone(), variable: None, optional: false }
    }
}
