//! Limits hold for each match, wherever the reads are cut.

use crate::common::{Pieces, nest};
use peg_core::{Error, ErrorKind, Parser, Stream, grammar};

grammar! {
    line -> usize = (_ item)*:items '\n' { items.len() };
    item -> ()    = word / number / "->" / "-=" / list / '"' ([^ '"' '\\'] / '\\' .)* '"';
    word -> ()    = [a-z]+ ('.' word)?;
    number -> ()  = [0-9]+ ('.' number)?;
    list -> ()    = '(' item* ')' '!' / '(' item* ')';
    _             = ' '*;
}

const SIZES: [usize; 6] = [1, 2, 3, 7, 64, 65_536];

fn text() -> String {
    let lines =
        ["ab 12.5 ->", &"x".repeat(100), "(a(b)!) -= \"a\\\"b\" c.d.e", &nest("(", "a", ")", 7), "1 2 3 4 5 6 7 8"];
    lines.join("\n") + "\n"
}

#[test]
fn each_match_has_its_own_steps() {
    let text: String = "ab 12\n".repeat(5000);
    assert_eq!(line().max_steps(100).tokens(&text).flatten().count(), 5000);
    for size in SIZES {
        assert_eq!(line().max_steps(100).records(Pieces { rest: text.as_bytes(), size }).flatten().count(), 5000);
    }
}

#[test]
fn no_limit_depends_on_the_cuts() {
    let text: String = text();
    let mut outcomes: Vec<usize> = Vec::new();
    for limit in (0..200).chain(600..700) {
        let (steps, depth): (u64, usize) = (limit, usize::try_from(limit / 4).unwrap());
        let wanted: Vec<Result<usize, Error>> = line().max_steps(steps).max_depth(depth).tokens(&text).collect();
        for size in SIZES {
            let records = line().max_steps(steps).max_depth(depth).records(Pieces { rest: text.as_bytes(), size });
            assert_eq!(records.collect::<Vec<_>>(), wanted, "{limit} steps, reads of {size}");
        }
        outcomes.push(wanted.iter().flatten().count());
    }
    outcomes.dedup();
    assert!(outcomes.len() >= 4 && outcomes.ends_with(&[5]), "{outcomes:?}");
}

#[test]
fn nor_does_the_size_of_a_record() {
    let text: String = text() + "ab é\n";
    for most in 0..110 {
        let [first, others @ ..] = SIZES.map(|size| {
            line().records(Pieces { rest: text.as_bytes(), size }).max_record_size(most).collect::<Vec<_>>()
        });
        assert!(others.iter().all(|other| *other == first), "{most} bytes");
        let fitting: usize = text.lines().take(5).take_while(|line| line.len() < most).count();
        let kind: ErrorKind = if fitting == 5 { ErrorKind::Mismatch } else { ErrorKind::TooLarge };
        assert_eq!((first.len(), first[fitting].as_ref().unwrap_err().kind()), (fitting + 1, kind));
    }
}

/// The same number in debug and in release builds, though they leave the caller's stack at different depths.
#[test]
fn steps_do_not_depend_on_the_build() {
    let inputs: [String; 3] =
        [text().replace('\n', " ") + "\n", nest("(", "a", ")!", 300) + "\n", nest("(", "a", ")", 300) + "?"];
    assert_eq!(inputs.map(|input| line().count_steps(&input)), [2238, 603, 27_653]);
}

#[test]
fn a_recovered_error_shows_what_it_found_after_a_cut() {
    grammar! { lenient -> () = recover('a' (&{ false } / &{ false }), 'a') / .; }
    let wanted: Vec<Result<(), Error>> = lenient().tokens("aé").collect();
    assert_eq!(wanted[0].as_ref().unwrap_err().found(), Some("'é'"));
    assert_eq!(lenient().records(Pieces { rest: "aé".as_bytes(), size: 1 }).collect::<Vec<_>>(), wanted);
}

#[test]
fn the_table_under_a_stream_is_freed() {
    grammar! {
        type Input = Stream<u8>;
        unit -> () = x (&x / eof);
        x -> ()    = [b'{'] x [b':'] x [b'}'] / [b'{'] x [b'}'] / [b'e'];
    }
    let one: String = nest("{", "e", "}", 12);
    let heaps: [u64; 2] = [500, 5000].map(|count| {
        let (plain, memoised): (Stream<'_, u8>, Stream<'_, u8>) =
            [(); 2].map(|()| Stream::new(one.bytes().cycle().take(count * one.len()))).into();
        allocation_counter::measure(|| {
            assert_eq!(unit().tokens(&plain).flatten().count(), count);
            assert_eq!(unit().always_memoise().tokens(&memoised).flatten().count(), count);
        })
        .bytes_max
    });
    assert!(heaps[1] <= 2 * heaps[0], "{heaps:?}");
}
