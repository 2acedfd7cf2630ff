//! Conversions whose bounds give the user a short message when a type does not fit.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::marker::PhantomData;
use core::str::FromStr;

use crate::combinator::Count;
use crate::combinator::Integer;
use crate::combinator::number::{Explain, Number};
use crate::{Text, Value};

/// `V` is `T`. Neither is `Self`, because the compiler would then not infer it from the other.
#[diagnostic::on_unimplemented(
    message = "this yields `{V}`, but `{T}` is needed here",
    label = "expected `{T}`",
    note = "a sequence yields the value of its last element, and all alternatives have to yield one type"
)]
pub trait Yields<V, T> {
    fn yielded(value: V) -> T;
}

#[diagnostic::do_not_recommend]
impl<T> Yields<T, T> for () {
    #[inline(always)]
    fn yielded(value: T) -> T {
        value
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot become a `Value`",
    label = "a rule without `-> Type` needs a `Value` here",
    note = "give the rule a type, or implement `From<{Self}>` for `Value`"
)]
pub trait IntoValue {
    fn into_value(self) -> Value;
}

#[diagnostic::do_not_recommend]
impl<T: Into<Value>> IntoValue for T {
    #[inline]
    fn into_value(self) -> Value {
        self.into()
    }
}

#[inline]
pub fn value<T: IntoValue>(value: T) -> Value {
    value.into_value()
}

/// A conversion that does not fit is reported at the function, which has the user's span.
#[inline(always)]
pub fn convert<V, T>(value: V, function: fn(V) -> T) -> T {
    function(value)
}

/// A byte of the input, which is a character like an item of any other text.
#[must_use]
pub fn byte_value(byte: u8) -> Value {
    Value::Char(char::from(byte))
}

#[must_use]
pub fn bytes_value(bytes: Vec<u8>) -> Value {
    Value::list(bytes.into_iter().map(byte_value))
}

pub fn token_value<T: IntoValue + Clone>(token: &T) -> Value {
    token.clone().into_value()
}

pub fn tokens_value<T: IntoValue + Clone>(tokens: &[T]) -> Value {
    Value::list(tokens.iter().map(token_value))
}

/// The bound is on this type rather than on the value's, or the compiler would advise borrowing the value.
pub struct Backtracking;

#[diagnostic::on_unimplemented(
    message = "this value may be needed again, so `{T}` has to be `Clone`",
    label = "not the last use, or the parser may backtrack after it",
    note = "derive `Clone`, or move the action after everything that can fail"
)]
pub trait Clones<T> {
    fn reused(value: &T) -> T;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Clones<T> for Backtracking {
    #[inline(always)]
    fn reused(value: &T) -> T {
        value.clone()
    }
}

#[inline(always)]
pub fn reuse<T>(value: &T) -> T
where
    Backtracking: Clones<T>,
{
    <Backtracking as Clones<T>>::reused(value)
}

#[diagnostic::on_unimplemented(
    message = "this action uses up a `{T}` that is needed again, and nothing reads the action's value",
    label = "its first value would be used in every round",
    note = "a fold binds the action's value to the same name, as in `{{ f(a, b) }}:a`, and then needs no `Clone`"
)]
pub trait Folds<T> {
    fn reused(value: &T) -> T;
}

#[diagnostic::do_not_recommend]
impl<T: Clone> Folds<T> for Backtracking {
    #[inline(always)]
    fn reused(value: &T) -> T {
        value.clone()
    }
}

/// [`reuse`] where deriving `Clone` would hide a mistake.
#[inline(always)]
pub fn reuse_in_fold<T>(value: &T) -> T
where
    Backtracking: Folds<T>,
{
    <Backtracking as Folds<T>>::reused(value)
}

/// Marks the impl that a checked type takes.
///
/// Such a trait has a second impl, for [`Impossible`] types. With two to choose from, the compiler leaves the
/// associated type unknown when neither applies, and so says nothing more about the tree around it.
pub struct Fits;

/// No type implements this.
pub trait Impossible {}

