//! Bytes in hexadecimal, numbers of a fixed width, fields and pointers.

use peg_core::{Error, ErrorKind, Parser, Stream, Value, combinator, grammar};

use crate::common::{Pieces, assert_linear, on_small_stack, ran};

grammar! {
    type Input = [u8];

    png -> Vec<&[u8]> = 0x89 b"PNG" (be::<u32>:length <.^4>:kind .^(length) be::<u32> $kind)*;

    section -> Vec<&[u8]> = .:size within(size, text*):names 0xff $names;
    text -> &[u8]         = .:length <.^(length)>;
    sized(n: i128) -> ()  = within(n, .*);

    name -> Vec<&[u8]> = label*:labels (0x00 { Vec::new() } / pointer):rest { [labels, rest].concat() };
    label -> &[u8]     = [0x01..=0x3f]:length <.^(length)>;
    pointer -> Vec<&[u8]> = &[0xc0..=0xff] be::<u16>:word at(word & 0x3fff, name);
    names -> Vec<Vec<&[u8]>> = name*;
}

fn shown<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn hexadecimal_bytes_stand_alone_and_in_classes() {
    grammar! {
        type Input = [u8];
        one -> u8 = 0x01;
        control -> u8 = [0x00..=0x1f 0x7f];
        other -> u8 = [^ 0x00-0x1F b'a' 0xe0..=0xef];
        digit -> u8 = [0-3 7];
    }
    for byte in 0..=u8::MAX {
        assert_eq!(one().parse(&[byte]).ok(), (byte == 1).then_some(byte));
        assert_eq!(control().matches(&[byte]), byte.is_ascii_control());
        assert_eq!(other().matches(&[byte]), !matches!(byte, 0..=0x1f | b'a' | 0xe0..=0xef));
        assert_eq!(digit().matches(&[byte]), b"01237".contains(&byte));
    }
}

#[test]
fn numbers_have_any_width_and_either_order() {
    grammar! {
        type Input = [u8];
        mixed -> (i8, u16, u16, f32, f64, i128) = be::<i8>:a be::<u16>:b le::<u16>:c be::<f32>:d le::<f64>:e le::<i128>:f $<a, b, c, d, e, f>;
        dynamic = le::<u16>:n be::<i32>^(n);
    }
    let input =
        [&[0xff, 1, 2, 1, 2][..], &1.5f32.to_be_bytes(), &(-0.25f64).to_le_bytes(), &(-7i128).to_le_bytes()].concat();
    assert_eq!(mixed().parse(&input), Ok((-1, 0x102, 0x201, 1.5, -0.25, -7)));
    assert_eq!(shown(mixed().parse(&input[..30])), "byte 30 (0x1e): expected 3 more bytes");
    assert_eq!(dynamic().parse(&[1, 0, 0xff, 0xff, 0xff, 0xfe]), Ok(Value::list([-2])));
}

#[test]
fn a_field_is_read_exactly_and_its_end_is_that_of_the_input() {
    grammar! {
        type Input = [u8];
        ended -> &[u8] = within(2, <.*>:all eof !. $all):all . $all;
        short -> () = within(3, be::<u16>) .*;
        nested -> () = .:outer within(outer, .:inner within(inner, .*) .*) .*;
    }
    assert_eq!(section().parse(b"\x05\x01a\x02bc\xff"), Ok(vec![&b"a"[..], b"bc"]));
    assert_eq!(ended().parse(b"abc"), Ok(&b"ab"[..]));
    assert_eq!(shown(short().parse(b"abcd")), "byte 2 (0x2): expected the end of the field, found byte 0x63");
    let error = section().parse(b"\x03\x09ab\xffmore bytes follow");
    assert_eq!(shown(error), "byte 4 (0x4): expected 7 more bytes, found the end of the field");
    assert!(shown(nested().parse(b"\x02\x05abcdefg")).ends_with("expected 4 more bytes, found the end of the field"));
}

#[test]
fn a_length_that_cannot_be_is_an_error_and_reserves_nothing() {
    assert!(shown(sized(-1).parse(b"ab")).ends_with("the length -1 is negative"));
    assert!(shown(sized(1 << 100).parse(b"ab")).ends_with("is too large"));
    let heap = allocation_counter::measure(|| {
        assert!(shown(sized(1 << 30).parse(b"ab")).ends_with("expected 1073741822 more bytes"));
        assert!(sized(1 << 30).records(&b"ab"[..]).any(|item| item.is_err()));
    });
    assert!(heap.bytes_max < 1 << 20, "{heap:?}");
}

