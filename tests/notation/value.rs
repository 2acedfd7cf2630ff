//! Values and environments: building, reading, printing, and any depth.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::{Arc, Barrier};
use std::thread;

use peg_core::{Env, Semantic, Value};

const DEPTH: usize = 1_000_000;

fn small_stack() -> thread::Builder {
    thread::Builder::new().stack_size(256 * 1024)
}

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    small_stack().spawn(test).unwrap().join().unwrap();
}

fn shown(value: impl Into<Value>) -> String {
    value.into().to_string()
}

#[test]
fn atoms_display() {
    assert_eq!(shown(Value::default()), "?");
    assert_eq!(shown(Value::Nil), "NIL");
    assert_eq!(shown(-12), "-12");
    assert_eq!(shown('\t'), r"'\t'");
    assert_eq!(shown("é\"\n"), r#""é\"\n""#);
    assert_eq!(shown(Value::symbol("CAR")), "#CAR");
    assert_eq!(shown(Value::symbol("a\u{1B}")), r"#a\u{1b}");
}

#[test]
fn pairs_display_flat_to_the_right_only() {
    assert_eq!(shown((1, (2, 3))), "(1, 2, 3)");
    assert_eq!(shown((((1, 2), 3), 4)), "(((1, 2), 3), 4)");
    assert_eq!(shown((1, (2, 3), (4, 5), 6)), "(1, (2, 3), (4, 5), 6)");
    assert_eq!(shown(vec![vec![], vec![1]]), "(NIL, (1, NIL), NIL)");
    assert_eq!(format!("{:?}", Value::list([1, 2])), "(1, 2, NIL)");
}

#[test]
fn lists_and_tuples_are_pairs() {
    assert_eq!(Value::list([1, 2]), Value::pair(1, Value::pair(2, ())));
    assert_eq!(Value::list(0..0), Value::Nil);
    assert_eq!(Value::tuple(0..0), Value::Nil);
    assert_eq!(Value::tuple([7]), Value::Int(7));
    assert_eq!(Value::tuple(1..=12), (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12).into());
}

#[test]
fn elements_leave_out_only_the_final_nil() {
    let elements = |value: Value| Some(value.elements()?.map(shown).collect::<Vec<_>>().join(" "));
    assert_eq!(elements(Value::list([1, 2])).unwrap(), "1 2");
    assert_eq!(elements(Value::tuple([1, 2])).unwrap(), "1 2");
    assert_eq!(elements(Value::list([(), ()])).unwrap(), "NIL NIL");
    assert_eq!(elements(Value::Nil).unwrap(), "");
    assert_eq!(elements("ab".into()), None);
    assert_eq!(elements(Value::Undefined), None);
}

#[test]
fn accessors_answer_for_their_own_kind() {
    let values = [1.into(), 'a'.into(), "s".into(), Value::symbol("s"), (1, 2).into(), Value::Nil];
    for (index, value) in values.iter().enumerate() {
        assert_eq!(value.as_int(), (index == 0).then_some(1));
        assert_eq!(value.as_char(), (index == 1).then_some('a'));
        assert_eq!(value.as_str(), (index == 2).then_some("s"));
        assert_eq!(value.as_symbol(), (index == 3).then_some("s"));
        assert_eq!(value.as_pair(), (index == 4).then_some((&Value::Int(1), &Value::Int(2))));
        assert_eq!(value.is_nil(), index == 5);
    }
}

#[test]
fn rust_values_convert() {
    assert_eq!(shown((&7_u8, -7_isize, u32::MAX, &'c')), "(7, -7, 4294967295, 'c')");
    assert_eq!(shown((Some(1), None::<i32>, (), 2..5)), "(1, NIL, NIL, 2, 5)");
    let owned = String::from("a");
    let strings = (&"a", &owned, owned.clone(), Box::<str>::from("a"), Cow::from("a"));
    assert_eq!(Value::from(strings), Value::tuple(["a"; 5]));
    assert_eq!(Value::from("é".as_bytes()), Value::string("é"));
    assert_eq!(Value::from(&b"\xC3\xA9\xFF"[..]), Value::string("Ã©ÿ"));
    #[cfg(target_pointer_width = "64")]
    assert_eq!(Value::from(usize::MAX), Value::Undefined);
}

#[test]
fn equality_and_hashing_see_shape_and_kind() {
    let build = || -> [Value; 8] {
        [
            ((1, 2), 3).into(),
            (1, (2, 3)).into(),
            (3, (2, 1)).into(),
            ((1, 2), (3, 4)).into(),
            ((1, 2), (3, 5)).into(),
            ((0, 2), (3, 4)).into(),
            ("a", 1).into(),
            (Value::symbol("a"), 1).into(),
        ]
    };
    let hasher = RandomState::new();
    for (i, left) in build().iter().enumerate() {
        for (j, right) in build().iter().enumerate() {
            assert_eq!(left == right, i == j, "{left} and {right}");
            assert_eq!(hasher.hash_one(left) == hasher.hash_one(right), i == j);
        }
    }
}

/// Exercises every walk over what `build` makes from its innermost integer.
fn check_deep<T: Clone + Eq + Hash + Display + Debug>(build: impl Fn(i64) -> T, length: usize) {
    let (deep, same, different) = (build(0), build(0), build(1));
    assert_eq!([deep == same, deep == deep.clone(), deep == different], [true, true, false]);
    let hasher = RandomState::new();
    assert_eq!(hasher.hash_one(&deep), hasher.hash_one(&same));
    assert_eq!(deep.to_string().len(), length);
    assert_eq!(format!("{deep:?}").len(), length);
}

fn nest(innermost: i64, wrap: fn(Value) -> Value) -> Value {
    (0..DEPTH).fold(innermost.into(), |inner, _| wrap(inner))
}

#[test]
fn values_may_be_deep_on_the_left() {
    on_small_stack(|| check_deep(|n| nest(n, |inner| (inner, 7).into()), 5 * DEPTH + 1));
}

#[test]
fn values_may_be_deep_on_the_right() {
    on_small_stack(|| check_deep(|n| nest(n, |inner| (7, inner).into()), 3 * DEPTH + 3));
}

#[test]
fn values_may_be_deep_on_alternate_sides() {
    let zigzag = |inner: Value| ((7, 7), inner, 7).into();
    on_small_stack(move || check_deep(|n| nest(n, zigzag), 13 * DEPTH + 1));
}

#[test]
fn shared_subtrees_are_freed_with_their_last_owner() {
    on_small_stack(|| {
        let leaf: Arc<str> = "leaf".into();
        let double = |inner: Value, _| Value::pair(inner.clone(), inner);
        let lower = (0..DEPTH).fold(Value::Str(leaf.clone()), double);
        let upper = (0..DEPTH).fold(lower.clone(), double);
        drop(upper);
        assert_eq!(Arc::strong_count(&leaf), 3);
        drop(lower);
        assert_eq!(Arc::strong_count(&leaf), 1);
    });
}

#[test]
fn threads_may_drop_a_shared_value_at_once() {
    let leaf: Arc<str> = "leaf".into();
    // Both spines hold every level of the chain, so the threads race for each of them.
    let mut chain = Value::Str(leaf.clone());
    let mut spines = [Value::Nil, Value::Nil];
    for _ in 0..DEPTH {
        chain = Value::pair(chain, 7);
        spines = spines.map(|spine| Value::pair(&chain, spine));
    }
    drop(chain);
    let barrier = &Barrier::new(spines.len());
    thread::scope(|scope| {
        for spine in spines {
            let release = move || {
                barrier.wait();
                drop(spine);
            };
            small_stack().spawn_scoped(scope, release).unwrap();
        }
    });
    assert_eq!(Arc::strong_count(&leaf), 1);
}

#[test]
fn a_newer_binding_hides_an_older_one() {
    let outer = Env::default().bind("x", 1);
    let inner = outer.bind(String::from("y"), 'a').bind("x", 2);
    assert_eq!(inner.lookup("x"), Value::Int(2));
    assert_eq!(inner.lookup("y"), Value::Char('a'));
    assert_eq!(outer.lookup("x"), Value::Int(1));
    assert_eq!(outer.lookup("y"), Value::Undefined);
    assert!(inner.iter().map(|(name, _)| name).eq(["x", "y", "x"]));
    assert!(Env::default().is_empty() && !outer.is_empty());
}

#[test]
fn environments_compare_by_their_bindings() {
    let build = || {
        let empty = Env::default();
        let x = empty.bind("x", 1);
        [x.bind("x", 1), empty.bind("y", 1), empty.bind("x", 2), x, empty]
    };
    for (i, left) in build().iter().enumerate() {
        for (j, right) in build().iter().enumerate() {
            assert_eq!(left == right, i == j, "{left} and {right}");
        }
    }
    assert_eq!(build().iter().chain(&build()).collect::<HashSet<_>>().len(), 5);
}

#[test]
fn environments_may_be_long() {
    let build = |n| (0..DEPTH).fold(Env::default().bind("x", n), |env, _| env.bind("y", 7));
    on_small_stack(move || check_deep(build, 7 * DEPTH + 7));
}

#[test]
fn a_semantic_crosses_threads() {
    let semantic: Semantic = Semantic { acc: (1, 2).into(), env: Env::default().bind("x", 1) };
    let shown = thread::scope(|scope| scope.spawn(|| format!("{semantic:?}")).join());
    assert_eq!(shown.unwrap(), "Semantic { acc: (1, 2), env: {x = 1} }");
}
