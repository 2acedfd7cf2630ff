//! A scratch crate, and Cargo run on it.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::tool::Tool;

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Profile {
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
        let manifest = format!(
            "[workspace]\n\n[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
             [dependencies]\n{}\n\n[profile.release]\nstrip = true\n",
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

    /// Builds the crate, and gives the time in seconds.
    pub fn build(&self, profile: Profile) -> Result<f64, String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&self.folder).args(["build", "--quiet", "--offline"]);
        cargo.args((profile == Profile::Release).then_some("--release"));
        cargo.arg("--target-dir").arg(&self.target);
        cargo.env_remove("CARGO_INCREMENTAL").env("RUSTC_WRAPPER", "");
        let start = Instant::now();
        self.output_of(&mut cargo)?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// Builds the crate and its dependencies in an empty folder, and gives the time in seconds.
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

fn remove(folder: &Path) -> Result<(), String> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        outcome => outcome.map_err(at(folder)),
    }
}

fn at(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}