#[test]
fn fields_count_characters_and_tokens_too() {
    grammar! {
        columns -> (&str, u32) = within(3, <.*>):name within(4, ' '* [0-9]+ $#):number [0-9]* $<name, number>;
    }
    grammar! {
        type Input = [i32];
        sums -> Vec<i32> = (.:n within(n, .*):items { items.into_iter().sum() })*;
    }
    grammar! {
        type Input = Stream<i32>;
        streamed -> Vec<Vec<i32>> = (.:n within(n, .*))*;
    }
    assert_eq!(columns().parse("é漢x  1234"), Ok(("é漢x", 12)));
    assert_eq!(shown(columns().parse("é")), "line 1, column 2: expected 2 more characters");
    assert_eq!(sums().parse(&[2, 5, 6, 0, 1, 9]), Ok(vec![11, 0, 9]));
    assert_eq!(streamed().parse(&Stream::<i32>::new([2, 5, 6, 0, 1, 9])), Ok(vec![vec![5, 6], vec![], vec![9]]));
    assert_eq!(shown(sums().parse(&[3, 5])), "token 3: expected 2 more tokens");
}

#[test]
fn the_table_tells_fields_of_different_lengths_apart() {
    grammar! {
        type Input = [u8];
        either -> usize = within(2, count):n b'!' $n / within(3, count):n b'?' $n / count;
        count -> usize = b'a' count:n { n + 1 } / { 0 };
    }
    for (input, count) in [(&b"aa!"[..], 2), (b"aaa?", 3), (b"aaaaa", 5)] {
        assert_eq!((either().parse(input), either().always_memoise().parse(input)), (Ok(count), Ok(count)));
    }
}

#[test]
fn a_pointer_yields_the_value_there_and_consumes_nothing() {
    grammar! {
        type Input = [u8];
        out_of_a_field -> u16 = within(1, .:offset at(offset, be::<u16>)):n .* $n;
    }
    let parsed = names().parse(b"\x01a\x01b\0\x01c\xc0\x02\xc0\x05").unwrap();
    assert_eq!(parsed.iter().map(|name| name.concat()).collect::<Vec<_>>(), [b"ab", b"cb", b"cb"]);
    assert_eq!(out_of_a_field().parse(b"\x02x\x01\x02"), Ok(0x102));
}

#[test]
fn a_pointer_that_leads_nowhere_says_so() {
    assert_eq!(shown(names().parse(b"\xc0\x09")), "byte 2 (0x2): the pointer to offset 9 leads outside the input");
    for circle in [&b"\xc0\x00"[..], b"\x01a\xc0\x04\x01b\xc0\x00"] {
        let error = names().parse(circle).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Invalid && error.to_string().ends_with("leads round in a circle"),
            "{error}"
        );
        assert!(!names().matches(circle));
        assert_eq!(names().always_memoise().parse(circle).unwrap_err().kind(), ErrorKind::Invalid);
        assert!(names().max_depth(10).parse(circle).is_err());
    }
    let error = names().parse(b"\x01\x80\0\xc0\x01").unwrap_err();
    assert!(error.offset() == 1 && error.to_string().ends_with("where a pointer leads"), "{error}");
}

#[test]
fn pointers_that_fan_out_end_within_the_budget() {
    grammar! {
        type Input = [u8];
        file -> u64 = node:n .* $n;
        node -> u64 = 0x00 { 1 } / .:next at(next, node):a at(next, node):b { a + b };
    }
    assert_eq!(file().parse(&[1, 2, 3, 0]), Ok(8));
    let doubling: Vec<u8> = (1..60).chain([0]).collect();
    let result = file().parse(&doubling).map_err(|error| error.kind());
    assert!(matches!(result, Ok(0x800_0000_0000_0000) | Err(ErrorKind::TooManySteps)), "{result:?}");
}

