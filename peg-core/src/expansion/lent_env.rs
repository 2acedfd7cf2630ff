//! What an action sees as `env`.
//!
//! Only code that changes it needs `Env: Clone`, and only the compiler knows which code does. So `env` carries the type
//! of an integer literal, which a change makes a `u8` and which is otherwise an `i32`. The bound is on that type, where
//! it can have a message of its own.

use core::fmt;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};

use crate::engine::tracked::EnvRef;

pub struct LentEnv<'a, E, A> {
    env: EnvRef<'a, E>,
    write: for<'r> fn(&'r mut EnvRef<'a, E>) -> &'r mut E,
    access: PhantomData<A>,
}

#[diagnostic::on_unimplemented(
    message = "the grammar changes `env`, so `{E}` has to be `Clone`",
    label = "backtracking undoes a change by going back to a clone",
    note = "derive `Clone`, or keep what cannot be cloned behind a shared reference"
)]
pub trait Access<E> {
    fn write<'r>(_: &'r mut EnvRef<'_, E>) -> &'r mut E {
        unreachable!("only `u8` lends the environment for a change")
    }
}

#[diagnostic::do_not_recommend]
impl<E: Clone> Access<E> for u8 {
    #[inline(always)]
    fn write<'r>(env: &'r mut EnvRef<'_, E>) -> &'r mut E {
        env
    }
}

#[diagnostic::do_not_recommend]
impl<E> Access<E> for i32 {}

// With one impl left to choose from, the compiler would settle the type before it has seen the code.
#[diagnostic::do_not_recommend]
impl<E> Access<E> for i64 {}

#[inline(always)]
#[must_use]
pub fn lend_env<E, A: Access<E>>(env: EnvRef<'_, E>, _: A) -> LentEnv<'_, E, A> {
    LentEnv { env, write: A::write, access: PhantomData }
}

impl<E, A> Deref for LentEnv<'_, E, A> {
    type Target = E;

    #[inline(always)]
    fn deref(&self) -> &E {
        &self.env
    }
}

impl<E> DerefMut for LentEnv<'_, E, u8> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut E {
        (self.write)(&mut self.env)
    }
}

impl<E: fmt::Debug, A> fmt::Debug for LentEnv<'_, E, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        E::fmt(self, f)
    }
}

impl<E: fmt::Display, A> fmt::Display for LentEnv<'_, E, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        E::fmt(self, f)
    }
}
