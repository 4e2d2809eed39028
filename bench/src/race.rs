//! Runs contenders in turn, and takes what each run cost from the operating system.
//!
//! A sample counts only if the run's output was right.

use anyhow::{Context, Result, bail, ensure};
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;
use wait4::Wait4;

/// One way to run a program.
pub struct Contender {
    pub label: String,
    /// The executable, then its arguments.
    pub command: Vec<OsString>,
    /// The size of the file that a user would ship.
    pub file_bytes: Option<u64>,
    /// What it must print. Without this, it must print what the race's first contender does.
    pub expected: Option<Vec<u8>>,
}

impl Contender {
    pub fn new(label: &str, executable: impl Into<OsString>) -> Self {
        let command = vec![executable.into()];
        Self { label: label.to_owned(), command, file_bytes: None, expected: None }
    }

    pub fn args(mut self, arguments: impl IntoIterator<Item: Into<OsString>>) -> Self {
        self.command.extend(arguments.into_iter().map(Into::into));
        self
    }

    pub fn shipping(self, file: &std::path::Path) -> Result<Self> {
        Ok(Self { file_bytes: Some(file.metadata()?.len()), ..self })
    }

    pub fn printing(self, expected: impl Into<Vec<u8>>) -> Self {
        Self { expected: Some(expected.into()), ..self }
    }
}

/// Contenders on one task. The others are measured against the first.
#[derive(Default)]
pub struct Race {
    pub contenders: Vec<Contender>,
    /// The file on standard input.
    pub input: Option<PathBuf>,
    /// For an endless program: the number of bytes of output after which it is stopped.
    pub take: Option<u64>,
}

/// The cost of one run.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// Processor time, user and system.
    pub seconds: f64,
    /// The peak resident set.
    pub peak_bytes: u64,
}

impl Race {
    pub fn between(contenders: Vec<Contender>) -> Self {
        Self { contenders, ..Self::default() }
    }

    /// For each contender, a sample from each round.
    pub fn run(&self, rounds: u32, timeout: Duration) -> Result<Vec<Vec<Sample>>> {
        let count = self.contenders.len();
        let mut samples = vec![Vec::new(); count];
        let mut first_output = None;
        for round in 0..rounds as usize {
            // Rotating the order keeps any contender from always finding the caches as one left them.
            for index in (0..count).map(|turn| (turn + round) % count) {
                let contender = &self.contenders[index];
                let label = &contender.label;
                let (sample, output) = self.once(contender, timeout).context(label.clone())?;
                let first_output = first_output.get_or_insert_with(|| output.clone());
                let expected = contender.expected.as_ref().unwrap_or(first_output);
                if output != *expected {
                    let at = output.iter().zip(expected).take_while(|(a, b)| a == b).count();
                    bail!("{label}: the output is wrong from byte {at}");
                }
                samples[index].push(sample);
            }
        }
        Ok(samples)
    }

    fn once(&self, contender: &Contender, timeout: Duration) -> Result<(Sample, Vec<u8>)> {
        let input = match &self.input {
            Some(path) => File::open(path).with_context(|| path.display().to_string())?.into(),
            None => Stdio::null(),
        };
        let mut child = Command::new(&contender.command[0])
            .args(&contender.command[1..])
            .stdin(input)
            .stdout(Stdio::piped())
            .spawn()
            .context("cannot start")?;
        let mut pipe = child.stdout.take().context("no pipe")?.take(self.take.unwrap_or(u64::MAX));
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut output = Vec::new();
            sender.send(pipe.read_to_end(&mut output).map(|_| output))
        });
        let output = receiver.recv_timeout(timeout);
        if output.is_err() || self.take.is_some() {
            child.kill()?;
        }
        let end = child.wait4()?;
        let output = output.with_context(|| format!("no end after {timeout:?}"))??;
        match self.take {
            Some(wanted) => ensure!(output.len() as u64 == wanted, "the output ended early"),
            None => ensure!(end.status.success(), "ended with {}", end.status),
        }
        let seconds = (end.rusage.utime + end.rusage.stime).as_secs_f64();
        Ok((Sample { seconds, peak_bytes: end.rusage.maxrss }, output))
    }
}

/// Runs a build tool to its end, and gives what it printed.
pub fn output_of(command: &mut Command) -> Result<String> {
    let tool = command.get_program().to_string_lossy().into_owned();
    let output = command.output().with_context(|| format!("cannot run {tool}"))?;
    ensure!(output.status.success(), "{tool}: {}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shell(label: &str, script: &str) -> Contender {
        Contender::new(label, "sh").args(["-c", script])
    }

    fn complaint(contenders: Vec<Contender>, timeout: Duration) -> String {
        format!("{:#}", Race::between(contenders).run(1, timeout).unwrap_err())
    }

    const PATIENCE: Duration = Duration::from_secs(60);

    #[test]
    fn a_run_counts_only_if_it_ends_well_with_the_right_output() {
        let differing = vec![shell("a", "echo 12"), shell("b", "echo 13")];
        assert_eq!(complaint(differing, PATIENCE), "b: the output is wrong from byte 1");
        let wrong = vec![shell("a", "echo 12").printing("2\n")];
        assert_eq!(complaint(wrong, PATIENCE), "a: the output is wrong from byte 0");
        assert!(complaint(vec![shell("a", "exit 3")], PATIENCE).starts_with("a: ended with"));
        let slow = vec![shell("a", "exec sleep 60")];
        assert!(complaint(slow, Duration::from_millis(10)).starts_with("a: no end after"));
    }

    #[test]
    fn an_endless_program_is_stopped_after_the_output_taken() {
        let endless = vec![shell("a", "exec yes").printing("y\ny\n")];
        let samples = Race { take: Some(4), ..Race::between(endless) }.run(3, PATIENCE).unwrap();
        assert_eq!(samples[0].len(), 3);
    }
}