#[test]
fn a_tall_value_behind_a_pointer_is_dropped_safely() {
    struct Chain(#[expect(dead_code, reason = "it is only dropped")] Option<Box<Chain>>);
    grammar! {
        type Input = [u8];
        file -> Option<Chain> = at(1, chain):c b'!' { Some(c) } / .* { None };
        chain -> Chain = { Chain(None) }:c (. { Chain(Some(Box::new(c))) }:c)* $c;
    }
    on_small_stack(|| assert!(file().parse(&vec![0; 200_000]).unwrap().is_none()));
}

#[test]
fn many_fields_and_pointers_take_linear_work() {
    grammar! {
        type Input = [u8];
        file -> () = (.:n within(n, (. { ran(()) })*) at(0, . &{ ran(true) }))* eof;
    }
    assert_linear(1000, |size| assert!(file().parse(&b"\x02ab".repeat(size)).is_ok()));
    assert_linear(1000, |size| assert!(file().parse(&[&b"\x02ab".repeat(size)[..], b"\x09"].concat()).is_err()));
}

#[test]
fn partial_input_waits_for_a_field_and_not_at_its_end() {
    grammar! {
        type Input = [u8];
        frame -> Vec<u16> = be::<u8>:size within(size, be::<u16>*);
    }
    let input = b"\x04\0\x01\0\x02";
    for end in 0..=input.len() {
        assert_eq!(frame().parse_partial(&input[..end]), Ok((end == 5).then_some((vec![1, 2], 5))));
    }
    assert_eq!(frame().parse_partial(b"\x03\0\x01\0").unwrap_err().offset(), 4);
    let frames = b"\x04\0\x01\0\x02\0\x02\0\x03\x06\0";
    for size in 1..frames.len() {
        let read: Vec<_> =
            frame().records(Pieces { rest: frames, size }).map(|it| it.map_err(|it| it.to_string())).collect();
        assert_eq!(read, [Ok(vec![1, 2]), Ok(vec![]), Ok(vec![3]), Err("byte 11 (0xb): expected 5 more bytes".into())]);
    }
    assert_eq!(name().parse_partial(b"\xc0\x04"), Ok(None));
}

#[test]
fn binary_errors_have_offsets_and_rows_of_bytes() {
    let cut = b"\x89PNG\0\0\0\x0dIHDR\0\0\0\x0a\0\0";
    let report = png().parse(cut).unwrap_err().report("cut.png", cut).to_string();
    let wanted = "error: expected 7 more bytes
 --> cut.png, byte 18 (0x12)
00000000 | 89 50 4e 47 00 00 00 0d 49 48 44 52 00 00 00 0a | .PNG....IHDR....
00000010 | 00 00                                           | ..
         |       ^^";
    assert_eq!(report, wanted);
    assert_eq!(shown(png().parse(b"GIF8")), "byte 0 (0x0): expected 0x89, found byte 0x47");
}

#[test]
fn text_over_bytes_keeps_its_lines() {
    grammar! {
        type Input = [u8];
        request -> () = "Length: " [0-9]+ $#:n 0x0d 0x0a within(usize::min(n, 99), [a-z]*) "\r\n";
    }
    assert!(shown(request().parse(b"Length: 3\r\na1c\r\n")).starts_with("line 2, column 2: "));
}

#[test]
fn rules_of_the_same_names_hide_them() {
    grammar! {
        type Input = [u8];
        all -> () = be le within at(b'b');
        be -> () = b"be";
        le -> () = b"le";
        within -> () = b"in";
        at(e) -> () = b'@' e;
    }
    assert!(all().matches(b"belein@b"));
}

#[test]
fn hand_built_trees_have_them_too() {
    use combinator::{any, at, be, le, repeat, seq, within};
    fn tree<'a>() -> impl Parser<&'a [u8], Output = (Vec<u16>, u16, &'a u8)> {
        seq((within(4u8, repeat(le::<u16>(), ..)), at(1i64, be::<u16>()), any()))
    }
    let parser = tree();
    assert_eq!(parser.parse(&[1u8, 0, 2, 0, 9][..]), Ok((vec![1, 2], 2, &9)));
    assert_eq!(shown(parser.parse(&[1u8, 0, 2, 0][..])), "byte 4 (0x4): expected any item, found end of input");
}

#[test]
fn trees_and_traces_know_them() {
    let input = &b"\x01a\0\xc0\x00"[..];
    let tree = names().syntax(input);
    let nodes: Vec<_> = tree.root().descendants().map(|node| (node.rule().to_string(), node.span())).collect();
    let wanted = [("names", 0..5), ("name", 0..3), ("label", 0..2), ("name", 3..5), ("pointer", 3..5)];
    assert_eq!(nodes, wanted.map(|(rule, span)| (rule.to_string(), span)));
    let trace = names().trace(input).to_string();
    assert!(trace.contains("\n    pointer at byte 3 (0x3) matched [c0, 00]\n"), "{trace}");
    assert!(trace.matches("label").count() > 2);
}

#[test]
fn a_count_of_empty_items_cannot_fill_the_heap() {
    grammar! {
        type Input = [u8];
        image -> Vec<Vec<u8>> = be::<u32>:height .:width (.^(width))^(height);
    }
    assert_eq!(image().parse(&[0, 0, 1, 0, 0]).map(|rows| rows.len()), Ok(256));
    let heap = allocation_counter::measure(|| {
        assert_eq!(image().parse(&[0xff, 0xff, 0xff, 0xff, 0]).unwrap_err().kind(), ErrorKind::TooManySteps);
    });
    assert!(heap.bytes_max < 16 << 20, "{heap:?}");
}

#[test]
fn spaced_rules_work_in_a_field() {
    grammar! {
        columns -> (u8, u8) = within(3, padded):a within(3, padded):b $<a, b>;
        #[spaced] padded -> u8 = int eof;
        int -> u8 = [0-9]+ $#;
        _         = ' '*;
    }
    assert_eq!(columns().parse("  1 2 "), Ok((1, 2)));
    assert_eq!(shown(columns().parse("  1 2x")), "line 1, column 6: expected [0-9] or the end of the field, found 'x'");
}

#[test]
fn pointers_count_as_levels_whichever_way_they_lead() {
    grammar! {
        type Input = [u8];
        chain -> u32 = 0x00 { 0 } / .:next at(next, chain):length { length + 1 };
    }
    let forward: Vec<u8> = (1..=40).chain([0]).collect();
    let backward: Vec<u8> = [40, 0].into_iter().chain(1..40).collect();
    for links in [forward, backward] {
        assert_eq!(chain().parse_prefix(&links), Ok((40, 1)));
        assert_eq!(chain().max_depth(10).parse_prefix(&links).unwrap_err().kind(), ErrorKind::TooDeep);
    }
}

#[test]
fn a_table_of_pointers_to_everything_cannot_fill_the_heap() {
    grammar! {
        type Input = [u8];
        table -> Vec<Vec<u32>> = (be::<u32>:count at(0, be::<u32>^(count)))*;
    }
    let file: Vec<u8> = 20_000u32.to_be_bytes().repeat(20_000);
    let heap =
        allocation_counter::measure(|| assert!(shown(table().parse(&file)).contains("follow each pointer once")));
    assert!(heap.bytes_max < 600 * file.len() as u64, "{heap:?}");
}

#[test]
fn lengths_and_magic_bytes_show_that_data_is_binary() {
    grammar! {
        type Input = [u8];
        packet -> ()  = [0x30..=0x3f] [0x00..=0x7f]:length within(length, .*);
        message -> () = (varint:length .^(length))*;
        varint -> u8  = [0x80..=0xff]* [0x00..=0x7f];
        elf -> ()     = b"\x7fELF" .*;
        words(count: i32) -> () = be::<u16>^(count);
    }
    assert_eq!(shown(packet().parse(b"0\x0dhello")), "byte 7 (0x7): expected 8 more bytes");
    assert_eq!(shown(message().parse(b"\x0dhello")), "byte 6 (0x6): expected 8 more bytes");
    assert_eq!(shown(elf().parse(b"MZ")), r#"byte 0 (0x0): expected b"\x7fELF", found byte 0x4D"#);
    assert_eq!(shown(elf().parse(b"\x7fEXF")), r#"byte 0 (0x0): expected b"\x7fELF", found b"\x7fEX""#);
    assert!(shown(elf().parse(b"\x7fE")).ends_with(r#"found b"\x7fE" and the end of input"#));
    assert!(shown(words(-1).parse(b"ab")).contains("the count is negative"));
}
