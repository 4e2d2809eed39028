//! Builds images with the landin under test, and says how to run them.

use crate::BENCH_FOLDER;
use crate::race::{Contender, output_of};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Landin {
    executable: PathBuf,
    /// Where its images go.
    folder: PathBuf,
}

impl Landin {
    pub fn at(executable: &Path, folder: PathBuf) -> Result<Self> {
        std::fs::create_dir_all(&folder)?;
        // A copy stays the same when the original is rebuilt during a long run.
        let copy = folder.join("landin").with_extension(std::env::consts::EXE_EXTENSION);
        std::fs::copy(executable, &copy).with_context(|| executable.display().to_string())?;
        Ok(Self { executable: copy, folder })
    }

    /// Makes a release build of the checkout that holds this crate.
    pub fn from_checkout(folder: PathBuf) -> Result<Self> {
        let build = Command::new(env!("CARGO"))
            .args(["build", "--release", "--package", "landin", "--bin", "landin"])
            .arg("--message-format=json-render-diagnostics")
            .current_dir(BENCH_FOLDER)
            .stderr(Stdio::inherit())
            .output()?;
        ensure!(build.status.success(), "landin did not build");
        let messages = serde_json::Deserializer::from_slice(&build.stdout).into_iter();
        let executable = messages.flatten().find_map(|message: serde_json::Value| {
            message["executable"].as_str().map(PathBuf::from)
        });
        Self::at(&executable.context("cargo named no executable")?, folder)
    }

    pub fn version(&self) -> Result<String> {
        let line = output_of(Command::new(&self.executable).arg("--version"))?;
        Ok(line.trim_start_matches("landin ").to_owned())
    }

    /// `landin run`, with arguments yet to add.
    pub fn run(&self, label: &str) -> Contender {
        Contender::new(label, &self.executable).args(["run"])
    }

    /// Builds a stripped image for a machine, to run on the default engine.
    pub fn image(&self, label: &str, source: &Path, machine: &str) -> Result<Contender> {
        let stem = source.file_stem().unwrap_or_default().to_string_lossy();
        let image = self.folder.join(format!("{stem}.{machine}.lbc"));
        let mut build = Command::new(&self.executable);
        build.arg("build").arg(source).args(["--strip", "--machine", machine, "-o"]).arg(&image);
        output_of(&mut build)?;
        self.run(label).args([&image]).shipping(&image)
    }
}