#[diagnostic::on_unimplemented(
    message = "`$#` cannot read text as `{Self}`, which is not `FromStr`",
    label = "the type that `$#` has to yield",
    note = "bind a number and convert it in an action, as in `[0-9]+ $#:n {{ f(n) }}`"
)]
pub trait Numeral<Which> {
    type Explain;
    type Parser;

    fn parser(start: usize, after_cut: bool, explain: Self::Explain) -> Self::Parser;
}

#[diagnostic::do_not_recommend]
impl<T: FromStr> Numeral<Fits> for T {
    type Explain = Explain<T>;
    type Parser = Number<T>;

    #[inline(always)]
    fn parser(start: usize, after_cut: bool, explain: Explain<T>) -> Number<T> {
        numeral(start, after_cut, explain)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Impossible> Numeral<()> for T {
    type Explain = ();
    type Parser = ();

    fn parser(_: usize, _: bool, (): ()) {}
}

/// `$#`, where the grammar writes the type.
#[inline(always)]
pub fn written_numeral<T: Numeral<Which>, Which>(start: usize, after_cut: bool, explain: T::Explain) -> T::Parser {
    T::parser(start, after_cut, explain)
}

#[inline(always)]
pub fn count<C: Count>(count: C) -> (usize, usize) {
    count.bounds()
}

/// `$#`, after text from `start`.
#[inline(always)]
pub fn numeral<T: FromStr>(start: usize, after_cut: bool, explain: Explain<T>) -> Number<T> {
    Number { start, after_cut, explain, from_digits: None }
}

/// The value of `'a'i`, from the text that it matched.
///
/// # Panics
/// If the text is empty, which a character's never is.
pub fn first_unit<T: Text + ?Sized>(text: &T) -> T::Unit {
    text.unit_at(0).expect("a character is not empty").0
}

#[diagnostic::on_unimplemented(
    message = "the error of a `{{? … }}` action has to be `Display`, and `{Self}` is not",
    label = "this gives `Err({Self})`"
)]
pub trait Reason: Display {}

#[diagnostic::do_not_recommend]
impl<T: Display> Reason for T {}

/// `(&probe).words()` finds [`WithWords`] if `T` can be put into words, and otherwise [`WithoutWords`].
pub struct Probe<T, Purpose>(PhantomData<(T, Purpose)>);

/// The purpose of explaining why text is not a `T`.
pub struct ForNumber;
/// The purpose of showing the token that was found.
pub struct ForToken;

impl<T> Probe<T, ForNumber> {
    pub const NUMBER: Self = Self(PhantomData);
}

impl<T> Probe<T, ForToken> {
    pub const TOKEN: Self = Self(PhantomData);
}

pub trait WithWords {
    type Function;

    fn words(&self) -> Self::Function;
}

impl<T: FromStr<Err: Display>> WithWords for Probe<T, ForNumber> {
    type Function = Explain<T>;

    #[inline(always)]
    fn words(&self) -> Explain<T> {
        |error| Some(error.to_string())
    }
}

impl<T: Debug> WithWords for Probe<T, ForToken> {
    type Function = fn(&T) -> Option<String>;

    #[inline(always)]
    fn words(&self) -> Self::Function {
        |token| Some(debug_briefly(token))
    }
}

pub trait WithoutWords {
    #[inline(always)]
    fn words<T>(&self) -> fn(&T) -> Option<String> {
        no_words
    }
}

impl<T, Purpose> WithoutWords for &Probe<T, Purpose> {}

#[must_use]
pub fn no_words<T>(_: &T) -> Option<String> {
    None
}

/// The start of a token's `Debug` form. Formatting stops there, because a token may be a whole tree.
fn debug_briefly(token: &dyn Debug) -> String {
    const LONGEST: usize = 80;
    struct Brief(String);

    impl fmt::Write for Brief {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.extend(text.chars().take(LONGEST));
            if self.0.len() < LONGEST { Ok(()) } else { Err(fmt::Error) }
        }
    }

    let mut brief = Brief(String::new());
    if fmt::write(&mut brief, format_args!("{token:?}")).is_err() {
        brief.0.push('…');
    }
    brief.0
}

/// The length of `within`, or the offset of `at`.
#[inline(always)]
pub fn integer(number: impl Integer) -> i128 {
    number.widened()
}
