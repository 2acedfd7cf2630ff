//! How much of its work a parser does: build values, only run actions, or only match.

use core::cell::Cell;

use super::Step;

/// An `Option` that never hides its tag inside the value.
///
/// A hidden tag makes the optimiser take the value apart at odd offsets, and copying those pieces
/// stalls the processor. For the same reason a value travels in a `Cell`, which has no spare bits.
#[repr(usize)]
pub enum Maybe<T> {
    /// There is no value.
    No,
    /// The value.
    Yes(T),
}

impl<T> Maybe<T> {
    #[inline(always)]
    pub(crate) fn into_option(self) -> Option<T> {
        match self {
            Self::No => None,
            Self::Yes(value) => Some(value),
        }
    }
}

/// A way to run a tree. The fast modes are types, so that each compiles to its own code.
/// `Careful` holds the same two flags at run time, so that the slow path compiles once.
pub trait Mode: Copy {
    /// Whether this is `Careful`.
    const CAREFUL: bool;
    /// Whether the mode may build values.
    const MAY_BUILD: bool;
    /// What stands for a value of type `T`.
    type Out<T>;
    /// See [`Read`].
    type Read: Mode;
    /// See [`Acting`].
    type Acting: Mode;
    /// See [`Unread`].
    type Unread: Mode;
    /// See [`Kept`].
    type Kept: Mode;
    /// See [`Matching`].
    type Matching: Mode;

    /// This mode's flags.
    fn flags(self) -> Careful;
    /// The mode with these flags. A fast mode knows them already.
    fn from_flags(flags: Careful) -> Self;
    /// What stands for a value that was not built, because this mode builds none.
    fn nothing<T>(self) -> Self::Out<T>;
    /// Wraps a value that is there in any case.
    fn give<T>(self, value: T) -> Self::Out<T>;
    /// The value, if this mode builds values.
    fn unpack<T>(out: Self::Out<T>) -> Maybe<T>;
    /// Wraps a value, which is `Some` whenever this mode builds values.
    #[inline(always)]
    fn pack<T>(self, value: Option<T>) -> Self::Out<T> {
        match value {
            Some(value) => self.give(value),
            None => self.nothing(),
        }
    }
    /// Runs code that many trees share: flattened into each in a fast mode, and compiled once in `Careful`.
    #[inline(always)]
    fn shared<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    /// Takes over the result of a careful run with the same flags.
    ///
    /// # Errors
    /// Those of that run.
    fn adopt<T>(self, step: Step<Option<T>>) -> Step<Self::Out<T>>;
}

/// The mode of the careful path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Careful {
    /// The value is read.
    pub(crate) values: bool,
    /// Actions run even where their value is not read.
    pub(crate) actions: bool,
}

impl Careful {
    pub(crate) const MATCH: Self = Self { values: false, actions: false };

    /// Whether the outcome is all that is asked for, so that a remembered one will do.
    #[inline(always)]
    pub(crate) fn only_matches(self) -> bool {
        !self.values && !self.actions
    }
}

impl Mode for Careful {
    const CAREFUL: bool = true;
    const MAY_BUILD: bool = true;
    type Out<T> = Option<T>;
    type Read = Self;
    type Acting = Self;
    type Unread = Self;
    type Kept = Self;
    type Matching = Self;

    #[inline(always)]
    fn flags(self) -> Careful {
        self
    }
    #[inline(always)]
    fn from_flags(flags: Careful) -> Self {
        flags
    }
    #[inline]
    fn nothing<T>(self) -> Option<T> {
        None
    }
    #[inline]
    fn give<T>(self, value: T) -> Option<T> {
        if self.values { Some(value) } else { None }
    }
    #[inline]
    fn unpack<T>(out: Option<T>) -> Maybe<T> {
        match out {
            Some(value) => Maybe::Yes(value),
            None => Maybe::No,
        }
    }
    #[inline(never)]
    fn shared<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    #[inline]
    fn adopt<T>(self, step: Step<Option<T>>) -> Step<Option<T>> {
        step
    }
}

