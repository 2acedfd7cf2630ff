//! Runs the library's grammars.

use pegs::Parser;

fn main() {
    assert_eq!(user::sum().parse("1 + -(2 minus 5)"), Ok(4));
    assert!(user::word(&String::from("go")).matches("go"));
    assert_eq!(user::frames().parse_with_env(b"\x01a\x00", 0).map(|result| result.env), Ok(2));
    assert_eq!(user::leaves().parse(&[user::tree().parse("a.b.c").unwrap()]), Ok(3));
    assert_eq!(user::both().parse("[a]1+1"), Ok((vec![10], vec![2])));
    println!("the grammars ran");
}
