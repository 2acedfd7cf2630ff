//! What tells parsers apart in the memo table.

use core::hash::{Hash, Hasher};

/// Identifies a parser whose outcome depends only on the position and the environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Key(pub(crate) u64);

impl Key {
    /// A parser without an identity, which is never memoised. It spreads to every key made from it.
    pub const NONE: Self = Self(0);
    /// Where every key starts.
    pub const ROOT: Self = Self(1);

    /// The key of the place in a grammar that a `static` stands for.
    #[inline(always)]
    #[must_use]
    pub fn of<T>(place: &'static T) -> Self {
        Self(&raw const *place as usize as u64)
    }

    /// The key of a part or an instance of this parser.
    #[inline]
    #[must_use]
    pub fn with(self, number: u64) -> Self {
        if self.0 == 0 {
            return Self::NONE;
        }
        let mut mixed = self.0;
        for addend in [0x9E37_79B9_7F4A_7C15, number] {
            mixed = mixed.wrapping_add(addend).wrapping_mul(0xD6E8_FEB8_6659_FD93);
            mixed ^= mixed >> 32;
            mixed = mixed.wrapping_mul(0xD6E8_FEB8_6659_FD93);
            mixed ^= mixed >> 29;
        }
        Self(mixed.max(1))
    }

    /// The key of this parser applied to another.
    // Inlined, the optimiser would take it out of the cold code that needs it.
    #[inline(never)]
    #[must_use]
    pub extern "C" fn and(self, other: Self) -> Self {
        if other.0 == 0 { Self::NONE } else { self.with(other.0) }
    }

    /// The key of this parser as it is instantiated for `T`.
    #[inline]
    #[must_use]
    pub fn with_type<T: ?Sized>(self) -> Self {
        self.and(Self::ROOT.with_value(&typeid::of::<T>()))
    }

    /// The key of this parser applied to a constant. The input has no say in those, so it cannot provoke a collision.
    #[inline]
    #[must_use]
    pub fn with_value<T: Hash + ?Sized>(self, value: &T) -> Self {
        let mut hasher = KeyHasher(self);
        value.hash(&mut hasher);
        hasher.0
    }

    /// The key of a part of this parser that a `static` stands for.
    #[inline]
    #[must_use]
    pub fn with_address<T: ?Sized>(self, place: &T) -> Self {
        self.with(core::ptr::from_ref(place).addr() as u64)
    }
}

struct KeyHasher(Key);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |key, byte| key.with(u64::from(*byte)));
    }

    // A type's id is hashed wherever a generic rule may backtrack, so that has to fold away.
    #[inline]
    fn write_u64(&mut self, number: u64) {
        self.0 = self.0.with(number);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0.0
    }
}
