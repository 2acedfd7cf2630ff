//! The ways to run a tree: how much of its work a parser does, and what it watches for.

use super::Step;

/// An `Option` that never hides its tag inside the value.
///
/// A hidden tag makes the optimiser take the value apart at odd offsets, and copying those pieces
/// stalls the processor.
#[repr(usize)]
pub enum Maybe<T> {
    /// There is no value.
    No,
    /// The value.
    Yes(T),
}

impl<T> Maybe<T> {
    #[inline(always)]
    pub(crate) fn built(self) -> T {
        let Self::Yes(value) = self else { unreachable!("a parser that is asked for its value builds it") };
        value
    }

    #[inline(always)]
    pub(crate) fn into_option(self) -> Option<T> {
        match self {
            Self::No => None,
            Self::Yes(value) => Some(value),
        }
    }
}

/// For the same reason a value travels in a cell, which has no spare bits. That would only add calls to a debug build.
#[cfg(not(debug_assertions))]
type Built<T> = core::cell::UnsafeCell<T>;
#[cfg(debug_assertions)]
type Built<T> = T;

/// What is asked of a parser besides its outcome: a set of [`VALUES`] and [`ACTIONS`].
pub(crate) type Needs = u8;

/// The outcome is all that is asked for, so a remembered one will do.
pub(crate) const OUTCOME: Needs = 0;
/// The value is read.
pub(crate) const VALUES: Needs = 1;
/// Actions run even where their value is not read.
pub(crate) const ACTIONS: Needs = 2;

/// A way to run a tree. Each compiles to its own code, for those rules that a program runs in that way.
pub trait Mode: Copy {
    /// Whether values may be needed.
    const MAY_BUILD: bool;
    /// Whether anything but the outcome may be needed.
    const MAY_ACT: bool;
    /// Whether the fast input may end before the input does.
    const LOOKS_BEYOND: bool;
    /// Whether there may be a horizon.
    const EXPLAINS: bool;
    /// Whether it may write to an event log.
    const RECORDS: bool = false;
    /// Whether it may make a trace, or gather what is wanted.
    const TRACES: bool = false;

    /// Whether actions may run where nothing reads their values.
    const RUNS_ACTIONS: bool = Self::MAY_ACT;
    /// A number that no other mode has.
    const KIND: u8 = Self::MAY_BUILD as u8
        | (Self::RUNS_ACTIONS as u8) << 1
        | (Self::LOOKS_BEYOND as u8) << 2
        | (Self::EXPLAINS as u8) << 3
        | (Self::RECORDS as u8) << 4;

    /// What stands for a value of type `T`. It holds one just if values are needed.
    type Out<T>;
    /// The mode after the transition of this name.
    type Read: Mode;
    /// The mode after the transition of this name.
    type Acting: Mode;
    /// The mode after the transition of this name.
    type Unread: Mode;
    /// The mode after the transition of this name.
    type Matching: Mode;
    /// The mode of what feeds an inert environment. It builds unless writes are being skipped.
    type Feeding: Mode;
    /// The mode of a probe, and of a run that explains.
    type Probing: Mode;
    /// The [`Dynamic`] mode that can stand for this one, and for all that it turns into.
    type Erased: Mode + 'static;

    /// What is asked for.
    fn needs(self) -> Needs;
    /// The mode that asks for `needs`. Most modes know them already.
    fn needing(needs: Needs) -> Self;
    /// What stands for a value that was not built.
    fn nothing<T>(self) -> Self::Out<T>;
    /// Wraps a value that is there in any case.
    fn give<T>(self, value: T) -> Self::Out<T>;
    /// The value, if it was built.
    fn unpack<T>(out: Self::Out<T>) -> Maybe<T>;

    /// The value, which was built.
    #[inline(always)]
    fn built<T>(out: Self::Out<T>) -> T {
        Self::unpack(out).built()
    }

    /// The same as a method. The borrow checker has more work for a path that names a type.
    #[inline(always)]
    fn open<T>(self, out: Self::Out<T>) -> T {
        Self::built(out)
    }

    /// False, which the compiler sees only after it has found the functions that the code under it names.
    #[inline(always)]
    fn is_never(self) -> bool {
        false
    }

    /// Whether the value is read.
    #[inline(always)]
    fn builds(self) -> bool {
        Self::MAY_BUILD
    }

    /// Takes over the result of a `Dynamic` run with the same needs.
    ///
    /// # Errors
    /// Those of that run.
    #[inline]
    fn adopt<T>(self, step: Step<Maybe<T>>) -> Step<Self::Out<T>> {
        match step? {
            (Maybe::Yes(value), end) => Ok((self.give(value), end)),
            (Maybe::No, end) => Ok((self.nothing(), end)),
        }
    }
}

