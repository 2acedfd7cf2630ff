//! What several test files need.
#![allow(dead_code, reason = "each test binary uses a part of this")]

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

/// The binary of an example. `cargo test` builds those unless it is given a target, as with `--test`.
pub fn example(name: &str) -> PathBuf {
    let tests: PathBuf = std::env::current_exe().unwrap();
    let stem: PathBuf = tests.ancestors().nth(2).unwrap().join("examples").join(name);
    let binary: PathBuf = stem.with_extension(std::env::consts::EXE_EXTENSION);
    assert!(binary.exists(), "run `cargo build --examples` first, in the profile of the tests");
    binary
}

/// How a program ended.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a program with `input` as its standard input.
pub fn run(program: &PathBuf, arguments: &[&str], input: &[u8]) -> Run {
    let mut command = Command::new(program);
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output: Output = std::thread::scope(|scope| {
        // The program may end without reading all of it.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// The files of one public corpus, sorted.
pub fn corpus(name: &str) -> Vec<PathBuf> {
    let root = PathBuf::from(std::env::var_os("PEG_CORPORA").expect("PEG_CORPORA names the folder of the corpora"));
    let mut files: Vec<PathBuf> =
        std::fs::read_dir(root.join(name)).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// Runs `test` on a thread with a 256 KiB stack.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 * 1024).spawn(test).unwrap().join().unwrap();
}

/// `core` inside `depth` pairs of brackets.
pub fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), core.to_string(), close.repeat(depth)].concat()
}

thread_local!(static RUNS: Cell<u64> = const { Cell::new(0) });

/// Counts one run of the user's code.
pub fn ran<T>(value: T) -> T {
    RUNS.set(RUNS.get() + 1);
    value
}

/// How often `work` calls [`ran`].
pub fn runs_of(work: impl FnOnce()) -> u64 {
    RUNS.set(0);
    work();
    RUNS.get()
}

/// Checks that ten times the `size` takes at most twelve times as many calls of [`ran`], and bytes allocated.
#[track_caller]
pub fn assert_linear(size: usize, work: impl Fn(usize)) {
    let [small, large]: [(u64, u64); 2] = [size, 10 * size].map(|size| {
        RUNS.set(0);
        let bytes: u64 = allocation_counter::measure(|| work(size)).bytes_total;
        (RUNS.get(), bytes)
    });
    // A table that grows fourfold at a time may have just done so.
    assert!(large.0 <= 12 * small.0 && large.1 <= 30 * small.1, "runs and bytes: {small:?}, then {large:?}");
}

/// Gives at most `size` bytes in a read.
pub struct Pieces<'a> {
    pub rest: &'a [u8],
    pub size: usize,
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size: usize = self.size.min(buffer.len());
        self.rest.read(&mut buffer[..size])
    }
}
