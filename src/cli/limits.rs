//! The flags that bound a run, and the words for a run that ended without a value.

use crate::failure::{Failure, Status};
use landin_vm::{Fault, Limits};
use std::process::ExitCode;

const SIZE_UNITS: [(&str, u64); 4] =
    [("T", 1 << 40), ("G", 1 << 30), ("M", 1 << 20), ("K", 1 << 10)];
const COUNT_UNITS: [(&str, u64); 4] =
    [("T", 1_000_000_000_000), ("G", 1_000_000_000), ("M", 1_000_000), ("K", 1000)];

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Stop after N steps (literal engine), or about N calls and loop turns (fast engine)
    #[arg(long, value_name = "N", value_parser = count)]
    pub fuel: Option<u64>,
    /// The most memory, such as 64M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
    /// The most stack [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_stack: Option<usize>,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let default = Limits::default();
        Limits {
            fuel: self.fuel,
            max_memory: self.max_memory.unwrap_or(default.max_memory),
            max_stack: self.max_stack.unwrap_or(default.max_stack),
        }
    }
}

/// Parses `1000000`, `1_000_000` or `1M`.
pub fn count(text: &str) -> Result<u64, &'static str> {
    scaled(&text.to_uppercase(), COUNT_UNITS).ok_or("expected a whole number, such as 5000 or 10M")
}

/// Parses a number of bytes, such as `4096`, `64M` or `64MiB`.
fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let bytes =
        scaled(text, SIZE_UNITS).ok_or("expected a whole number of bytes, such as 64M or 4G")?;
    Ok(bytes.try_into().unwrap_or(usize::MAX))
}

fn scaled(text: &str, units: [(&str, u64); 4]) -> Option<u64> {
    let unit = units.into_iter().find_map(|(name, unit)| Some((text.strip_suffix(name)?, unit)));
    let (digits, unit) = unit.unwrap_or((text, 1));
    digits.replace('_', "").parse::<u64>().ok()?.checked_mul(unit)
}

/// A size as its flag takes it.
pub fn size_text(bytes: usize) -> String {
    let bytes = bytes as u64;
    let unit =
        SIZE_UNITS.into_iter().find(|&(_, unit)| bytes >= unit && bytes.is_multiple_of(unit));
    unit.map_or(bytes.to_string(), |(name, unit)| format!("{}{name}", bytes / unit))
}

/// The exit code of a run, or its failure.
pub fn conclude(outcome: Result<(), Fault>, limits: &Limits) -> Result<ExitCode, Failure> {
    let Err(fault) = outcome else { return Ok(ExitCode::SUCCESS) };
    let exhausted = |flag: &str, limit: String| {
        Failure::new(Status::Exhausted, format!("{fault}: the limit is {flag} {limit}"))
    };
    Err(match &fault {
        // As on Unix, only the lowest byte counts.
        Fault::Exit(code) => return Ok(ExitCode::from(*code as u8)),
        Fault::Uncaught(_) => Failure::new(Status::Wrong, fault),
        Fault::Fuel => exhausted("--fuel", limits.fuel.unwrap_or(u64::MAX).to_string()),
        Fault::Memory => exhausted("--max-memory", size_text(limits.max_memory)),
        Fault::Stack => exhausted("--max-stack", size_text(limits.max_stack)),
        Fault::Interrupted => Failure::new(Status::Exhausted, fault),
        Fault::Stuck { .. } | Fault::Loop | Fault::Mismatch(_) => {
            Failure::new(Status::Stuck, fault)
        }
        Fault::Io(error) => Failure::cannot("read or write a standard stream", error),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_binary_and_counts_decimal() {
        assert_eq!(
            [size("64m"), size("64MiB"), size("65536KB"), size("67108864")],
            [Ok(64 << 20); 4]
        );
        assert_eq!([count("2M"), count("2_000_000"), count("2000k")], [Ok(2_000_000); 3]);
        assert_eq!([size_text(3 << 30), size_text(1536 << 10), size_text(0)], ["3G", "1536K", "0"]);
        for wrong in ["", "M", "-1", "1.5G", "1 G", "99999999999T"] {
            assert!(size(wrong).is_err() && count(wrong).is_err(), "{wrong}");
        }
    }
}
