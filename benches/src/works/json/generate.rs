//! Three kinds of JSON document, and pieces of them.

use fastrand::Rng;

use crate::inputs::{fill, join, prose, word};

/// Outlines on a map: compact arrays of long decimals, with a few integers and exponents.
pub fn numbers(rng: &mut Rng) -> String {
    let outlines = fill(",\n", || {
        let points = join(rng.usize(4..200), ",", || format!("[{},{}]", number(rng), number(rng)));
        format!(r#"{{"id":{},"points":[{points}]}}"#, rng.u32(..100_000))
    });
    format!("[{outlines}]")
}

fn number(rng: &mut Rng) -> String {
    let degrees = rng.f64() * 360.0 - 180.0;
    match rng.u8(..20) {
        0 => format!("{degrees:.4e}"),
        1 | 2 => rng.i32(-9999..9999).to_string(),
        _ => format!("{degrees:.*}", rng.usize(5..15)),
    }
}

/// A catalogue: indented, nested objects of short values.
pub fn objects(rng: &mut Rng) -> String {
    format!("[\n    {}\n]\n", fill(",\n    ", || object(rng, 1)))
}

/// One object of the catalogue, on one line.
pub fn line(rng: &mut Rng) -> String {
    object(rng, 1).lines().map(str::trim).collect()
}

fn object(rng: &mut Rng, depth: usize) -> String {
    const KEYS: [&str; 12] = [
        "id",
        "name",
        "categoryId",
        "amount",
        "available",
        "description",
        "venueCode",
        "tags",
        "start",
        "audienceSubCategory",
        "logo",
        "prices",
    ];
    let mut keys = KEYS;
    rng.shuffle(&mut keys);
    let keys = &keys[..rng.usize(2..9)];
    let members = keys.iter().map(|key| format!("\"{key}\": {}", value(rng, depth + 1)));
    indented('{', members, '}', depth)
}

fn value(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..if depth < 5 { 12 } else { 10 }) {
        0..4 => {
            let digits = rng.u32(1..10);
            rng.u32(..10_u32.pow(digits)).to_string()
        }
        4..7 => {
            let words = rng.usize(1..4);
            format!("\"{}\"", prose(rng, words))
        }
        7..10 => word(rng, "null null true false []").to_owned(),
        10 => object(rng, depth),
        _ => indented('[', (0..rng.u8(1..5)).map(|_| value(rng, depth + 1)), ']', depth),
    }
}

fn indented(open: char, items: impl Iterator<Item = String>, close: char, depth: usize) -> String {
    let margin = "    ".repeat(depth);
    let lines: Vec<String> = items.map(|item| format!("{margin}    {item}")).collect();
    format!("{open}\n{}\n{margin}{close}", lines.join(",\n"))
}

/// Messages: long strings, with escapes and text in several scripts.
pub fn strings(rng: &mut Rng) -> String {
    let messages = fill(",\n", || {
        let (user, text) = (phrase(rng), join(rng.usize(2..20), " ", || phrase(rng)));
        let link = format!(r"https:\/\/example.com\/posts\/{:x}", rng.u64(..));
        format!(r#"{{"user":"{user}","text":"{text}","link":"{link}"}}"#)
    });
    format!("[{messages}]")
}

/// A few words from the inside of a string.
pub fn phrase(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0 => word(rng, r#"\n \n\n \t \"quoted\" C:\\temp caf\u00e9 \ud83d\ude00"#).to_owned(),
        1..4 => word(rng, "naïve Größe привет καλημέρα 今日は良い天気ですね 构建解析器 🦀🎉").to_owned(),
        _ => {
            let words = rng.usize(1..5);
            prose(rng, words)
        }
    }
}
