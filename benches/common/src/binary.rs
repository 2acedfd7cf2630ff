//! PNG files and DNS messages.

/// The first bytes of a PNG file.
pub const PNG_MARK: &[u8] = b"\x89PNG\r\n\x1a\n";

/// A chunk of a PNG file.
#[derive(Debug, PartialEq)]
pub struct Chunk<'a> {
    /// Its four letters.
    pub kind: &'a [u8],
    /// Its content.
    pub data: &'a [u8],
    /// Its checksum, which nobody checks.
    pub crc: u32,
}

/// The labels of a domain name, with its pointers followed.
pub type Name<'a> = Vec<&'a [u8]>;

/// A DNS message.
#[derive(Debug, PartialEq)]
pub struct Message<'a> {
    /// What pairs it with its answer.
    pub id: u16,
    /// The rest of the header, but for the counts.
    pub flags: u16,
    /// The name, the type and the class of each question.
    pub questions: Vec<(Name<'a>, u16, u16)>,
    /// The records of all three sections.
    pub records: Vec<Record<'a>>,
}

/// A resource record.
#[derive(Debug, PartialEq)]
pub struct Record<'a> {
    /// Whose it is.
    pub name: Name<'a>,
    /// 1 for the Internet.
    pub class: u16,
    /// How many seconds it may be kept.
    pub ttl: u32,
    /// What it says.
    pub data: Data<'a>,
}

/// The data of a record.
#[derive(Debug, PartialEq)]
pub enum Data<'a> {
    /// Type 1.
    Address(u32),
    /// Type 5.
    Alias(Name<'a>),
    /// Type 15, with its preference.
    Mail(u16, Name<'a>),
    /// Any other type.
    Other(u16, &'a [u8]),
}
