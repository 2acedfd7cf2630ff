//! Where parsers that build no tree put what they find.

/// Takes the fields of CSV records, or of a request's head.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Fields {
    /// How many records have ended.
    pub records: usize,
    /// The length of all fields.
    pub bytes: usize,
    /// A copy of each field, with the number of its record, if copies are wanted.
    pub copies: Option<Vec<(usize, Vec<u8>)>>,
}

impl Fields {
    /// Also copies the fields, for comparing results. The default only counts, for timing.
    #[must_use]
    pub fn copying() -> Self {
        Self { copies: Some(Vec::new()), ..Self::default() }
    }

    /// Takes all fields of a record.
    #[inline]
    pub fn record<'a>(&mut self, fields: impl IntoIterator<Item = &'a [u8]>) {
        for field in fields {
            self.bytes += field.len();
            if let Some(copies) = &mut self.copies {
                copies.push((self.records, field.to_vec()));
            }
        }
        self.records += 1;
    }
}
