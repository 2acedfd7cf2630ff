//! The head of an HTTP request by `httparse`.

use std::mem::MaybeUninit;

use common::Fields;
use httparse::{Header, Request, Status};

/// Reads a head, with its headers on the stack. Tells whether it is valid, and all of `source`.
pub fn read(source: &[u8], fields: &mut Fields) -> bool {
    let mut headers: [MaybeUninit<Header<'_>>; 64] = [const { MaybeUninit::uninit() }; 64];
    let mut request: Request<'_, '_> = Request::new(&mut []);
    if request.parse_with_uninit_headers(source, &mut headers) != Ok(Status::Complete(source.len())) {
        return false;
    }
    let Request { method: Some(method), path: Some(path), version: Some(version), headers } = request else {
        return false;
    };
    fields.record([method.as_bytes(), path.as_bytes(), &[b'0' + version]]);
    for header in headers {
        fields.record([header.name.as_bytes(), header.value]);
    }
    true
}
