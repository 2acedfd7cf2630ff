//! Heads of HTTP requests, against `httparse`. A plain grammar collects its headers in a `Vec`, and `httparse`
//! in an array on the stack.

use std::hint::black_box;

use benches::inputs::{join, word};
use benches::timing::runner;
use common::Fields;
use fastrand::Rng;
use peers::http as peer;
use peg_core::{Parser, grammar};

use crate::row::{Row, Rows, ensure};

/// The method, the target and the minor version, and then each header's name and value.
type Head<'a> = ([&'a [u8]; 3], Vec<[&'a [u8]; 2]>);

grammar! {
    type Input = [u8];

    head -> Head<'input> = token:method ' ' <['!'-'~']+>:target " HTTP/1." <[0 1]>:version line_end
                           header*:headers line_end { ([method, target, version], headers) };

    header -> [&'input [u8]; 2] = token:name ':' [' ' '\t']* <text*>:value line_end { [name, value.trim_ascii_end()] };

    token -> &'input [u8] = <[a-z A-Z 0-9 "!#$%&'*+-.^_`|~"]+>;
    text -> ()            = [^ '\0'-'\x08' '\n'-'\x1f' '\x7f'];
    line_end -> ()        = '\r'? '\n';
}

/// Passes on the fields of a head, and tells whether it is valid.
type Reader = fn(&[u8], &mut Fields) -> bool;

fn ours(source: &[u8], fields: &mut Fields) -> bool {
    let Ok((start, headers)) = head().parse(source) else { return false };
    fields.record(start);
    for header in headers {
        fields.record(header);
    }
    true
}

/// Heads as a tool sends them, and as a browser does.
pub fn rows(unit: usize) -> Rows {
    for invalid in ["GET / HTTP/1.1\r\n", "GET / HTTP/2.0\r\n\r\n", "GET / HTTP/1.1\r\nA B: c\r\n\r\n"] {
        let accepts = |read: Reader| read(invalid.as_bytes(), &mut Fields::default());
        ensure(!accepts(ours) && !accepts(peer::read), &format!("{invalid:?} is accepted"))?;
    }
    Ok(vec![row("short HTTP heads", unit / 200, short)?, row("long HTTP heads", unit / 1500, long)?])
}

fn row(label: &str, count: usize, generate: fn(&mut Rng) -> String) -> Result<Row, String> {
    let mut rng: Rng = Rng::with_seed(1);
    let heads: &[String] = (0..count).map(|_| generate(&mut rng) + "\r\n").collect::<Vec<String>>().leak();
    let run = move |read: Reader, mut fields: Fields| {
        heads.iter().all(|head| read(black_box(head.as_bytes()), &mut fields)).then_some(fields)
    };
    let expected: Fields = run(peer::read, Fields::copying()).ok_or("`httparse` refuses a head")?;
    ensure(run(ours, Fields::copying()) == Some(expected), "the fields differ")?;

    let time = |read: Reader| runner(move || run(read, Fields::default()));
    Ok(Row::timed(label, heads.iter().map(String::len).sum(), time(ours), ("`httparse`", time(peer::read))))
}

/// Three headers, in about 90 bytes.
fn short(rng: &mut Rng) -> String {
    format!("{}User-Agent: curl/8.{}.0\r\nAccept: */*\r\n", start(rng), rng.u8(..16))
}

/// Twelve headers, in about 700 bytes.
fn long(rng: &mut Rng) -> String {
    let cookies: String =
        join(rng.usize(2..8), "; ", || format!("{}={:x}", word(rng, "id theme _track"), rng.u128(..)));
    format!(
        "{}User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:{release}.0) Gecko/20100101 Firefox/{release}.0\r\n\
         Accept: text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,*/*;q=0.8\r\n\
         Accept-Language: en-GB,en;q=0.7,de;q=0.3\r\n\
         Accept-Encoding: gzip, deflate, br, zstd\r\n\
         Referer: https://www.example.com{}\r\n\
         Connection: keep-alive\r\n\
         Cookie: {cookies}\r\n\
         Upgrade-Insecure-Requests: 1\r\n\
         Sec-Fetch-Mode: navigate\r\n\
         Sec-Fetch-Site: same-origin\r\n\
         If-None-Match: \"{:x}\"\r\n",
        start(rng),
        path(rng),
        rng.u64(..),
        release = rng.u8(90..140),
    )
}

fn start(rng: &mut Rng) -> String {
    format!("{} {} HTTP/1.1\r\nHost: www.example.com\r\n", word(rng, "GET GET GET POST HEAD"), path(rng))
}

fn path(rng: &mut Rng) -> String {
    join(rng.usize(1..5), "", || format!("/{}", word(rng, "api v2 users images 2048 search archive")))
}
