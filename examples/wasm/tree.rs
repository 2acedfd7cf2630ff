//! A module, as far as the example reads it.

use std::ops::Range;

/// One section.
#[derive(Debug, PartialEq)]
pub struct Section<'a> {
    /// The number that says what it holds.
    pub id: u8,
    /// Where its content lies.
    pub span: Range<usize>,
    /// That content.
    pub content: Content<'a>,
}

/// What a section holds.
#[derive(Debug, PartialEq)]
pub enum Content<'a> {
    /// The name of a custom section.
    Custom(&'a str),
    /// The types. Those of a recursive group follow one another.
    Types(Vec<Type>),
    /// The module, the name and the type of each import.
    Imports(Vec<(&'a str, &'a str, Extern)>),
    /// The name, the kind and the index of each export.
    Exports(Vec<(&'a str, u8, u32)>),
    /// Anything else.
    Unread,
}

/// A defined type, without its supertypes.
#[derive(Debug, PartialEq)]
pub enum Type {
    /// The parameters and the results.
    Function(Vec<ValueType>, Vec<ValueType>),
    /// The fields.
    Struct(Vec<Slot>),
    /// An element.
    Array(Slot),
}

/// The type of a field or of a global, and whether it is mutable.
pub type Slot = (ValueType, bool);

/// The type of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueType {
    /// A number or a vector, by its code.
    Plain(u8),
    /// Whether it may be null, and what it refers to.
    Reference(bool, Heap),
}

/// What a reference refers to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heap {
    /// A built-in kind, by its code.
    Abstract(u8),
    /// A type of the module.
    Defined(u32),
}

/// The type of an import.
#[derive(Debug, PartialEq)]
pub enum Extern {
    /// A function of the type with that index.
    Function(u32),
    /// A table of such references.
    Table(ValueType, Limits),
    /// A memory, whose limits count pages.
    Memory(Limits),
    /// A global variable.
    Global(Slot),
    /// A tag for exceptions, of the type with that index.
    Tag(u32),
}

/// The sizes that a table or a memory may have.
#[derive(Debug, PartialEq)]
pub struct Limits {
    /// Bit 1 says that threads share it, and bit 2 that its addresses have 64 bits.
    pub flags: u8,
    /// The size at the start.
    pub least: u64,
    /// The size that it cannot grow beyond.
    pub most: Option<u64>,
}

/// The integer that `bytes` spell in LEB128, with seven bits in each and the lowest first.
///
/// # Errors
/// It does not fit.
pub fn leb128<T: TryFrom<u128>>(bytes: &[u8]) -> Result<T, &'static str> {
    let wide: u128 = bytes.iter().rev().fold(0, |sum, byte| sum << 7 | u128::from(byte & 0x7f));
    wide.try_into().or(Err("this integer is too large"))
}

/// Notes that the section `id` follows one of the rank `last`.
///
/// # Errors
/// It cannot.
pub fn follow(last: &mut usize, id: u8) -> Result<u8, &'static str> {
    const ORDER: [u8; 14] = [0, 1, 2, 3, 4, 5, 13, 6, 7, 8, 9, 12, 10, 11];
    match ORDER.iter().position(|other| *other == id) {
        Some(0) => {}
        Some(rank) if rank > *last => *last = rank,
        Some(_) => return Err("this section is out of order"),
        None => return Err("no section has this number"),
    }
    Ok(id)
}
