//! A stack of our own. The condition for `corosensei` stands in Cargo.toml too.

pub(super) use platform::Segment;

/// Whether there can be segments at all.
pub(crate) const CAN_GROW: bool = cfg!(all(feature = "std", not(miri)));

#[cfg(all(
    feature = "std",
    not(miri),
    any(all(unix, target_arch = "aarch64"), all(any(unix, windows), any(target_arch = "x86", target_arch = "x86_64")))
))]
mod platform {
    use corosensei::stack::DefaultStack;

    pub(crate) struct Segment(DefaultStack);

    impl Segment {
        pub(crate) fn new(size: usize) -> Option<Self> {
            DefaultStack::new(size).ok().map(Self)
        }

        pub(crate) fn run(&mut self, work: &mut dyn FnMut()) {
            corosensei::on_stack(&mut self.0, work);
        }
    }
}

#[cfg(not(all(
    feature = "std",
    not(miri),
    any(all(unix, target_arch = "aarch64"), all(any(unix, windows), any(target_arch = "x86", target_arch = "x86_64")))
)))]
mod platform {
    /// `stacker` maps a stack for each run, and panics if it cannot. So it is asked for no more than this.
    const LARGEST: usize = 256 << 20;

    pub(crate) struct Segment(usize);

    impl Segment {
        pub(crate) fn new(size: usize) -> Option<Self> {
            (super::CAN_GROW && size <= LARGEST).then_some(Self(size))
        }

        pub(crate) fn run(&mut self, work: &mut dyn FnMut()) {
            #[cfg(all(feature = "std", not(miri)))]
            stacker::grow(self.0, work);
            #[cfg(not(all(feature = "std", not(miri))))]
            let _ = (self.0, work);
        }
    }
}