macro_rules! fast_mode {
    (
        $(#[$doc:meta])* $name:ident, values: $values:tt, actions: $actions:literal,
        read: $read:ty, acting: $acting:ty, unread: $unread:ty, kept: $kept:ty
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl Mode for $name {
            const CAREFUL: bool = false;
            const MAY_BUILD: bool = $values;
            type Read = $read;
            type Acting = $acting;
            type Unread = $unread;
            type Kept = $kept;
            type Matching = Match;
            fast_mode!(@values $values);

            #[inline(always)]
            fn flags(self) -> Careful {
                Careful { values: $values, actions: $actions }
            }
            #[inline(always)]
            fn from_flags(_: Careful) -> Self {
                Self
            }
            #[inline(always)]
            fn adopt<T>(self, step: Step<Option<T>>) -> Step<Self::Out<T>> {
                step.map(|(value, end)| (self.pack(value), end))
            }
        }
    };
    (@values true) => {
        type Out<T> = Cell<T>;
        #[inline(always)]
        fn nothing<T>(self) -> Cell<T> {
            unreachable!("a parser that is asked for its value builds it")
        }
        #[inline(always)]
        fn give<T>(self, value: T) -> Cell<T> {
            Cell::new(value)
        }
        #[inline(always)]
        fn unpack<T>(out: Cell<T>) -> Maybe<T> {
            Maybe::Yes(out.into_inner())
        }
    };
    (@values false) => {
        type Out<T> = ();
        #[inline(always)]
        fn nothing<T>(self) {}
        #[inline(always)]
        fn give<T>(self, _: T) {}
        #[inline(always)]
        fn unpack<T>((): ()) -> Maybe<T> {
            Maybe::No
        }
    };
}

fast_mode! {
    /// Builds the value and runs every action.
    Build, values: true, actions: true, read: Build, acting: Build, unread: Discard, kept: Discard
}
fast_mode! {
    /// Runs every action, and builds only what the actions read.
    Discard, values: false, actions: true, read: Build, acting: Build, unread: Discard, kept: Discard
}
fast_mode! {
    /// Builds a value that decides the outcome, and runs only the actions that it needs.
    Check, values: true, actions: false, read: Check, acting: Check, unread: Match, kept: Discard
}
fast_mode! {
    /// Finds the outcome and nothing else.
    Match, values: false, actions: false, read: Check, acting: Match, unread: Match, kept: Match
}

/// How a combinator's mode turns into its child's.
pub trait Transition: Copy {
    /// The child's mode.
    type Next<M: Mode>: Mode;
    /// Applies the transition.
    fn next<M: Mode>(mode: M) -> Self::Next<M>;
}

macro_rules! transition {
    ($(#[$doc:meta])* $name:ident: |$values:tt, $actions:tt| $next:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl Transition for $name {
            type Next<M: Mode> = M::$name;

            #[inline(always)]
            fn next<M: Mode>(mode: M) -> M::$name {
                let Careful { values: $values, actions: $actions } = mode.flags();
                let (values, actions): (bool, bool) = $next;
                Mode::from_flags(Careful { values, actions })
            }
        }
    };
}

transition! {
    /// The child's value is needed, whatever the mode.
    Read: |_, actions| (true, actions)
}
transition! {
    /// The child's value feeds an action, so it is needed if the action runs.
    Acting: |values, actions| (values || actions, actions)
}
transition! {
    /// Nothing reads the child's value.
    Unread: |_, actions| (false, actions)
}
transition! {
    /// Nothing reads the child's value, but it binds names that the enclosing value may need.
    Kept: |values, actions| (false, values || actions)
}
transition! {
    /// Only the child's outcome matters.
    Matching: |_, _| (false, false)
}
