//! Seeded PNG files and DNS messages.

use common::binary::PNG_MARK;
use fastrand::Rng;

/// Files of up to 40 chunks. Nobody reads their data, so that is short.
pub fn png_files(random: &mut Rng) -> Vec<Vec<u8>> {
    let mut file = || {
        let mut bytes: Vec<u8> = PNG_MARK.to_vec();
        for _ in 0..random.usize(3..=40) {
            let length: u8 = random.u8(..);
            bytes.extend(u32::from(length).to_be_bytes());
            bytes.extend([b"IDAT", b"tEXt", b"fcTL"][random.usize(..3)]);
            bytes.extend((0..usize::from(length) + 4).map(|_| random.u8(..)));
        }
        bytes
    };
    (0..200).map(|_| file()).collect()
}

/// Answers of up to eight records, whose names are compressed as servers compress them.
pub fn dns_messages(random: &mut Rng) -> Vec<Vec<u8>> {
    (0..1000).map(|_| message(random)).collect()
}

fn message(random: &mut Rng) -> Vec<u8> {
    let count: u8 = random.u8(..=8);
    let mut bytes: Vec<u8> = vec![random.u8(..), random.u8(..), 0x81, 0x80, 0, 1, 0, count, 0, 0, 0, 0];
    (0..random.u8(2..=4)).for_each(|_| bytes.extend(label(random)));
    bytes.extend([0, 0, 1, 0, 1]);
    let (mut owner, parent): (usize, u8) = (12, 13 + bytes[12]);
    for _ in 0..count {
        let (kind, data): (u8, Vec<u8>) = match random.u8(..8) {
            0 | 1 => (5, [label(random), vec![0xc0, parent]].concat()),
            2 => (15, [vec![0, 10], label(random), vec![0xc0, parent]].concat()),
            3 => (28, (0..16).map(|_| random.u8(..)).collect()),
            _ => (1, random.u32(..).to_be_bytes().to_vec()),
        };
        let [.., high, low] = owner.to_be_bytes();
        bytes.extend([0xc0 | high, low, 0, kind, 0, 1, 0, 0, 1, 44, 0, data.len().to_le_bytes()[0]]);
        owner = if kind == 5 { bytes.len() } else { owner };
        bytes.extend(data);
    }
    bytes
}

fn label(random: &mut Rng) -> Vec<u8> {
    let length: u8 = random.u8(2..12);
    [length].into_iter().chain((0..length).map(|_| random.u8(b'a'..=b'z'))).collect()
}
