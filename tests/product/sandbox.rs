//! A folder in which to run the executable, and ways to say what it must have done.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use tempfile::TempDir;

pub const LANDIN: &str = env!("CARGO_BIN_EXE_landin");
pub const ENGINES: [&str; 2] = ["fast", "literal"];
pub const MACHINES: [&str; 7] = ["kam", "kam-lazy", "secd", "secd-name", "msecd", "bigstep", "cls"];

/// Only there to end a test that hangs.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox that holds one file.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// A program to run in the folder, with `landin` first on its path.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let own = Path::new(LANDIN).parent().unwrap().to_owned();
        let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&inherited)));
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("PATH", path.unwrap()).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::null());
        command
    }

    /// Runs landin with the words of a line as its arguments.
    pub fn landin(&self, line: &str) -> Ended {
        self.feed(line, "")
    }

    /// Likewise, with this on standard input.
    pub fn feed(&self, line: &str, input: impl Into<Vec<u8>>) -> Ended {
        let mut command = self.command(LANDIN);
        command.args(line.split_whitespace());
        Ended::after(command, input)
    }

    /// Runs landin with the words of a line, and then `-e` with a term.
    pub fn term(&self, line: &str, term: &str) -> Ended {
        self.ending_with(&format!("{line} -e"), term)
    }

    /// Runs landin with the words of a line, and one more argument that may hold spaces.
    pub fn ending_with(&self, line: &str, last: &str) -> Ended {
        let mut command = self.command(LANDIN);
        command.args(line.split_whitespace()).arg(last);
        Ended::after(command, "")
    }

    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ended {
        let mut command = self.command("sh");
        command.args(["-c", script]);
        Ended::after(command, "")
    }
}

/// Runs an OCaml program with these flags on both engines, and gives each ending to `check`.
pub fn on_both_engines(flags: &str, source: &str, check: impl Fn(Ended)) {
    let sandbox = Sandbox::with("main.ml", source);
    for engine in ENGINES {
        check(sandbox.landin(&format!("run main.ml --engine {engine} {flags}")));
    }
}

#[derive(Debug)]
pub struct Ended {
    command: String,
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ended {
    fn after(command: Command, input: impl Into<Vec<u8>>) -> Self {
        let shown = format!("{:?}", command.get_args().collect::<Vec<_>>());
        let mut command = assert_cmd::Command::from_std(command);
        let output = command.timeout(PATIENCE).write_stdin(input).output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            command: shown,
            code: output.status.code(),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.command, self.err);
        self
    }

    /// Standard output is exactly this.
    #[track_caller]
    pub fn prints(&self, out: &str) -> &Self {
        assert_eq!(self.out, out, "{}\n{}", self.command, self.err);
        self
    }

    /// It succeeded, and standard output is exactly this.
    #[track_caller]
    pub fn gives(&self, out: &str) -> &Self {
        self.exits(0).prints(out)
    }

    /// Standard output holds this.
    #[track_caller]
    pub fn shows(&self, part: &str) -> &Self {
        assert!(
            self.out.contains(part),
            "{}\nno {part:?} in:\n{}{}",
            self.command,
            self.out,
            self.err
        );
        self
    }

    /// Standard error holds this.
    #[track_caller]
    pub fn says(&self, part: &str) -> &Self {
        assert!(self.err.contains(part), "{}\nno {part:?} in:\n{}", self.command, self.err);
        self
    }

    /// The last line of standard error, from `--stats=json`.
    #[track_caller]
    pub fn stats(&self) -> Value {
        serde_json::from_str(self.err.lines().last().unwrap_or_default()).expect(&self.err)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.exits(0).out).expect(&self.out)
    }
}