macro_rules! fixed_needs {
    ($values:tt, $actions:literal) => {
        const MAY_BUILD: bool = $values;
        const MAY_ACT: bool = $values || $actions;
        const RUNS_ACTIONS: bool = $actions;
        fixed_needs!(@values $values);

        #[inline(always)]
        fn needs(self) -> Needs {
            const { (if $values { VALUES } else { OUTCOME }) | (if $actions { ACTIONS } else { OUTCOME }) }
        }
        #[inline(always)]
        fn needing(_: Needs) -> Self {
            Self
        }
    };
    (@values true) => {
        type Out<T> = Built<T>;
        #[inline(always)]
        fn nothing<T>(self) -> Built<T> {
            unreachable!("a parser that is asked for its value builds it")
        }
        #[inline(always)]
        fn give<T>(self, value: T) -> Built<T> {
            #[cfg(not(debug_assertions))]
            let value = Built::new(value);
            value
        }
        #[inline(always)]
        fn unpack<T>(out: Built<T>) -> Maybe<T> {
            Maybe::Yes(Self::built::<T>(out))
        }
        #[inline(always)]
        fn built<T>(out: Built<T>) -> T {
            #[cfg(not(debug_assertions))]
            let out = out.into_inner();
            out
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

macro_rules! first_pass {
    (
        $(#[$doc:meta])* $name:ident, values: $values:tt, actions: $actions:literal,
        read: $read:ident, acting: $acting:ident, unread: $unread:ident, feeding: $feeding:ty
    ) => {
        $(#[$doc])*
        ///
        /// It records no failures. With `STREAMS`, it asks a source for more at the end of the input.
        #[derive(Clone, Copy)]
        pub struct $name<const STREAMS: bool = false>;

        impl<const STREAMS: bool> Mode for $name<STREAMS> {
            const LOOKS_BEYOND: bool = STREAMS;
            const EXPLAINS: bool = false;
            type Read = $read<STREAMS>;
            type Acting = $acting<STREAMS>;
            type Unread = $unread<STREAMS>;
            type Matching = Match<STREAMS>;
            type Feeding = $feeding;
            type Probing = Explain;
            type Erased = Dynamic;
            fixed_needs!($values, $actions);
        }
    };
}

first_pass! {
    /// Builds the value and runs every action.
    Build, values: true, actions: true, read: Build, acting: Build, unread: Discard, feeding: Build<STREAMS>
}
first_pass! {
    /// Runs every action, and builds only what the actions read.
    Discard, values: false, actions: true, read: Build, acting: Build, unread: Discard, feeding: Build<STREAMS>
}
first_pass! {
    /// Builds a value that decides the outcome, and runs only the actions that it needs.
    Check, values: true, actions: false, read: Check, acting: Check, unread: Match, feeding: Self
}
first_pass! {
    /// Finds the outcome and nothing else.
    Match, values: false, actions: false, read: Check, acting: Match, unread: Match, feeding: Dynamic
}

/// Finds the outcome, and records the failures beyond the horizon, if there is one.
#[derive(Clone, Copy)]
pub struct Explain;

impl Mode for Explain {
    const LOOKS_BEYOND: bool = true;
    const EXPLAINS: bool = true;
    type Read = Dynamic;
    type Acting = Self;
    type Unread = Self;
    type Matching = Self;
    type Feeding = Dynamic;
    type Probing = Self;
    type Erased = Dynamic;
    fixed_needs!(false, false);
}

/// [`Match`], which tells an event log of its calls, its loops and how far it gets.
#[derive(Clone, Copy)]
pub struct Record;

impl Mode for Record {
    const LOOKS_BEYOND: bool = false;
    const EXPLAINS: bool = false;
    const RECORDS: bool = true;
    type Read = Dynamic<true>;
    type Acting = Self;
    type Unread = Self;
    type Matching = Self;
    type Feeding = Dynamic<true>;
    type Probing = Dynamic<true>;
    type Erased = Dynamic<true>;
    fixed_needs!(false, false);
}

/// Does whatever another mode does, as its needs say at run time. That is slower, and compiles only once.
///
/// With `TRACES`, that includes `Record`.
#[derive(Clone, Copy)]
pub struct Dynamic<const TRACES: bool = false>(Needs);

macro_rules! dynamic {
    ($traces:literal, $matching:ty) => {
        impl Mode for Dynamic<$traces> {
            const MAY_BUILD: bool = true;
            const MAY_ACT: bool = true;
            const LOOKS_BEYOND: bool = true;
            const EXPLAINS: bool = true;
            const RECORDS: bool = $traces;
            const TRACES: bool = $traces;
            type Out<T> = Maybe<T>;
            type Read = Self;
            type Acting = Self;
            type Unread = Self;
            type Matching = $matching;
            type Feeding = Self;
            type Probing = $matching;
            type Erased = Self;

            #[inline(always)]
            fn needs(self) -> Needs {
                self.0
            }
            #[inline(always)]
            fn needing(needs: Needs) -> Self {
                Self(needs)
            }
            #[inline(always)]
            fn nothing<T>(self) -> Maybe<T> {
                Maybe::No
            }
            #[inline(always)]
            fn give<T>(self, value: T) -> Maybe<T> {
                if self.builds() { Maybe::Yes(value) } else { Maybe::No }
            }
            #[inline(always)]
            fn unpack<T>(out: Maybe<T>) -> Maybe<T> {
                out
            }
            #[inline(always)]
            fn builds(self) -> bool {
                self.0 & VALUES != 0
            }
        }
    };
}

dynamic!(false, Explain);
dynamic!(true, Self);

/// How a combinator's mode turns into its child's.
pub trait Transition: Copy {
    /// The child's mode.
    type Next<M: Mode>: Mode;
    /// Applies the transition.
    fn next<M: Mode>(mode: M) -> Self::Next<M>;
}

macro_rules! transition {
    ($(#[$doc:meta])* $name:ident: |$needs:tt| $child:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl Transition for $name {
            type Next<M: Mode> = M::$name;

            #[inline(always)]
            fn next<M: Mode>(mode: M) -> M::$name {
                let $needs: Needs = mode.needs();
                Mode::needing($child)
            }
        }
    };
}

transition! {
    /// The child's value is needed, whatever the mode.
    Read: |needs| needs | VALUES
}
transition! {
    /// The child's value feeds an action, so it is needed if the action runs.
    Acting: |needs| needs | needs >> 1
}
transition! {
    /// Nothing reads the child's value.
    Unread: |needs| needs & ACTIONS
}
transition! {
    /// Only the child's outcome matters.
    Matching: |_| OUTCOME
}
