//! A scratch crate, and Cargo run on it.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::tool::Tool;

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    Check,
    Debug,
    Release,
}

#[derive(Clone)]
pub struct Scratch {
    name: String,
    folder: PathBuf,
    /// Shared by all scratch crates, so that dependencies are built once.
    target: PathBuf,
}

impl Scratch {
    /// Creates a crate that depends on `tool`, at the versions that the benchmark has locked.
    pub fn new(name: String, tool: Option<Tool>, program: &str) -> Result<Self, String> {
        let root = Path::new(BENCHES).join("target/compile-time");
        let common: &str =
            if program.contains("mod grammar;") { r#"common = { path = "../../../common" }"# } else { "" };
        // Cargo builds a dependency by path incrementally, and none from a registry.
        let manifest = format!(
            "[workspace]\n\n[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
             [dependencies]\n{}\n{common}\n\n[profile.release]\nstrip = true\n\n\
             [profile.dev.package.\"*\"]\nincremental = false\n",
            tool.map_or("", Tool::dependency)
        );
        let scratch = Self { folder: root.join(&name), target: root.join("target"), name };
        let folder = &scratch.folder;
        fs::create_dir_all(folder.join("src"))
            .and_then(|()| fs::copy(Path::new(BENCHES).join("Cargo.lock"), folder.join("Cargo.lock")))
            .and_then(|_| fs::write(folder.join("Cargo.toml"), manifest))
            .map_err(at(folder))?;
        scratch.save(program)?;
        Ok(scratch)
    }

    pub fn save(&self, program: &str) -> Result<(), String> {
        let path = self.folder.join("src/main.rs");
        fs::write(&path, program).map_err(at(&path))
    }

    /// Builds the crate, and gives the processor time in seconds.
    pub fn build(&self, profile: Profile) -> Result<f64, String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&self.folder).args([
            if profile == Profile::Check { "check" } else { "build" },
            "--quiet",
            "--offline",
        ]);
        cargo.args((profile == Profile::Release).then_some("--release"));
        cargo.arg("--target-dir").arg(&self.target);
        cargo.env_remove("CARGO_INCREMENTAL").env("RUSTC_WRAPPER", "");
        let before: f64 = time_of_children()?;
        self.output_of(&mut cargo)?;
        Ok(time_of_children()? - before)
    }

    /// Builds all but the crate's own program, which has to be saved again.
    pub fn build_dependencies(&self, profile: Profile) -> Result<f64, String> {
        self.save("fn main() {}\n")?;
        self.build(profile)
    }

    /// Builds the crate and its dependencies in an empty folder, and gives the processor time in seconds.
    pub fn build_from_nothing(&self) -> Result<f64, String> {
        let alone = Self { target: self.folder.join("target"), ..self.clone() };
        remove(&alone.target)?;
        let seconds = alone.build(Profile::Debug)?;
        remove(&alone.target)?;
        Ok(seconds)
    }

    pub fn remove_incremental_cache(&self) -> Result<(), String> {
        let caches = self.target.join("debug/incremental");
        let prefix = self.name.replace('-', "_") + "-";
        for entry in fs::read_dir(&caches).map_err(at(&caches))? {
            let entry = entry.map_err(at(&caches))?;
            if entry.file_name().to_string_lossy().starts_with(&prefix) {
                remove(&entry.path())?;
            }
        }
        Ok(())
    }

    /// Runs the debug build on `text`, and gives what it prints.
    pub fn run(&self, text: &str) -> Result<String, String> {
        self.output_of(Command::new(self.binary("debug")).arg(text))
    }

    /// Builds the release binary, and gives its size in bytes.
    pub fn release_size(&self) -> Result<u64, String> {
        self.build(Profile::Release)?;
        let binary = self.binary("release");
        Ok(fs::metadata(&binary).map_err(at(&binary))?.len())
    }

    fn binary(&self, profile: &str) -> PathBuf {
        self.target.join(profile).join(&self.name).with_extension(std::env::consts::EXE_EXTENSION)
    }

    fn output_of(&self, command: &mut Command) -> Result<String, String> {
        let output = command.output().map_err(at(Path::new(command.get_program())))?;
        if !output.status.success() {
            let (program, folder) = (command.get_program().display(), self.folder.display());
            let message = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{program} failed for {folder} ({}):\n{message}", output.status));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

/// The processor time of all the child processes that have ended, in seconds.
fn time_of_children() -> Result<f64, String> {
    const TICKS_PER_SECOND: f64 = 100.0;
    let path: &Path = Path::new("/proc/self/stat");
    let line: String = fs::read_to_string(path).map_err(|error| at(path)(error) + ". This benchmark needs Linux")?;
    // The fields `cutime` and `cstime`, counted from the one after the program's name.
    let fields = line.rsplit(')').next().unwrap_or_default().split_whitespace().skip(13).take(2);
    let ticks: Result<f64, String> = fields.map(|field| field.parse::<f64>().map_err(|error| error.to_string())).sum();
    Ok(ticks? / TICKS_PER_SECOND)
}

fn remove(folder: &Path) -> Result<(), String> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        outcome => outcome.map_err(at(folder)),
    }
}

fn at(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}
