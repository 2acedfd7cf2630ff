//! CSV by the `csv` crate.

use common::Fields;
use csv::{Reader, ReaderBuilder, StringRecord};

/// Reads `source` as text through `io::Read`, into one record that is used again. Tells whether it is valid.
pub fn read(source: &str, fields: &mut Fields) -> bool {
    let mut reader: Reader<&[u8]> = ReaderBuilder::new().has_headers(false).from_reader(source.as_bytes());
    let mut record: StringRecord = StringRecord::new();
    loop {
        match reader.read_record(&mut record) {
            Ok(true) => fields.record(record.as_byte_record()),
            ended => return ended.is_ok(),
        }
    }
}
