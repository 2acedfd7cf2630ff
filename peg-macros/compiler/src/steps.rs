//! A count of the macro's steps, by which tests see how its work grows. It exists only in tests.

#[cfg(test)]
thread_local!(static STEPS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

#[inline]
pub fn count() {
    #[cfg(test)]
    STEPS.set(STEPS.get() + 1);
}

/// The steps that `run` takes.
#[cfg(test)]
pub fn measure(run: impl FnOnce()) -> usize {
    let before = STEPS.get();
    run();
    STEPS.get() - before
}
