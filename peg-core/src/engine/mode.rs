//! How much of its work a parser does: build values, only run actions, or only match.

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
    pub(crate) fn into_option(self) -> Option<T> {
        match self {
            Self::No => None,
            Self::Yes(value) => Some(value),
        }
    }
}

/// What is asked of a parser besides its outcome: a set of [`VALUES`] and [`ACTIONS`].
pub(crate) type Needs = u8;

/// The outcome is all that is asked for, so a remembered one will do.
pub(crate) const OUTCOME: Needs = 0;
/// The value is read.
pub(crate) const VALUES: Needs = 1;
/// Actions run even where their value is not read.
pub(crate) const ACTIONS: Needs = 2;

/// A way to run a tree. Each compiles to its own code, and only if a program uses it.
pub trait Mode: Copy {
    /// Whether the mode can be asked for more than the outcome.
    const MAY_BUILD: bool;
    /// Whether every call of a rule is recorded.
    const TRACES: bool;
    /// What stands for a value of type `T`. It holds one just if [`VALUES`] are needed.
    type Out<T>;
    /// The mode of a child whose value is needed in any case.
    type Building: Mode;
    /// The mode of a child whose outcome is all that ever matters.
    type Matching: Mode;

    /// What is asked for.
    fn needs(self) -> Needs;
    /// The mode that asks for `needs`.
    fn needing(needs: Needs) -> Self;
    /// What stands for a value that was not built.
    fn nothing<T>(self) -> Self::Out<T>;
    /// Wraps a value that is there in any case.
    fn give<T>(self, value: T) -> Self::Out<T>;
    /// The value, if it was built.
    fn unpack<T>(out: Self::Out<T>) -> Maybe<T>;

    /// Whether the value is read.
    #[inline(always)]
    fn builds(self) -> bool {
        Self::MAY_BUILD && self.needs() & VALUES != 0
    }
}

/// Builds what it is asked for. That is known only at run time, so the same code can parse, decide and explain.
#[derive(Clone, Copy)]
pub struct Build<const TRACES: bool = false>(Needs);

/// Finds the outcome and nothing else.
#[derive(Clone, Copy)]
pub struct Match;

macro_rules! building {
    ($traces:literal, $matching:ty) => {
        impl Mode for Build<$traces> {
            const MAY_BUILD: bool = true;
            const TRACES: bool = $traces;
            type Out<T> = Maybe<T>;
            type Building = Self;
            type Matching = $matching;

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
                if self.0 & VALUES != 0 { Maybe::Yes(value) } else { Maybe::No }
            }
            #[inline(always)]
            fn unpack<T>(out: Maybe<T>) -> Maybe<T> {
                out
            }
        }
    };
}

building!(false, Match);
building!(true, Self);

impl Mode for Match {
    const MAY_BUILD: bool = false;
    const TRACES: bool = false;
    type Out<T> = ();
    type Building = Build;
    type Matching = Self;

    #[inline(always)]
    fn needs(self) -> Needs {
        OUTCOME
    }
    #[inline(always)]
    fn needing(_: Needs) -> Self {
        Self
    }
    #[inline(always)]
    fn nothing<T>(self) {}
    #[inline(always)]
    fn give<T>(self, _: T) {}
    #[inline(always)]
    fn unpack<T>((): ()) -> Maybe<T> {
        Maybe::No
    }
}

/// How a combinator's mode turns into its child's.
pub trait Transition: Copy {
    /// The child's mode.
    type Next<M: Mode>: Mode;
    /// Applies the transition.
    fn next<M: Mode>(mode: M) -> Self::Next<M>;
}

macro_rules! transition {
    ($(#[$doc:meta])* $name:ident -> $next:ty: |$needs:tt| $child:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl Transition for $name {
            type Next<M: Mode> = $next;

            #[inline(always)]
            fn next<M: Mode>(mode: M) -> $next {
                let $needs: Needs = mode.needs();
                Mode::needing($child)
            }
        }
    };
}

transition! {
    /// The child's value is needed, whatever the mode.
    Read -> M::Building: |needs| needs | VALUES
}
transition! {
    /// The child's value feeds an action, so it is needed if the action runs.
    Acting -> M: |needs| needs | needs >> 1
}
transition! {
    /// Nothing reads the child's value.
    Unread -> M: |needs| needs & ACTIONS
}
transition! {
    /// Nothing reads the child's value, but it binds names that the enclosing value may need.
    Binding -> M: |needs| (needs | needs << 1) & ACTIONS
}
transition! {
    /// Only the child's outcome matters.
    Matching -> M::Matching: |_| OUTCOME
}
